"""Notices a search that gains a little for ever, as along a slanted constraint or valley."""

import math
from collections import deque
from enum import Enum, auto

import numpy as np

from aco_adapters.core.evaluations import Evaluations
from aco_adapters.core.space import Space
from aco_adapters.core.types import Floats

# A window is longer than most whole searches of the papers' algorithms.
_CALLS_PER_VARIABLE, _LEAST_WINDOW = 6000, 30_000
_LOOKS_PER_WINDOW = 6
# A search that is closing in gains less than this share of what it did in the window before.
_CLOSING_IN = 0.25
# Over two windows, a best point that moves less than this share of the domain is going nowhere.
_NOWHERE = 0.03
# One that moves less than this many times `tol` is only being polished.
_POLISH = 10
# An equality shows over a search's first calls, as two columns with a cosine below this.
_FIRST_CALLS, _OPPOSITE = 50, -0.9999


class Crawl(Enum):
    SLOW = auto()  # It may yet arrive, with no end in sight.
    HOPELESS = auto()


class CrawlWatch:
    """Compares one search's gains over its last two windows. No units enter.

    Only a crawl along an equality is hopeless, as that thin band keeps the steps short for good.
    One along a valley or an inequality looks the same for a long time, and then often converges.

    Attributes:
        calls: Those of this search.
    """

    _first_constraints: Floats | None = None

    def __init__(self, space: Space) -> None:
        self._space = space
        window = max(_CALLS_PER_VARIABLE * space.dimension, _LEAST_WINDOW)
        self._interval = self._next_look = window // _LOOKS_PER_WINDOW
        self._bests: deque[Evaluations] = deque(maxlen=2 * _LOOKS_PER_WINDOW + 1)
        self._latest: Evaluations | None = None  # the batch that holds the search's best
        self.calls = 0

    def look(self, told: Evaluations, improved: bool, tol: float) -> Crawl | None:
        if self.calls < _FIRST_CALLS:
            rows, earlier = told.constraints[:_FIRST_CALLS], self._first_constraints
            self._first_constraints = rows if earlier is None else np.concatenate((earlier, rows))
        self.calls += len(told)
        if improved:
            self._latest = told
        if self.calls < self._next_look or self._latest is None:
            return None
        self._next_look = self.calls + self._interval
        self._latest = self._latest.best()
        self._bests.append(self._latest)
        if len(self._bests) != self._bests.maxlen:
            return None
        first, middle, last = self._bests[0], self._bests[_LOOKS_PER_WINDOW], self._bests[-1]
        if first.violation.item(0) and not last.violation.item(0):
            return None  # A gain in violation cannot be set against one in value.
        old, mid, new = (one.violation.item(0) or one.fun.item(0) for one in (first, middle, last))
        if not (math.isfinite(old) and mid - new > _CLOSING_IN * (old - mid) > 0):
            return None
        moved = self._space.relative(abs(last.x[0] - first.x[0]), last.x[0])
        if moved < _POLISH * tol:
            return None
        return Crawl.HOPELESS if moved < _NOWHERE and self._has_an_equality() else Crawl.SLOW

    def _has_an_equality(self) -> bool:
        """Whether one column is all but the negative of another, as h - eps and -h - eps are."""
        if (table := self._first_constraints) is None:
            return False
        table = table[np.isfinite(table).all(axis=1)]
        sizes = abs(table).max(axis=0, initial=0.0)
        columns = (table[:, sizes > 0] / sizes[sizes > 0]).T
        columns /= np.linalg.norm(columns, axis=1, keepdims=True)
        return any((columns @ column).min() < _OPPOSITE for column in columns)


def crawl_note(name: str, calls: int, *, ended: bool) -> str:
    what = "gave up" if ended else "is still going"
    advice = "With tol=0 it goes on" if ended else "Limit the calls"
    return (
        f"{name} {what} after {calls:,} calls: it only crawls, as along a slanted constraint or "
        f"valley, and its best point may be far from a minimum. {advice}, but Forager suits such "
        "problems better."
    )
