"""With `noisy=True`, nothing that the adapter reports goes by a lucky value."""

import pickle
import re
from concurrent.futures import ThreadPoolExecutor
from random import Random
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.optimize import LinearConstraint, OptimizeWarning, minimize

from aco_adapters import forager
from tests.scipy.support import Counted, assert_same, never, run, stored
from tests.support import sphere


def shaky(seed=1):
    """The minimum is 0, and the luckiest of a few hundred calls about -2.5."""
    luck = np.random.default_rng(seed)
    return Counted(lambda x: sphere(x) + luck.normal())


def solve(f, **given):
    return run(f, forager, noisy=True, **given)


def test_a_target_below_the_minimum_is_not_reached_by_luck(tmp_path):
    result = solve(shaky(), target=-1.5, maxfev=400, checkpoint=tmp_path / "run")
    assert min(line["fun"] for line in stored(tmp_path / "run")) < -1.5
    assert (result.status, result.nfev) == (1, 400)


def test_a_target_is_reached_with_a_margin():
    result = solve(shaky(), target=3, maxfev=400)
    assert result.message.startswith("The target was reached")
    assert result.fun + 2 * result.fun_error <= 3
    assert result.nfev < 400


@pytest.mark.parametrize("constraints", [(), LinearConstraint([1, 0], ub=4.5)])
def test_the_history_and_the_bar_show_the_estimate(capsys, constraints):
    seen = set()
    result = solve(
        shaky(),
        maxfev=400,
        disp=True,
        constraints=constraints,
        callback=lambda intermediate_result: seen.add(intermediate_result.fun),
    )
    assert {*result.history[-10:-1, 1]} <= seen
    shown = re.findall(r"best=(\S+) \+- ([\d.e-]+)", capsys.readouterr().err)[-1]
    assert [*map(float, shown)] == pytest.approx([result.fun, result.fun_error], rel=0.05)


def test_polish_is_refused_before_any_call():
    with pytest.raises(ValueError, match="polish conflicts with noisy"):
        solve(never, polish=True)


def test_a_resumed_run_is_the_unbroken_one(tmp_path):
    f = shaky()
    for maxfev in (37, 150):
        result = solve(f, maxfev=maxfev, n_ants=4, checkpoint=tmp_path / "run")
    assert len(set(f.points)) < len(f.points) == 150
    assert_same(result, solve(shaky(), maxfev=150, n_ants=4))


@pytest.mark.parametrize("space", [{}, {"integrality": True, "bounds": [(3, 4)] * 2}])
def test_asynchronous_workers_with_a_checkpoint(tmp_path, space):
    f, given = shaky(), {"checkpoint": tmp_path / "run"} | space
    with ThreadPoolExecutor(6) as threads:
        for maxfev in (60, 200):
            result = solve(f, maxfev=maxfev, workers=threads, asynchronous=True, **given)
    assert len(set(f.points)) < len(f.points) == result.nfev == 200
    assert np.isfinite(result.fun_error)
    assert_same(solve(Counted(never), maxfev=200, **given), result)


def drawing(x, source=None):
    rng = getattr(source, "rng", source) or np.random.default_rng()
    return x @ x + rng.random()


def in_other_processes(function, points):
    return [pickle.loads(pickle.dumps(function))(x) for x in points]


def draw(fun=drawing, args=(), **options):
    options = {"noisy": True, "workers": in_other_processes, "maxfev": 2, "rng": 1} | options
    return minimize(fun, [1.0, 1.0], args, forager, options=options)


# From 3.12, Python warns of a fork beside the test runner's threads, and `warns` passes that on.
@pytest.mark.filterwarnings("ignore:This process .* is multi-threaded:DeprecationWarning")
@pytest.mark.parametrize("rng", [np.random.default_rng(1), np.random.RandomState(1), Random(1)])
def test_a_generator_that_workers_would_copy_is_pointed_out(rng):
    for given in (
        {"args": (rng,), "workers": 2},
        {"args": (SimpleNamespace(rng=rng),)},
        {"fun": lambda x: drawing(x, rng)},
    ):
        with pytest.warns(OptimizeWarning, match="copies, which repeat each other's draws"):
            draw(**given)


def test_a_generator_that_is_shared_or_made_anew_is_not():
    args = (np.random.default_rng(1),)
    with ThreadPoolExecutor(2) as threads:
        for workers in (1, map, threads, threads.map):
            draw(args=args, workers=workers)
    draw(args=args, noisy=False)
    draw()
