"""What holds for `published=True`, in every class that has it and in every host."""

import copy
import pickle

import numpy as np
import optuna
import pymoo.optimize
import pytest
from pymoo.problems.functional import FunctionalProblem
from scipy.optimize import minimize

import aco_adapters
import aco_adapters.pymoo
from aco_adapters.core.guards import scipy_name
from aco_adapters.core.parameters import own_parameters
from aco_adapters.optuna import ACOSampler
from tests.support import BUILT_IN, drive, optimum, sphere

PAPERS = [cls for cls in BUILT_IN if "published" in own_parameters(cls)]
pytestmark = pytest.mark.parametrize("algorithm", PAPERS, ids=lambda cls: cls.__name__)

BOX = [(-5, 5)] * 2
CALLS = 8000


def published(algorithm, bounds=BOX, **arguments):
    return algorithm(bounds, published=True, **{"rng": 1} | arguments)


def budget_of(algorithm):
    return "max_calls" if "max_calls" in own_parameters(algorithm) else "max_iterations"


def small_budget(algorithm):
    name = budget_of(algorithm)
    return {name: 300 if name == "max_calls" else 6}


def reaches(opt, f, target, constraints=None):
    while opt.nfev < CALLS and not opt.converged:
        drive(opt, f, 1, constraints)
        if opt.best.fun < target and not opt.best.violation:
            return True
    return False


def test_it_is_another_search_than_the_default(algorithm):
    ours = drive(algorithm(BOX, rng=1), sphere, 700)
    np.testing.assert_array_equal(drive(algorithm(BOX, published=False, rng=1), sphere, 700), ours)
    assert not np.array_equal(drive(published(algorithm), sphere, 700)[:700], ours[:700])


def test_bounds_integers_and_fixed_variables_hold(algorithm):
    bounds = np.array([(-5, 1), (0.1, 0.1), (-3.5, 4.5), (0, 3)])
    opt = published(algorithm, bounds, integrality=[0, 0, 1, 0], categorical=[0, 0, 0, 1])
    asked = drive(opt, sphere, 1500)
    assert ((bounds[:, 0] <= asked) & (asked <= bounds[:, 1])).all()
    assert (asked[:, 2:] == asked[:, 2:].round()).all()


@pytest.mark.parametrize("bad", [np.nan, np.inf, 1e300])
def test_a_failing_half_of_the_box_is_left(algorithm, bad):
    assert reaches(published(algorithm), lambda x: bad if x[0] < 0 else sphere(x), 1e-2)


@pytest.mark.filterwarnings("ignore:The paper's deposit")
def test_any_sign_of_the_objective_is_minimised(algorithm):
    assert reaches(published(algorithm), lambda x: sphere(x) - 7, -6.99)


def test_a_constraint_is_met(algorithm):
    assert reaches(published(algorithm), sphere, 1.2, lambda x: x[0] - optimum(2)[0] + 1)


@pytest.mark.filterwarnings("ignore:The paper's deposit")
@pytest.mark.parametrize("value", [np.nan, -np.inf, 0.0, 1.0])
def test_the_budget_ends_a_search_that_learns_nothing(algorithm, value):
    opt = published(algorithm, **small_budget(algorithm))
    assert np.isfinite(drive(opt, lambda x: value, 2000)).all()
    assert opt.converged
    opt.ask()
    assert not opt.converged


def test_the_order_and_grouping_of_tells_do_not_matter(algorithm):
    whole, piecemeal = published(algorithm), published(algorithm)
    while whole.nfev < 400:
        X = whole.ask()
        np.testing.assert_array_equal(piecemeal.ask(), X)
        whole.tell(X, [sphere(x) for x in X])
        for x in X[::-1]:
            piecemeal.tell(x, sphere(x))


@pytest.mark.parametrize("pattern", ["lost", "late", "repaired"])
def test_any_pattern_of_tells_makes_progress(algorithm, pattern):
    opt, luck = published(algorithm), np.random.default_rng(0)
    late = opt.ask(5)
    while opt.nfev < CALLS and (opt.best is None or opt.best.fun >= 1e-2):
        X = opt.ask()
        if pattern == "lost":
            X = X[luck.random(len(X)) < 0.7]
        elif pattern == "late":
            X, late = late, X
        else:
            X = X.round(4)
        opt.tell(X, [sphere(x) for x in X])
    assert opt.best.fun < 1e-2


def test_x0_comes_first_and_a_history_counts(algorithm):
    assert published(algorithm, x0=[1, 2]).ask()[0].tolist() == [1, 2]
    opt, history = published(algorithm), np.random.default_rng(0).uniform(-5, 5, (300, 2))
    opt.tell(history, [sphere(x) for x in history])
    assert opt.best.fun == min(map(sphere, history))
    assert reaches(opt, sphere, 1e-3)


@pytest.mark.parametrize("clone", [copy.deepcopy, lambda opt: pickle.loads(pickle.dumps(opt))])
def test_a_seed_fixes_the_run_and_a_copy_continues_it(algorithm, clone):
    opt, same = published(algorithm), clone(published(algorithm))
    np.testing.assert_array_equal(drive(opt, sphere, 250), drive(same, sphere, 250))
    opt.ask(1)
    twin = clone(opt)
    np.testing.assert_array_equal(drive(twin, sphere, 300), drive(opt, sphere, 300))


def test_every_host_runs_the_same_published_search(algorithm):
    def recorded(x):
        asked.append(x.tolist())
        return sphere(x)

    expected = drive(published(algorithm, x0=[1, 2]), sphere, 300)[:300].tolist()
    asked, method = [], getattr(aco_adapters, scipy_name(algorithm))
    options = {"published": True, "rng": 1, "maxfev": 300}
    minimize(recorded, [1, 2], method=method, bounds=BOX, options=options)
    assert asked == expected

    # Only the published form has a budget, and these hosts show it by ending or starting anew.
    arguments = {"published": True, **small_budget(algorithm)}
    problem = FunctionalProblem(2, sphere, xl=-5, xu=5)
    in_pymoo = getattr(aco_adapters.pymoo, algorithm.__name__)(**arguments)
    assert pymoo.optimize.minimize(problem, in_pymoo, seed=1).algorithm.evaluator.n_eval < 1000


@pytest.mark.filterwarnings("ignore:.*trials on one iteration")
def test_optuna_takes_it(algorithm):
    def trials(**arguments):
        study = optuna.create_study(sampler=ACOSampler(algorithm, seed=1, **arguments))
        study.optimize(lambda t: sphere(np.array([t.suggest_float(n, -5, 5) for n in "xy"])), 130)
        return [trial.params for trial in study.trials]

    assert trials(published=True) != trials()


def test_a_budget_that_cuts_the_search_short_is_no_success(algorithm):
    def result(**budget):
        options = {"published": True, "rng": 1, **budget}
        return minimize(sphere, [1, 2], method=method, bounds=BOX, options=options)

    method, short = getattr(aco_adapters, scipy_name(algorithm)), small_budget(algorithm)
    cut = result(**short)
    assert (cut.success, cut.status) == (False, 6)
    assert "{}={}: raise it".format(*short.popitem()) in cut.message
    whole = result(**({"max_iterations": 150} if algorithm is aco_adapters.GACO else {}))
    assert whole.success
    assert whole.message == "The paper's stopping rule was met, which does not show a minimum."


def test_pymoo_says_that_the_budget_cut_the_search_short(algorithm):
    name = budget_of(algorithm)
    ants = aco_adapters.pymoo.as_algorithm(algorithm)(published=True, **{name: 2})
    result = pymoo.optimize.minimize(FunctionalProblem(2, sphere, xl=-5, xu=5), ants, seed=1)
    assert f"{name}=2: raise it" in result.message


def test_scipy_advises_tol_only_where_it_is_taken(algorithm):
    method = getattr(aco_adapters, scipy_name(algorithm))
    message = method(sphere, [0, 0], bounds=BOX, published=True, maxfev=3, rng=1).message
    assert ("loosen tol" in message) == issubclass(algorithm, aco_adapters.RACO)
    assert "loosen tol" in method(sphere, [0, 0], bounds=BOX, maxfev=3, rng=1).message


def test_bad_arguments_are_named(algorithm):
    with pytest.raises(TypeError, match="published must be True or False"):
        algorithm(BOX, published="yes")
    with pytest.raises(ValueError, match=f"{budget_of(algorithm)}.*needs published=True"):
        algorithm(BOX, **small_budget(algorithm))
    with pytest.raises(ValueError, match=f"{budget_of(algorithm)} must be a whole number"):
        published(algorithm, **{budget_of(algorithm): 0})
    if not issubclass(algorithm, aco_adapters.RACO):  # whose tol is eq. 18's
        with pytest.raises(ValueError, match="tol conflicts with published=True"):
            published(algorithm, tol=0.01)
