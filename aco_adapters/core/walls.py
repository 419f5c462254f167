"""Places a space's walls and starting box, and moves them. A user's algorithm only reads them."""

import math

import numpy as np

from aco_adapters.core.space import Space
from aco_adapters.core.traits import Traits
from aco_adapters.core.types import Floats, Mask

# An open side is walled in this many domain widths away, so that a search on an objective with
# no minimum ends, and nothing overflows.
_REACH = 1e30


def has_two_bounds(space: Space) -> Mask:
    """Which variables have no open side."""
    return space.upper - space.lower < _REACH / 2 * np.maximum(space.scale, 1.0)


def advice_at_a_wall(name: str, traits: Traits, variables: list[int]) -> str:
    """For a best point that presses on a wall in these of the user's variables."""
    which = f"variable(s) {variables!s:.60}"
    if traits.leaves_domain:
        return f"The objective seems to have no minimum: {which} ran away. Give bounds."
    other = "Forager or ARACO" if traits.n_objectives == 1 else "its default form"
    return (
        f"The best point lies on the edge of the domain in {which}, and {name} cannot leave it. "
        f"Widen the domain, or use {other}."
    )


class Walls:
    """With `confined`, the domain's edges are the walls.

    Attributes:
        space: What an algorithm sees of them.
        bounds: The user's lower and upper bounds, which may be infinite.
        size: How many points there are between the walls.
    """

    def __init__(self, space: Space, bounds: tuple[Floats, Floats], confined: bool) -> None:
        self.space, self.bounds, self._confined = space, bounds, confined
        self.size = math.inf

    def set_domain(self, lower: Floats, upper: Floats) -> None:
        self.space.scale = upper - lower
        self._surround(lower, upper)

    def hold(self, points: Floats) -> Mask:
        inside: Mask = np.all((points >= self.space.lower) & (points <= self.space.upper), axis=1)
        return inside

    def make_room_for(self, points: Floats) -> None:
        """Widen the domain to good points from elsewhere that lie beyond the walls."""
        space, beyond = self.space, points[~self.hold(points)]
        if len(beyond):
            # The margin lets a confined search surround such a point, and not end on an edge.
            margin = np.where(space.integer, np.ceil(space.scale / 2), space.scale / 2)
            low, high = beyond.min(axis=0), beyond.max(axis=0)
            low = np.where(low < space.lower, low - margin, space.domain_lower)
            high = np.where(high > space.upper, high + margin, space.domain_upper)
            self._surround(np.maximum(low, self.bounds[0]), np.minimum(high, self.bounds[1]))

    def pressed_by(self, point: Floats) -> Mask:
        """Where `point` presses on a wall that is none of the user's bounds."""
        lower, upper = self.space.lower, self.space.upper
        margin = (upper - lower) * (1e-3 if self._confined else 0.25)
        low = (point <= lower + margin) & (lower > self.bounds[0])
        pressing: Mask = low | ((point >= upper - margin) & (upper < self.bounds[1]))
        return pressing

    def _surround(self, domain_lower: Floats, domain_upper: Floats) -> None:
        space = self.space
        space.domain_lower, space.domain_upper = domain_lower, domain_upper
        reach = 0.0 if self._confined else _REACH * np.maximum(space.scale, 1.0)
        space.lower = np.maximum(self.bounds[0], domain_lower - reach)
        space.upper = np.minimum(self.bounds[1], domain_upper + reach)
        if space.integer.all():
            self.size = math.prod((space.upper - space.lower + 1).tolist())
