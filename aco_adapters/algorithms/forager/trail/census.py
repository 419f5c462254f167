"""Counts where trails from independent starts end, to tell when no better minimum is likely.

The stopping rule is from Boender and Rinnooy Kan, "Bayesian Stopping Rules for Multistart Global
Optimization Methods".
"""

import math

import numpy as np

from aco_adapters.algorithms.forager.progress import is_ahead
from aco_adapters.algorithms.forager.search_box import has_room
from aco_adapters.algorithms.forager.trail.hills import HillTest
from aco_adapters.core.evaluations import Evaluations, is_better
from aco_adapters.core.space import Space

# The share of the space that may be expected to drain into unseen minima. With no stray, five
# trails get there; with one, nine.
_UNSEEN = 0.1
# Where the bounds leave room, the starts cover less of the space: it takes fourteen.
_UNSEEN_IF_OPEN = 0.011
_ECHOES = 2  # that make the best value likely to be the least
_MOST_TRAILS = 24
# In widths of the box: points this near lie in one basin, and these are the same point.
_NEAR, _SAME = 0.01, 1e-6
_FAR = 0.1  # a best point that moves this far may be in another basin
# Values agree within a share of their size, and a share of the least way that a trail had to go.
_OF_VALUE, _OF_WAY = 1e-10, 1e-10
_NEARLY_HOME = 0.05  # the share of that way that is left when a trail is first tested
_RETEST = 0.3  # and what is left of that at each further test
_MOST_CRUMBS = 300
_LUCK, _MOST_LUCK = 5.0, 0.02  # in standard deviations of the noise; as a share of the way


class Census:
    """A trail has come home if it ends in the best point's basin, or in one just as deep.

    Attributes:
        homes: How many have, besides the one that found that point.
        strays: How many have ended elsewhere. Each counts as a minimum of its own.
        confirmed: Whether a second search has reached the best value, which a kink would prevent.
        likely: Whether there is weaker evidence, which a long search of an open space can complete.
        test: The test for a hill, while one is under way.
    """

    def __init__(self, space: Space) -> None:
        self._space = space
        self.homes = self.strays = 0
        # Trails that reached the best value elsewhere, after the count was given up.
        self._echoes = 0
        self.confirmed = self.likely = False
        self.test: HillTest | None = None
        self._anchor: Evaluations | None = None  # the best point that the counts are about
        self._way, self._luck = math.inf, 0.0
        self._last_test = self._leading = self._crisp = False
        self._test_at = math.inf  # how much of the way must be left for the next
        self._twins = False  # whether equal minima have shown
        self._other: Evaluations | None = None
        # Points that the present trail has passed, and those that trails passed on their way home.
        self._path: Evaluations | None = None
        self._crumbs: Evaluations | None = None

    @property
    def open(self) -> bool:
        """Whether the landscape may yet prove to have few minima. Integers' trails say nothing."""
        few = self.strays <= 1 + self.homes // 3 and self.homes + self.strays < _MOST_TRAILS
        return few and not np.count_nonzero(self._space.integer)

    @property
    def shows_many(self) -> bool:
        return self.strays > 0 and not self.open

    @property
    def complete(self) -> bool:
        if not self._expects_less_than(_UNSEEN):
            return False
        if not self._roomy:
            return True
        # Equal minima may be ripples far from a funnel, unless the space is only a line.
        rippled = self._twins and self._space.dimension > 1
        return not rippled and self._expects_less_than(_UNSEEN_IF_OPEN)

    @property
    def _roomy(self) -> bool:
        return bool(has_room(self._space).any())

    def _expects_less_than(self, share: float) -> bool:
        minima, trails = 1 + self.strays, 1 + self.homes + self.strays
        return self.confirmed and minima * (minima + 1) <= share * trails * (trails - 1)

    @property
    def urgent(self) -> bool:
        """Whether a few more trails may end the run."""
        return (self.confirmed or self._crisp) and self.open and not self.complete

    def follow(self, best: Evaluations) -> None:
        """Take note of the colony's best point."""
        anchor = self._anchor or best
        if is_ahead(self._space, best, anchor) and not self._agree(best, anchor):
            self._doubt()
            if self._distance(best, anchor) > _FAR:
                self.homes, self._crumbs = 0, None
            anchor = best
        self._anchor = anchor

    def _doubt(self) -> None:
        """A better value has turned up."""
        self.confirmed = self.likely = self._crisp = False
        self._echoes = 0

    def is_same(self, best: Evaluations, other: Evaluations) -> bool:
        """Whether two points mark one minimum, which may be a small plateau."""
        return self._agree(best, other) and self._distance(best, other) < _FAR

    def begin(self, start: Evaluations, best: Evaluations) -> None:
        self.test, self._test_at, self._path = None, math.inf, None
        if (way := start.fun.item() - best.fun.item()) > 0 and not start.violation[0]:
            self._way = min(self._way, way)

    def mark(self, here: Evaluations) -> None:
        """Take a point that the trail has reached."""
        if self.open:
            self._path = here.join(self._path)

    def lead_home(self, *, crisp: bool) -> None:
        """A trail from the best point has ended: if `crisp`, as one does in a smooth minimum."""
        self._crisp = crisp and not self.homes + self.strays
        self._keep_path()

    def watch(
        self, here: Evaluations, other: Evaluations, noise: float, *, ended: bool, hopeless: bool
    ) -> bool:
        """Set a trail's point against the best of the others. Return whether the trail is over."""
        self._luck = min(_LUCK * noise, _MOST_LUCK * self._way)
        self._leading = is_better(here, other)
        finite = math.isfinite(here.fun.item() + other.fun.item())
        if np.count_nonzero(self._space.integer) or not finite:
            return ended or hopeless
        distance = self._distance(here, other)
        agree, near = self._agree(here, other, distance), distance < _NEAR
        if not (self.open or self._leading or agree) and (near or hopeless):
            self.strays += not near
            return True
        # Where the bounds leave room, what is near by the box's measure may hold several basins.
        surely = agree or ended or (near and self.confirmed and not (self.open and self._roomy))
        if near and surely and (ended or not self._leading):
            return self._count(here, other, home=True)
        if not self.open and agree:  # With no test for a plateau, this is the weaker evidence.
            self._echoes += 1
            self.likely |= self._echoes >= _ECHOES and self._roomy
            return True
        if not self.open:
            return (ended or hopeless) and self._count(here, other, home=False)
        left = here.fun.item() - other.fun.item()
        nearly = self.confirmed and (hopeless or 0 < left < _NEARLY_HOME * self._way)
        self._last_test, self._other = ended or agree, other
        if self._last_test or (nearly and left < self._test_at):
            goal = other if agree or self._leading else self._nearest_crumb(here, other)
            self.test, self._test_at = HillTest(here, goal), _RETEST * left
        return False

    def learn(self, results: Evaluations) -> bool:
        """Take the test's results. Return whether the trail is over."""
        test, self.test = self.test, None
        assert test is not None
        assert self._other is not None
        low, high = test.low, test.high
        downhill = test.is_downhill(results, self._tolerance(low))
        # Equal ends are twin minima if a hill parts them, and else lie on a plateau.
        home = not downhill if self._agree(low, high) else downhill
        self._twins |= home and not downhill
        here = low if self._leading else high
        return (home or self._last_test) and self._count(here, self._other, home=home)

    def are_near(self, one: Evaluations, other: Evaluations) -> bool:
        return self._distance(one, other) < _NEAR

    def _nearest_crumb(self, here: Evaluations, best: Evaluations) -> Evaluations:
        """Of the lower ones. A curved valley hides the best point, but not the way to it."""
        crumbs = best.join(self._crumbs)
        distances = (((crumbs.x - here.x) / self._space.scale) ** 2).sum(axis=1)
        return crumbs.take([np.where(crumbs.beats(here), distances, np.inf).argmin().item()])

    def _keep_path(self) -> None:
        if self._path:
            crumbs, self._path = self._path.join(self._crumbs), None
            self._crumbs = crumbs.take(np.arange(len(crumbs))[:: 1 + len(crumbs) // _MOST_CRUMBS])

    def _count(self, here: Evaluations, other: Evaluations, *, home: bool) -> bool:
        agree = self._agree(here, other)
        if self._leading and not agree:
            self._anchor = here
            self._doubt()
            if not home:
                self.homes, self._crumbs = 0, None
        if home or self._leading:
            self._keep_path()
        self._crisp = False
        self.confirmed |= home and agree
        self.homes += home
        self.strays += not home
        self.likely |= self._expects_less_than(_UNSEEN)
        return True

    def _agree(self, one: Evaluations, other: Evaluations, distance: float | None = None) -> bool:
        if one.violation[0] or other.violation[0]:
            return False
        same = (self._distance(one, other) if distance is None else distance) < _SAME
        return same or abs(one.fun.item() - other.fun.item()) <= self._tolerance(one)

    def _tolerance(self, point: Evaluations) -> float:
        by_way = _OF_WAY * self._way if self._way < math.inf else 0.0
        return _OF_VALUE * abs(point.fun.item()) + by_way + self._luck

    def _distance(self, one: Evaluations, other: Evaluations) -> float:
        return self._space.relative(abs(one.x[0] - other.x[0]), one.x[0])
