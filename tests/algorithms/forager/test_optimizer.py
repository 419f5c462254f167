"""Forager as a whole: what each kind of problem may cost, in calls."""

import numpy as np
import pytest
import scipy.optimize
import scipy.stats

from aco_adapters import Forager
from tests.algorithms.forager.support import (
    box,
    calls_to,
    ellipsoid,
    turned,
)
from tests.benchmarks import functions
from tests.support import drive, optimum, sphere


def test_points_from_elsewhere_do_not_break_a_trail():
    f, rng = turned(ellipsoid, 6), np.random.default_rng(0)
    optimizer = Forager(box(6), rng=1)
    for _ in range(250):
        X = np.vstack((optimizer.ask(1), rng.uniform(-5, 5, 6)))
        optimizer.tell(X, [f(x) for x in X])
    assert optimizer.best.fun < 1e-6


@pytest.mark.parametrize(
    ("f", "dimension", "budget"),
    [
        (sphere, 10, 30),
        (sphere, 300, 700),
        (turned(ellipsoid, 10), 10, 300),
        (turned(functions.rosenbrock, 4), 4, 500),
        (turned(lambda z: np.abs(z).sum(), 5), 5, 2500),
        (turned(lambda z: ellipsoid(np.round(4 * z)), 4), 4, 2500),
        (lambda x: functions.rastrigin(x - optimum(10)), 10, 900),
        (lambda x: functions.rastrigin(x - optimum(60)), 60, 9000),
        (turned(lambda z: functions.ackley(6 * z), 4), 4, 4000),
    ],
    ids=["bowl", "large", "narrow", "curved", "kinked", "steps", "additive", "blocks", "rugged"],
)
def test_calls_needed(f, dimension, budget):
    assert calls_to(1e-7, Forager(box(dimension), rng=1), f, budget) < np.inf


def test_a_slope_is_followed_into_its_corner_at_once():
    slopes = np.array([1, -20, 300, -4.0])
    assert calls_to(-5 * 325, Forager(box(4), rng=1), lambda x: slopes @ x, 15) < np.inf


def test_a_narrow_valley_is_followed_along_the_bounds():
    f = turned(ellipsoid, 6)
    bounds = box(6)
    bounds[0] = (optimum(6)[0] + 1, 5)
    bounds[2] = (-5, optimum(6)[2] - 1)
    opt = Forager(bounds, rng=1)
    drive(opt, f, 300)
    soon = opt.best.fun
    drive(opt, f, 2000)
    assert 1 < opt.best.fun == pytest.approx(soon, rel=1e-7)


def test_the_users_start_gets_a_trail_even_if_the_centre_is_better():
    well = np.array([4.0, -4, 3, 4.5, -3.5, 4])

    def f(x):
        return min(sphere(x), 1.7e4 * np.sum((x - well) ** 2) - 5)

    x0 = well + 0.02
    assert f(np.zeros(6)) < f(x0) < sphere(x0)
    assert calls_to(-4.99, Forager(box(6), x0=x0, rng=1), f, 400) < np.inf


def test_a_curve_is_fitted_from_a_far_start_without_bounds():
    t = np.linspace(0, 5e5, 20)

    def f(x):
        with np.errstate(all="ignore"):
            return np.sum((x[0] * np.exp(-x[1] * t) + x[2] - 2e5 * np.exp(-6e-6 * t) - 3e4) ** 2)

    assert calls_to(1e-6, Forager(x0=[3e3, 1e-4, 1e6], rng=1), f, 1500) < np.inf


@pytest.mark.parametrize(
    ("x0", "bounds"),
    [([1, 0.01, 0], (-1e9, 1e9)), ([1, 0.1, 1], (0, 1e6)), ([1, 1e-3, 1], (0, 1e4))],
)
def test_loose_bounds_cost_nothing_beside_a_good_start(x0, bounds):
    t = np.linspace(0, 1000, 40)

    def f(x):
        with np.errstate(all="ignore"):
            return np.sum((x[0] * np.exp(-x[1] * t) + x[2] - 2.5 * np.exp(-0.004 * t) - 0.5) ** 2)

    assert calls_to(1e-9, Forager([bounds] * 3, x0=x0, rng=1), f, 500) < np.inf


@pytest.mark.parametrize("seed", range(3))
def test_a_peak_is_found_from_a_start_that_does_not_touch_it(seed):
    t = np.linspace(300, 500, 30)

    def peak(height, centre, width):
        with np.errstate(all="ignore"):
            return height * np.exp(-(((t - centre) / width) ** 2))

    def f(x):
        return float(np.sum((peak(*x) - peak(5, 420, 25)) ** 2))

    assert calls_to(1e-8, Forager(x0=[1, 15, 2], rng=seed), f, 3000) < np.inf


def test_a_sharp_tip_that_wide_nests_miss_is_polished():
    tip = optimum(6)

    def f(x):
        return float(min(1 + np.sum((x + tip) ** 2), 1e4 * np.linalg.norm(x - tip)))

    optimizer = Forager(box(6), x0=tip + 1e-7 * np.cos(np.arange(6)), rng=1)
    assert calls_to(1e-5, optimizer, f, 5000) < np.inf


@pytest.mark.parametrize("bounds", [None, box(2), [(-1e20, 1e20)] * 2])
@pytest.mark.parametrize("tiny", [0, 1e-8, -6e-21, 1e-90, 5e-324])
def test_an_entry_of_x0_that_is_nearly_zero_costs_few_calls(tiny, bounds):
    assert calls_to(1e-8, Forager(bounds, x0=[1, tiny], rng=1), sphere, 80) < np.inf


def test_a_parameter_that_is_truly_tiny_gets_no_long_step():
    optimizer = Forager(x0=[1e-17, 2e-17], rng=1)
    asked = drive(optimizer, lambda x: sphere(1e17 * x), 40)
    assert abs(asked).max() < 1e-15
    assert optimizer.best.fun < 1e-8


def test_an_ordinary_start_between_huge_bounds_is_not_gauged():
    loose, free = (Forager(b, x0=[1, 1], rng=1) for b in ([(-1e6, 1e6)] * 2, None))
    np.testing.assert_allclose(drive(loose, sphere, 4), drive(free, sphere, 4))


@pytest.mark.parametrize("unit", [1, 1e9])
def test_zeros_between_huge_bounds_may_stand_for_any_size(unit):
    optimizer = Forager([(-1e10, 1e10)] * 2, x0=[0, 0], rng=1)
    assert calls_to(1e-8, optimizer, lambda x: sphere(x / unit), 80) < np.inf


def test_a_tiny_entry_is_gauged_also_with_many_points_in_flight():
    optimizer = Forager(x0=[1, 6e-21], rng=1)
    flying = [*optimizer.ask(8)]
    for _ in range(600):
        x = flying.pop(0)
        optimizer.tell([x], [sphere(x)])
        flying += [*optimizer.ask(1)]
    assert optimizer.best.fun < 1e-8


def test_a_tiny_start_does_not_hide_the_rest_of_the_bounds():
    def f(x):
        return min(1 + np.sum(x * x), sphere(x))

    assert calls_to(1e-8, Forager(box(3), x0=[1e-9] * 3, rng=1), f, 1500) < np.inf


def test_an_optimum_on_a_curved_edge_is_found_from_the_constraints_values():
    opt = Forager(box(8), rng=1)
    slopes = np.arange(1.0, 9)
    least = slopes @ optimum(8) - np.linalg.norm(slopes)
    assert calls_to(least + 1e-7, opt, lambda x: slopes @ x, 300, lambda x: sphere(x) - 1) < np.inf


def test_an_equality_is_met():
    def band(x):
        h = x[0] * x[1] - 2
        return [h - 1e-6, -h - 1e-6]

    opt = Forager([(0.1, 9), (0.1, 7)], rng=1)
    assert calls_to(8 + 1e-5, opt, lambda x: x[0] ** 2 + 4 * x[1] ** 2, 150, band) < np.inf


@pytest.mark.parametrize("seed", [1, 3])
def test_an_equality_in_large_units_is_met_at_its_minimum(seed):
    def band(x):
        h = np.pi * x[0] ** 2 * x[1] - 256e3
        return [h - 1e-4, -h - 1e-4]

    opt = Forager([(1, 500)] * 2, x0=[10, 10], rng=seed)
    assert calls_to(22319.02, opt, lambda x: 2 * np.pi * x[0] * x.sum(), 150, band) < np.inf


def test_integers_still_move_when_the_floats_have_narrowed():
    best = np.array([13.3, -7.1, 4, -11, 9])
    turn = scipy.stats.special_ortho_group.rvs(5, random_state=1) * [[1], [2], [3], [4], [5]]
    opt = Forager([(-20, 20)] * 5, integrality=[0, 0, 1, 1, 1], rng=1)
    assert calls_to(1e-8, opt, lambda x: np.sum((turn @ (x - best)) ** 2), 2500) < np.inf


def test_categories_are_found_without_an_order():
    costs = np.random.default_rng(0).permuted(np.tile(np.arange(8.0), (6, 1)), axis=1)
    opt = Forager([(0, 7)] * 6, categorical=True, rng=1)

    def f(x):
        return np.linalg.norm(costs[range(6), x.astype(int)])

    assert calls_to(0, opt, f, 800) < np.inf


def test_large_requests_are_filled_with_useful_points():
    f = turned(ellipsoid, 5)
    opt = Forager(box(5), rng=1)
    for _ in range(25):
        X = opt.ask(64)
        assert len(np.unique(X, axis=0)) == 64
        opt.tell(X, [f(x) for x in X])
        if opt.best.fun < 1e-8:
            break
    assert opt.best.fun < 1e-8


@pytest.mark.parametrize("n_ants", [2, 7])
def test_batches_are_multiples_of_n_ants(n_ants):
    opt = Forager(box(4), n_ants=n_ants, rng=1)
    f = turned(lambda z: np.abs(z).sum(), 4)
    assert {len(drive(opt, f, 1)) % n_ants for _ in range(60)} == {0}


def test_bad_sizes_are_refused():
    with pytest.raises(ValueError, match="n_ants must be a whole number"):
        Forager(box(2), n_ants=0)
    with pytest.raises(ValueError, match=r"GiB.*Lower n_ants"):
        Forager(box(2), n_ants=10**9)


def test_many_ants_shorten_a_descent_along_a_curved_valley():
    def rounds(n_ants, seed):
        x0 = np.random.default_rng(seed).uniform(0, 2, 5)
        opt, count = Forager(x0=x0, n_ants=n_ants, rng=seed), 0
        while opt.best is None or opt.best.fun > 1e-8:
            count += -(-len(drive(opt, scipy.optimize.rosen, 1, restart=True)) // 8)
        return count

    alone, together = (np.median([rounds(n, seed) for seed in range(7)]) for n in (1, 8))
    assert together < 0.8 * alone
