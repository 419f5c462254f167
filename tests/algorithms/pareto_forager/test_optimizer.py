"""ParetoForager's runs. What it shares with MCACONNC is tested there."""

import pickle

import numpy as np
import pytest
from pymoo.core.problem import Problem
from pymoo.optimize import minimize

import aco_adapters.pymoo
from aco_adapters import MCACONNC, ParetoForager
from aco_adapters.algorithms.shared_nests import walls
from tests.algorithms.mcaco_nnc.support import BOX, dominated, run
from tests.support import optimum


def plane(X, count=3):
    """On its front the values add up to 1. The last variable lifts them all."""
    shares = np.column_stack((X[:, : count - 1], np.ones(len(X))))
    left = np.cumprod(np.column_stack((np.ones(len(X)), 1 - shares[:, :-1])), axis=1)
    return shares * left + (X[:, -1:] - 0.7) ** 2


def three(**arguments):
    return ParetoForager([(0, 1)] * 3, **{"n_objectives": 3, "rng": 1} | arguments)


def widest_hole(front):
    """How far some point of `plane`'s true front is from all of these."""
    true = np.random.default_rng(0).dirichlet(np.ones(3), 500)
    return np.linalg.norm(true[:, None] - front, axis=2).min(axis=1).max()


@pytest.mark.parametrize(("factors", "offset"), [(1, 0), ([1e-9, 1, 1e9], [0, -1e6, 0])])
def test_a_small_budget_covers_the_front_in_any_units(factors, offset):
    opt = three(n_points=30)
    told = plane(run(opt, lambda X: plane(X) * factors + offset, 150))
    front = plane(opt.front.x)
    assert len(front) == 30
    assert not dominated(opt.front.fun, told * factors + offset).any()
    np.testing.assert_allclose(front.min(axis=0), told.min(axis=0), atol=1e-9)
    assert np.median(front.sum(axis=1)) < 1.02  # Random points have 1.2.
    assert widest_hole(front) < 0.25


def test_ten_objectives():
    opt = ParetoForager([(0, 1)] * 10, n_objectives=10, n_ants=16, n_points=10, rng=1)
    told = plane(run(opt, lambda X: plane(X, 10), 80), 10)
    assert opt.front.fun.shape == (10, 10)
    np.testing.assert_array_equal(opt.front.fun.min(axis=0), told.min(axis=0))
    assert np.median(told[-32:].sum(axis=1)) < np.median(told[:16].sum(axis=1))


def test_five_objectives_draw_near_their_front_within_200_calls():
    def lag(X):
        return np.sum((X[:, 4:] - np.linspace(0.3, 0.6, 8)) ** 2, axis=1, keepdims=True)

    def dome(X):
        shares = plane(np.column_stack((X[:, :4], np.full(len(X), 0.7))), 5)
        return np.sqrt(abs(shares)) * (1 + lag(X))

    runs = [run(ParetoForager([(0, 1)] * 12, n_objectives=5, rng=s), dome, 200) for s in range(3)]
    assert np.mean([np.median(lag(X[-50:])) for X in runs]) < 0.12  # Random points have 0.75.


def test_variables_that_act_only_at_one_end_of_their_range_are_found():
    def slivers(X):
        return plane(np.column_stack((X[:, :2] ** 100, X[:, 2:].mean(axis=1))))

    runs = [run(ParetoForager([(0, 1)] * 8, n_objectives=3, rng=s), slivers, 250) for s in range(4)]
    assert all((np.ptp(X, axis=0) == 1).all() for X in runs)
    assert sum((slivers(X).max(axis=0) > 0.9).all() for X in runs) >= 2


def test_trips_go_only_to_untouched_bounds_of_the_starting_box():
    bounds, domain = [(0, 1), (0, 1e9), (0, 3)], [(0, 1), (0, 1), (0, 3)]
    space = ParetoForager(bounds, domain=domain, categorical=[0, 0, 1]).space
    starts, recent = np.tile([0.5, 0.5, 1], (200, 1)), np.array([[0, 0.4, 1]])
    _, ends = walls.trips(space, starts, recent, 100, np.random.default_rng(0))
    assert sorted(ends.tolist()) == [[0.5, 0, 1], [1, 0.5, 1]]


def test_objectives_that_do_not_conflict_give_one_point():
    opt = ParetoForager(BOX, n_objectives=3, rng=1)
    run(opt, lambda X: np.outer(np.sum((X - optimum(3)) ** 2, axis=1), [1, 5, 0]), 150)
    np.testing.assert_allclose(opt.front.x, [optimum(3)], atol=0.3)


@pytest.mark.parametrize("bad", [np.nan, [-1, np.inf, 0], 1e308])
def test_constraints_integers_and_failed_calls(bad):
    opt = ParetoForager([(0, 1), (0, 8), (0, 1)], n_objectives=3, integrality=[0, 1, 0], rng=1)

    def f(X):
        return np.where(X[:, 2:] < 0.3, bad, plane(X / [1, 8, 1]))

    run(opt, f, 100, lambda X: X[:, 0] - 0.5)
    assert len(opt.front.x) > 20
    assert opt.front.fun.max() < 1.2
    assert 0.45 < opt.front.x[:, 0].max() <= 0.5


def test_lost_points_and_points_in_flight_do_not_stall_the_run():
    opt, luck = three(), np.random.default_rng(0)
    flying = [opt.ask(1) for _ in range(8)]
    while opt.nfev < 100:
        X = flying.pop(luck.integers(len(flying)))
        if luck.random() < 0.8:
            opt.tell(X, plane(X))
        flying.append(opt.ask(1))
    assert widest_hole(opt.front.fun) < 0.3


def test_a_pickle_continues_identically():
    opt = three()
    run(opt, plane, 20)
    twin = pickle.loads(pickle.dumps(opt))
    np.testing.assert_array_equal(run(twin, plane, 12), run(opt, plane, 12))


def test_it_ends_by_itself_in_bounded_memory():
    opt, sizes = three(n_ants=500, tol=1e-2), []
    for _ in range(2):
        run(opt, lambda X: plane(np.column_stack((X[:, :2], 0 * X[:, 2]))), 3000)
        sizes.append(len(pickle.dumps(opt)))
    assert opt.converged
    assert sizes[1] < 1.5 * sizes[0]


@pytest.mark.parametrize("algorithm", [MCACONNC, ParetoForager])
def test_three_bits_are_chosen_from_each_of_ten_groups(algorithm):
    costs = np.random.default_rng(0).random((100, 2))
    ranked = np.sort(costs.reshape(10, 10, 2), axis=1)
    least, most = ranked[:, :3].sum(axis=(0, 1)), ranked[:, -3:].sum(axis=(0, 1))

    def counts(X):
        excess = X.reshape(-1, 10, 10).sum(axis=2) - 3
        return np.hstack((excess, -excess))

    opt = algorithm([(0, 1)] * 100, integrality=True, n_ants=50, rng=1)
    run(opt, lambda X: (X @ costs - least) / (most - least), 1500, counts)
    first, second = opt.front.fun.T
    assert np.diff(first, append=1) @ (1 - second) > 0.6  # NSGA-II has 0.46 after 5,000 calls.


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"n_objectives": 1}, "Use Forager"),
        ({"n_objectives": 11}, "2 to 10 objectives.*Combine some"),
        ({"n_points": 2}, "n_points.*at least 3"),
    ],
)
def test_bad_arguments_are_named(arguments, words):
    with pytest.raises(ValueError, match=words):
        three(**arguments)


def test_another_number_of_values_is_refused():
    opt = three()
    with pytest.raises(ValueError, match=r"takes 3.*ParetoForager\(n_objectives=4\)"):
        opt.tell(opt.ask(2), np.ones((2, 4)))
    assert opt.nfev == 0


class Plane(Problem):
    def __init__(self, count):
        super().__init__(n_var=count, n_obj=count, xl=0, xu=1)

    def _evaluate(self, x, out, *args, **kwargs):
        out["F"] = plane(x, self.n_obj)


@pytest.mark.parametrize("count", [2, 4])
def test_pymoo_gives_the_number_of_objectives_and_runs_the_same_search(count):
    opt = ParetoForager([(0, 1)] * count, n_objectives=count, rng=1)
    calls = len(run(opt, lambda X: plane(X, count), 30))
    result = minimize(Plane(count), aco_adapters.pymoo.ParetoForager(), ("n_eval", calls), seed=1)
    np.testing.assert_array_equal(result.F, opt.front.fun)


def test_pymoo_refuses_what_it_cannot_do():
    with pytest.raises(ValueError, match=r"2 to 10 objective.*has 11.*NSGA3"):
        minimize(Plane(11), aco_adapters.pymoo.ParetoForager())
    with pytest.raises(TypeError, match="problem's n_obj"):
        aco_adapters.pymoo.ParetoForager(n_objectives=3)
