"""Founds one nest after another, each with more ants, as in Auger and Hansen's IPOP-CMA-ES."""

import math

import numpy as np

from aco_adapters.algorithms.forager.nest.generations import Nest
from aco_adapters.algorithms.forager.search_box import SearchBox, has_room
from aco_adapters.core.evaluations import Evaluations
from aco_adapters.core.space import Space
from aco_adapters.core.types import Floats

_WIDTH = 0.2  # a new nest's spread, in widths of the box
_ZOOMS = (1, 6, 36, 216)  # of the box, for the wide nests in turn
_MOST_DOUBLINGS = 6
_NESTS_PER_DOUBLING = 2  # IPOP-CMA-ES has 1. More nests of a middle size solve more.
_MOST_ENTRIES = 2_000_000  # in one generation's points


def fewest_ants(dimension: int) -> int:
    """CMA-ES's usual population."""
    return 4 + int(3 * math.log(max(dimension, 2)))


class Restarts:
    """Chooses each nest's place, width and number of ants.

    Attributes:
        wide: Whether the last nest searched the whole box, and not around others' points.
    """

    def __init__(self, space: Space) -> None:
        self._space = space
        self._fewest_ants = fewest_ants(space.dimension)
        self._wide_nests = 0
        self._last: Nest | None = None
        self.wide = False

    @property
    def wide_nests(self) -> int:
        """How many there have been."""
        return self._wide_nests

    @property
    def has_been_everywhere(self) -> bool:
        """Whether a wide nest has ended at each zoom."""
        return self._wide_nests > len(_ZOOMS)

    def at(self, mean: Floats, axes: Floats) -> Nest:
        """A small nest in a given place."""
        self._last, self.wide = Nest(self._space, mean, axes, self._fewest_ants), False
        return self._last

    def among(self, history: Evaluations) -> Nest:
        """A small nest that carries on from points found by others, best first."""
        x, scale = history.x[: max(len(history) // 4, 2)], self._space.scale
        spread = np.sqrt(np.mean((x - x[0]) ** 2, axis=0))
        spread = np.maximum(spread, 0.1 * (spread / scale).mean() * scale)
        nest = self.at(x[0], np.maximum(spread, 1e-12 * (scale + abs(x[0]))))
        nest.remember(history)
        return nest

    def next(self, rng: np.random.Generator, best: Floats) -> Nest:
        space, last, count = self._space, self._last, self._wide_nests
        # Only many ants cover the room beyond the box, or find the way off a plateau.
        pace = 1 if has_room(space).any() or (last and last.saw_no_slope) else _NESTS_PER_DOUBLING
        doublings = min(count / pace, _MOST_DOUBLINGS)
        n_ants = min(2 * round(self._fewest_ants * 2**doublings), _MOST_ENTRIES // len(best))
        if last and last.stalled and count % 3 != 2 and not space.integer.any():
            # Under noise, more ants in the same place see finer differences. But that place may be
            # a local minimum, so every third nest starts elsewhere.
            mean, axes = last.kernel.mean, 3 * last.kernel.axes
        else:
            box = SearchBox(space, best, _ZOOMS[count % len(_ZOOMS)], whole=count % 2 == 1)
            mean = space.repair((best + box.sample(rng, 1)[0]) / 2) if count else best
            axes = _WIDTH * box.width
        self._last = Nest(space, mean, axes, max(n_ants, self._fewest_ants))
        self._wide_nests, self.wide = count + 1, True
        return self._last
