"""Trips to the bounds that no recent ant has touched.

A variable may act only in a sliver at one end of its range. A forecast then takes it for idle, and
never picks an idea that would show otherwise. So these trips are made unscreened.
"""

import numpy as np

from aco_adapters.core.space import Space
from aco_adapters.core.types import Floats, Indices

_FIRST_CALL = 7  # for each variable. Until then, ordinary steps touch many bounds anyway.
_SHARE, _FEW_VARIABLES = 0.2, 10  # of the ants, at most, and less with more variables than these


def trips(
    space: Space, starts: Floats, recent: Floats, calls: int, rng: np.random.Generator
) -> tuple[Indices, Floats]:
    """Which of the ants at `starts` go to a bound, each in one variable, and where they arrive."""
    count = space.dimension
    walls = np.concatenate((space.lower, space.upper))
    # A bound beyond the starting box is a safeguard, and may be absurdly far.
    near = walls == np.concatenate((space.domain_lower, space.domain_upper))
    untouched = near & ~np.tile(space.categorical, 2) & (np.tile(recent, 2) != walls).all(axis=0)
    share = _SHARE * min(_FEW_VARIABLES / count, 1.0) if calls > _FIRST_CALL * count else 0.0
    ants = np.flatnonzero(rng.random(len(starts)) < share)[: untouched.sum()]
    chosen = rng.permutation(np.flatnonzero(untouched))[: len(ants)]
    points = starts[ants]
    points[np.arange(len(ants)), chosen % count] = walls[chosen]
    return ants, points
