"""When a run with no options ends, and that its success is true."""

from functools import partial

import numpy as np
import pytest
import scipy.optimize
import scipy.stats
from scipy.optimize import minimize

from aco_adapters import Forager, forager
from aco_adapters.core.optimizer import engine_of
from tests.algorithms.forager.support import (
    box,
    ellipsoid,
    turned,
)
from tests.benchmarks import functions
from tests.benchmarks.simulator_problems import digits
from tests.support import drive, optimum, sphere


def run(f, x0, seed, bounds=None, constraints=(), **options):
    arguments = {"bounds": bounds, "constraints": constraints, "options": {"rng": seed, **options}}
    return minimize(f, x0, method=forager, **arguments)


@pytest.mark.parametrize("seed", range(3))
def test_a_sine_ends_soon_although_its_minima_are_many(seed):
    result = run(lambda x: np.sin(x[0]), [1.0], seed)
    assert result.success
    assert result.fun == pytest.approx(-1, abs=1e-9)
    assert result.nfev < 500


def test_one_minimum_ends_the_run_soon_and_the_message_says_why():
    result = run(turned(ellipsoid, 5), np.ones(5), 1, box(5))
    assert result.fun < 1e-9
    assert result.nfev < 1000
    assert "descents from different starts" in result.message
    assert "restarts" in result.message


def test_restarts_asks_for_further_searches():
    calls = [run(sphere, np.ones(3), 1, box(3), restarts=n).nfev for n in (0, 1, 2)]
    assert calls[0] + 20 < calls[1] < calls[2] - 20


def test_many_minima_keep_the_run_going():
    result = run(turned(functions.rastrigin, 2), np.ones(2), 1, box(2))
    assert result.fun < 1e-9
    assert result.nfev > 500
    assert "wide search" in result.message.lower()


def test_variables_that_act_alone_end_the_run_once_each_is_searched():
    result = run(lambda x: functions.rastrigin(x - optimum(6)), np.ones(6), 1, box(6))
    assert result.fun < 1e-9
    assert result.nfev < 4000
    assert "add up" in result.message


def test_a_plateau_is_not_taken_for_a_minimum():
    def well(x):
        return min(sphere(x), 1.0)

    assert [run(well, [4, 4], seed, box(2)).fun < 1e-9 for seed in range(5)] == [True] * 5


@pytest.mark.parametrize("seed", range(3))
def test_level_ground_far_from_the_start_gets_a_second_look(seed):
    result = run(lambda x: 1 + np.exp(-(x @ x) / 1000), [1.0, 2.0], seed)
    assert 3600 < result.nfev < 6000


def test_a_rounded_minimum_far_from_the_start_gets_none():
    def rounded(x):
        return digits(1 + np.sum((x - [300, 500]) ** 2))

    assert max(run(rounded, [1.0, 2.0], seed).nfev for seed in range(5)) < 3000


def test_basins_far_smaller_than_the_domain_are_told_apart():
    def camel(x):  # From afar it is one bowl, and descents all end at -0.22.
        a, b = x - [13, -7]
        return (4 - 2.1 * a * a + a**4 / 3) * a * a + a * b + (4 * b * b - 4) * b * b

    options = {"domain": [(-1000, 1000)] * 2, "maxfev": 1200}
    assert sum(run(camel, [-300, 400], seed, **options).fun < -1 for seed in range(10)) >= 3


def test_a_given_domain_is_searched_longer_than_a_bare_start():
    def ripples(x):
        return np.cos(3 * x[0]) + np.cos(2 * x[1]) + 0.5 * np.cos(3 * x[0] + 2 * x[1])

    assert run(ripples, [1.0, 2.0], 1).nfev < 6000
    assert "Wide searches" in run(ripples, [1.0, 2.0], 1, domain=[(0, 2), (0, 4)]).message


@pytest.mark.parametrize("seed", [4, 10, 11])
def test_a_fit_ends_within_the_cap_of_lmfit(seed):
    lmfit = pytest.importorskip("lmfit")
    t = np.linspace(0, 10, 60)
    y = 2 * np.exp(-0.9 * t) + 0.4 + np.random.default_rng(1).normal(0, 0.01, t.size)
    start = {"value": 1.0, "min": 0, "max": 10}
    fitter = lmfit.Minimizer(
        lambda p: p["a"].value * np.exp(-p["k"].value * t) + p["c"].value - y,
        lmfit.create_params(a=start, k=start, c=start),
    )
    fit = fitter.scalar_minimize(method=partial(forager, rng=seed))
    assert not fit.aborted
    assert [*fit.params.valuesdict().values()] == pytest.approx([2, 0.9, 0.4], abs=0.03)


@pytest.mark.parametrize("d", [10, 100])
def test_a_linear_program_without_bounds_takes_few_calls(d):
    floor = {"type": "ineq", "fun": lambda x: x + 7}
    result = run(np.sum, np.zeros(d), 1, constraints=floor, maxfev=10 * (d + 1))
    assert result.maxcv == 0
    assert result.fun == pytest.approx(-7 * d, abs=1e-6)


@pytest.mark.parametrize("seed", range(4))
def test_a_kinked_constraint_gives_no_false_success(seed):
    floor = {"type": "ineq", "fun": lambda x: x.min() + 7}
    result = run(np.sum, np.zeros(4), seed, constraints=floor, restarts=0, maxfev=4000)
    assert not result.success or result.fun == pytest.approx(-28, abs=1e-3)


@pytest.mark.parametrize("seed", range(12))
def test_a_slope_beside_an_infinite_region_gives_no_false_success(seed):
    data = 2e6 + 30 * np.random.default_rng(3).weibull(1.7, 80)

    def misfit(p):
        shape, location, scale = p
        if min(shape, scale, data.min() - location) <= 0:
            return np.inf
        z = (data - location) / scale
        with np.errstate(all="ignore"):
            return -np.sum(np.log(shape / scale) + (shape - 1) * np.log(z) - z**shape)

    x0 = [2, data.min() - 0.01, 30]
    simplex = minimize(misfit, x0, method="Nelder-Mead", options={"maxfev": 5000})
    result = run(misfit, x0, seed, restarts=0, maxfev=5000)
    assert not result.success or result.fun < simplex.fun + 0.01


def test_restarts_stop_when_they_no_longer_pay():
    opt = Forager(box(3), rng=1)
    searches = 0
    while engine_of(opt).wants_restart():
        drive(opt, sphere, 1, restart=True)
        searches += opt.converged
        assert opt.nfev < 3000
    assert searches >= 1


def test_a_looser_tol_costs_no_more():
    def calls(tol):
        return len(drive(Forager(x0=[-1.2, 1], tol=tol, rng=1), scipy.optimize.rosen, 3000))

    assert calls(1e-3) <= calls(None) < 3000


def test_lucky_values_do_not_keep_the_restarts_going():
    noise, opt = np.random.default_rng(0), Forager(box(2), rng=1)
    while engine_of(opt).wants_restart():
        drive(opt, lambda x: sphere(x) + noise.normal(0, 0.01), 1, restart=True)
        assert opt.nfev < 8000
    assert sphere(opt.best.x) < 0.02
