"""Tells failures that mean nothing from regions that fail, by trying again next door.

A failed ant is sent to a neighbour a few units of rounding away. If that succeeds the failure was
an accident, and its move gets the neighbour's result and never hears of it.
"""

from typing import Any

import numpy as np

from aco_adapters.core.evaluations import Evaluations
from aco_adapters.core.extremes import greatest
from aco_adapters.core.space import Space
from aco_adapters.core.types import Floats

_MOST_TRIES = 4  # at which a quarter of calls failing loses one ant in a thousand
_WORTHWHILE = 0.3  # the least chance of success for which a retry is sent
_MEMORY = 0.95  # what is left of the evidence after each retry, as a search moves on
_FIRST_PAUSE = 8  # failures that go by before the next test, once retries do not pay; it doubles
_ROUNDINGS = 4  # how far the neighbour is


class Retries:
    """A retried ant's label is [its own label, the count of its failures]."""

    def __init__(self, space: Space) -> None:
        self._space = space
        self._floats = np.flatnonzero(~space.integer)
        self._due: list[tuple[Floats, list[Any]]] = []
        self._successes, self._tries = 1.0, 2.0
        self._pause = self._unretried = _FIRST_PAUSE

    def propose(self, rng: np.random.Generator) -> tuple[Floats, list[Any]] | None:
        """The neighbours of the ants that are to be tried again, if there are any."""
        if not self._due:
            return None
        space, due, self._due = self._space, self._due, []
        points = np.array([point for point, _ in due])
        rows, columns = np.arange(len(due)), rng.choice(self._floats, len(due))
        x = points[rows, columns]
        steps = _ROUNDINGS * np.spacing(np.maximum(abs(x), 1e-3 * space.scale[columns]))
        steps *= rng.uniform(0.5, 1.5, len(due))
        points[rows, columns] += np.where(x + steps > space.upper[columns], -steps, steps)
        return points, [label for _, label in due]

    def sift(self, batch: Evaluations) -> Evaluations:
        """The results that stand, under their own labels. The other ants will be tried again."""
        totals = batch.fun + batch.violation
        all_stand = greatest(totals) < np.inf and list not in map(type, batch.labels)
        if all_stand or not len(self._floats):
            return batch
        sound = totals < np.inf
        labels, kept = [], []
        for row, label in enumerate(batch.labels):
            own, failures = label if isinstance(label, list) else (label, 0)
            if failures:
                self._successes = _MEMORY * self._successes + sound[row]
                self._tries = _MEMORY * self._tries + 1
            if not sound[row] and isinstance(own, tuple) and self._is_worthwhile(failures):
                self._due.append((batch.x[row], [own, failures + 1]))
            else:
                labels.append(own)
                kept.append(row)
        standing = batch.take(kept)
        standing.labels = labels
        return standing

    def forget(self) -> None:
        self._due = []

    def _is_worthwhile(self, failures: int) -> bool:
        chance = self._successes / (self._tries + len(self._due) / 4)
        if chance > _WORTHWHILE * (1 + failures / 3):
            return failures < _MOST_TRIES
        self._unretried -= 1
        if self._unretried > 0:
            return False
        self._pause = self._unretried = 2 * self._pause
        return True
