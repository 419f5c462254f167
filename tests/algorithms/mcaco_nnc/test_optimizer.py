"""MCACONNC's fronts, and the parts that make them."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from aco_adapters import MCACONNC, Evaluations
from aco_adapters.algorithms.mcaco_nnc import nnc
from aco_adapters.algorithms.shared_nests import moves
from aco_adapters.algorithms.shared_nests.mending import mend
from aco_adapters.algorithms.shared_nests.sites import Sites
from aco_adapters.core import pareto
from tests.algorithms.mcaco_nnc.support import BOX, dominated, lag, run, two_bowls, unevenness
from tests.support import optimum

SHAPES = {
    "convex": lambda t: 1 - np.sqrt(t),
    "concave": lambda t: 1 - t**2,
    "disconnected": lambda t: 1 - np.sqrt(t) - t * np.sin(6 * np.pi * t),
}


def with_front(shape, penalty=np.square):
    """The first variable runs along the front, and the others' distance from a point lifts it."""

    def f(X):
        excess = penalty(X[:, 1:] - optimum(X.shape[1] - 1)).sum(axis=1)
        return np.column_stack((X[:, 0], SHAPES[shape](X[:, 0]) + excess))

    return f


def area(front, reference=1.1):
    return np.diff(front[:, 0], append=reference) @ np.maximum(reference - front[:, 1], 0)


# Whole runs


@pytest.mark.parametrize("shape", SHAPES)
def test_fronts_of_any_shape_are_whole_and_even(shape):
    opt = MCACONNC([(0, 1), *BOX], n_points=40, rng=1)
    run(opt, with_front(shape), 4000)
    front = opt.front.fun
    t = np.linspace(0, 1, 5001)
    true = np.column_stack((t, SHAPES[shape](t)))
    true = true[pareto.non_dominated(true)]
    assert len(front) == 40
    assert not dominated(front, front).any()
    assert area(front) > area(true) - 0.015
    np.testing.assert_allclose(front[[0, -1]], true[[0, -1]], atol=0.01)
    assert shape == "disconnected" or unevenness(front) < 0.2


def test_many_local_fronts_are_passed():
    f = with_front("convex", lambda z: z**2 + 10 * np.sin(np.pi * z) ** 2)
    opt = MCACONNC([(0, 1)] + [(-5, 5)] * 5, rng=1)
    run(opt, f, 5000)
    assert area(opt.front.fun) > 0.86  # The nearest local front has 0.05.


def test_many_variables():
    opt = MCACONNC([(-5, 5)] * 100, rng=1)
    first = lag(two_bowls(run(opt, two_bowls, 1)))
    run(opt, two_bowls, 600)
    assert lag(opt.front.fun) < first / 2


def test_a_small_budget_follows_the_slope_in_many_variables():
    def ramp(X):
        return np.column_stack((X[:, 0], 1 - X[:, 0])) + X[:, 1:].mean(axis=1, keepdims=True)

    opt = MCACONNC([(0, 1)] * 30, rng=1)
    run(opt, ramp, 120)
    assert np.median(opt.front.fun.sum(axis=1)) < 1.1  # Random points have 2.


def test_a_small_budget_goes_far_with_categories():
    penalties = np.array([0.4, 0.7, 0.0, 0.3, 0.5])

    def f(X):
        return two_bowls(X[:, :4]) + penalties[X[:, 4:].astype(int)].sum(axis=1)[:, None]

    areas = []
    for seed in range(3):
        opt = MCACONNC([(-5, 5)] * 4 + [(0, 4)] * 2, categorical=[0] * 4 + [1] * 2, rng=seed)
        run(opt, f, 200)
        areas.append(area(opt.front.fun[opt.front.fun[:, 0] < 1.1]))
    assert np.median(areas) > 0.95  # The true front has 1.04.


@pytest.mark.parametrize("second", [lambda f: 3 * f + 1, np.zeros_like])
def test_objectives_that_do_not_conflict_give_one_point(second):
    def f(X):
        first = two_bowls(X)[:, 0]
        return np.column_stack((first, second(first)))

    opt = MCACONNC(BOX, rng=1)
    run(opt, f, 100_000)
    assert opt.converged
    np.testing.assert_allclose(opt.front.x, [optimum(3)], atol=1e-6)


def test_objectives_without_a_minimum_overflow_nothing():
    opt = MCACONNC(x0=[1, 1], rng=1)
    run(opt, lambda X: X**3, 3000)
    assert opt.front.x.max() < -1e3


def test_a_front_on_a_curved_equality():
    def on_the_sphere(X):
        h = np.sum(X**2, axis=1) - 1
        return np.column_stack((h - 1e-4, -h - 1e-4))

    opt = MCACONNC([(-2, 3)] * 3, n_points=30, rng=1)
    run(opt, lambda X: X[:, :2] + 1, 4000, on_the_sphere)
    assert len(opt.front.x) == 30
    assert on_the_sphere(opt.front.x).max() <= 0
    assert np.median(abs(opt.front.x[:, 2])) < 0.05
    assert opt.front.fun.min(axis=0).max() < 0.01


def test_a_small_feasible_region_is_found():
    opt = MCACONNC([(-5, 5)] * 6, rng=1)
    run(opt, two_bowls, 600, lambda X: np.linalg.norm(X - optimum(6)[::-1], axis=1) - 0.3)
    assert len(opt.front.x) > 5


def test_the_batch_grows_unless_it_is_fixed():
    growing, fixed = MCACONNC(BOX, rng=1), MCACONNC(BOX, n_ants=32, rng=1)
    assert (len(growing.ask()), len(fixed.ask())) == (10, 32)
    for opt in (growing, fixed):
        run(opt, two_bowls, 700)
    assert len(growing.ask()) > 40
    assert 24 < len(fixed.ask()) <= 32


def test_the_papers_order_solves_the_anchors_and_then_each_sub_problem():
    opt = MCACONNC(BOX, n_points=5, sequential=True, rng=1)
    offsets = []
    run(opt, two_bowls, 1)
    for _ in range(5):
        run(opt, two_bowls, 1)
        problem = opt._search._problem
        while opt._search._problem == problem:
            last = two_bowls(run(opt, two_bowls, 1))[0]
        offsets.append(last[0] - last[1])
    np.testing.assert_allclose(offsets, [-1, 1, -0.5, 0, 0.5], atol=0.1)


# The normal constraint method


def test_anchors_are_normalised_to_the_unit_points():
    front = np.array([[2.0, 9e9], [3.0, 2e9], [6.0, 1e9]])
    np.testing.assert_allclose(nnc.Frame(front).normalise(front), [[0, 1], [0.25, 0.125], [1, 0]])


def test_a_weak_optimum_is_kept_but_does_not_distort_the_spacing():
    t = np.linspace(0, 1, 1001)
    front = np.vstack(([-1e-9, 50], np.column_stack((t, (1 - t) ** 2))))
    rows = nnc.evenly_spaced(front, 21)
    assert rows[:2].tolist() == [0, 1]
    assert unevenness(front[rows[1:]]) < 0.15


@pytest.mark.parametrize("offset", [-0.6, 0.0, 0.3])
def test_a_sub_problems_solution_lies_on_its_normal(offset):
    t = np.linspace(0, 1, 1001)
    mu = np.column_stack((t, 1 - t**2))
    first, second = mu[nnc.sub_problem(mu, offset).argmin()]
    assert first - second == pytest.approx(offset, abs=2e-3)


def test_a_gap_takes_one_place_and_keeps_its_edges():
    t = np.concatenate((np.linspace(0, 1, 101), np.linspace(8, 10, 201)))
    front = np.column_stack((t, -t))
    np.testing.assert_allclose(t[nnc.evenly_spaced(front, 8)], [0, 0.5, 1, 8, 8.5, 9, 9.5, 10])


any_floats = st.floats(allow_nan=False, allow_infinity=False)


@given(arrays(float, (2, 30), elements=any_floats, unique=True), st.integers(2, 35))
def test_any_front_gives_distinct_rows_with_both_ends(values, count):
    front = np.column_stack((np.sort(values[0]), np.sort(values[1])[::-1]))
    rows = nnc.evenly_spaced(front, count)
    assert len(rows) <= count
    assert (rows[0], rows[-1]) == (0, 29)
    assert (np.diff(rows) > 0).all()


@given(arrays(float, (12, 2), elements=st.integers(-5, 20)))
def test_a_gain_is_the_area_that_a_point_adds(grid):
    known, new = np.split(grid / 20, 2)
    front = known[pareto.non_dominated(known)]
    for point, gain in zip(new, nnc.gains(front, new), strict=True):
        both = np.vstack((front, point))
        after = area(both[pareto.non_dominated(both)], nnc.REFERENCE)
        assert gain == pytest.approx(after - area(front, nnc.REFERENCE), abs=1e-9)


# The ants


def test_pheromone_favours_the_way_that_gains_and_forgets_none():
    wheel, rng = moves.Wheel(), np.random.default_rng(0)
    trails = moves.Trails(MCACONNC(BOX).space)
    sites = Sites.around(
        Evaluations(np.zeros((1, 3)), np.zeros((1, 2)), np.zeros((1, 0)), np.zeros(1), [None]), None
    )
    first = wheel.spin(2000, sites, trails, False, 0.0, rng)
    wheel.deposit(first, 1e-9 * (first == 4), 2000)
    later = wheel.spin(2000, sites, trails, False, 0.0, rng)
    assert np.mean(first == 4) < 0.05 < 0.5 < np.mean(later == 4)
    assert set(later) == set(first)


def test_mending_meets_linear_constraints_in_one_step():
    def results(x):
        g = np.column_stack((x @ [1, 2, 0] - 1, 1e6 * (x[:, 2] - x[:, 0])))
        return Evaluations(x, x[:, :2], g, np.maximum(g, 0).sum(axis=1), [None] * len(x))

    rng = np.random.default_rng(0)
    space = MCACONNC(BOX).space
    misses = results(np.array([[1.0, 1, 0], [0, 1, 1], [-2, 0, -1]]))
    mended = mend(space, misses, results(space.sample(rng, 30)), rng)
    assert (results(mended).violation == 0).all()
    assert np.linalg.norm(mended - misses.x, axis=1).max() < 1.5
