"""Tests whether a hill parts two points, as in Ursem, "Multinational Evolutionary Algorithms"."""

import numpy as np

from aco_adapters.core.evaluations import Evaluations
from aco_adapters.core.types import Floats

_BETWEEN = np.array([0.1, 0.3, 0.6, 0.9])  # its places, from the lower point to the higher


class HillTest:
    """A few points on the line between two.

    Attributes:
        low: The better of the two.
        high: The other.
        points: The ones to try.
    """

    def __init__(self, one: Evaluations, other: Evaluations) -> None:
        ends = one.join(other).best(2)
        self.low, self.high = ends.take([0]), ends.take([1])
        self.points: Floats = self.low.x + _BETWEEN[:, None] * (self.high.x - self.low.x)

    def is_downhill(self, results: Evaluations, tolerance: float) -> bool:
        """Whether the way from `high` to `low` never rises by more than `tolerance`."""
        line = self.low.join(results).join(self.high)
        heights = line.violation if line.violation[[0, -1]].any() else line.fun
        rises = np.diff(heights) + tolerance
        return bool((rises >= 0).all() and (line.violation <= self.high.violation).all())
