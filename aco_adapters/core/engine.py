"""The machinery behind ask and tell, and all that an adapter may use beyond those two.

An adapter gets it by `engine_of(optimizer)`. It is internal: the package does not export it.
"""

import math
import warnings
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from aco_adapters.core import checks, ranking, results
from aco_adapters.core.crawl import Crawl, CrawlWatch, crawl_note
from aco_adapters.core.evaluations import Evaluations
from aco_adapters.core.hooks import Hooks, Remarks
from aco_adapters.core.ledger import Answer, Ledger, row_keys
from aco_adapters.core.record import Record
from aco_adapters.core.traits import Pace, Traits
from aco_adapters.core.types import Floats, Mask, Seed
from aco_adapters.core.unseen import unseen_point
from aco_adapters.core.variables import Variables
from aco_adapters.core.walls import Walls, advice_at_a_wall

# A search that proposes only known points this many times in a row has nothing more to find.
_MOST_IDLE_PROPOSALS = 200
# Proposals of points that are all in flight teach nothing, so few are worth trying.
_MOST_BLOCKED_PROPOSALS = 4


class Engine:
    """Keeps a run's books, and calls the algorithm's hooks when they are due.

    Methods take and give points with all the user's variables. `Evaluations`, the ledger and the
    space hold the free ones only, and `variables` translates.

    Attributes:
        hooks: Not stored with the rest: the optimizer sets them again when it is copied or loaded.
        variables: The user's variables.
        space: The free ones.
        walls: Their limits.
        ledger: The points that are remembered, queued or in flight.
        record: The best point or the front, and the calls since it last changed.
        nfev: The number of results told.
        nit: The number of iterations.
        searches: How many searches have begun.
        shortfall: Why the search that found the best point is no success, with advice, or None.
        host_reports_shortfall: Set by a host whose result says that, so that no warning need.
    """

    hooks: Hooks
    shortfall: str | None = None
    host_reports_shortfall = False
    _falling_short: str | None = None  # the present search's
    _crawl_watch: CrawlWatch | None = None
    _said_it_crawls = _gained_since_converging = False

    def __init__(self, variables: Variables, walls: Walls, record: Record) -> None:
        self.variables, self.walls, self.record = variables, walls, record
        self.space = space = walls.space
        self.ledger = Ledger(space)
        self.nfev = self.nit = self.searches = 0
        self._first_points = None if space.x0 is None else space.x0[None]
        self._n_constraints: int | None = None
        self._converged = False
        self._converged_on: Floats | None = None

    # Ask and tell

    def ask(self, n: int | None) -> Floats:
        """As `Optimizer.ask`."""
        ledger = self.ledger
        if n is not None:
            n = checks.whole_number("n", n)
        wanted = n if n is not None and self.traits.pace is Pace.STREAM else 1
        if wanted > 1:
            checks.fits_in_memory(f"{n} points", wanted * (self.space.dimension + 50), "Lower n.")
        if self.exhausted:
            return self.variables.expand(self._some_good_point()[None])
        fresh = self._converged or not self.searches
        if fresh:
            self._begin_search()
        if len(ledger.queue) < wanted:
            self._refill(wanted)
            self._converged &= not fresh
        if not ledger.queue:
            rng = self.hooks.algorithm.rng
            point = unseen_point(self.walls, ledger, self._some_good_point(), rng)
            ledger.offer(point, [None])
            if not ledger.queue:
                return self.variables.expand(point)
        return self.variables.expand(ledger.hand_out(n))

    def tell(
        self,
        X: ArrayLike,
        values: ArrayLike,
        constraints: ArrayLike | None = None,
        inactive: Mask | None = None,
    ) -> None:
        """As `Optimizer.tell`, with a mask of X's entries that stand in for inactive variables."""
        variables, ledger, traits = self.variables, self.ledger, self.traits
        points = results.read_points("X", X, variables.count)
        count = len(points)
        fun = results.read_values(values, count, traits.n_objectives)
        if not count:
            return
        columns = results.read_constraints(constraints, count, self._n_constraints)
        self._n_constraints = columns.shape[1]
        self.nfev += count
        told = Evaluations(
            variables.reduce(points), fun, columns, ranking.total_violation(columns), [None] * count
        )
        if inactive is not None:
            told.inactive = inactive[:, variables.free]
        keys = row_keys(told.x)
        all_ours = variables.all_free and all(map(ledger.waiting.__contains__, keys))
        if not all_ours:
            told = told.take(np.flatnonzero(variables.allows(points)))
        if not self.searches:
            self._begin_search()
        improved = len(told) > 0 and self.record.update(told)
        self._gained_since_converging |= improved
        if not all_ours:
            if improved and self.record.leaders:
                self.walls.make_room_for(self.record.leaders.x)
            told = told.take(np.flatnonzero(self.walls.hold(told.x)))
            keys = row_keys(told.x)
        ledger.enter(keys, told, even_stale=improved)
        if self._converged and not improved:
            ledger.ready.clear()
        elif ledger.ready and (ledger.due <= 0 or self._converged):
            if self._converged or traits.pace is not Pace.STREAM:
                ledger.withdraw_queue()
            self._learn(ledger.collect(keys, told))
        if traits.may_crawl and len(told) and not self._converged:
            self._watch_for_a_crawl(told)

    # How the run stands

    @property
    def traits(self) -> Traits:
        return self.hooks.traits

    @property
    def leaders(self) -> Evaluations | None:
        """The best point, or all undominated ones. None until something is told."""
        return self.record.leaders

    def reported(self) -> Evaluations | None:
        """Those of the leaders that the user gets."""
        return self.hooks.reported()

    @property
    def exhausted(self) -> bool:
        """Whether a finite space has been seen whole, so that `ask` can only repeat itself."""
        return len(self.ledger.memory) >= self.walls.size

    @property
    def all_asked(self) -> bool:
        """Whether every point of a finite space has been asked for, if not told."""
        return len(self.ledger.memory) + len(self.ledger.waiting) >= self.walls.size

    @property
    def converged(self) -> bool:
        return self._converged or self.exhausted

    @property
    def ever_converged(self) -> bool:
        return self._converged_on is not None

    @property
    def converged_on_best(self) -> bool:
        """Whether some search converged on the best point, or as near to it as tells."""
        if self.converged or self._converged_on is None:
            return self.converged
        if self.noisy:  # The point believed best keeps moving within the noise.
            return not self._gained_since_converging
        best = self._some_good_point()
        distance = self.space.relative(abs(best - self._converged_on), best)
        return distance <= math.sqrt(self.hooks.algorithm.tol)

    def wants_restart(self) -> bool:
        """Whether to search again after convergence, where the user has not said."""
        return self.hooks.wants_restart()

    def remarks(self) -> Remarks:
        return self.hooks.remarks()

    @property
    def noisy(self) -> bool:
        """Whether points may be asked again, and the leader's value is an estimate."""
        return not self.ledger.remembers

    def wall_note(self) -> str | None:
        """What to tell the user if the best point presses on a wall that is no bound of theirs."""
        if self.leaders is None:
            return None
        pressing = self.walls.pressed_by(self.leaders.x).any(axis=0)
        which = np.flatnonzero(self.variables.free)[pressing].tolist()
        return advice_at_a_wall(self.hooks.name, self.traits, which) if which else None

    # Steering

    @property
    def first_points(self) -> Floats | None:
        """Before the first `ask`: `x0` and the enqueued points."""
        return None if self._first_points is None else self.variables.expand(self._first_points)

    def enqueue(self, name: str, points: ArrayLike) -> None:
        """Before the first `ask`: have these points asked for first, after `x0`."""
        given = results.read_points(name, points, self.variables.count)
        first = self.variables.reduce(self.variables.admit(name, given))
        self.walls.make_room_for(first)
        if self._first_points is not None:
            first = np.concatenate((self._first_points, first))
        self._first_points = first if len(first) else None

    def avoid(self, points: Floats) -> None:
        """Set the points that others are evaluating now. They are not asked for."""
        self.ledger.avoid(self.variables.reduce(points))

    def abandon(self, points: Floats) -> None:
        """Forget points that were asked for and will never be told."""
        for key in row_keys(self.variables.reduce(points)):
            self.ledger.waiting.pop(key, None)

    def recall(self, point: Floats) -> Answer | None:
        """What was told for this (1, d) point, if it is still remembered."""
        return self.ledger.memory.get(row_keys(self.variables.reduce(point))[0])

    def answer_known(self, points: Floats) -> list[int]:
        """Let the algorithm learn the known points from memory. Return one row for each other."""
        ledger = self.ledger
        keys = row_keys(self.variables.reduce(points))
        known = [key for key in keys if key in ledger.memory]
        due = ledger.due  # An offer would close the batch, whose new points are still to be told.
        ledger.offer(ledger.points(known), [None] * len(known))
        ledger.due = due
        return [*{key: row for row, key in enumerate(keys) if key not in ledger.memory}.values()]

    def fall_short(self, note: str) -> None:
        """End the search at the next `learn`, or this one, without success. `note` gives advice."""
        self._falling_short = note

    def reseed(self, rng: Seed) -> None:
        self.hooks.algorithm.rng = checks.generator(rng)

    # Calling the hooks

    def _begin_search(self) -> None:
        self._converged = False
        self._falling_short = self._crawl_watch = None
        self.searches += 1
        self.ledger.disown()
        self.record.begin_search()
        if self.space.dimension:
            self.hooks.algorithm.start()

    def _refill(self, wanted: int) -> None:
        """Propose until `wanted` new points are queued, or the search has none to offer."""
        ledger = self.ledger
        ledger.forget_lost_points()
        if not self.space.dimension:
            return
        if ledger.ready:
            self._learn(ledger.collect())
        idle = blocked = 0
        while len(ledger.queue) < wanted and blocked < _MOST_BLOCKED_PROPOSALS:
            if self._converged and self._first_points is None:
                return
            queued = len(ledger.queue)
            self._propose()
            if len(ledger.queue) > queued:
                blocked = 0
            elif queued or not ledger.ready:
                blocked += 1
            else:
                self._learn(ledger.collect())
                idle += 1
                if idle >= _MOST_IDLE_PROPOSALS and not self.traits.keeps_own_rule:
                    self._converge()

    def _propose(self) -> None:
        first, self._first_points = self._first_points, None
        if first is not None and len(first) > 1:  # A warm start informs the first proposal.
            self.ledger.offer(first, [None] * len(first))
            return
        points, labels = self.hooks.propose(self.space.dimension)
        points = self.space.repair(points)
        if first is not None and not np.array_equal(first[0], points[0]):
            self.ledger.offer(first, [None])
        self.ledger.offer(points, labels)

    def _learn(self, batch: Evaluations) -> None:
        algorithm, traits = self.hooks.algorithm, self.traits
        if not self.space.dimension:  # Only a random objective is called more than once here.
            if self.noisy and algorithm.tol and self.record.idle_calls > self.hooks.patience():
                self._converge()
            return
        spread = self.hooks.learn(batch)
        if traits.pace is not Pace.ROUNDS:
            self.nit += 1
        tol = algorithm.tol
        patient = not tol or traits.keeps_own_rule
        stalled = not patient and self.record.idle_calls > self.hooks.patience()
        if spread < tol or stalled or self._falling_short:
            self._converge()
        else:
            self._converged = False

    def _converge(self) -> None:
        first_time, self._gained_since_converging = not self.ever_converged, False
        best = self._some_good_point()
        if self._converged_on is None or (best != self._converged_on).any():
            self.shortfall = self._falling_short
        self._converged, self._converged_on, self._falling_short = True, best, None
        if first_time and not self.traits.leaves_domain and (note := self.wall_note()):
            warnings.warn(note, stacklevel=5)

    def _watch_for_a_crawl(self, told: Evaluations) -> None:
        algorithm = self.hooks.algorithm
        watch = self._crawl_watch = self._crawl_watch or CrawlWatch(self.space)
        crawl = watch.look(told, not self.record.idle_calls, algorithm.tol)
        if crawl is None or not algorithm.tol:
            return
        ends = crawl is Crawl.HOPELESS and not self.traits.keeps_own_rule
        note = crawl_note(self.hooks.name, watch.calls, ended=ends)
        if ends:
            self.fall_short(note)
        if not (self.host_reports_shortfall if ends else self._said_it_crawls):
            self._said_it_crawls = True
            warnings.warn(note, stacklevel=4)

    def _some_good_point(self) -> Floats:
        leaders, rng = self.leaders, self.hooks.algorithm.rng
        point: Floats = self.space.sample(rng, 1)[0] if leaders is None else leaders.x[0]
        return point

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "hooks"}
