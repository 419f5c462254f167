"""The search space as an algorithm sees it: the free variables, in the user's units."""

import numpy as np

from aco_adapters.core.extremes import greatest
from aco_adapters.core.types import Floats, Mask

_RESOLUTION = 4 * float(np.finfo(float).eps)


class Space:
    """The variables that are free to move. Treat the arrays as read-only.

    Attributes:
        dimension: The number of free variables.
        lower: The lowest value that a point may take, in each variable. Always finite.
        upper: The highest.
        domain_lower: The low corner of the box where the search starts.
        domain_upper: Its high corner.
        scale: The starting box's width: each variable's natural unit. Always positive.
        integer: Which variables take whole numbers, categorical ones included.
        categorical: Which variables are codes without an order.
        x0: The user's starting point, or None.
    """

    # `Walls` sets these.
    lower: Floats
    upper: Floats
    domain_lower: Floats
    domain_upper: Floats
    scale: Floats

    def __init__(self, integer: Mask, categorical: Mask, x0: Floats | None) -> None:
        self.dimension = len(integer)
        self.integer, self.categorical, self.x0 = integer, categorical, x0
        self._has_integers = bool(integer.any())

    def sample(self, rng: np.random.Generator, count: int) -> Floats:
        """`count` points drawn evenly from the starting box."""
        widths = self.domain_upper - self.domain_lower + self.integer
        steps = rng.random((count, self.dimension)) * widths
        return self.domain_lower + np.where(self.integer, np.floor(steps), steps)

    def repair(self, points: Floats) -> Floats:
        """The nearest points that may be evaluated. `ask` does this to every proposal."""
        if self._has_integers:
            points = np.where(self.integer, np.rint(points), points)
        repaired: Floats = np.minimum(np.maximum(points, self.lower), self.upper)
        return repaired

    def relative(self, spread: Floats, at: Floats) -> float:
        """The widest of the variables' `spread` around the point `at`, as `tol` measures it.

        A variable's unit grows with its distance from the starting box, and a spread that floats
        cannot resolve counts as none.
        """
        astray = np.maximum(np.maximum(self.domain_lower - at, at - self.domain_upper), 0.0)
        return max(greatest((spread - _RESOLUTION * abs(at)) / (self.scale + astray)), 0.0)
