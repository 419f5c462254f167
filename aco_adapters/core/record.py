"""The best that a run has found, and how long its present search has gone without progress."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

from aco_adapters.core.evaluations import Evaluations, best_row, rank_key
from aco_adapters.core.types import Floats


@dataclass(frozen=True, eq=False)
class Best:
    """The best point told so far.

    Attributes:
        x: The point, (d,).
        fun: The objective's value there.
        violation: The sum of its positive constraint values; 0 if it is feasible.
        error: With `noisy=True`, `fun` is a mean of repeated calls and this is its standard error:
            inf until some point has been called twice. Otherwise None.
    """

    x: Floats
    fun: float
    violation: float
    error: float | None = None


class Record(ABC):
    """What counts as best depends on the number of objectives. The rest of the core does not."""

    error: float | None = None  # the standard error of the leader's value, if that is an estimate

    def __init__(self) -> None:
        self.leaders: Evaluations | None = None  # the best point, or the front
        self.idle_calls = 0

    @abstractmethod
    def update(self, told: Evaluations) -> bool:
        """Take in results and count `idle_calls`. Return whether the leaders changed."""

    def begin_search(self) -> None:
        self.idle_calls = 0

    def contenders(self) -> list[Floats]:
        """The points that may lead later without being called again."""
        return [] if self.leaders is None else list(self.leaders.x)


class BestRecord(Record):
    """The record for one objective."""

    def __init__(self) -> None:
        super().__init__()
        self._run_best: tuple[bool, float, float] | None = None
        self._search_best: tuple[bool, float, float] | None = None

    def update(self, told: Evaluations) -> bool:
        row = best_row(told)
        key = rank_key(told, row)
        self.idle_calls += len(told)
        if self._search_best is None or key < self._search_best:
            self._search_best, self.idle_calls = key, 0
        if self._run_best is not None and key >= self._run_best:
            return False
        self._run_best, self.leaders = key, told.take([row])
        return True

    def begin_search(self) -> None:
        super().begin_search()
        self._search_best = None
