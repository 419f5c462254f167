"""Probes: one ant a tiny step along each axis, which together measure the slopes."""

import math

import numpy as np

from aco_adapters.algorithms.forager.trail.metric import Metric
from aco_adapters.core.extremes import greatest
from aco_adapters.core.types import Floats, Indices

# The least step, relative to a variable's size, that rounding does not spoil.
_FINEST = 100 * float(np.finfo(float).eps)
# A probe that fails goes the other way, and is shorter in case a failing region is near.
_DETOURS = (-0.03, -0.03, -0.9)


class Probes:
    """Steps of about `size` along the metric's axes; next to a bound, along the variables.

    None changes a variable by more than its entry in `longest`.

    Attributes:
        points: The ones whose results are still needed.
    """

    _missing: Indices | None = None  # their axes, if not all are
    _changes: Floats  # then, what the others found
    _joint: Floats | None = None
    _detours = 0

    def __init__(
        self, x: Floats, metric: Metric, size: float, longest: Floats, walls: tuple[Floats, Floats]
    ) -> None:
        lower, upper = walls
        size = max(size, _FINEST * greatest(abs(metric.inverse) @ abs(x)))
        lengths = abs(metric.axes)
        self._sizes = np.minimum(size, 1 / (lengths / longest[:, None]).max(axis=0))
        reach = (lengths * self._sizes).max(axis=1)
        self._by_variable = bool(np.count_nonzero((x + reach > upper) | (x - reach < lower)))
        if self._by_variable:
            sizes = np.minimum(size / np.linalg.norm(metric.inverse, axis=0), longest)
            sizes = np.minimum(np.maximum(sizes, _FINEST * abs(x)), (upper - lower) / 2)
            self._sizes = (x + np.where(x + sizes > upper, -sizes, sizes)) - x
            self.points: Floats = x + np.diag(self._sizes)
        else:
            self.points = x + (metric.axes * self._sizes).T

    def spare_first(self, joint: Floats) -> None:
        """Take the changes of all the steps together. The first's are what the rest leave."""
        self._joint, self.points = joint, self.points[1:]
        self._missing = np.arange(1, len(self._sizes))
        self._changes = np.zeros((len(self._sizes), len(joint)))

    def learn(self, changes: Floats, x: Floats, walls: tuple[Floats, Floats]) -> bool:
        """Take what `points` changed from `x`. Return whether no more are needed."""
        asked = self._missing
        if asked is None:
            self._changes = changes
            if math.isfinite(changes.sum()):
                return True
            asked = np.arange(len(changes))
        self._changes[asked] = changes
        failed = ~np.isfinite(changes).all(axis=1)
        if not failed.any() or self._detours == len(_DETOURS):
            self._changes[asked[failed]] = 0
            return True
        steps = _DETOURS[self._detours] * (self.points[failed] - x)
        blocked = ((x + steps < walls[0]) | (x + steps > walls[1])).any(axis=1)
        signs = np.where(blocked, -1.0, 1.0)
        self.points, self._missing = x + steps * signs[:, None], asked[failed]
        if not self._detours:
            self._factors = np.ones(len(self._sizes))  # by which each step has been multiplied
        self._factors[self._missing] *= _DETOURS[self._detours] * signs
        self._detours += 1
        return False

    def slopes(self, metric: Metric) -> Floats:
        """The slopes along the metric's axes."""
        changes = self._changes / self._factors[:, None] if self._detours else self._changes
        if self._joint is not None:
            changes[0] = self._joint - changes[1:].sum(axis=0)
        slopes: Floats = changes / self._sizes[:, None]
        return metric.axes.T @ slopes if self._by_variable else slopes
