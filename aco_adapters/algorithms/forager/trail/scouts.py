"""Decides where trails start, when they go first, and when they are given up."""

import numpy as np

from aco_adapters.algorithms.forager.progress import is_ahead
from aco_adapters.algorithms.forager.search_box import SearchBox, has_room, rescale_start
from aco_adapters.algorithms.forager.trail.census import Census
from aco_adapters.algorithms.forager.trail.inspection import Exactness
from aco_adapters.algorithms.forager.trail.quasi_newton import MOST_TRAILED, Trail
from aco_adapters.algorithms.forager.trail.trust_region import MOST_REGRESSED, ModelTrail
from aco_adapters.core.evaluations import Evaluations, rank_key
from aco_adapters.core.space import Space
from aco_adapters.core.types import Floats

_MOST_SCOUTS = 50
# Once many minima have shown, half of the trails start near the best in so many variables. In more,
# a random start is ever less likely to beat it.
_EVEN_HOPPING = 5
_HOPS_IF_OPEN = 0.2  # Where the bounds leave room, the domain may be far from the answer.
_HOP_SIZES = (0.04, 0.3)  # in widths of the box: the least and the most
_ZOOMS = (0, 1, 4)  # of the box that is scouted: see `SearchBox`
# Where the bounds leave room, the box says little of the basins' size, and from afar all of them
# look like one. So until many minima have shown, a share of the scouts has a far smaller box.
_CLOSE_SCOUTS, _LEAST_ZOOM = 0.3, 1e-3
_STRIDE = 0.1  # a scouted trail's first step, in widths of its box
_MOST_HUMPS = 2  # that a trail crosses, before the ground counts as rugged
_NEIGHBOURLY = 0.8  # where there are integers, the share of trails that start next to the best


class Scouts:
    """Keeps one trail going: from a new best point, or else from the best of a few random ones.

    Attributes:
        able: Whether the space has trails at all.
        leading: Whether the trail holds the colony's best point.
        exactness: What the trails have found out, which decides the kind of the next.
        smooth_end: Where a leading one last ended as in a smooth minimum.
        census: Where the scouted ones have ended.
    """

    exactness = Exactness.UNKNOWN
    smooth_end: Evaluations | None = None

    def __init__(self, space: Space, tol: float) -> None:
        # A valley's steps can be short far from its end, and a trail's last digits are cheap.
        self._space, self._tol = space, min(tol, max(tol * tol, 1e-12))
        self.able = 0 < int((~space.integer).sum()) <= MOST_TRAILED
        self.leading = False
        self.census = Census(space)
        self._trail: Trail | ModelTrail | None = None
        self._width: Floats | None = None  # of the scouted box; None for its start's own size
        self._unfollowed = space.x0  # The user's start gets a trail, also if the centre is better.
        self._rival: Evaluations | None = None  # the colony's best when the trail was scouted

    @property
    def urgent(self) -> bool:
        """Whether the trail goes first. On rugged ground, or crawling, it shares the ants."""
        trail = self._trail
        return self.leading and trail is not None and trail.humps < _MOST_HUMPS and not self._crawls

    @property
    def has_new_basin(self) -> bool:
        """Whether a scouted trail leads, away from the point that it has overtaken."""
        trail, rival = self._trail, self._rival
        return bool(
            self.leading and trail and rival and not self.census.are_near(trail.here, rival)
        )

    @property
    def _crawls(self) -> bool:
        """Whether the trail has had the steps that a smooth valley takes."""
        return self._trail is not None and self._trail.steps >= 60 + 10 * self._space.dimension

    def follow(self, best: Evaluations, reach: float) -> None:
        """Start a trail from the colony's best point, with a first step of `reach` widths."""
        if self.able and _is_finite(best):
            width = SearchBox(self._space, best.x[0]).width
            self._trail = self._begin(best, width, reach)
            self.leading, self._rival = True, None
            self.census.begin(best, best)
            if self._unfollowed is not None and (self._unfollowed == best.x).all():
                self._unfollowed = None

    def propose(self, rng: np.random.Generator, best: Evaluations, n_ants: int = 1) -> Floats:
        if self._trail:
            return self.census.test.points if self.census.test else self._trail.propose(n_ants)
        space, start, self._unfollowed = self._space, self._unfollowed, None
        if start is not None:
            return start[None]
        share = space.dimension / (space.dimension + _EVEN_HOPPING)
        if self.census.shows_many and rng.random() < (
            _HOPS_IF_OPEN if has_room(space).any() else share
        ):
            return self._hop(rng, best.x)
        zoom = rng.choice(_ZOOMS)
        if self.census.open and has_room(space).any() and rng.random() < _CLOSE_SCOUTS:
            zoom = _LEAST_ZOOM ** rng.random()
        box = SearchBox(space, best.x[0], zoom, whole=zoom > 1)
        self._width = box.width if zoom else None
        if space.integer.any() and rng.random() < _NEIGHBOURLY:
            return self._neighbour(rng, best.x)
        points = box.sample(rng, min(max(space.dimension, 2), _MOST_SCOUTS))
        return points if zoom else rescale_start(space, rng, points)

    def learn(self, results: Evaluations, best: Evaluations) -> Evaluations | None:
        """Once a trail is over, return the point where it ended."""
        trail = self._trail
        if trail is None:
            start = results.best()
            if not _is_finite(start):
                return start
            width = (
                SearchBox(self._space, start.x[0], 0).width if self._width is None else self._width
            )
            self._trail = self._begin(start, width, _STRIDE)
            self._rival = best
            self.census.begin(start, best)
            return None
        testing = self.census.test is not None
        over = self.census.learn(results) if testing else self._advance(trail, results, best)
        if not over:
            return None
        trail = self._trail or trail  # `_advance` may have replaced it.
        if self.leading and trail.is_crisp:
            self.smooth_end = trail.here
        self.abandon()
        return trail.here

    def _advance(self, trail: Trail | ModelTrail, results: Evaluations, best: Evaluations) -> bool:
        """Return whether the trail is over."""
        before = trail.here
        trail.learn(results)
        if isinstance(trail, Trail):
            self._trail = trail = self._heed(trail)
        if self._rival and not self.leading and rank_key(trail.here) <= rank_key(best):
            self.leading = is_ahead(self._space, trail.here, self._rival)
        hopeless = trail.is_hopeless(best)
        if moved := trail.here is not before:
            self.census.mark(trail.here)
        if self._rival is None:
            if trail.ended:
                self.census.lead_home(crisp=self.urgent and trail.is_crisp)
            return trail.ended or hopeless
        if not trail.ended and (self.leading or not (hopeless or moved)):
            return False
        other = self._rival if rank_key(trail.here) <= rank_key(best) else best
        ended = trail.ended or (hopeless and (self._crawls or trail.humps > 0))
        return self.census.watch(trail.here, other, trail.noise, ended=ended, hopeless=hopeless)

    def upgrade(self) -> None:
        """Add what scouts that were stored by release 0.1.0 lack."""
        self.census = Census(self._space)
        if isinstance(self._trail, Trail):
            self._trail.upgrade()

    def abandon(self) -> None:
        self._trail, self.leading, self.census.test = None, False, None

    @property
    def modelling(self) -> bool:
        """Whether the trail is one for inexact objectives."""
        return isinstance(self._trail, ModelTrail)

    @property
    def _can_model(self) -> bool:
        return int((~self._space.integer).sum()) <= MOST_REGRESSED

    def _begin(self, start: Evaluations, width: Floats, reach: float) -> Trail | ModelTrail:
        space = self._space
        if self._can_model and self.exactness in (Exactness.ROUGH, Exactness.RANDOM):
            return ModelTrail(space, start, np.diag(reach * width[~space.integer]), self._tol)
        return Trail(space, start, width, reach, self._tol, self.exactness is not Exactness.EXACT)

    def _heed(self, trail: Trail) -> Trail | ModelTrail:
        """Take note of what the trail has seen, and replace it if its probes are of no use."""
        inspected = self.exactness is not Exactness.EXACT and not trail.steps
        if inspected and trail.exactness is not Exactness.UNKNOWN:
            self.exactness = trail.exactness
        useless = trail.ended and trail.exactness not in (Exactness.EXACT, Exactness.UNKNOWN)
        if useless and self._can_model and (inspected or self.leading):
            return ModelTrail(self._space, trail.here, trail.stride, self._tol)
        return trail

    def _hop(self, rng: np.random.Generator, best: Floats) -> Floats:
        """`best` with some variables shaken, as in Wales and Doye's basin hopping."""
        space = self._space
        self._width = SearchBox(space, best[0]).width * np.exp(rng.uniform(*np.log(_HOP_SIZES)))
        shaken = rng.random(space.dimension) < space.dimension ** -rng.random()
        shaken[rng.integers(space.dimension)] = True
        return space.repair(best + shaken * self._width * rng.standard_normal(best.shape))

    def _neighbour(self, rng: np.random.Generator, best: Floats) -> Floats:
        """`best` with a discrete variable or two changed, for a trail to fit the floats to."""
        space = self._space
        count = min(rng.integers(1, 3), space.integer.sum())
        changed = rng.choice(np.flatnonzero(space.integer), count, replace=False)
        stepped = best + rng.choice([-1, 1], best.shape)
        point = best.copy()
        point[:, changed] = np.where(space.categorical, space.sample(rng, 1), stepped)[:, changed]
        return point


def _is_finite(point: Evaluations) -> bool:
    return bool(np.isfinite(point.fun[0] + point.violation[0]))
