"""A nest: generations of ants, drawn from a kernel that follows the better ones."""

from statistics import NormalDist
from typing import Any

import numpy as np

from aco_adapters.algorithms.forager.nest import bounds
from aco_adapters.algorithms.forager.nest.categories import Categories
from aco_adapters.algorithms.forager.nest.kernel import Kernel
from aco_adapters.algorithms.forager.nest.screening import Screen
from aco_adapters.algorithms.forager.nest.stagnation import Stagnation
from aco_adapters.core import ranking
from aco_adapters.core.evaluations import Evaluations, best_row, rank_key
from aco_adapters.core.space import Space
from aco_adapters.core.types import Floats
from aco_adapters.models.quadratic import MOST_MODELLED

_RESTLESS = 0.3  # However narrow the kernel, up to this share of the ants change some integer.
_MOST_DELAY = 20  # generations in flight that make a generation larger
_LEAST_CALLS = 100  # for each variable, before a nest can count as stalled


class Nest:
    """One search by a kernel. It learns from any points, in any grouping.

    Attributes:
        best: The best point that it has learnt from.
        calls: How many results it has learnt from.
        stalled: Whether it ended without narrowing or levelling out.
    """

    def __init__(
        self, space: Space, mean: Floats, axes: Floats, n_ants: int, screened: bool = True
    ) -> None:
        d = space.dimension
        self._space, self._n_ants = space, n_ants
        self.kernel = Kernel(mean, axes)
        self._categories = Categories(space, mean) if space.categorical.any() else None
        modelled = screened and d <= MOST_MODELLED and self._categories is None
        self._screen = Screen(d, n_ants) if modelled else None
        integers = int(space.integer.sum())
        lively = 0.5 / NormalDist().inv_cdf(1 - _RESTLESS / 2 / (integers + 1))
        self._narrowest = np.where(space.integer, lively, 1e-30 * space.scale)
        self._widest = np.maximum((space.upper - space.lower) / 3, self._narrowest)
        self._rounds = integers > 0
        self.best: Evaluations | None = None
        self.calls = 0
        self.stalled = False
        self._results: Evaluations | None = None
        # The ants whose results the surface stands in for, and their draws.
        self._spared = self._spared_draws = np.empty((0, d))
        self._aimed = False  # whether this generation has sent an ant to the surface's low point
        self._stagnation = Stagnation(d, n_ants)

    @property
    def noise(self) -> float:
        """If it has stalled, how much better than another a value can be by luck alone."""
        return 2 * self._stagnation.range if self.stalled else 0.0

    @property
    def saw_no_slope(self) -> bool:
        """Whether its generations were all alike, as on a plateau."""
        return self._stagnation.is_flat

    def remember(self, points: Evaluations) -> None:
        """Let the response surface use points that are no generation of this nest."""
        if self._screen:
            self._screen.archive.add(points)

    def propose(self, rng: np.random.Generator) -> tuple[Floats, list[Any]]:
        """Points, each with a note: `calls` when it was drawn, and the draw before repair."""
        screen, space = self._screen, self._space
        draws = bounds.draw(space, self.kernel, self._n_ants, rng)
        if screen and screen.trusted and self.best and not self._aimed:
            draws[-1], self._aimed = screen.aim(self.kernel, self.best.x[0]), True
        points = space.repair(draws)
        if self._rounds:  # The kernel learns from integers as they were drawn, or it would shrink.
            held = np.clip(draws, space.lower - 0.5, space.upper + 0.5)
            draws = np.where(space.integer, held, draws)
        if self._categories:
            self._categories.draw(rng, points)
        if screen:
            chosen, spared = screen.choose(points)
            self._spared, self._spared_draws = points[spared], draws[spared]
            points, draws = points[chosen], draws[chosen]
        return points, [(self.calls, draw) for draw in draws]

    def learn(self, batch: Evaluations) -> None:
        """Take results, labelled with their notes, or with None if they were not drawn here."""
        # With many points in flight, small generations would steer by stale news.
        note = batch.labels[0]
        delay = 0 if note is None else min(self.calls - note[0], _MOST_DELAY * self._n_ants)
        self.calls += len(batch)
        self._results = results = batch.join(self._results)
        if len(results) < max(self._n_ants - len(self._spared), delay / 2):
            return
        row = best_row(results)
        if self.best is None or rank_key(results, row) < rank_key(self.best):
            self.best = results.take([row])
        draws, fun, violation = self._draws(results), results.fun, results.violation
        if self._screen:
            self._screen.learn(results, self.kernel)
        if self._screen and (missing := self._n_ants - len(results)) > 0:
            expected = self._screen.foretell(self._spared[:missing])
            draws = np.concatenate((draws, self._spared_draws[:missing]))
            fun = np.concatenate((fun, expected[0]))
            violation = np.concatenate((violation, expected[1]))
        order = ranking.order(fun, violation)
        self._results, self._aimed, self._spared = None, False, self._spared[:0]
        self.kernel.adapt(draws[order])
        self.kernel.hold(self._narrowest, self._widest)
        bounds.hold_mean(self._space, self.kernel)
        if self._categories:
            self._categories.deposit(results.x.take(order, 0))
        self._stagnation.add(fun, violation, order)

    def _draws(self, results: Evaluations) -> Floats:
        pairs = zip(results.labels, results.x, strict=True)
        return np.array([x if note is None else note[1] for note, x in pairs])

    def is_over(self, record: Evaluations, tol: float) -> bool:
        """Whether it has converged, stalls, or is bound for a point worse than `record`."""
        space, kernel = self._space, self.kernel
        if self.best is None or kernel.collapsed:
            return kernel.collapsed
        if not self._rounds and space.relative(kernel.spread, kernel.mean) < tol:
            return True
        if self._stagnation.has_levelled(self.best, record):
            return True
        self.stalled = (
            self.calls >= _LEAST_CALLS * space.dimension and self._stagnation.has_stalled()
        )
        return self.stalled
