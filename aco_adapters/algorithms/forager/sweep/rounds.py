"""The sweep: each ant changes one variable, and a few more join the changes that paid.

One-variable moves are MTS's (Tseng and Chen, "Multiple Trajectory Search for Large Scale Global
Optimization").
"""

import numpy as np

from aco_adapters.algorithms.forager.search_box import SearchBox, has_room
from aco_adapters.algorithms.forager.sweep.crossing import Crossing, adds_up
from aco_adapters.algorithms.forager.sweep.lines import Lines
from aco_adapters.core.evaluations import Evaluations
from aco_adapters.core.space import Space
from aco_adapters.core.types import Floats

_MOST_LINES = 40
_TRAIL_STEPS_FIRST = 4  # about so many go before the first round
_URGENT_ROUNDS = 15  # after a gain: enough for a line to find its deepest dip
_CONCLUSIVE_ROUNDS = 100  # without a gain
_MOST_ROUNDS, _MOST_ADDITIVE_ROUNDS = 24, 100  # on one block's lines


class Sweep:
    """Takes the variables in random blocks, with lines through the best point as it then is.

    Each block's first round shows whether the variables' effects add up. If they do, the lines
    tell the whole truth, and the sweep goes first for as long as it gains.

    Attributes:
        sees_all: Whether its lines pass through every minimum that the bounds hold.
    """

    sees_all = False
    _idle_rounds = 0  # since the best point last moved
    _opening: Evaluations | None = None  # the colony's first point, until it has been crossed
    _crossing: Crossing | None = None

    def __init__(self, space: Space) -> None:
        self._space = space
        self._waiting = self._block = np.arange(0)
        self._lines: Lines | None = None
        self._start: Evaluations | None = None
        self._joined = np.empty(0)  # the best positions when they were last tried together
        self._tested = False  # whether the very first round is over, or has no claim to go first
        # Of the present lines: their changes add up; they bettered the best point; it moved away.
        self._additive = self._paid = self._stale = False
        self._pass_paid = False
        self._urgent_rounds = 0.0

    def is_urgent(self, calls: int) -> bool:
        """Whether it goes first. Its first round does, once a trail has had a few steps."""
        if not self._tested:
            return calls > _TRAIL_STEPS_FIRST * (self._space.dimension + 3)
        return self._urgent_rounds > 0

    @property
    def has_idled(self) -> bool:
        """Whether it has gone long enough without a gain for that to mean something."""
        return self._idle_rounds >= _CONCLUSIVE_ROUNDS

    def hear_opening(self, start: Evaluations) -> None:
        """Take the first trail's start. Two calls can then spare the first round its haste.

        That round is worth its calls anyway where it moves integers, or may find a feasible point.
        And one block of many may add up, though the whole does not.
        """
        space = self._space
        plain = not (space.integer.any() or start.constraints.size)
        if plain and space.dimension <= _MOST_LINES and not self._tested:
            self._opening = start

    def hear_news(self) -> None:
        """Another kind of move has found a new best point."""
        self._stale = not self._additive

    def hear_stranger(self) -> None:
        """A point from elsewhere is the new best, which lines that saw all did not foretell."""
        if self.sees_all:
            self.sees_all = self._additive = False
            self._stale, self._idle_rounds = True, 0

    def propose(self, rng: np.random.Generator, best: Evaluations) -> Floats:
        opening, self._opening = self._opening, None
        if opening and (opening.x != best.x).sum() > 1:
            self._crossing = Crossing(rng, best, opening)
            return self._crossing.points
        lines = self._lines if self._lines and not self._stale else self._begin(rng, best)
        assert self._start is not None
        block, start = self._block, self._start.x
        positions = lines.next(rng)
        points = start.repeat(len(block), axis=0)
        points[np.arange(len(block)), block] = positions
        if not lines.rounds:  # All changes at once show whether they add up.
            joined = start.copy()
            joined[:, block] = positions
            return np.concatenate((points, joined))
        positions, changes = lines.best()
        count = np.count_nonzero(changes < 0)
        if count < 2 or np.array_equal(positions, self._joined):
            return points
        self._joined = positions
        # The best changes first, in case they get in each other's way.
        counts = np.array([count] if self._additive else sorted({count, max(count // 3, 2)}))
        taken = changes.argsort().argsort() < counts[:, None]
        joined = (best.x if self._additive else start).repeat(len(counts), axis=0)
        joined[:, block] = np.where(taken, positions, start[:, block])
        return np.concatenate((points, joined))

    def learn(self, results: Evaluations, won: bool) -> bool:
        """Return whether a pass over all variables has just ended, and bettered the best point."""
        if crossing := self._crossing:
            self._tested, self._crossing = crossing.rules_it_out(results), None
            return False
        lines, start, count = self._lines, self._start, len(self._block)
        assert lines is not None
        assert start is not None
        if start.violation[0]:
            changes = results.violation - start.violation
        else:
            changes = np.where(results.violation > 0, np.inf, results.fun - start.fun)
        if not lines.rounds:
            self._additive = adds_up(changes[-1], changes[:count]) and not start.constraints.size
            self.sees_all = self._additive and self._spans_the_bounds
        lines.add(results.x[np.arange(count), self._block], changes[:count])
        self._paid |= won
        return self._end_round(lines, won)

    @property
    def _spans_the_bounds(self) -> bool:
        space = self._space
        return space.dimension <= _MOST_LINES and not (has_room(space) | space.categorical).any()

    def _end_round(self, lines: Lines, won: bool) -> bool:
        first, self._tested = self._urgent_rounds > 0 or not self._tested, True
        self._urgent_rounds -= 1
        self._idle_rounds = 0 if won else self._idle_rounds + 1
        if self._additive and (won or (lines.rounds == 1 and first)):
            self._urgent_rounds = _URGENT_ROUNDS + lines.rounds / 2
        # With more blocks to go, one that has stopped gaining makes way.
        hurried = self._additive and len(self._waiting) > 0 and self._paid
        longest = _MOST_ADDITIVE_ROUNDS if self._additive else _MOST_ROUNDS
        if lines.rounds < longest and not (hurried and self._urgent_rounds <= 0):
            return False
        self._lines, self._urgent_rounds = None, float(hurried)
        self._pass_paid |= self._paid
        if len(self._waiting):
            return False
        paid, self._pass_paid = self._pass_paid, False
        return paid

    def abandon(self) -> None:
        self._lines, self._crossing, self._urgent_rounds, self._tested = None, None, 0.0, True

    def upgrade(self) -> None:
        """Add what a sweep that was stored by release 0.1.0 lacks."""
        self.sees_all = self._additive and self._spans_the_bounds

    def _begin(self, rng: np.random.Generator, best: Evaluations) -> Lines:
        space = self._space
        if not len(self._waiting):
            self._waiting = rng.permutation(space.dimension)
        block, self._waiting = np.split(self._waiting, [_MOST_LINES])
        box = SearchBox(space, best.x[0])
        self._block, self._start = block, best
        self._paid = self._stale = False
        ends = box.low[block], box.high[block]
        walls = (space.lower[block], space.upper[block]) if has_room(space).any() else None
        self._lines = Lines(best.x[0, block], ends, space.integer[block], walls)
        return self._lines
