"""`ACOSearchCV` in `RandomizedSearchCV`'s place."""

import inspect
import pickle

import joblib
import numpy as np
import pytest
import sklearn
from scipy import stats
from sklearn.base import clone
from sklearn.datasets import load_iris
from sklearn.linear_model import Ridge, RidgeClassifier
from sklearn.model_selection import (
    GroupKFold,
    KFold,
    RandomizedSearchCV,
    ShuffleSplit,
    cross_val_score,
)
from sklearn.pipeline import Pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.tree import DecisionTreeClassifier
from sklearn.utils import estimator_checks

from aco_adapters.sklearn import ACOSearchCV
from aco_adapters.sklearn.batches import batch_size
from tests.sklearn.support import Dial, X, bowl, n_distinct, search, tried, y
from tests.support import ALGORITHMS

SQUARE = {"a": stats.uniform(), "b": stats.uniform()}
ALPHA = {"alpha": stats.loguniform(1e-3, 1e3)}


def test_it_takes_the_same_arguments_and_gives_the_same_attributes():
    ours, theirs = (inspect.signature(cls).parameters for cls in (ACOSearchCV, RandomizedSearchCV))
    assert [*ours] == [*theirs, "algorithm", "parameters"]
    assert all(repr(ours[name].default) == repr(theirs[name].default) for name in theirs)
    ours, theirs = (
        cls(Ridge(), ALPHA, n_iter=3, cv=2).fit(X, y) for cls in (ACOSearchCV, RandomizedSearchCV)
    )
    assert [*ours.cv_results_] == [*theirs.cv_results_]
    assert {name for name in vars(theirs) if name[0] != "_"} <= vars(ours).keys()


def test_it_learns_where_random_search_does_not():
    random = RandomizedSearchCV(Dial(bowl), SQUARE, n_iter=75, cv=2, random_state=0).fit(X, y)
    assert search(bowl, SQUARE, 25).best_score_ > random.best_score_ / 10


@pytest.mark.filterwarnings("ignore:.*trials on one iteration")
@pytest.mark.parametrize("algorithm", ALGORITHMS, ids=lambda cls: cls.__name__)
def test_every_algorithm_runs(algorithm):
    assert n_distinct(search(bowl, SQUARE, 8, algorithm=algorithm)) == 8


def test_a_published_form_is_another_search():
    ours, papers = (
        search(bowl, SQUARE, 12, algorithm="gaco", n_ants=4, published=p) for p in (False, True)
    )
    assert tried(ours, "a") != tried(papers, "a")
    with pytest.raises(TypeError, match=r"'published'\. It goes with algorithm='araco'"):
        search(bowl, SQUARE, 8, published=True)


def test_noisy_repeats_some_candidates():
    luck = np.random.default_rng(0)
    fitted = search(lambda dial: bowl(dial) + 0.01 * luck.normal(), SQUARE, 25, noisy=True)
    assert 15 <= n_distinct(fitted) <= 23
    assert bowl(fitted.best_estimator_) < 0.05


def test_random_state_repeats_a_search():
    def points(random_state):
        return tried(search(bowl, SQUARE, 8, random_state=random_state), "a")

    assert points(1) == points(np.random.RandomState(1)) != points(2)
    assert points(None) != points(None)


def test_the_algorithms_parameters_are_the_estimators():
    original = ACOSearchCV(Dial(bowl), SQUARE, n_iter=4, cv=2, random_state=0, thrifty=False)
    assert "thrifty=False" in repr(original)
    for twin in (clone(original), pickle.loads(pickle.dumps(original))):
        assert twin.fit(X, y).cv_results_["params"][0] == pytest.approx({"a": 0.5, "b": 0.5})
        twin.set_params(thrifty=True, tol=0.0, estimator__c=1)
        assert twin.fit(X, y).cv_results_["params"][0] != pytest.approx({"a": 0.5, "b": 0.5})
        assert twin.get_params().items() >= {"tol": 0.0, "estimator__c": 1}.items()
    with pytest.raises(ValueError, match="Invalid parameter 'n_iters'"):
        original.set_params(n_iters=3)


@pytest.mark.parametrize(
    ("options", "error", "words"),
    [
        ({"n_iters": 3}, TypeError, "Did you mean 'n_iter'"),
        ({"seed": 3}, TypeError, "use random_state"),
        ({"algorithm": "acorr"}, ValueError, "Did you mean 'acor'"),
        ({"algorithm": "mcaco_nnc"}, ValueError, "takes 2 objective"),
        ({"algorithm": "zzz"}, ValueError, r"Choose from: .*gaco, mcaco, raco\."),
        ({"zzz": 1}, TypeError, "Choose from: .*n_jobs, noisy, .*pre_dispatch, random_state"),
        ({"n_points": 5}, TypeError, "No algorithm for 1 .* leave out 'n_points'"),
        ({"published": True}, TypeError, r"goes with .* or 'mcaco'\.$"),
        ({"n_ants": 0}, ValueError, "n_ants"),
        ({"random_state": "x"}, ValueError, "random_state"),
        ({"scoring": ["r2", "accuracy"], "refit": False}, ValueError, "Which of .* refit='r2'"),
        ({"scoring": ["r2", "accuracy"], "refit": len}, ValueError, "Which of"),
    ],
)
def test_bad_arguments_are_named_before_any_fit(options, error, words):
    with pytest.raises(error, match=words):
        search(pytest.fail, SQUARE, 5, **options)


@pytest.mark.parametrize(("refit", "best"), [("low", 0), ("high", 1)])
def test_it_follows_the_metric_that_refit_names(refit, best):
    scoring = {"low": lambda dial, *_: -dial.a, "high": lambda dial, *_: dial.a}
    fitted = search(bowl, {"a": stats.uniform()}, 15, scoring=scoring, refit=refit)
    assert 0 < abs(fitted.best_params_["a"] - best) < 1e-3


@pytest.mark.parametrize(
    "make_cv",
    [lambda: KFold(3, shuffle=True), lambda: ShuffleSplit(3), lambda: ShuffleSplit(3).split(X)],
)
def test_every_candidate_sees_the_same_splits(make_cv):
    def rows(estimator, X, y):
        return (2.0 ** X[:, 0]).sum()

    results = search(bowl, SQUARE, 6, cv=make_cv(), scoring=rows).cv_results_
    assert [len(set(results[f"split{i}_test_score"])) for i in range(3)] == [1, 1, 1]


@pytest.mark.parametrize("routing", [False, True])
def test_groups_and_fit_parameters_arrive(routing):
    groups, weights = np.arange(12) // 4, np.arange(1.0, 13) ** 2
    with sklearn.config_context(enable_metadata_routing=routing):
        model = Ridge()
        if routing:
            model.set_fit_request(sample_weight=True).set_score_request(sample_weight=True)
        ours = ACOSearchCV(model, ALPHA, n_iter=3, cv=GroupKFold(3), random_state=0)
        ours.fit(X, y, groups=groups, sample_weight=weights)
        last = {"alpha": tried(ours, "alpha")[-1:]}
        theirs = RandomizedSearchCV(model, last, n_iter=1, cv=GroupKFold(3))
        theirs.fit(X, y, groups=groups, sample_weight=weights)
    assert ours.cv_results_["mean_test_score"][-1] == theirs.best_score_


def test_a_pipelines_steps_are_searched_in_nested_cross_validation():
    pipeline = Pipeline([("scale", StandardScaler()), ("model", RidgeClassifier())])
    space = [
        {"model": [RidgeClassifier()], "model__alpha": ALPHA["alpha"]},
        {"model": [DecisionTreeClassifier(random_state=0)], "model__max_depth": [1, 2, 3, None]},
    ]
    tuned = ACOSearchCV(pipeline, space, n_iter=8, cv=2, random_state=0)
    assert cross_val_score(tuned, *load_iris(return_X_y=True), cv=2).mean() > 0.9


@pytest.mark.parametrize(
    ("n_jobs", "n_splits", "size"), [(1, 5, 1), (2, 5, 1), (4, 5, 2), (8, 1, 7), (64, 5, 11)]
)
def test_a_batch_is_the_least_that_keeps_the_workers_busy(n_jobs, n_splits, size):
    assert batch_size(n_jobs, n_splits) == size


def test_parallel_batches_learn_and_repeat_nothing(capsys):
    space = {"a": np.linspace(0, 1, 11), "b": np.linspace(0, 1, 11)}
    with joblib.parallel_backend("threading"):
        fitted, again = (search(bowl, space, 30, n_jobs=8, verbose=1) for _ in range(2))
    assert capsys.readouterr().out.count("for each of 4 candidates") == 2 * 7
    assert n_distinct(fitted) == 30
    assert fitted.best_score_ > -0.011
    assert fitted.cv_results_["params"] == again.cv_results_["params"]


def test_joblibs_dask_backend_gets_batches_for_all_its_threads(capsys):
    from distributed import Client

    cluster = {"processes": False, "n_workers": 1, "threads_per_worker": 4}
    with Client(**cluster, dashboard_address=None), joblib.parallel_backend("dask"):
        fitted = search(bowl, SQUARE, 6, n_jobs=-1, verbose=1)
    assert capsys.readouterr().out.count("for each of 2 candidates") == 3
    assert n_distinct(fitted) == 6


@pytest.mark.skipif(not hasattr(ACOSearchCV, "set_callbacks"), reason="new in scikit-learn 1.9")
def test_callbacks_hear_of_every_fit():
    from sklearn.callback import FitCallback

    ended = []

    class Listener(FitCallback):
        def setup(self, estimator, context): ...
        def teardown(self, estimator, context): ...
        def on_fit_task_begin(self, estimator, context): ...
        def on_fit_task_end(self, estimator, context):
            ended.append(context.task_name)

    ACOSearchCV(Dial(bowl), SQUARE, n_iter=3, cv=2).set_callbacks(Listener()).fit(X, y)
    assert [ended.count(n) for n in ("candidate-split-evaluation", "batch", "search")] == [6, 3, 1]


def checks_of(estimator):
    if hasattr(estimator_checks, "estimator_checks_generator"):  # from scikit-learn 1.6
        return estimator_checks.estimator_checks_generator(estimator)
    return estimator_checks.check_estimator(estimator, generate_only=True)


def passes(check, estimator):
    try:
        check(estimator)
    except Exception:
        return False
    return True


@pytest.mark.filterwarnings("ignore")
def test_it_passes_the_estimator_checks_that_randomized_search_passes():
    model = Ridge()
    options = {"n_iter": 2, "cv": 2, "random_state": 0, "error_score": "raise"}
    space = {"alpha": [0.1, 0.3, 1.0]}
    checks = list(checks_of(ACOSearchCV(model, space, **options)))
    failed = [check for estimator, check in checks if not passes(check, estimator)]
    assert len(checks) - len(failed) > 30
    assert not [c for c in failed if passes(c, RandomizedSearchCV(model, space, **options))]
