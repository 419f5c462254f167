"""Which results belong to which move's batch, and when all of a batch is back."""

import numpy as np

from aco_adapters.core.evaluations import Evaluations


class PendingBatch:
    """A batch whose results can only be learnt from whole. Each ant's note is its row.

    Attributes:
        number: The first part of its ants' labels.
        deadline: The colony's count of calls at which missing ants count as lost.
        won: Whether an ant that is back has bettered the colony's best point.
    """

    won = False

    def __init__(self, number: int, size: int, calls: int) -> None:
        self.number, self._size = number, size
        self.deadline = calls + 200 + 20 * size
        self._back: Evaluations | None = None

    def gather(self, results: Evaluations) -> Evaluations | None:
        """All the results in their first order, once they are back."""
        if self._back is None and len(results) == self._size:
            return results
        self._back = back = results.join(self._back)
        return back.take(np.argsort(back.labels)) if len(back) == self._size else None


def by_batch(batch: Evaluations) -> list[tuple[int | None, Evaluations]]:
    """Split results with the labels (number, note) by number, with the notes as labels.

    Points from elsewhere have the number None.
    """
    numbers, notes = [], []
    for label in batch.labels:
        numbers.append(label and label[0])
        notes.append(label and label[1])
    noted = Evaluations(batch.x, batch.fun, batch.constraints, batch.violation, notes)
    if len(set(numbers)) == 1:
        return [(numbers[0], noted)]
    rows: dict[int | None, list[int]] = {}
    for row, number in enumerate(numbers):
        rows.setdefault(number, []).append(row)
    return [(number, noted.take(own)) for number, own in rows.items()]
