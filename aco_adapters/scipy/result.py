"""What a run returns: the best point, a status, and a message that says what to do next."""

import math
from enum import IntEnum
from typing import Any

import numpy as np

from aco_adapters.scipy.options import Settings
from aco_adapters.scipy.search import Search, Stop
from aco_adapters.scipy.tally import Tally

_MOST_COORDINATES = 50  # in the note on an exception


class Status(IntEnum):
    """0, 1, 2 and 99 mean what they do for Nelder-Mead."""

    SUCCESS = 0
    MAXFEV = 1
    MAXITER = 2
    NOT_FINITE = 3
    INFEASIBLE = 4
    NO_MINIMUM = 5
    FELL_SHORT = 6
    CALLBACK = 99


def final_result(search: Search, stop: Stop) -> Any:
    result = search.result_so_far()
    status, message = _verdict(search, stop, result)
    message = f"{message} {search.tally.engine.remarks().on_the_objective}".strip()
    result.update(
        success=status is Status.SUCCESS,
        status=int(status),
        message=message,
        history=search.tally.history.table(result.nfev, result.fun),
    )
    return result


def best_point_note(tally: Tally, settings: Settings) -> str | None:
    """What to add to an exception that ends the run."""
    best = tally.optimizer.best
    if best is None:
        return None
    fun = repr(best.fun) + ("" if best.error is None else f" +- {best.error:.2g}")
    note = f"The best of {tally.nfev} calls so far: fun={fun} at x={_abridged(best.x.tolist())}"
    note += f", which violates the constraints by {best.violation:g}." if best.violation else "."
    if settings.checkpoint:
        note += f" Run again to continue from {settings.checkpoint}."
    return note


def _abridged(x: list[float]) -> str:
    if len(x) <= _MOST_COORDINATES:
        return str(x)
    return f"{str(x[:5])[:-1]}, ...] (a callback or a checkpoint keeps all {len(x):,} coordinates)"


def _verdict(search: Search, stop: Stop, result: Any) -> tuple[Status, str]:
    cut = _cut_short(search, stop)
    if flaw := _flaw(search, result):
        return (cut[0], f"{cut[1]} {flaw[1]}") if cut else flaw
    target = search.settings.target
    if search.tally.has_reached(target):
        return Status.SUCCESS, "The target was reached."
    engine = search.tally.engine
    if cut and not search.converged_on_best:
        status, sentences = cut[0], [cut[1], _advice(search, stop)]
    elif engine.exhausted:
        status, sentences = Status.SUCCESS, ["Every point of the space was evaluated."]
    elif engine.shortfall:
        status, sentences = Status.FELL_SHORT, [engine.shortfall, cut[1] if cut else ""]
    else:
        ending = "The search converged."
        if (why := engine.remarks().why_it_ended) and not cut:
            ending += f" {why} To search longer, set restarts: with np.inf it spends all of maxfev."
        if engine.traits.keeps_own_rule:
            ending = "The paper's stopping rule was met, which does not show a minimum."
        status, sentences = Status.SUCCESS, [ending, cut[1] if cut else ""]
        if target > -math.inf:
            finer = ", or lower tol" if _heeds_tol(search) else ""
            sentences.append(f"The target was not reached: allow more restarts{finer}.")
    return status, " ".join(filter(None, [*sentences, engine.wall_note()]))


def _cut_short(search: Search, stop: Stop) -> tuple[Status, str] | None:
    settings = search.settings
    if stop is Stop.MAXFEV:
        default = "" if settings.maxfev_given else "the default "
        return Status.MAXFEV, f"The run stopped at {default}maxfev={settings.maxfev}."
    if stop is Stop.MAXITER:
        return Status.MAXITER, f"The run stopped at maxiter={settings.maxiter}."
    if stop is Stop.CALLBACK:
        return Status.CALLBACK, "The callback raised StopIteration or returned True."
    return None


def _advice(search: Search, stop: Stop) -> str:
    if stop is Stop.CALLBACK:
        return ""
    cap = "maxfev" if stop is Stop.MAXFEV else "maxiter"
    again = " and run again to continue" if search.settings.checkpoint else ""
    looser = ", or loosen tol" if _heeds_tol(search) else ""
    return f"The search had not converged on the best point: raise {cap}{again}{looser}."


def _heeds_tol(search: Search) -> bool:
    """A paper that stops by its budget alone refuses `tol`, and has a default of 0."""
    engine = search.tally.engine
    return bool(engine.traits.default_tol) and not engine.noisy


def _flaw(search: Search, result: Any) -> tuple[Status, str] | None:
    """What keeps the best point from being a solution, however the search ended."""
    engine = search.tally.engine
    if result.get("maxcv", 0) > 0 and not np.isnan(result.fun):
        return Status.INFEASIBLE, (
            f"No feasible point was found; the best violates a constraint by {result.maxcv:.3g}. "
            "Check that the constraints can all hold, or start from a feasible x0."
        )
    if result.fun == -math.inf:
        return Status.NO_MINIMUM, "The objective returned -inf. For a failed call, return NaN."
    if not math.isfinite(result.fun):
        return Status.NOT_FINITE, (
            "The objective returned only NaN or inf. Check it at x0, or give a domain where it "
            "is finite."
        )
    if search.tally.has_reached(search.settings.target):
        return None
    if search.broke_down:
        return Status.NOT_FINITE, (
            "The search ended on a long run of calls that returned NaN or inf. Check that the "
            "objective still works near x."
        )
    if engine.traits.leaves_domain and (note := engine.wall_note()):
        return Status.NO_MINIMUM, note
    return None
