"""The step that a trail's models advise: sequential quadratic programming's sub-problem."""

import math
from typing import NamedTuple

import numpy as np
from scipy.optimize import nnls

from aco_adapters.algorithms.forager.trail.metric import Metric
from aco_adapters.core.types import Floats, Mask

# How much of each violation to mend, and whether to keep a margin: the first that can be met.
_AIMS = ((1.0, True), (1.0, False), (0.3, False), (0.03, False), (0.0, False))
_MOST_ATTEMPTS = 10


class Step(NamedTuple):
    move: Floats
    slope: float  # the objective's change that the probes foretell
    mended: float  # the share of each violation that it removes
    multipliers: Floats


def plan(
    x: Floats, constraints: Floats, metric: Metric, scale: Floats, walls: tuple[Floats, Floats]
) -> Step | None:
    """The way to the bowl's lowest point within the bounds and the constraints' linear models."""
    gradient, rows = metric.slopes[:, 0], metric.slopes[:, 1:].T
    low = high = np.zeros(len(x), dtype=bool)
    attempts = _MOST_ATTEMPTS
    if not len(rows):  # Most steps meet no bound, and need no projection.
        move = metric.axes @ -gradient
        low, high = _crossed(x + move, walls)
        if not np.count_nonzero(low | high):
            return Step(move, float(gradient @ -gradient), 1.0, np.zeros(0))
        attempts -= 1
    # Steps close in on an edge from outside. The margin lands them on its feasible side.
    margin = 1e-12 * (abs(rows @ metric.inverse) @ (abs(x) + scale))
    for _ in range(attempts):  # Bounds join as steps run into them.
        sides = np.concatenate((rows, -metric.axes[low], metric.axes[high]))
        free = np.concatenate(((x - walls[0])[low], (walls[1] - x)[high]))
        for mended, inside in _AIMS:
            limits = -np.minimum(mended * constraints, constraints) - inside * margin
            if found := project(-gradient, sides, np.concatenate((limits, free))):
                break
        else:
            return None
        z, multipliers = found[0], found[1][: len(rows)]
        pressed = found[1][len(rows) :] > 0  # of the bounds that have joined, those that hold it
        move = metric.axes @ z
        if np.count_nonzero(pressed):  # Under long axes, rounding would lift the step off them.
            held = np.concatenate((low.nonzero()[0], high.nonzero()[0]))[pressed]
            move[held] = np.concatenate((walls[0][low], walls[1][high]))[pressed] - x[held]
        below, above = _crossed(x + move, walls)
        if not np.count_nonzero((below & ~low) | (above & ~high)):
            break
        low, high = low | below, high | above
    return Step(move, float(gradient @ z), mended, multipliers)


def _crossed(point: Floats, walls: tuple[Floats, Floats]) -> tuple[Mask, Mask]:
    return point < walls[0], point > walls[1]


def room(step: Step, constraints: Floats, metric: Metric) -> float:
    """How many times the step can be taken before it meets a constraint that it has not yet."""
    rises = (metric.inverse @ step.move) @ metric.slopes[:, 1:]
    ahead = (step.multipliers == 0) & (rises > 0) & (constraints + rises < 0)
    return float((-constraints[ahead] / rises[ahead]).min(initial=np.inf))


def project(point: Floats, rows: Floats, limits: Floats) -> tuple[Floats, Floats] | None:
    """The z nearest to `point` with `rows @ z <= limits`, and its multipliers; None if none is.

    Least-distance programming, by Lawson and Hanson's reduction to non-negative least squares.
    """
    lengths = np.linalg.norm(rows, axis=1) + 1e-300
    excess = (rows @ point - limits) / lengths
    unit = excess.max(initial=0.0)
    if unit <= 0:
        return point, np.zeros(len(rows))
    system = np.concatenate((-rows.T / lengths, np.maximum(excess / unit, -1e12)[None]))
    if not np.isfinite(system).all():
        return None
    aim = np.zeros(len(system))
    aim[-1] = 1
    try:
        weights = nnls(system, aim, maxiter=10 * len(rows) + 50)[0]
    except (RuntimeError, np.linalg.LinAlgError):
        return None
    slack = 1 - system[-1] @ weights
    if slack < 1e-11:
        return None
    multipliers = weights * unit / slack / lengths
    shift = multipliers @ rows
    if multipliers @ lengths > 1e7 * math.sqrt(shift @ shift):  # Sides overlap, but for rounding.
        return None
    return point - shift, multipliers
