"""Checks `options`, and parts the adapter's own from the algorithm's."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from aco_adapters.core import checks, guards, parameters
from aco_adapters.core.boxes import for_each_variable, read_box
from aco_adapters.core.optimizer import Optimizer, engine_of, traits_of
from aco_adapters.core.types import BoxLike, Floats
from aco_adapters.runs.checkpoint import read_path
from aco_adapters.scipy.warn import warn

# With no cap from the user, this one ends a search that would never converge.
DEFAULT_CALLS_PER_VARIABLE = 100_000
LEAST_DEFAULT_CALLS = 500_000

_ADAPTER_OPTIONS = frozenset(
    {"maxfev", "maxiter", "target", "restarts", "init", "seed"}
    | {"vectorized", "workers", "asynchronous", "polish", "disp", "checkpoint"}
)
# Other optimizers' names that look nothing like ours.
_SYNONYMS = {"maxfun": "maxfev", "random_state": "rng", "n_jobs": "workers", "verbose": "disp"}
_SYNONYMS |= dict.fromkeys(("xatol", "fatol", "xtol", "ftol", "atol", "gtol"), "tol")


@dataclass(frozen=True, slots=True)
class Settings:
    """One call's options, checked. An absent cap is infinite."""

    algorithm: type[Optimizer]
    arguments: dict[str, Any]  # for the algorithm's constructor
    init: ArrayLike | None
    maxfev: float
    maxfev_given: bool
    maxiter: float
    target: float
    restarts: float | None  # None leaves it to the algorithm
    vectorized: bool
    workers: Any
    asynchronous: bool
    polish: bool | Callable[..., Any]
    disp: bool
    checkpoint: Path | None

    def new_optimizer(self, **changed: Any) -> Optimizer:
        optimizer = self.algorithm(**self.arguments | changed)
        if self.init is not None:
            engine_of(optimizer).enqueue("init", self.init)
        return optimizer


def read_options(
    algorithm: type[Optimizer],
    x0: ArrayLike | None,
    bounds: BoxLike,
    options: dict[str, Any],
    *,
    has_callback: bool,
) -> Settings:
    """None stands for the default of each of the adapter's options."""
    arguments = _algorithm_arguments(algorithm, options)
    given = {name: value for name, value in options.items() if value is not None}
    box = read_box("bounds", bounds)
    start = None if x0 is None else _clipped(x0, box)  # `scipy.stats.fit` may give none.
    maxfev = _cap("maxfev", given.get("maxfev", math.inf), at_least=1)
    maxiter = _cap("maxiter", given.get("maxiter", math.inf), at_least=0)
    target = _target(given.get("target", -math.inf))
    restarts = _restarts(given.get("restarts"))
    if restarts == maxfev == maxiter == math.inf and target == -math.inf and not has_callback:
        raise ValueError("restarts=inf spends all of maxfev: give maxfev, or a number of restarts.")
    workers, polish = given.get("workers", 1), given.get("polish", False)
    vectorized = checks.flag("vectorized", given.get("vectorized", False))
    if vectorized and workers != 1:
        warn("workers overrides vectorized: the objective gets one point a call.")
    asynchronous = checks.flag("asynchronous", given.get("asynchronous", False))
    if asynchronous and "workers" not in given:
        warn("asynchronous=True does nothing without workers: this run is serial.")
    count = len(box) if start is None else start.size
    default_cap = max(DEFAULT_CALLS_PER_VARIABLE * count, LEAST_DEFAULT_CALLS)
    return Settings(
        algorithm=algorithm,
        arguments=arguments | {"x0": start, "bounds": box},
        init=given.get("init"),
        maxfev=maxfev if given.keys() & {"maxfev", "maxiter"} else default_cap,
        maxfev_given=maxfev < math.inf,
        maxiter=maxiter,
        target=target,
        restarts=restarts,
        vectorized=vectorized and workers == 1,
        workers=workers,
        asynchronous=asynchronous and workers != 1,
        polish=polish if callable(polish) else checks.flag("polish", polish),
        disp=bool(given.get("disp")),
        checkpoint=read_path(given.get("checkpoint")),
    )


def _algorithm_arguments(algorithm: type[Optimizer], options: dict[str, Any]) -> dict[str, Any]:
    accepted = (parameters.COMMON - {"bounds", "x0"}) | {*parameters.own_parameters(algorithm)}
    known = accepted | _ADAPTER_OPTIONS
    synonyms = _SYNONYMS | dict.fromkeys(
        ("popsize", "pop_size"), traits_of(algorithm).batch_parameter
    )
    # A later SciPy may pass keywords of its own, so these are no error.
    for name in sorted(options.keys() - known):
        advice = parameters.advice_on(synonyms.get(name) or name, known)
        warn(f"Unknown solver option {name!r}: {guards.scipy_name(algorithm)} ignores it. {advice}")
    arguments = {name: value for name, value in options.items() if name in accepted}
    if options.get("seed") is not None:
        if options.get("rng") is not None:
            raise TypeError("rng and seed are two names for one option: give only rng.")
        arguments["rng"] = options["seed"]
    if arguments.get("domain") is not None:  # It may be an iterator, which reads only once.
        arguments["domain"] = read_box("domain", arguments["domain"])
    return arguments


def _clipped(x0: ArrayLike, box: Floats) -> Floats:
    start = np.atleast_1d(checks.real_array("x0", x0))
    if start.ndim != 1 or not start.size or not np.isfinite(start).all():
        return start  # for the core to refuse
    low, high = for_each_variable("bounds", box, len(start)).T
    inside: Floats = np.clip(start, low, high)
    # Equal bounds say that a variable is not to be searched, whatever x0 holds.
    moved = np.flatnonzero((inside != start) & (low < high))
    if len(moved):
        warn(f"x0 lies outside the bounds in variable(s) {moved.tolist()!s:.60}, and was clipped.")
    elif (low == high).all() and (inside != start).any():
        # With two variables, the (lower, upper) of `least_squares` reads as two such pairs.
        warn(
            f"The bounds fix every variable, at {inside.tolist()!s:.60}, away from x0. They are "
            "one (low, high) pair for each variable: for (lower, upper), write zip(lower, upper)."
        )
    return inside


def _is_infinite(value: object, sign: int = 1) -> bool:
    return isinstance(value, float | np.floating) and bool(value == sign * math.inf)


def _cap(name: str, value: object, at_least: int) -> float:
    return math.inf if _is_infinite(value) else int(checks.number_in(name, value, at_least))


def _target(value: object) -> float:
    if _is_infinite(value, -1):
        return -math.inf
    return checks.number_in("target", value, -math.inf, ends="()")


def _restarts(value: object) -> float | None:
    if value is None:
        return None
    return math.inf if _is_infinite(value) else checks.whole_number("restarts", value, at_least=0)
