"""Tells from a nest's recent values when it has nothing more to give."""

import math
from collections import deque

from aco_adapters.core.evaluations import Evaluations
from aco_adapters.core.types import Floats, Indices

_RECENT = 6  # generations
_ROUNDING = 1e-14
# A nest whose values swing by less than this share of its way to the record will not get there.
_HOPELESS = 0.02


class Stagnation:
    """Keeps each recent generation's violation and value, a quarter of the way down its ranks."""

    def __init__(self, dimension: int, n_ants: int) -> None:
        self._window = int(10 + 30 * dimension / n_ants)
        self._levels: deque[tuple[float, float]] = deque(maxlen=self._window)
        self.range = math.inf  # of the last generation's better half

    def add(self, fun: Floats, violation: Floats, order: Indices) -> None:
        quartile = order[len(order) // 4]
        self._levels.append((violation.item(quartile), fun.item(quartile)))
        self.range = abs(fun.item(order[len(order) // 2]) - fun.item(order[0]))

    @property
    def is_flat(self) -> bool:
        return len(set(self._levels)) == 1

    def has_levelled(self, own: Evaluations, record: Evaluations) -> bool:
        """Whether the values hardly move any more, at the record or far short of it."""
        if len(self._levels) < 4:
            return False
        violations, values = zip(*[*self._levels][-_RECENT:], strict=True)
        if own.violation[0] > 0:
            recent, swing = violations, 0.0
            ours, theirs = own.violation.item(), record.violation.item()
        else:
            recent, swing = values, self.range
            ours, theirs = own.fun.item(), record.fun.item()
        swing = max(max(recent) - min(recent), swing)
        return bool(swing <= max(_ROUNDING * abs(ours), _HOPELESS * (ours - theirs)))

    def has_stalled(self) -> bool:
        """Whether the last third of the window is no better than the first, as under noise."""
        if len(self._levels) < self._window:
            return False
        levels, third = [*self._levels], self._window // 3
        return not sorted(levels[-third:])[third // 2] < sorted(levels[:third])[third // 2]
