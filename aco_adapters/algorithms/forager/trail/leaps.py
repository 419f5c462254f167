"""For parallel workers: several step lengths at once, with probes around the likeliest."""

from collections.abc import Callable

import numpy as np

from aco_adapters.algorithms.forager.trail.probes import Probes
from aco_adapters.core.types import Floats

# The lengths, as multiples of the line search's own choice, in the order in which they get ants.
_MULTIPLES = np.array([1, 0.3, 2.5, 0.08, 0.6, 1.6, 6, 0.015, 20, 0.16, 4, 1e-3, 100, 0.04, 1e-4])
_MOST_ROUNDS = 3  # that the probes may fill, since a step that fails wastes them
# A step whose slopes are already measured is taken if it has this share of the best one's gain.
_GOOD_ENOUGH = 0.4


class Leap:
    """One batch along a line.

    Attributes:
        positions: Where on the line its first points lie.
        points: Those points, then the probes of as many of them as there are ants for.
    """

    def __init__(
        self,
        position: float,
        n_ants: int,
        place: Callable[[Floats], Floats],
        probe: Callable[[Floats], Probes],
    ) -> None:
        """`place` gives the points at positions on the line, and `probe` the probes of a point."""
        line = place(position * _MULTIPLES[:, None])
        d = line.shape[1]
        probed = 0
        if d + 2 <= _MOST_ROUNDS * n_ants:
            n_ants *= -(-(d + 2) // n_ants)
            probed = min(max(n_ants // (d + 2), 1), len(_MULTIPLES))
        count = min(n_ants - probed * d, len(_MULTIPLES))
        self.positions: Floats = position * _MULTIPLES[:count]
        self._probes = [probe(x) for x in line[:probed]]
        self.points: Floats = np.concatenate([line[:count], *(p.points for p in self._probes)])

    def choose(self, changes: Floats, best: float) -> tuple[int, Probes, slice] | None:
        """The row of a probed point that is worth going to, its probes, and their rows."""
        if not self._probes:
            return None
        row = int(np.argmin(changes[: len(self._probes)]))
        if not changes[row] < _GOOD_ENOUGH * best:
            return None
        d = self.points.shape[1]
        first = len(self.positions) + row * d
        return row, self._probes[row], slice(first, first + d)
