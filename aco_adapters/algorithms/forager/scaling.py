"""Finds a scale for the variables whose entry in `x0` is too small to give one.

An entry of 1e-17 may be a parameter of that size, or a zero with rounding in it, as in the result
of an earlier run. Only the objective can tell which.
"""

import numpy as np

from aco_adapters.algorithms.forager.search_box import start_around
from aco_adapters.core.evaluations import Evaluations
from aco_adapters.core.types import Floats
from aco_adapters.core.walls import Walls

_SUSPECT = 1e-5  # a scale below this share of what a zero would get
_FELT = 1e-6  # the least relative change in the objective that shows a step to be of some size
_RUNG = 1e3


class ScaleSearch:
    """Steps each suspect variable by its own size, then by ever more until the objective feels it.

    Each ant's note is its variable, and `x0`'s is -1.

    Attributes:
        out: Whether a round of ants is on its way.
    """

    def __init__(self, walls: Walls, x0: Floats) -> None:
        space, self._x0 = walls.space, x0
        lower, upper = walls.bounds
        self._longest = np.where(np.isfinite(upper - lower), (upper - lower) / 2, 1.0)
        self._signs = np.where(upper - x0 >= x0 - lower, 1.0, -1.0)
        self._steps = space.scale / 2
        tiny = self._steps < _SUSPECT * np.minimum(self._longest, 1)
        self._suspects = np.flatnonzero(~space.integer & tiny)
        self._values: dict[int, float] = {}
        self._rounds = 0
        self.out = False

    @property
    def due(self) -> bool:
        """Whether a round is ready to leave."""
        return not self.out and len(self._suspects) > 0

    def propose(self) -> tuple[Floats, list[int]]:
        suspects, self.out = self._suspects, True
        points = np.tile(self._x0, (1 + len(suspects), 1))
        points[1 + np.arange(len(suspects)), suspects] += (self._signs * self._steps)[suspects]
        return points, [-1, *suspects.tolist()]

    def learn(self, results: Evaluations, walls: Walls) -> bool:
        """Take any of the ants back. Return whether the domain was widened."""
        suspects, values, steps = self._suspects, self._values, self._steps
        values.update(zip(results.labels, results.fun.tolist(), strict=True))
        if len(values) <= len(suspects):
            return False
        changes = abs(np.array([values[variable] for variable in suspects.tolist()]) - values[-1])
        numb = changes <= _FELT * abs(values[-1])
        reach = np.zeros(len(steps))
        if self._rounds:  # As far as it would take to change the objective by its own size.
            factors = np.clip(abs(values[-1]) / changes, 1 / _RUNG, 10 * _RUNG)
            reach[suspects] = np.where(numb | ~np.isfinite(changes), 0, steps[suspects] * factors)
        reach = np.minimum(reach, self._longest)
        widened = reach > walls.space.scale / 2
        start_around(walls, self._x0, reach, widened)

        self._suspects = suspects[numb & (steps < self._longest)[suspects]]
        self._steps = np.clip(_RUNG * steps, 1e-15 * self._longest, self._longest)
        self._values, self._rounds, self.out = {}, self._rounds + 1, False
        return bool(widened.any())
