"""Tells real progress from a second visit to the same minimum, and how long ago the last was."""

import math

from aco_adapters.core.evaluations import Evaluations, is_better
from aco_adapters.core.space import Space

_SAME_PLACE = 1e-3  # in widths of the box
_LONG = 1800  # calls for each of d + 1; lmfit, for one, cuts a run off at 2,000
_STALE = 5000  # calls for each variable without a gain, after which more are not worth their price


def is_ahead(
    space: Space, point: Evaluations, other: Evaluations, tol: float = 0.0, noise: float = 0.0
) -> bool:
    """Whether `point` beats `other`, in another place and by more than rounding or `noise`."""
    if not is_better(point, other):
        return False
    if other.violation[0] > point.violation[0] == 0:
        return True
    if space.relative(abs(point.x - other.x)[0], point.x[0]) < max(math.sqrt(tol), 1e-6):
        return False
    ours, theirs = (
        (point.violation, other.violation) if point.violation[0] else (point.fun, other.fun)
    )
    return not theirs.item() - ours.item() <= max(1e-11 * abs(ours.item()), noise)


class Progress:
    """How the colony's best point has moved.

    Attributes:
        fruitless: How many wide nests have ended since it last moved on. One that found that point
            again counts twice.
        found_again: Whether an independent wide nest has converged on it.
        milestone: Where it was when the last nest, or the first trail, ended.
    """

    def __init__(self, space: Space, tol: float) -> None:
        self._space, self._tol = space, tol
        self.fruitless = 0
        self.found_again = False
        self.milestone: Evaluations | None = None
        self._last_gain: Evaluations | None = None
        self._gained_at = 0

    def note(self, best: Evaluations, calls: int) -> None:
        """Take a new best point."""
        if self._last_gain is None or is_ahead(self._space, best, self._last_gain):
            self._last_gain, self._gained_at = best, calls
            self.found_again = False

    def is_stale(self, calls: int) -> bool:
        """Whether it has gone long without a gain, and longer than it took to make the last."""
        return calls - self._gained_at > max(_STALE * self._space.dimension, self._gained_at)

    def has_searched_long(self, calls: int) -> bool:
        """Whether the run is as long as a host may allow, and its second half had no gain."""
        return calls > max(_LONG * (self._space.dimension + 1), 2 * self._gained_at)

    def has_moved_on(self, best: Evaluations, luck: float) -> bool:
        """At a nest's end: whether `best` is ahead of the milestone, which it then becomes."""
        before, self.milestone = self.milestone, best
        moved = before is None or is_ahead(self._space, best, before, self._tol, luck)
        if moved:
            self.fruitless = 0
        return moved

    def count_fruitless(self, end: Evaluations, best: Evaluations) -> bool:
        """Return whether the nest came to the same place, which speaks against another."""
        again = self._space.relative(abs(end.x - best.x)[0], best.x[0]) < _SAME_PLACE
        self.fruitless += 1 + again
        return again
