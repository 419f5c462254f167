"""All sub-problems at once, with every evaluation open to every nest.

Each nest is the front's best point so far for its place, and the anchors are the front's ends so
far. So the front is whole from the start, and no step depends on a budget.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from aco_adapters.algorithms.choices.variables import has_choices
from aco_adapters.algorithms.mcaco.nests import spread_nests
from aco_adapters.algorithms.shared_nests import moves, walls
from aco_adapters.algorithms.shared_nests.exchanges import Exchanges
from aco_adapters.algorithms.shared_nests.forecast import Effort, Forecast, Surface
from aco_adapters.algorithms.shared_nests.mending import mend
from aco_adapters.algorithms.shared_nests.shape import Shape
from aco_adapters.algorithms.shared_nests.sites import Sites, runners_up
from aco_adapters.core import pareto
from aco_adapters.core.evaluations import Evaluations
from aco_adapters.core.front import FrontRecord
from aco_adapters.core.ledger import Ledger
from aco_adapters.core.space import Space
from aco_adapters.core.types import Floats, Indices, Proposal

_SCOUTS = 10
# A user who wants few points still gains from the search of the front between them.
_FEWEST_NESTS = 20
# Small batches learn fastest, and large ones take least time: so they grow with the calls told.
_FEWEST_ANTS, _MOST_ANTS, _CALLS_PER_ANT = 4, 200, 12
# How many of the latest results the forecast and the mending can draw on.
_RECENT = 300
_DOWNHILL = 0.25  # the share of the ideas that go on along the forecast's slopes
_MOST_AWAITED = 64  # points in flight whose results are foreseen
_SOUND = 1e50  # A larger constraint value is a failure, and has no slope.


class SharedSearch:
    """Sends ants from all the nests, and moves each nest to the best that any ant has found.

    An ant's label is its way and a row about its site: the violation, the values, the point, and
    where `Exchanges` learns from them, the constraints.
    """

    calls_per_round = 0  # Every batch works on all sub-problems.

    def __init__(
        self,
        space: Space,
        record: FrontRecord,
        geometry: type[Shape],
        effort: Effort,
        n_points: int,
        n_ants: int | None,
    ) -> None:
        self.record = record
        self._space, self._geometry = space, geometry
        self._n_nests, self._n_ants = max(n_points, _FEWEST_NESTS), n_ants
        self._wheel, self._trails = moves.Wheel(), moves.Trails(space)
        self._forecast = Forecast(space, effort)
        self._exchanges = Exchanges(space) if has_choices(space) else None
        self._learnt = 0
        self._shape: Shape | None = None  # once there is a front
        self._finds: Floats | None = None  # the values of the latest large gains
        self._recent: Evaluations | None = None  # newest first
        self._runners_up: Evaluations | None = None
        self._misses: Evaluations | None = None  # infeasible, but worth mending

    def propose(self, rng: np.random.Generator, calls: int, ledger: Ledger) -> Proposal:
        count = self._n_ants or min(max(calls // _CALLS_PER_ANT, _FEWEST_ANTS), _MOST_ANTS)
        leaders = self.record.leaders
        if leaders is None or self._learnt < _SCOUTS:
            count = self._n_ants or max(count, _SCOUTS - self._learnt)
            return spread_nests(self._space, count, rng), [None] * count
        if self._shape is None or self._finds is None:
            sites = Sites.around(leaders, self._runners_up)
        else:
            sites = self._shape.sites(leaders, self._runners_up, self._n_nests, self._finds)
        ideas = self._forecast.effort.ideas(count, calls)
        points, ways, homes = self._send(sites, count * ideas, rng)
        if ideas > 1 and self._recent is not None:
            surface = self._forecast.fit(self._recent, sites.points)
            if self._shape is not None:
                rows = np.flatnonzero((rng.random(len(ways)) < _DOWNHILL) & (ways < moves.MENDING))
                points[rows] = surface.downhill(points[rows], rng)
            groups = rng.permutation(len(points)).reshape(count, ideas)
            best = self._pick(points, groups, surface, ledger, rng)
            points, ways, homes = points[best], ways[best], homes[best]
            if sites.neighbours is not None:  # With two objectives the trips gain nothing.
                ants, ends = walls.trips(
                    self._space, sites.points.x[homes], self._recent.x, calls, rng
                )
                points[ants], ways[ants] = ends, moves.FAR_ALONG_AN_AXIS
        left = sites.points
        known = [left.violation, left.fun, left.x] + [left.constraints] * bool(self._exchanges)
        return points, list(zip(ways.tolist(), np.column_stack(known)[homes], strict=True))

    def learn(self, batch: Evaluations) -> None:
        labels, batch = batch.labels, replace(batch, labels=[None] * len(batch))
        self._learnt += len(batch)
        before = self.record.leaders
        usable = pareto.usable(batch.fun, batch.violation)
        prospects = self._prospects(batch)
        gains = prospects * usable if self._shape else prospects
        self._mark_trails(batch, labels, gains)
        self._note_finds(batch, gains * usable)
        self._note_misses(batch, prospects)
        recent = batch.take(np.arange(len(batch))[: -_RECENT - 1 : -1]).join(self._recent)
        self._recent = recent.take(np.arange(min(len(recent), _RECENT)))

        self.record.update(batch)
        leaders = self.record.leaders
        assert leaders is not None
        # A short front's ousted points are among the best that there are.
        ousted = before if before is not None and len(before) < 2 * _FEWEST_NESTS else None
        self._runners_up = runners_up(batch.join(self._runners_up).join(ousted), leaders)
        self._survey()

    def upgrade(self, geometry: type[Shape], effort: Effort) -> None:
        """Complete a search that release 0.1.0 stored, when it knew two objectives only."""
        self._geometry, self._forecast = geometry, Forecast(self._space, effort)
        self._exchanges = self._shape = None
        self._finds = np.outer(vars(self)["_finds"], [1, 0])  # It kept the first objective.
        self._wheel.add_missing_ways()
        del vars(self)["_frame"]
        self._survey()

    def _survey(self) -> None:
        leaders, others = self.record.leaders, self._runners_up
        if self.record.has_front and leaders is not None and others is not None:
            self._shape = self._geometry(leaders.fun, others.fun, self._learnt)

    def _send(
        self, sites: Sites, count: int, rng: np.random.Generator
    ) -> tuple[Floats, Indices, Indices]:
        """The points that `count` ants arrive at, their ways, and the sites that they left."""
        space, misses, recent, exchanges = self._space, self._misses, self._recent, self._exchanges
        share = exchanges.share if exchanges else 0.0
        ways = self._wheel.spin(count, sites, self._trails, bool(misses), share, rng)
        # Each miss is mended once, and other ants take the place of the rest.
        if len(spare := np.flatnonzero(ways == moves.MENDING)[len(misses or ()) :]):
            ways[spare] = self._wheel.spin(len(spare), sites, self._trails, False, share, rng)
            ways.sort()
        walking, mended = np.searchsorted(ways, [moves.MENDING, moves.MENDING + 1]).tolist()
        homes = sites.homes(count, rng)
        points = np.empty((count, space.dimension))
        if walking:
            points[:walking] = moves.walk(
                space, sites, self._trails, homes[:walking], ways[:walking], rng
            )
        if mended > walking and misses and recent:
            sound = recent.take(np.flatnonzero((abs(recent.constraints) < _SOUND).all(axis=1)))
            chosen = misses.take(np.arange(mended - walking))
            points[walking:mended] = space.repair(mend(space, chosen, sound.join(misses), rng))
        if exchanges and mended < count:
            starts, kinds = sites.points.take(homes[mended:]), ways[mended:] - moves.MENDING - 1
            points[mended:] = exchanges.move(starts, kinds, self._shape, rng)
        return points, ways, homes

    def _pick(
        self,
        ideas: Floats,
        groups: Indices,
        surface: Surface,
        ledger: Ledger,
        rng: np.random.Generator,
    ) -> Indices:
        """The best idea of each group."""
        awaited, new = ledger.in_flight()[-_MOST_AWAITED:], ledger.are_new(ideas)
        if self._shape is None:
            scores = np.where(new, surface.feasibility(ideas), -np.inf)
            best: Indices = groups[np.arange(len(groups)), scores[groups].argmax(axis=1)]
            return best
        moods = np.ones(len(ideas) + len(awaited))
        moods[groups] = rng.random((len(groups), 1))
        fun, chance = surface.hopes(np.concatenate((ideas, awaited)), moods)
        counted_on = fun[len(ideas) :][chance[len(ideas) :] > 0.5]
        chance = np.maximum(chance[: len(ideas)], 1e-9) * new
        return self._shape.pick(fun[: len(ideas)], chance, groups, counted_on)

    def _prospects(self, batch: Evaluations) -> Floats:
        """What each point would add to the front if feasible. Without one: 1 for less violation."""
        leaders = self.record.leaders
        if leaders is None:
            return np.zeros(len(batch))
        if self._shape is None:
            return np.where(batch.violation < leaders.violation[0], 1.0, 0.0)
        finite = np.isfinite(batch.fun).all(axis=1, keepdims=True)
        return self._shape.gains(np.where(finite, batch.fun, np.inf))

    def _mark_trails(self, batch: Evaluations, labels: list[Any], gains: Floats) -> None:
        rows = [row for row, label in enumerate(labels) if label is not None]
        if not rows:
            return
        ways, starts = map(np.array, zip(*(labels[row] for row in rows), strict=True))
        self._wheel.deposit(ways, gains[rows], self._learnt)
        ours = batch.take(rows)
        edges = np.cumsum([1, ours.fun.shape[1], self._space.dimension])
        violation, fun, x, constraints = np.hsplit(starts, edges)
        better = pareto.beats(ours.fun, ours.violation, fun, violation[:, 0])
        better &= ways != moves.MENDING
        self._trails.add(x[better], ours.x[better])
        if self._exchanges:
            self._exchanges.learn(Evaluations(x, fun, constraints, violation[:, 0], rows), ours)

    def _note_finds(self, batch: Evaluations, gains: Floats) -> None:
        best = np.argsort(-gains, kind="stable")[: max(2, len(batch) // 10)]
        finds = batch.fun[best[gains[best] > 0]]
        if self._finds is not None:
            finds = np.concatenate((self._finds, finds))
        self._finds = finds[-max(4, len(batch) // 8) :]

    def _note_misses(self, batch: Evaluations, prospects: Floats) -> None:
        if not batch.constraints.shape[1] or self._space.integer.all():
            return
        worth = (batch.violation > 0) & (abs(batch.constraints) < _SOUND).all(axis=1)
        if self._shape is not None:
            worth &= prospects > 0
        rows = np.flatnonzero(worth)
        prices = np.log(batch.violation[rows])
        if self._shape is not None:  # the least violation for each unit of gain first
            prices -= np.log(prospects[rows])
        rows = rows[np.argsort(prices, kind="stable")]
        self._misses = batch.take(rows[:_RECENT])
