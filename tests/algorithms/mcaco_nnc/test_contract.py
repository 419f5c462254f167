"""The nine guarantees, read for two objectives."""

import copy
import pickle
import random
from functools import partial

import numpy as np
import pytest

from aco_adapters import MCACONNC
from tests.algorithms.mcaco_nnc.support import BOX, dominated, lag, run, two_bowls
from tests.core import test_contract as one_objective
from tests.support import optimum

SEQUENTIAL = partial(MCACONNC, sequential=True, n_points=6)
PUBLISHED = partial(MCACONNC, published=True, n_points=6)
CALLS = 600
all_forms = pytest.mark.parametrize(
    "algorithm", [MCACONNC, SEQUENTIAL, PUBLISHED], ids=["shared", "sequential", "published"]
)
both_orders = pytest.mark.parametrize(
    "algorithm", [MCACONNC, SEQUENTIAL], ids=["shared", "sequential"]
)


def found(optimizer):
    front = optimizer.front.fun
    return len(front) >= 6 and lag(front) < 0.02 and (front.min(axis=0) < 0.02).all()


# 1. It minimises


def test_it_finds_the_front_and_ends_by_itself():
    opt = MCACONNC(BOX, rng=1)
    assert opt.front is None
    asked = run(opt, two_bowls, 200_000)
    assert opt.converged
    assert lag(opt.front.fun) < 1e-4
    np.testing.assert_array_equal(two_bowls(opt.front.x), opt.front.fun)
    assert opt.nfev == len(asked)
    assert 0 < opt.nit <= opt.nfev


@both_orders
def test_nothing_told_dominates_the_front_and_its_ends_are_the_best_told(algorithm):
    opt = algorithm(BOX, rng=1)
    told = two_bowls(run(opt, two_bowls, CALLS))
    assert found(opt)
    assert not dominated(opt.front.fun, told).any()
    np.testing.assert_array_equal(opt.front.fun.min(axis=0), told.min(axis=0))


def test_the_front_holds_only_feasible_finite_points():
    opt = MCACONNC(BOX, rng=1)
    opt.tell(np.eye(3), [[np.nan, -9], [-9, -9], [-9, np.inf]], [-1, 1e-12, 0])
    assert (opt.front.x.shape, opt.front.fun.shape) == ((0, 3), (0, 2))
    opt.tell(2 * np.eye(3), [[2, 1], [1, 2], [2, 2]], [0, -1, -1])
    assert opt.front.x.tolist() == [[0, 2, 0], [2, 0, 0]]


@pytest.mark.parametrize(
    ("algorithm", "bad"),
    [
        *((MCACONNC, bad) for bad in (1e308, [np.nan, -1], [-1, np.inf], [-np.inf, 9])),
        *((SEQUENTIAL, bad) for bad in (np.nan, [-1, np.inf])),
    ],
)
def test_a_failing_part_of_the_box_is_left(algorithm, bad):
    opt = algorithm(BOX, rng=2)
    run(opt, lambda X: np.where(X[:, :1] < -1, bad, two_bowls(X)), CALLS)
    assert found(opt)


@pytest.mark.parametrize("bad", [np.nan, np.inf])
def test_constraints_may_fail_too(bad):
    opt = MCACONNC(BOX, rng=2)
    run(opt, two_bowls, CALLS, lambda X: np.where(X[:, :1] < -1, [bad, -bad], X[:, 1:] - 3))
    assert found(opt)


@pytest.mark.parametrize("value", [np.nan, np.inf, 0.0])
def test_objectives_that_say_nothing_end(value):
    opt = MCACONNC([(-5, 5)] * 2, rng=1)
    assert np.isfinite(run(opt, lambda X: np.full((len(X), 2), value), 100_000)).all()
    assert opt.converged


# 2. Points are valid


@both_orders
def test_bounds_integers_categories_and_fixed_variables_hold(algorithm):
    bounds = np.array([(0, 1), (0.1, 0.1), (-3.5, 4.5), (0, 3)])
    opt = algorithm(bounds, integrality=[0, 0, 1, 0], categorical=[0, 0, 0, 1], rng=1)
    cost = np.array([3.0, 1.0, 4.0, 0.0])

    def f(X):
        excess = (X[:, 2] + 2) ** 2 + cost[X[:, 3].astype(int)]
        return np.column_stack((X[:, 0] + excess, 1 - X[:, 0] + excess))

    asked = run(opt, f, CALLS)
    assert ((asked >= bounds[:, 0]) & (asked <= bounds[:, 1])).all()
    assert (asked[:, 2:] == asked[:, 2:].round()).all()
    assert (opt.front.x[:, 1:] == [0.1, -2, 3]).all()
    assert opt.front.x[[0, -1], 0].tolist() == [0, 1]


def test_one_variable():
    opt = MCACONNC([(-5, 5)], rng=1)
    assert run(opt, two_bowls, CALLS).shape[1] == 1
    assert found(opt)


@all_forms
def test_x0_is_asked_first(algorithm):
    one_objective.test_x0_is_asked_first(algorithm)


@pytest.mark.parametrize("start", [{"domain": [(50, 60)] * 3}, {"x0": [0, 0, 0]}])
def test_a_wrong_domain_is_left(start):
    opt = MCACONNC(**start, rng=1)
    run(opt, two_bowls, 2000)
    assert found(opt)


# 3. Any tell counts


@all_forms
def test_the_order_and_grouping_of_tells_do_not_matter(algorithm):
    whole, piecemeal = algorithm(BOX, rng=4), algorithm(BOX, rng=4)
    while whole.nfev < 200:
        X = whole.ask()
        np.testing.assert_array_equal(piecemeal.ask(), X)
        whole.tell(X, two_bowls(X))
        for x, values in zip(X[::-1], two_bowls(X)[::-1], strict=True):
            piecemeal.tell(x, values)


@both_orders
def test_a_better_point_from_elsewhere_draws_the_search(algorithm):
    well = np.array([-4.0, 4.0, 4.0])

    def f(X):
        return np.minimum(two_bowls(X), 300 * np.sum((X - well) ** 2, axis=1)[:, None] - 10)

    opt = algorithm(BOX, rng=5)
    run(opt, two_bowls, 200)
    opt.tell([well + 0.1], f(well[None] + 0.1))
    np.testing.assert_array_equal(opt.front.x, [well + 0.1])
    run(opt, f, CALLS)
    assert opt.front.fun.max() < -9.5


def test_a_point_outside_the_bounds_only_counts():
    opt = MCACONNC(BOX, integrality=[0, 0, 1], rng=1)
    opt.tell([[9, 0, 0], [0, 0, 0.5], [np.nan, 0, 0]], np.full((3, 2), -100))
    assert (opt.nfev, opt.front) == (3, None)
    run(opt, two_bowls, 50)
    assert opt.front.fun.min() >= 0


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("at_once", [True, False])
def test_a_fresh_optimizer_carries_on_from_a_history(at_once, seed):
    history = run(MCACONNC(BOX, rng=seed), two_bowls, 150)
    opt = MCACONNC(BOX, rng=6 + seed)
    for X in [history] if at_once else history[:, None]:
        opt.tell(X, two_bowls(X))
    assert opt.nfev == len(history)
    assert lag(two_bowls(opt.ask())) < 0.02


def test_it_works_when_every_point_is_repaired():
    opt = MCACONNC(BOX, rng=7)
    while opt.nfev < CALLS:
        X = opt.ask().round(4)
        opt.tell(X, two_bowls(X))
    assert found(opt)


# 4. Ask never blocks


@all_forms
def test_asking_without_telling_gives_new_points(algorithm):
    opt = algorithm(BOX, rng=1)
    run(opt, two_bowls, 50)
    sizes = (1, 3, 1, 7, 2) * 10
    batches = [opt.ask(n) for n in sizes]
    assert all(1 <= len(X) <= n for X, n in zip(batches, sizes, strict=True))
    asked = np.concatenate(batches)
    assert len(np.unique(asked, axis=0)) == len(asked)


@both_orders
def test_lost_points_and_points_in_flight_do_not_stall_the_run(algorithm):
    opt = algorithm(BOX, rng=9)
    luck = np.random.default_rng(0)
    flying = [opt.ask(1) for _ in range(8)]
    while opt.nfev < CALLS:
        X = flying.pop(luck.integers(len(flying)))
        if luck.random() < 0.8:
            opt.tell(X, two_bowls(X))
        flying.append(opt.ask(1))
    assert found(opt)


def test_asking_after_convergence_restarts():
    opt = MCACONNC(BOX, tol=1e-1, rng=1)
    run(opt, two_bowls, 200_000)
    front = opt.front
    assert opt.converged
    scouts = opt.ask()
    assert not opt.converged
    np.testing.assert_array_equal(opt.front.fun, front.fun)
    assert lag(two_bowls(scouts)) > 0.5


@all_forms
@pytest.mark.parametrize("bounds", [[(0, 4), (-2, 3)], [(1, 12)], [(2, 2), (3, 3)]])
def test_a_finite_space_is_seen_whole_without_repeats(algorithm, bounds):
    size = np.prod([high - low + 1 for low, high in bounds])
    opt = algorithm(bounds, integrality=True, rng=1)
    asked = run(opt, two_bowls, size, restart=True)
    assert len(asked) == len(np.unique(asked, axis=0)) == size
    assert opt.converged
    assert len(opt.ask()) == 1


# 5. Seeds


@all_forms
def test_a_seed_fixes_the_run_and_no_global_state_is_touched(algorithm):
    before = pickle.dumps((np.random.get_state(), random.getstate()))  # noqa: NPY002
    first, same, other = (run(algorithm(BOX, rng=seed), two_bowls, 60) for seed in (1, 1, 2))
    np.testing.assert_array_equal(first, same)
    assert not np.array_equal(first, other)
    assert pickle.dumps((np.random.get_state(), random.getstate())) == before  # noqa: NPY002


def test_asking_one_at_a_time_is_the_same_run():
    opt = MCACONNC(BOX, rng=1)
    for X in run(MCACONNC(BOX, rng=1), two_bowls, 120)[:, None]:
        np.testing.assert_array_equal(opt.ask(1), X)
        opt.tell(X, two_bowls(X))


# 6. Units


@pytest.mark.parametrize(
    ("units", "factors", "offset"),
    [
        ([1e-9, 1, 1e9], [1, 1], 0),
        ([1] * 3, [1e-9, 1e9], 0),
        ([1] * 3, [1, 1], [1e6, -1e6]),
    ],
)
def test_units_do_not_matter(units, factors, offset):
    opt = MCACONNC(np.outer(units, [-5, 5]), n_points=20, rng=10)
    run(opt, lambda X: two_bowls(X / units) * factors + offset, CALLS)
    front = two_bowls(opt.front.x / units)
    assert lag(front) < 2e-3
    np.testing.assert_allclose(front[:, 0] - front[:, 1], np.linspace(-1, 1, 20), atol=0.1)


# 7. A plain state machine


@all_forms
@pytest.mark.parametrize("clone", [copy.deepcopy, lambda opt: pickle.loads(pickle.dumps(opt))])
@pytest.mark.parametrize("calls", [0, 40])
def test_a_copy_continues_identically(algorithm, clone, calls):
    def constraint(X):
        return X[:, 0] - 2

    opt = algorithm(BOX, x0=[1, 2, 3], rng=11)
    if calls:
        run(opt, two_bowls, calls, constraint)
        opt.ask(1)
    twin = clone(opt)
    expected = run(opt, two_bowls, 40, constraint)
    np.testing.assert_array_equal(run(twin, two_bowls, 40, constraint), expected)
    np.testing.assert_array_equal(twin.front.x, opt.front.x)


def test_other_internals_are_rebuilt_from_the_plain_part(monkeypatch):
    opt = MCACONNC(np.array(BOX), n_points=7, rng=1)
    run(opt, two_bowls, 60, lambda X: X[:, 0] - 4)
    plain = {name: part for name, part in opt.__getstate__().items() if name != "internals"}
    assert b"numpy" not in pickle.dumps(plain)
    stored = pickle.dumps(opt)
    monkeypatch.setattr(MCACONNC, "_layout", MCACONNC._layout + 1)
    with pytest.warns(UserWarning, match="rebuilt"):
        later = pickle.loads(stored)
    assert (later.nfev, later.nit) == (opt.nfev, opt.nit)
    np.testing.assert_array_equal(later.front.x, opt.front.x)
    run(later, two_bowls, CALLS, lambda X: X[:, 0] - 4)
    assert found(later)


# 8. The caller's arrays, and memory


@all_forms
def test_the_callers_arrays_are_neither_changed_nor_kept(algorithm):
    expected = run(algorithm(BOX, rng=1), two_bowls, 100, lambda X: X[:, :1] - 2)
    opt = algorithm(BOX, rng=1)
    asked = []
    while opt.nfev < len(expected):
        X = opt.ask()
        told = [X, two_bowls(X), X[:, :1] - 2]
        copies = [array.copy() for array in told]
        opt.tell(*told)
        for array, original in zip(told, copies, strict=True):
            np.testing.assert_array_equal(array, original)
            array[:] = np.nan
        opt.front.x[:] = opt.front.fun[:] = np.nan
        asked.append(copies[0])
    np.testing.assert_array_equal(np.concatenate(asked), expected)
    assert np.isfinite(opt.front.fun).all()


def test_memory_is_bounded_when_every_point_is_on_the_front():
    opt = MCACONNC(BOX, tol=0, rng=1)
    sizes = []
    for calls in (3000, 7000):
        run(opt, lambda X: np.outer(X @ optimum(3), [1, -1]), calls)
        sizes.append(len(pickle.dumps(opt)))
    assert sizes[1] < 1.5 * sizes[0]


# 9. Bad arguments


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        *one_objective.test_bad_arguments_are_named.pytestmark[0].args[1],
        ({"bounds": BOX, "n_points": 1}, ValueError, "n_points.*at least 2"),
        ({"bounds": BOX, "n_points": 1e9}, ValueError, "GiB.*Lower n_points"),
        ({"bounds": BOX, "n_ants": 1e9}, ValueError, "GiB.*n_ants"),
        ({"bounds": BOX, "n_ants": 0}, ValueError, "n_ants"),
        ({"bounds": BOX, "sequential": "yes"}, TypeError, "sequential"),
        ({"bounds": BOX, "published": "yes"}, TypeError, "published"),
        ({"bounds": BOX, "max_calls": 500}, ValueError, "needs published=True"),
        ({"bounds": BOX, "published": True, "max_calls": 201}, ValueError, "raise max_calls"),
        ({"bounds": BOX, "published": True, "n_ants": 1}, ValueError, "n_ants conflicts"),
        ({"bounds": BOX, "published": True, "tol": 1e-5}, ValueError, "tol conflicts"),
        ({"bounds": BOX, "published": True, "sequential": False}, ValueError, "=False conflicts"),
        ({"bounds": BOX, "npoints": 5}, TypeError, "Did you mean 'n_points'"),
    ],
)
def test_bad_arguments_are_named(arguments, error, words):
    one_objective.test_bad_arguments_are_named(MCACONNC, arguments, error, words)


@pytest.mark.parametrize(
    ("shape", "words"), [((4, 3), r"ParetoForager\(n_objectives=3"), ((4,), "2 objective")]
)
def test_another_number_of_objectives_is_refused(shape, words):
    opt = MCACONNC(BOX, rng=1)
    with pytest.raises(ValueError, match=words):
        opt.tell(opt.ask(4), np.ones(shape))
    assert opt.nfev == 0


def test_best_points_to_front():
    with pytest.raises(AttributeError, match=r"use front\.x"):
        _ = MCACONNC(BOX).best
