"""How a nest meets the bounds, so that they neither bend its kernel nor hide a minimum on them.

Ants are clipped, but the kernel learns from where they were drawn. Clipped points would teach it
the shape of the walls.
"""

import numpy as np

from aco_adapters.algorithms.forager.nest.kernel import Kernel
from aco_adapters.core.space import Space
from aco_adapters.core.types import Floats

_WIDE = 0.05  # a spread, in widths between the walls
_MOST_REDRAWS = 3
_LEEWAY = 2.0  # spreads


def draw(space: Space, kernel: Kernel, count: int, rng: np.random.Generator) -> Floats:
    """Draws from the kernel. Those that cross a wall only because it is wide are made again."""
    draws = kernel.place(rng.standard_normal((count, space.dimension)))
    wide = (kernel.spread > _WIDE * (space.upper - space.lower)) & ~space.integer
    for _ in range(_MOST_REDRAWS if np.count_nonzero(wide) else 0):
        rows = (((draws < space.lower) | (draws > space.upper)) & wide).any(axis=1)
        astray = np.count_nonzero(rows)
        if astray in (0, count):  # With many variables all do, however often they are drawn.
            break
        draws[rows] = kernel.place(rng.standard_normal((astray, space.dimension)))
    return draws


def hold_mean(space: Space, kernel: Kernel) -> None:
    """The mean may pass a wall, which puts most ants right on it, but some still try the inside."""
    leeway = np.where(space.integer, np.inf, _LEEWAY * kernel.spread)
    kernel.mean = np.minimum(np.maximum(kernel.mean, space.lower - leeway), space.upper + leeway)
