"""Arguments, options, callbacks and the result."""

import itertools
from collections import deque
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import Bounds, OptimizeResult, OptimizeWarning

from aco_adapters import forager
from aco_adapters.scipy import as_method, options
from tests.scipy.support import BOX, Counted, assert_same, never, run, shifted
from tests.support import Shrinker, optimum, sphere


@pytest.mark.parametrize(
    "bounds",
    [
        lambda: Bounds(-5, 5),
        lambda: Bounds([-5, -5], [5, 5], keep_feasible=True),
        lambda: np.array(BOX),
        lambda: zip([-5, -5], [5, 5], strict=True),
        lambda: [(-5, 5)],
    ],
)
def test_each_form_of_bounds(bounds, tmp_path):
    assert_same(run(bounds=bounds(), maxfev=40, checkpoint=tmp_path / "run"), run(maxfev=40))


@pytest.mark.parametrize("bounds", [[(None, 1), (0, None)], Bounds([-np.inf, 0], [1, np.inf])])
def test_open_sides(bounds):
    assert run(x0=[0, 1], bounds=bounds).x.tolist() == [1, 0]


@pytest.mark.parametrize("x0", [(4, 4), np.float32([4, 4]), np.uint8([4, 4]), pd.Series([4, 4])])
def test_each_form_of_x0(x0):
    assert_same(run(x0=x0, maxfev=40), run(maxfev=40))


def test_bounds_in_the_style_of_least_squares_are_pointed_out():
    with pytest.warns(OptimizeWarning, match=r"fix every variable.*zip\(lower, upper\)"):
        run(bounds=([-5, -5], [5, 5]))


def test_x0_is_left_alone():
    x0 = np.array([9.0, 4.0])
    with pytest.warns(OptimizeWarning):
        run(x0=x0, maxfev=20)
    assert x0.tolist() == [9, 4]


def test_the_domain_is_where_the_search_starts():
    f = Counted()
    run(f, x0=[50, 50], bounds=None, domain=iter([(49, 51)] * 2), maxfev=13)
    assert np.abs(np.array(f.points) - 50).max() <= 1


def test_args_that_are_no_tuple_are_one_argument():
    assert run(shifted, args=[1, 2]).x == pytest.approx([1, 2], abs=1e-6)


def test_tol_sets_the_accuracy():
    rough, fine = run(tol=1e-2), run(tol=1e-10)
    assert rough.nfev < fine.nfev
    assert fine.fun < 1e-16 < 1e-8 < rough.fun


def test_seed_is_rng_and_each_seed_has_its_run():
    expected = run(rng=7, maxfev=40)
    assert_same(run(rng=None, seed=7, maxfev=40), expected)
    assert_same(run(rng=np.random.default_rng(7), maxfev=40), expected)
    assert run(rng=np.random.RandomState(7), maxfev=40).fun != expected.fun


def test_the_algorithms_own_parameters_are_options():
    assert run(n_ants=5, maxiter=3).nfev == 1 + 3 * 5


def test_maxiter_zero_evaluates_x0():
    result = run(maxiter=0)
    assert (result.x.tolist(), result.nfev, result.nit, result.status) == ([4, 4], 1, 0, 2)


def test_iterations_that_pass_inside_an_ask_are_counted():
    seen = []
    given = {"integrality": True, "tol": 0, "callback": seen.append}
    result = run(maxiter=90, **given)
    assert len(seen) == result.nit == 90
    assert result.nfev < 90


def test_target_ends_the_run_with_its_batch():
    f = Counted()
    result = run(f, target=1e-2)
    assert (result.success, result.status, result.message) == (True, 0, "The target was reached.")
    assert result.fun <= 1e-2 < min(f.values[:-12])


def test_a_target_out_of_reach_is_named():
    assert "target was not reached" in run(target=-1).message


def test_restarts_are_counted():
    class Counting(Shrinker):
        starts = 0

        def start(self):
            Counting.starts += 1
            super().start()

    assert run(method=as_method(Counting), tol=1e-2, restarts=3).success
    assert Counting.starts == 4


def test_by_default_the_algorithm_decides_on_restarts():
    class Twice(Shrinker):
        def _wants_restart(self):
            return self._engine.searches < 2

    assert_same(run(method=as_method(Twice), tol=1e-2), run(tol=1e-2, restarts=1))
    assert_same(run(method=as_method(Twice), tol=1e-2, restarts=0), run(tol=1e-2))


def test_endless_restarts_spend_the_budget_and_keep_the_success():
    result = run(tol=1e-3, restarts=np.inf, maxfev=1500)
    assert (result.nfev, result.success, result.status) == (1500, True, 0)
    assert "maxfev=1500" in result.message


def test_a_better_point_from_an_unfinished_restart_is_no_success():
    first = run(tol=1e-2).nfev
    f = Counted(lambda x: sphere(x) - 100 * (len(f.points) > first and x[0] < 0))
    result = run(f, tol=1e-2, restarts=1, maxfev=first + 12)
    assert result.fun < 0
    assert (result.success, result.status) == (False, 1)


def test_a_search_that_never_converges_ends(monkeypatch):
    monkeypatch.setattr(options, "DEFAULT_CALLS_PER_VARIABLE", 100)
    monkeypatch.setattr(options, "LEAST_DEFAULT_CALLS", 150)
    falling = itertools.count(0, -1)
    result = run(lambda x: next(falling), tol=0)
    assert (result.nfev, result.status) == (200, 1)
    assert "the default maxfev=200" in result.message
    assert run(lambda x: next(falling), x0=[0], bounds=None, tol=0).nfev == 150
    for cap in ("maxfev", "maxiter"):  # An infinite cap is the user's own.
        assert run(
            lambda x: next(falling), tol=0, target=next(falling) - 300, **{cap: np.inf}
        ).success


def test_minus_infinity_ends_the_run():
    result = run(lambda x: -np.inf if x[0] < 0 else x[0])
    assert (result.success, result.status, result.nfev) == (False, 5, 13)


def test_init_comes_after_x0():
    f = Counted()
    result = run(f, init=[[0, 1], optimum(2)], maxfev=30)
    assert f.points[:3] == [(4, 4), (0, 1), tuple(optimum(2))]
    assert result.fun == 0


def test_integers_and_categories():
    def f(x):
        return (x[0] - 2.3) ** 2 + [3, 1, 4, 0, 5][int(x[1])]

    result = run(f, bounds=[(-5, 5), (0, 4)], integrality=[1, 0], categorical=[0, 1])
    assert result.x.tolist() == [2, 3]


def test_vectorized_is_the_same_run_and_counts_points():
    shapes = []

    def f(X, centre):
        shapes.append(X.shape)
        X -= centre[:, None]
        return np.sum(X**2, axis=0)

    given = {"args": (optimum(2),), "maxfev": 30}
    assert_same(run(f, vectorized=True, **given), run(shifted, **given))
    assert shapes == [(2, 13), (2, 12), (2, 5)]


@pytest.mark.parametrize("vectorized", [False, True])
def test_a_gradient_is_dropped_with_a_warning(vectorized):
    def with_gradient(x):
        return x[0] ** 2 + x[1] ** 2, 2 * x

    with pytest.warns(RuntimeWarning, match="ignores jac"):
        result = run(with_gradient, jac=True, vectorized=vectorized, maxfev=30)
    assert_same(result, run(lambda x: with_gradient(x)[0], maxfev=30))


@pytest.mark.parametrize("wrap", [int, np.float32, np.array, lambda v: [v], lambda v: [[v]]])
def test_each_form_of_a_value(wrap):
    assert run(lambda x: wrap(3.0), maxfev=2).fun == 3


def test_a_masked_value_is_a_failed_call():
    assert np.isnan(run(lambda x: np.ma.masked, maxfev=2).fun)


@pytest.mark.parametrize(
    ("value", "given", "error", "words"),
    [
        (None, {}, TypeError, "returned None"),
        ("1.0", {}, TypeError, "real numbers"),
        (1j, {}, TypeError, "real numbers"),
        ([1, 2], {}, ValueError, "one number.*sum of their squares"),
        ((1.0, np.ones(2)), {}, ValueError, "one number.*value alone"),
        ((np.ones(13), np.ones((2, 13))), {"vectorized": True}, ValueError, "value alone"),
        (1.0, {"vectorized": True}, ValueError, r"must return shape \(13,\)"),
    ],
)
def test_a_bad_value_is_named_at_the_first_call(value, given, error, words):
    f = Counted(lambda x: value)
    with pytest.raises(error, match=words):
        run(f, **given)
    assert len(f.points) == 1


@pytest.mark.parametrize("kind", [ValueError, StopIteration, KeyboardInterrupt])
def test_an_exception_passes_with_the_best_point(kind):
    f = Counted(fail_at=20, error=kind("mine"))
    with pytest.raises(kind) as caught:
        run(f)
    assert caught.value is f.error
    best = f.points[np.argmin(f.values)]
    assert caught.value.__notes__ == [
        f"The best of 19 calls so far: fun={min(f.values)!r} at x={list(map(float, best))}."
    ]


@pytest.mark.parametrize(
    ("given", "error", "words"),
    [
        ({"maxfev": 0}, ValueError, "maxfev"),
        ({"maxfev": np.nan}, ValueError, "maxfev"),
        ({"maxfev": "100"}, TypeError, "maxfev"),
        ({"maxiter": -1}, ValueError, "maxiter"),
        ({"target": np.nan}, ValueError, "target"),
        ({"restarts": 1.5}, ValueError, "restarts"),
        ({"restarts": np.inf}, ValueError, "give maxfev"),
        ({"seed": 2}, TypeError, "rng and seed"),
        ({"init": [[0, 0, 0]]}, ValueError, "init"),
        ({"init": [[0, 9]]}, ValueError, "init.*outside"),
        ({"vectorized": "yes"}, TypeError, "vectorized"),
        ({"polish": "BFGS"}, TypeError, "polish"),
        ({"workers": 0}, ValueError, "workers"),
        ({"workers": -2}, ValueError, "workers"),
        ({"workers": "2"}, TypeError, "workers must be"),
        ({"checkpoint": True}, TypeError, "checkpoint"),
        ({"callback": 3}, TypeError, "callback"),
        ({"callback": lambda x, convergence: None}, TypeError, r"callback\(x\)"),
        ({"bounds": [(5, -5)] * 2}, ValueError, "low side"),
        ({"bounds": [(0, 5)] * 3}, ValueError, "bounds has 3"),
        ({"x0": [0, np.inf]}, ValueError, r"x0\[1\]"),
        ({"x0": [None, 1]}, TypeError, "x0"),
        ({"x0": []}, ValueError, "x0"),
    ],
)
def test_bad_arguments_are_named_before_any_call(given, error, words):
    with pytest.raises(error, match=words):
        run(never, **given)


@pytest.mark.parametrize(
    ("name", "nearest"), [("max_fev", "maxfev"), ("nants", "n_ants"), ("xatol", "tol")]
)
def test_an_unknown_option_warns(name, nearest):
    with pytest.warns(OptimizeWarning, match=f"'{name}'.*Did you mean '{nearest}'"):
        assert_same(run(maxiter=2, **{name: 5}), run(maxiter=2))


def test_popsize_points_to_the_size_of_a_batch():
    with pytest.warns(OptimizeWarning, match="Did you mean 'n_ants'"):
        run(method=forager, popsize=15, maxfev=1)


def test_an_exception_that_takes_no_note_passes_too():
    @dataclass(frozen=True)
    class FrozenError(Exception):
        code: int

    with pytest.raises(FrozenError):
        run(Counted(fail_at=20, error=FrozenError(7)))


def test_none_means_the_default():
    nothing = dict.fromkeys(["maxfev", "maxiter", "target", "workers", "polish", "checkpoint"])
    assert_same(run(tol=1e-2, **nothing), run(tol=1e-2))


def test_a_callback_gets_copies():
    def spoil(*, intermediate_result):
        assert isinstance(intermediate_result, OptimizeResult)
        intermediate_result.x[:] = np.nan

    for callback in (spoil, lambda x: x.fill(np.nan)):
        assert_same(run(callback=callback, maxiter=5), run(maxiter=5))


def test_a_callback_without_a_signature_gets_x():
    seen = deque()
    result = run(callback=seen.append, maxiter=3)
    np.testing.assert_array_equal(seen[-1], result.x)


def test_only_true_from_a_callback_stops():
    assert run(callback=lambda x: x[0] < 9).nit == 1
    assert run(callback=lambda x: 25, maxiter=3).nit == 3


def test_history_has_each_early_improvement():
    f = Counted()
    result = run(f, maxfev=150)
    best = np.minimum.accumulate(f.values)
    calls = np.flatnonzero(np.diff(best, prepend=np.inf) < 0) + 1
    assert result.history.tolist() == [[n, best[n - 1]] for n in sorted({*calls, 150})]


def test_history_is_thinned():
    falling = itertools.count(0, -1)
    history = run(lambda x: next(falling), tol=0, n_ants=500, maxfev=20_000).history
    assert len(history) < 1200
    assert history[[0, -1], 0].tolist() == [1, 20_000]
    np.testing.assert_array_equal(history[:, 1], 1 - history[:, 0])


def test_the_note_on_an_exception_stays_short_for_a_long_x():
    with pytest.raises(KeyError, match=r"best of 3 calls.*1,000 coordinates") as caught:
        run(Counted(fail_at=4, error=KeyError), x0=np.linspace(1, 2, 1000), bounds=None)
    assert len(caught.value.__notes__[0]) < 400
