"""Mistakes are named before a trial is spent."""

import pytest
from optuna.trial import TrialState

import aco_adapters
from aco_adapters.optuna import ACOSampler
from tests.optuna.support import bowl, column, new_study, run
from tests.support import BUILT_IN, Shrinker


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        ({"algorithm": "acorr"}, ValueError, "Did you mean 'acor'"),
        ({"algorithm": "Forager"}, ValueError, "Did you mean 'forager'"),
        ({"algorithm": aco_adapters.araco}, TypeError, "aco_adapters.ARACO"),
        ({"algorithm": 42}, TypeError, "algorithm must be"),
        ({"seed": -1}, ValueError, "seed"),
        ({"rng": 1}, TypeError, "Did you mean 'seed'"),
        ({"n_startup_trials": 2.5}, ValueError, "n_startup_trials"),
        ({"n_startup_trial": 2}, TypeError, "Did you mean 'n_startup_trials'"),
        ({"constraints_func": [0]}, TypeError, "constraints_func"),
        ({"n_objectives": 3}, TypeError, "counts them itself"),
        ({"reach": 0}, TypeError, "goes with algorithm='araco'"),
        ({"x0": [0]}, TypeError, "enqueue_trial"),
        ({"algorithm": "acor", "tol": -1}, ValueError, "tol"),
        ({"algorithm": "acor", "thrifty": True}, TypeError, "no parameter 'thrifty'"),
    ],
)
def test_bad_arguments_are_named(arguments, error, words):
    with pytest.raises(error, match=words):
        ACOSampler(**arguments)


@pytest.mark.parametrize(
    ("arguments", "n_objectives", "words"),
    [
        ({}, 11, "NSGAIIISampler"),
        ({"algorithm": "mcaco_nnc"}, 3, "uses ParetoForager"),
        ({"algorithm": "pareto_forager"}, 1, "takes 2 to 10"),
        ({"noisy": True}, 2, "uses MCACONNC, which has no parameter 'noisy'"),
        ({"thrifty": True}, 3, "uses ParetoForager, which has no parameter 'thrifty'"),
        ({"noisy": True}, 3, "parameter 'noisy'. No algorithm for 3 .* leave out 'noisy'"),
        ({"published": True}, 3, "parameter 'published'. No algorithm for 3 .* leave out"),
        ({"published": True}, 1, r"parameter 'published'. It goes with .* or 'mcaco'\.$"),
        ({"algorithm": "acor", "published": True}, 3, "no algorithm and leave out 'published'"),
        ({"algorithm": "acor"}, 2, "MCACONNC"),
        ({"algorithm": "mcaco_nnc"}, 1, "Forager"),
        ({"tol": -1}, 1, "tol"),
    ],
)
def test_a_study_that_cannot_run_is_refused_before_the_objective(arguments, n_objectives, words):
    study = new_study(ACOSampler(**arguments), directions=["minimize"] * n_objectives)
    calls = []
    with pytest.raises(TypeError if "parameter" in words else ValueError, match=words):
        study.optimize(calls.append, 5, catch=Exception)
    assert not calls
    assert [trial.state for trial in study.trials] == [TrialState.FAIL]


@pytest.mark.filterwarnings("ignore:.*trials on one iteration")
@pytest.mark.parametrize("algorithm", BUILT_IN, ids=lambda cls: cls.__name__)
def test_each_scipy_methods_name_stands_for_its_class(algorithm):
    name = aco_adapters.core.guards.scipy_name(algorithm)
    assert callable(getattr(aco_adapters, name))
    by_name, by_class = (run(bowl, 4, ACOSampler(one, seed=1)) for one in (name, algorithm))
    assert column(by_name, "x0").tolist() == column(by_class, "x0").tolist()


def test_a_batch_longer_than_the_study_gets_one_warning():
    with pytest.warns(UserWarning, match=r"7\d\d trials on one iteration.*Forager") as caught:
        run(bowl, 100, ACOSampler(Shrinker, seed=1, n_ants=750))
    assert len(caught) == 1


@pytest.mark.parametrize("n_jobs", [1, 2])
def test_missing_parentheses_are_named(n_jobs):
    study = new_study(ACOSampler)
    with pytest.raises(TypeError, match=r"sampler=ACOSampler\(\)"):
        study.optimize(bowl, 5, n_jobs=n_jobs)
    assert not study.get_trials(states=[TrialState.RUNNING])


def test_thrifty_is_turned_on_for_forager_alone():
    given = {}

    def with_thrifty(base):
        class Mine(base):
            def __init__(self, bounds, *, thrifty=False, **common):
                super().__init__(bounds, **common)
                given[base] = thrifty

        return Mine

    for base in (Shrinker, aco_adapters.Forager):
        run(bowl, 2, ACOSampler(with_thrifty(base)))
    assert given == {Shrinker: False, aco_adapters.Forager: True}


def test_an_infinite_range_is_refused():
    with pytest.raises(ValueError, match="finite ends"):
        run(lambda trial: trial.suggest_float("x", 0, float("inf")), 1)


def test_a_class_in_the_samplers_place_names_the_sampler():
    with pytest.raises(AttributeError, match=r"ACOSampler\(Shrinker\)"):
        run(bowl, 1, Shrinker([(0, 1)]))
