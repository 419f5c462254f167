"""Chooses how far to go along a downhill direction, by parabolas."""

import math
from bisect import insort
from typing import TypeAlias

Pair: TypeAlias = tuple[float, float]  # a position and the value there

# With no gain yet, the next try is between these shares of the shortest one.
_LEAST_RETREAT, _MOST_RETREAT = 0.02, 0.5
_LEAP, _STRAIGHT_LEAP = 5, 100  # the most that a try multiplies the best by; on a straight slope
_STRAIGHT = 1e-3  # the relative miss of the slope's forecast below which a line counts as straight
_MOST_RETREATS, _MOST_ADVANCES, _MOST_REFINEMENTS = 14, 30, 7  # positions tried


def vertex(a: Pair, b: Pair, c: Pair) -> Pair | None:
    """The lowest point of the parabola through three, if it has one."""
    left = (b[1] - a[1]) / (b[0] - a[0])
    bend = ((c[1] - b[1]) / (c[0] - b[0]) - left) / (c[0] - a[0])
    if not 0 < bend < math.inf:
        return None
    position = (a[0] + b[0] - left / bend) / 2
    return position, b[1] - bend * (b[0] - position) * (b[0] - position)


class LineSearch:
    """Positions are multiples of the planned step, and values are changes from its start.

    Attributes:
        next: The position to try.
        best: The best position so far, with its value.
    """

    _farthest = math.inf

    def __init__(
        self, slope: float, first: float, limits: tuple[float, float], worthwhile: float
    ) -> None:
        """One more try must promise the share `worthwhile` of what is already gained."""
        self._slope, self._worthwhile = slope, worthwhile
        self._shortest, self._farthest = limits
        self.next = first
        self.best: Pair = (0.0, 0.0)
        self._tried = [self.best]

    def learn(self, change: float, position: float) -> bool:
        """Take the value at a position, which need not be `next`. Return whether to try again."""
        tried = self._tried
        if position in dict(tried):
            return False
        entry = (position, change if change < math.inf else math.inf)
        insort(tried, entry)
        if change < self.best[1]:
            self.best = entry
        elif change == self.best[1] < 0:  # held by the bounds, or on a plateau
            return False
        if self.best[0]:
            return self._refine()
        position = tried[1][0]
        guess = self._by_slope(*tried[1]) or (0, 0)
        self.next = min(max(guess[0], _LEAST_RETREAT * position), _MOST_RETREAT * position)
        return self.next > self._shortest and len(tried) < _MOST_RETREATS

    @property
    def met_hump(self) -> bool:
        """Whether the values along the line fall, rise and fall again."""
        values = [value for _, value in self._tried]
        return any(a < b > c for a, b, c in zip(values, values[1:], values[2:], strict=False))

    def is_rough(self, rounding: float) -> bool:
        """Whether the changes fail to shrink with the step, as they would on a slope or a kink."""
        tried = [pair for pair in self._tried[1:] if -self._slope * pair[0] > rounding]
        if not tried:
            return False
        position, change = tried[0]
        far = (abs(other) for at, other in tried if at > 300 * position and other < math.inf)
        return change == 0 or math.inf > abs(change) > max(0.1 * next(far, math.inf), rounding)

    def _refine(self) -> bool:
        tried, (position, value) = self._tried, self.best
        at = tried.index(self.best)
        last = at == len(tried) - 1
        straight = last and abs(value - self._slope * position) < -_STRAIGHT * value
        if at == 1 and (last or tried[2][0] > 4 * position):
            guess = self._by_slope(position, value)
        else:
            guess = vertex(*tried[-3:]) if last else vertex(*tried[at - 1 : at + 2])
        if guess and value - guess[1] < -value * self._worthwhile:
            return False
        reach = min(position * (_STRAIGHT_LEAP if straight else _LEAP), self._farthest)
        if not last:
            reach = min(reach, (position + tried[at + 1][0]) / 2)
        self.next = max(min(guess[0], reach), position / _LEAP) if guess else reach
        if any(abs(self.next - other) < 0.01 * self.next for other, _ in tried):
            return False
        return len(tried) < (_MOST_ADVANCES if last else _MOST_REFINEMENTS)

    def _by_slope(self, position: float, value: float) -> Pair | None:
        """The lowest point of the parabola with the starting slope, through one more point."""
        bend = (value - self._slope * position) / position / position
        if not 0 < bend < math.inf:
            return None
        lowest = -self._slope / bend / 2
        return lowest, self._slope * lowest / 2
