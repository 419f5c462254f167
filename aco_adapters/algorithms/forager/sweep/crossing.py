"""Finds out in two calls whether the variables' effects can add up."""

import math

import numpy as np

from aco_adapters.core.evaluations import Evaluations
from aco_adapters.core.types import Floats

_ADDS_UP = 1e-6  # the relative miss of the sum of the effects


def adds_up(whole: float, parts: Floats) -> bool:
    """Whether changes that were made one by one sum to the change of making them all."""
    return bool(abs(whole - parts.sum()) < _ADDS_UP * abs(parts).sum() < math.inf)


class Crossing:
    """Two known points swap a random half of the variables in which they differ.

    Attributes:
        points: The two that result.
    """

    def __init__(self, rng: np.random.Generator, one: Evaluations, other: Evaluations) -> None:
        self._known = known = one.join(other)
        swapped = rng.permutation(np.flatnonzero(one.x != other.x))[::2]
        self.points: Floats = known.x.copy()
        self.points[:, swapped] = known.x[::-1, swapped]

    def rules_it_out(self, results: Evaluations) -> bool:
        one, other = self._known.fun
        return not adds_up(other - one, results.fun - one)
