"""The colony: shares the ants between the kinds of move, and passes news among them."""

from typing import Any

import numpy as np

from aco_adapters.algorithms.choices.variables import has_choices
from aco_adapters.algorithms.forager.batches import PendingBatch, by_batch
from aco_adapters.algorithms.forager.evidence import Evidence, Finding
from aco_adapters.algorithms.forager.exchange.walk import Exchange
from aco_adapters.algorithms.forager.nest.generations import Nest
from aco_adapters.algorithms.forager.nest.restarts import Restarts
from aco_adapters.algorithms.forager.pheromone import Move, Pheromone
from aco_adapters.algorithms.forager.progress import Progress, is_ahead
from aco_adapters.algorithms.forager.search_box import SearchBox
from aco_adapters.algorithms.forager.sweep.rounds import Sweep
from aco_adapters.algorithms.forager.trail.census import Census
from aco_adapters.algorithms.forager.trail.inspection import Exactness
from aco_adapters.algorithms.forager.trail.scouts import Scouts
from aco_adapters.core.evaluations import Evaluations, best_row, is_better, rank_key
from aco_adapters.core.space import Space
from aco_adapters.core.types import Floats

_MOST_HISTORY = 100
_HEAD_START = 50  # calls for each variable, of a nest that carries on from a history
# Pheromone's factor for a new best point from one small batch, and from a whole round or search.
# A scouted trail that takes the lead has found a new basin, which is worth most.
_SMALL_WIN, _WIN, _NEW_BASIN = 1.2, 1.5, 4.0
_OUTSIDE = 3.0  # the spreads from a nest, beyond which a point needs one of its own
# A trail's first step, in widths of the search box: at the opening, and from near a minimum.
_STRIDE, _POLISH = 0.2, 1e-3
# A small nest's spread, in the same unit: at a point from elsewhere, and at one of the colony's.
# The second soon grows if there is a way down, and costs few calls if there is none.
_NEAR, _CLOSE = 0.05, 1e-10
# Between constraints it needs room to learn the narrow way before it closes up, so it has several.
_CORNERED = (1e-3, 1e-4, 1e-6)


class Colony:
    """Each ant's label is (number, note): the nest or batch that it serves, and their own note.

    Attributes:
        evidence: What speaks for ending the run.
    """

    _exchange: Exchange | None = None  # only where there are bits, small integers or categories

    def __init__(self, space: Space, tol: float, n_ants: int = 1, noisy: bool = False) -> None:
        self._space, self._tol, self._n_ants = space, tol, n_ants
        self._pheromone = Pheromone()
        self._restarts, self._sweep = Restarts(space), Sweep(space)
        self._scouts = Scouts(space, tol)
        if noisy:
            self._scouts.exactness = Exactness.RANDOM
        if has_choices(space):
            self._exchange = Exchange(space)
            self._pheromone.admit("exchange")
        self._nest: Nest | None = None
        self._pending: dict[Move, PendingBatch] = {}
        self._nest_batch = self._batches = self._calls = 0
        self._best: Evaluations | None = None
        self._history: Evaluations | None = None  # the best points told before the opening
        self._centre_tried = self._opened = False
        self._standard: Evaluations | None = None  # the last nest's best point
        self._checks: list[float] = []  # the spreads of small nests that are to test the best
        self.evidence = Evidence(space, tol, self._scouts, self._sweep, self._restarts)

    @property
    def resting(self) -> bool:
        """Whether it is between nests, with nothing that must go first."""
        return self._nest is None and not self._scouts.urgent

    @property
    def census(self) -> Census:
        return self._scouts.census

    @property
    def progress(self) -> Progress:
        return self.evidence.progress

    @property
    def descending(self) -> bool:
        """Whether a trail that holds the best point goes first."""
        return self._scouts.urgent or not self._opened

    @property
    def proof(self) -> str:
        """The evidence that no better minimum is likely, in a sentence; empty if there is none."""
        return "" if self.descending else self.evidence.proof(self._calls)

    @property
    def is_cornered(self) -> bool:
        """Whether the best point may be stuck between constraints, short of a minimum."""
        best = self._best
        return best is not None and best.constraints.size > 0 and not self.evidence.is_sure(best)

    @property
    def may_be_adrift(self) -> bool:
        return self._best is not None and self.evidence.may_be_adrift(self._best, self._calls)

    @property
    def is_stale(self) -> bool:
        return self.evidence.is_stale(self._calls)

    @property
    def is_random(self) -> bool:
        """Whether the objective is known to be."""
        return self._scouts.exactness is Exactness.RANDOM

    def propose(
        self, rng: np.random.Generator, room: int | None = None
    ) -> tuple[Floats, list[Any]]:
        """The next batch of one move; or, to fill one up, at most `room` from the nest."""
        best = self._best
        if best is None:
            points = self._first_ants(rng, room or 1)
            return points, [None] * len(points)
        if not self._opened:
            self._open(best)
        move = "nest" if room else self._choose()
        if move == "nest":
            nest = self._nest or self._move_in(self._restarts.next(rng, best.x[0]))
            points, notes = nest.propose(rng)
            return points[:room], [(self._nest_batch, note) for note in notes[:room]]
        if move == "trail":
            points = self._scouts.propose(rng, best, self._n_ants)
        else:
            points = self._mover(move).propose(rng, best)
        self._batches += 1
        self._pending[move] = PendingBatch(self._batches, len(points), self._calls)
        return points, [(self._batches, row) for row in range(len(points))]

    def learn(self, batch: Evaluations) -> None:
        self._calls += len(batch)
        for number, results in by_batch(batch):
            row, best = best_row(results), self._best
            won = False
            if best is None or rank_key(results, row) < rank_key(best):
                won, best = True, results.take([row])
            self._best = best
            if won:
                self.evidence.note(best, self._calls)
            if number is None:
                self._hear(results, best, won)
            elif number == self._nest_batch:
                self._pheromone.charge("nest", len(results))
                self._teach_nest(results, best, won)
            elif move := self._waits_for(number):
                self._gather(move, results, best, won)
        for move, pending in [*self._pending.items()]:
            if self._calls > pending.deadline:
                self._recall(move)

    def recall_all(self) -> None:
        """Stop waiting for ants that will not come back."""
        for move in [*self._pending]:
            self._recall(move)

    def reopen(self) -> None:
        """Start again from the best point, as the space's scales have changed."""
        if self._opened:
            self._recall("trail")
            self._nest, self._nest_batch, self._opened = None, 0, False

    def _first_ants(self, rng: np.random.Generator, count: int) -> Floats:
        space = self._space
        if self._centre_tried:
            return space.sample(rng, count)
        # On average no point is nearer to an unknown optimum.
        self._centre_tried = True
        return (space.domain_lower + space.domain_upper)[None] / 2

    def _open(self, best: Evaluations) -> None:
        history, self._history, self._opened = self._history, None, True
        reach, d = _STRIDE, self._space.dimension
        if history and len(history) > 2 * d + 8:
            nest = self._move_in(self._restarts.among(history))
            self._pheromone.charge("nest", -_HEAD_START * d)
            reach = min(reach, self._space.relative(nest.kernel.spread, best.x[0]) + 1e-9)
        self._scouts.follow(best, reach)
        self._sweep.hear_opening(best)

    def _choose(self) -> Move:
        ready: list[Move] = ["nest"]
        if self._exchange and "exchange" not in self._pending:
            if self._exchange.urgent:
                return "exchange"
            ready.append("exchange")
        if "sweep" not in self._pending:
            # On inexact values the sweep cannot see that effects add up, so it waits for the trail.
            waits = self._scouts.modelling and self._scouts.urgent
            if (self._sweep.is_urgent(self._calls) and not waits) or self.evidence.awaits_sweep:
                return "sweep"
            ready.append("sweep")
        if "trail" not in self._pending and self._scouts.able:
            if self._scouts.urgent or self.census.urgent:
                return "trail"
            if not self.evidence.is_swept:  # Scouts would find only what its lines have seen.
                ready.append("trail")
        return self._pheromone.choose(ready)

    def _mover(self, move: Move) -> Scouts | Sweep | Exchange:
        if self._exchange and move == "exchange":
            return self._exchange
        return self._scouts if move == "trail" else self._sweep

    def _move_in(self, nest: Nest) -> Nest:
        self._batches += 1
        self._nest, self._nest_batch = nest, self._batches
        return nest

    def _settle(self, best: Evaluations, spread: float) -> None:
        self._move_in(
            self._restarts.at(best.x[0], spread * SearchBox(self._space, best.x[0]).width)
        )

    def _hear(self, results: Evaluations, best: Evaluations, won: bool) -> None:
        """Take in points from elsewhere. A new best one far from the nest gets its own."""
        if not self._opened:
            self._history = results.join(self._history).best(_MOST_HISTORY)
            return
        if won:
            self._sweep.hear_stranger()
        if won and (
            self._nest is None or np.mean(self._nest.kernel.whiten(best.x) ** 2) > _OUTSIDE**2
        ):
            self._settle(best, _NEAR)
        self._teach_nest(results, best, won)

    def _teach_nest(self, results: Evaluations, best: Evaluations, won: bool) -> None:
        nest = self._nest
        if nest is None:
            return
        nest.learn(results)
        if won:
            self._reward("nest", _SMALL_WIN)
        if nest.best is None:
            return
        # One that has reached a value that is confirmed already need not polish it once more.
        home = self.census.confirmed and self._restarts.wide and is_better(best, nest.best)
        if (home and self.census.is_same(best, nest.best)) or nest.is_over(best, self._tol):
            self._close(nest, nest.best, best)

    def _close(self, nest: Nest, end: Evaluations, best: Evaluations) -> None:
        self._nest, self._nest_batch, self._standard = None, 0, end
        self._pheromone.evaporate("nest")
        finding = self.evidence.weigh(nest, end, best)
        if finding is Finding.MOVED_ON and not is_better(best, end):
            self._polish(best)
        elif finding is Finding.UNTESTED:
            self._checks = [*(_CORNERED if best.constraints.size else [_CLOSE])]
        if self._checks and self.progress.fruitless:
            self._settle(best, self._checks.pop(0))
        else:
            self._checks = []

    def _waits_for(self, number: int) -> Move | None:
        """The move that sent this batch, unless it has stopped waiting."""
        for move, pending in self._pending.items():
            if pending.number == number:
                return move
        return None

    def _gather(self, move: Move, results: Evaluations, best: Evaluations, won: bool) -> None:
        pending = self._pending[move]
        pending.won |= won
        if not (whole := pending.gather(results)):
            return
        del self._pending[move]
        if self._exchange and move == "exchange":
            self._teach_exchange(self._exchange, whole, pending.won)
            return
        urgent = self._scouts.urgent or self.census.urgent or self.evidence.awaits_sweep
        if not (urgent or self._sweep.is_urgent(self._calls)):
            self._pheromone.charge(move, len(whole))
        if move == "trail":
            self._teach_scouts(whole, best)
        else:
            self._teach_sweep(whole, best, pending.won)

    def _teach_scouts(self, results: Evaluations, best: Evaluations) -> None:
        led = self._scouts.leading
        end = self._scouts.learn(results, best)
        if self._scouts.has_new_basin and not led:
            self._reward("trail", _NEW_BASIN)
        if end is None:
            return
        if led:
            self.progress.milestone = self.progress.milestone or best
            self._sweep.hear_news()
            if self.census.open and not self.evidence.is_sure(best):  # A kink, which suits a nest.
                self._pheromone.deposit("nest", _NEW_BASIN)
        elif self._standard and is_ahead(self._space, end, self._standard):
            # It did better than a whole nest, for a fraction of the calls.
            self._pheromone.deposit("trail", _WIN)
        else:
            self._pheromone.evaporate("trail")

    def _teach_sweep(self, results: Evaluations, best: Evaluations, won: bool) -> None:
        if won:
            self._pheromone.deposit("sweep", _WIN)
        else:
            self._pheromone.evaporate("sweep")
        if self._sweep.learn(results, won) and not self._scouts.leading:
            self._polish(best)

    def _teach_exchange(self, exchange: Exchange, results: Evaluations, won: bool) -> None:
        if not exchange.urgent:
            self._pheromone.charge("exchange", len(results))
        exchange.learn(results, won)
        if won:
            self._reward("exchange", _WIN)
        else:
            self._pheromone.evaporate("exchange")

    def _reward(self, move: Move, factor: float) -> None:
        self._pheromone.deposit(move, factor)
        self._sweep.hear_news()

    def _polish(self, best: Evaluations) -> None:
        self._recall("trail")
        self._scouts.follow(best, _POLISH)

    def _recall(self, move: Move) -> None:
        self._pending.pop(move, None)
        self._mover(move).abandon()

    def upgrade(self, n_ants: int) -> None:
        """Add what a colony that was stored by release 0.1.0 lacks."""
        self._n_ants, self._checks = n_ants, []
        self._scouts.upgrade()
        self._sweep.upgrade()
        self.evidence = Evidence(self._space, self._tol, self._scouts, self._sweep, self._restarts)
        progress = self.progress
        progress.fruitless, progress.milestone = map(vars(self).pop, ("fruitless", "_milestone"))
        if self._best:
            progress.note(self._best, self._calls)
