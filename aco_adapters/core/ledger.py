"""Keeps the books on points: proposed, handed out, answered, and ready to be learnt from."""

from collections import OrderedDict
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import islice
from operator import itemgetter
from typing import Any, TypeAlias, cast

import numpy as np

from aco_adapters.core.evaluations import Evaluations
from aco_adapters.core.space import Space
from aco_adapters.core.types import Floats, Mask

# How many answers are remembered. Where a variable is continuous, only recent points recur.
DISCRETE_MEMORY = 100_000
CONTINUOUS_MEMORY = 2_000
MEMORY_BYTES = 2**25
# Points that nobody asked for are learnt from in groups of at least this many, or at an `ask`.
_HISTORY_BATCH = 16

# A point's bytes: exact, hashable, and safe from the caller.
Key: TypeAlias = bytes
# The value or values, the constraints, the violation, and the inactive variables or None.
Answer: TypeAlias = tuple[Any, Any, float, Any]
# A serial number, which fixes the order of learning whatever the order of telling, and a label.
Ticket: TypeAlias = tuple[int, Any]


def row_keys(rows: Floats) -> list[Key]:
    count, width = rows.shape
    whole = (rows + 0.0).tobytes()  # Adding zero turns -0.0 into 0.0.
    if count == 1 or not width:
        return [whole] * count
    return cast("list[Key]", np.frombuffer(whole, _void(width)).tolist())


@cache
def _void(width: int) -> np.dtype[np.void]:
    return np.dtype((np.void, 8 * width))


def _has_failed(answer: Answer) -> bool:
    return not np.sum(answer[0]) + answer[2] < np.inf


class Memory(OrderedDict[Key, Answer]):
    """Answers by point, oldest first."""

    def __deepcopy__(self, memo: dict[int, Any]) -> "Memory":
        # Answers are never changed, and pymoo's history copies the optimizer every generation.
        return Memory(self)


class Ledger:
    """Turns proposals and any pattern of asks and tells into whole batches, without repeats."""

    remembers = True  # An answer of a random objective is no answer to a later ask.

    def __init__(self, space: Space) -> None:
        self._dimension = space.dimension
        most = DISCRETE_MEMORY if space.integer.all() else CONTINUOUS_MEMORY
        self._capacity = max(min(most, MEMORY_BYTES // (8 * space.dimension + 1)), 1)
        self.memory = Memory()
        self.waiting: dict[Key, list[Ticket]] = {}  # proposed, and not told yet
        self.queue: list[Key] = []  # of those, the ones not handed out yet
        self.elsewhere: dict[Key, None] = {}  # in flight for other optimizers; an ordered set
        self.ready: list[tuple[int, Any, Key, Answer]] = []
        self.due = _HISTORY_BATCH  # tells still needed to complete the batch
        self._serial = 0

    def points(self, keys: Sequence[Key]) -> Floats:
        return np.ndarray((len(keys), self._dimension), float, bytearray().join(keys))

    def are_new(self, points: Floats) -> Mask:
        """Which points are neither remembered nor in flight."""
        memory, waiting, elsewhere = self.memory, self.waiting, self.elsewhere
        known = (key in memory or key in waiting or key in elsewhere for key in row_keys(points))
        return ~np.fromiter(known, bool, len(points))

    def offer(self, points: Floats, labels: Iterable[Any]) -> None:
        """Queue each new point once, and answer the known ones from memory."""
        memory, waiting, serial = self.memory, self.waiting, self._serial
        self._serial += len(points)
        for key, label in zip(row_keys(points), labels, strict=True):
            serial += 1
            if key in memory:
                self.ready.append((serial, label, key, memory[key]))
            elif key in waiting:
                # Endless asks without a tell must not pile up tickets.
                if len(waiting[key]) < len(points):
                    waiting[key].append((serial, label))
            elif key not in self.elsewhere:
                waiting[key] = [(serial, label)]
                self.queue.append(key)
        self.due = len(self.queue)

    def hand_out(self, count: int | None) -> Floats:
        keys = self.queue[:count]
        del self.queue[:count]
        return self.points(keys)

    def enter(self, keys: list[Key], told: Evaluations, *, even_stale: bool) -> None:
        """Remember results, and make them ready for whichever ants wait for them."""
        memory, waiting, ready, remembers = self.memory, self.waiting, self.ready, self.remembers
        fun, violation, inactive = told.fun.tolist(), told.violation.tolist(), told.inactive
        constraints = told.constraints.tolist()
        for row, key in enumerate(keys):
            unused = None if inactive is None else inactive[row]
            answer = fun[row], constraints[row], violation[row], unused
            # A success overrides a failure, but a failure may be an accident.
            if remembers and not (key in memory and _has_failed(answer)):
                memory[key] = answer
            tickets = waiting.pop(key, None)
            if tickets is None or (even_stale and not tickets):
                self._serial += 1
                tickets = [(self._serial, None)]
            for serial, label in tickets:
                ready.append((serial, label, key, answer))
        self.due -= len(keys)
        if self.queue:
            self.queue = [key for key in self.queue if key in waiting]
        for _ in range(len(memory) - self._capacity):
            memory.popitem(last=False)

    def collect(self, entered: Sequence[Key] = (), told: Evaluations | None = None) -> Evaluations:
        """Take all that is ready, in the order in which it was proposed.

        Results that were just `entered` and `told` lend their arrays, if they are that very batch.
        """
        self.ready.sort(key=itemgetter(0))
        _, labels, keys, answers = zip(*self.ready, strict=True)
        self.ready, self.due = [], len(self.queue) or _HISTORY_BATCH
        x = self.points(keys)
        if told is not None and told.inactive is None and keys == tuple(entered):
            return Evaluations(x, told.fun, told.constraints, told.violation, [*labels])
        fun, constraints, violation, inactive = zip(*answers, strict=True)
        batch = Evaluations(x, np.array(fun), np.array(constraints), np.array(violation), [*labels])
        if any(row is not None for row in inactive):
            none = np.zeros(self._dimension, dtype=bool)
            batch.inactive = np.array([none if row is None else row for row in inactive])
        return batch

    def withdraw_queue(self) -> None:
        for key in self.queue:
            del self.waiting[key]
        self.queue = []

    def disown(self) -> None:
        """End a search: what is still in flight is stale, and will not mislead the next one."""
        self.withdraw_queue()
        self.waiting = {key: [] for key in self.waiting}
        self.ready = []

    def avoid(self, points: Floats) -> None:
        self.elsewhere = dict.fromkeys(row_keys(points))
        for key in self.elsewhere.keys() & self.queue:
            self.queue.remove(key)
            del self.waiting[key]

    def in_flight(self) -> Floats:
        return self.points([*(self.waiting | self.elsewhere)])

    def forget_lost_points(self) -> None:
        """Bound the number of points that were handed out and never told."""
        excess = len(self.waiting) - len(self.queue) - self._capacity
        if excess > 0:
            for key in [*islice(self.waiting, excess)]:
                del self.waiting[key]
