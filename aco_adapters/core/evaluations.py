"""Evaluated points: what an algorithm learns from, and what its archive holds."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from aco_adapters.core import ranking
from aco_adapters.core.types import Floats, Indices, Mask


@dataclass(slots=True, eq=False)
class Evaluations:
    """Points with their results, one a row. Treat the arrays as read-only.

    Attributes:
        x: The points, (m, d), without the variables that equal bounds hold fixed.
        fun: The objective's values, (m,). Any of them may be NaN or infinite.
        constraints: The constraints' values, (m, c), feasible where at most 0.
        violation: The sum of each point's positive constraint values, (m,).
        labels: For each point its row in the proposal, or the label that `propose` gave it.
            None marks a point that the algorithm did not propose.
    """

    x: Floats
    fun: Floats
    constraints: Floats
    violation: Floats
    labels: list[Any]
    # Internal. (m, d): where a variable had no effect on the result, and x holds a stand-in.
    inactive: Mask | None = field(default=None, init=False, repr=False)

    def __len__(self) -> int:
        return len(self.labels)

    def order(self) -> Indices:
        """The rows from best to worst: by violation, then by value, with NaN last."""
        return ranking.order(self.fun, self.violation)

    def best(self, count: int = 1) -> "Evaluations":
        """The best `count` rows, best first. Of equal rows the earlier wins."""
        return self.take(self.order()[:count])

    def beats(self, other: "Evaluations") -> Mask:
        """Row by row, whether this is strictly better. A single row is set against all."""
        return ranking.beats(self.fun, self.violation, other.fun, other.violation)

    def take(self, rows: Indices | list[int]) -> "Evaluations":
        """A copy of the given rows."""
        rows = np.asarray(rows, dtype=np.intp)
        labels = self.labels
        taken = Evaluations(
            self.x.take(rows, 0),
            self.fun.take(rows, 0),
            self.constraints.take(rows, 0),
            self.violation.take(rows),
            [labels[row] for row in rows.tolist()],
        )
        if self.inactive is not None:
            taken.inactive = self.inactive[rows]
        return taken

    def join(self, other: "Evaluations | None") -> "Evaluations":
        """These rows, then the other's. None stands for no rows."""
        if other is None:
            return self
        both = Evaluations(
            np.concatenate((self.x, other.x)),
            np.concatenate((self.fun, other.fun)),
            np.concatenate((self.constraints, other.constraints)),
            np.concatenate((self.violation, other.violation)),
            self.labels + other.labels,
        )
        if self.inactive is not None or other.inactive is not None:
            both.inactive = ~np.concatenate((active_mask(self), active_mask(other)))
        return both

    def __setstate__(self, state: tuple[None, dict[str, Any]]) -> None:
        for name, value in state[1].items():
            setattr(self, name.lstrip("_"), value)  # Release 0.1.0 stored `_inactive`.


def active_mask(results: Evaluations) -> Mask:
    """(m, d): where a variable had an effect on the result."""
    return np.ones(results.x.shape, dtype=bool) if results.inactive is None else ~results.inactive


def outputs(results: Evaluations) -> Floats:
    """One row a point: the objective or objectives, then the constraints."""
    return np.column_stack((results.fun, results.constraints))


def rank_key(results: Evaluations, row: int = 0) -> tuple[bool, float, float]:
    """A tuple that is less for the better result."""
    return ranking.sort_key(results.fun.item(row), results.violation.item(row))


def is_better(one: Evaluations, other: Evaluations) -> bool:
    """As `beats`, for two single results."""
    return rank_key(one) < rank_key(other)


def best_row(results: Evaluations) -> int:
    """Of equal rows the earlier wins."""
    return 0 if len(results.labels) == 1 else results.order().item(0)
