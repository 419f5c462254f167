"""Objectives that are rounded or noisy, with no option set."""

import numpy as np
import pytest
import scipy.optimize
import scipy.stats
from scipy.integrate import solve_ivp
from scipy.optimize import minimize

from aco_adapters import Forager, forager
from tests.algorithms.forager.support import (
    box,
    calls_to,
    ellipsoid,
    turned,
)
from tests.benchmarks import functions
from tests.benchmarks.simulator_problems import digits
from tests.support import drive, optimum, sphere

SPOILT = {
    "float32": lambda f, rng: lambda x: float(np.float32(f(x.astype(np.float32)))),
    "4 digits": lambda f, rng: lambda x: digits(f(x)),
    "noise": lambda f, rng: lambda x: f(x) * rng.normal(1, 1e-3),
    "rounded inputs": lambda f, rng: lambda x: f(x.round(5)),
}


@pytest.mark.parametrize("spoil", SPOILT.values(), ids=SPOILT)
def test_a_narrow_valley_is_followed_whatever_spoils_the_values(spoil, rng):
    f = turned(lambda z: functions.sphere(z * np.logspace(0, 1.5, 5)), 5)
    assert calls_to(1e-5, Forager(box(5), rng=1), spoil(f, rng), 150) < np.inf


def test_rounded_values_in_many_variables_take_a_few_calls_for_each():
    weights = np.linspace(1, 5, 40)

    def f(x):
        return digits(weights @ (x - optimum(40)) ** 2)

    assert calls_to(1e-3, Forager(box(40), rng=1), f, 600) < np.inf


@pytest.mark.parametrize("spoil", ["4 digits", "noise"])
def test_an_optimum_on_a_constraint_with_spoilt_values_is_reached(spoil, rng):
    slopes, opt = np.arange(1.0, 5), Forager(box(4), rng=1)
    least = 30 + slopes @ optimum(4) - np.linalg.norm(slopes)
    f, size = (SPOILT[spoil](part, rng) for part in (lambda x: 30 + slopes @ x, sphere))
    drive(opt, f, 150, lambda x: size(x) - 1)
    assert 30 + slopes @ opt.best.x < least + 0.15
    assert sphere(opt.best.x) < 1.01


def test_a_fit_through_an_ode_solver_at_its_default_tolerance():
    times = np.linspace(0, 10, 15)

    def curve(rates, **tolerances):
        def change(t, y):
            return [-rates[0] * y[0], rates[0] * y[0] - rates[1] * y[1] / (1 + y[1])]

        return solve_ivp(change, (0, 10), [5, 0], t_eval=times, **tolerances).y

    data = curve([0.8, 1.3], rtol=1e-9)
    opt = Forager([(0.05, 5)] * 2, x0=[2, 0.5], rng=1)
    assert calls_to(1e-4, opt, lambda p: np.sum((curve(p) - data) ** 2), 120) < np.inf


def test_the_message_names_noisy_only_for_a_random_objective(rng):
    def message(f):
        return minimize(f, [1, 1], method=forager, options={"rng": 1, "maxfev": 40}).message

    assert "noisy=True" in message(lambda x: sphere(x) + rng.normal(0, 0.01))
    assert "lucky" not in message(sphere) + message(lambda x: digits(sphere(x)))


def test_under_noise_it_keeps_improving():
    noise = np.random.default_rng(0)
    opt = Forager(box(5), rng=1)
    drive(opt, lambda x: sphere(x) ** 0.5 * (1 + 0.01 * noise.normal()), 1500, restart=True)
    assert sphere(opt.best.x) < 1e-10


@pytest.mark.parametrize("seed", range(2))
def test_a_narrow_valley_under_noise_takes_few_calls(seed):
    f, rng = turned(ellipsoid, 10), np.random.default_rng(seed)
    optimizer = Forager(box(10), rng=seed)
    assert calls_to(1e-8, optimizer, lambda x: f(x) * rng.normal(1, 0.01), 3000) < np.inf


def calls_in_a_noisy_narrow_valley(seed):
    turn, rng = (
        scipy.stats.special_ortho_group.rvs(5, random_state=seed),
        np.random.default_rng(seed),
    )
    f, bounds = functions.shifted(lambda z: ellipsoid(turn @ z) ** 0.5, 5.0, 5, seed)
    optimizer = Forager(bounds, rng=seed)
    return calls_to(1e-4, optimizer, lambda x: f(x) * rng.normal(1, 0.01), 2000)


def test_a_noisy_narrow_valley_with_a_sharp_tip_usually_takes_few_calls():
    # One run in thirty takes over 2,000 calls, and which one depends on the processor's rounding.
    assert np.median([calls_in_a_noisy_narrow_valley(seed) for seed in range(7)]) < 1500


@pytest.mark.parametrize("seed", range(3))
def test_a_minimum_on_several_bounds_is_found_under_noise(seed):
    bowl, rng = (
        turned(lambda z: functions.sphere(z * np.logspace(0, 1.5, 8)), 8),
        np.random.default_rng(seed),
    )
    upper = np.where(np.arange(8) < 4, optimum(8), 5)

    def f(x):
        return (bowl(x) + 3 * (upper - x)[:4].sum()) * rng.normal(1, 0.01)

    optimizer = Forager([(-8, high) for high in upper], rng=seed)
    assert calls_to(1e-6, optimizer, f, 2500) < np.inf


def test_a_lucky_value_does_not_hold_the_search():
    opt = Forager(box(3), rng=1)
    drive(opt, sphere, 1)
    opt.tell([[4, 4, 4]], [-1.0])
    assert min(map(sphere, drive(opt, sphere, 1000, restart=True))) < 1e-6
