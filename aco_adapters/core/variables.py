"""The user's variables: checked once, and translated to and from the free ones."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from aco_adapters.core import guards
from aco_adapters.core.boxes import for_each_variable, read_box
from aco_adapters.core.checks import real_array
from aco_adapters.core.space import Space
from aco_adapters.core.types import BoxLike, Floats, Mask
from aco_adapters.core.walls import Walls

# A bound beyond this is somebody's way to write infinity, and a start below its inverse, zero.
_HUGE = 1e100


def has_size(values: Floats) -> Mask:
    """Which values are far enough from zero to give a scale."""
    return abs(values) > 1 / _HUGE


class Variables:
    """All the variables, also those that equal bounds hold fixed and that no algorithm sees."""

    def __init__(
        self,
        bounds: BoxLike,
        domain: BoxLike,
        x0: ArrayLike | None,
        integrality: ArrayLike | None,
        categorical: ArrayLike | None,
    ) -> None:
        if bounds is None and domain is None and x0 is None:
            raise ValueError(guards.NO_VARIABLES)
        walls, start = read_box("bounds", bounds), read_box("domain", domain)
        whole, codes = _mask("integrality", integrality), _mask("categorical", categorical)
        self.x0 = None if x0 is None else _read_x0(x0)
        self.count = _count(self.x0, walls, start, whole, codes)
        self.categorical: Mask = for_each_variable("categorical", codes, self.count)
        self.integer: Mask = for_each_variable("integrality", whole, self.count) | self.categorical
        self.lower, self.upper = self._round_bounds(for_each_variable("bounds", walls, self.count))
        self.free: Mask = self.lower < self.upper
        self.all_free = bool(self.free.all())
        if self.x0 is not None:
            self.x0 = self.admit("x0", self.x0[None])[0]
        self.domain = self._starting_box(for_each_variable("domain", start, self.count))

    def walls(self, *, confined: bool) -> Walls:
        """The free variables' space, within its walls."""
        free = self.free
        x0 = None if self.x0 is None else self.x0[free]
        space = Space(self.integer[free], self.categorical[free], x0)
        walls = Walls(space, (self.lower[free], self.upper[free]), confined)
        walls.set_domain(self.domain[free, 0], self.domain[free, 1])
        return walls

    def expand(self, free_points: Floats) -> Floats:
        """A copy of the points, with the fixed variables put back."""
        if self.all_free:
            return free_points.copy()
        points = np.tile(self.lower, (len(free_points), 1))
        points[:, self.free] = free_points
        return points

    def reduce(self, points: Floats) -> Floats:
        return points if self.all_free else points[:, self.free]

    def allows(self, points: Floats) -> Mask:
        """Which points lie inside the bounds, with whole numbers where they are due."""
        inside = (points >= self.lower) & (points <= self.upper) & np.isfinite(points)
        allowed: Mask = np.all(inside & (~self.integer | (points == np.round(points))), axis=1)
        return allowed

    def admit(self, name: str, points: Floats) -> Floats:
        """Starting points with their integers rounded. One outside the bounds is an error."""
        nearest = np.clip(np.round(points), self.lower, self.upper)
        points = np.where(self.integer & (abs(points - nearest) < 1), nearest, points)
        outside = ~((points >= self.lower) & (points <= self.upper) & np.isfinite(points))
        if outside.any():
            row, column = np.argwhere(outside)[0]
            raise ValueError(
                f"{name} has {points[row, column]:g} for variable {column}, outside its bounds "
                f"({self.lower[column]:g}, {self.upper[column]:g}): move it in, or widen them."
            )
        return points

    def noise_note(self) -> str | None:
        """What to tell the user if a variable's scale comes from a rounding error in `x0`."""
        if self.x0 is None:
            return None
        unsized = self.free & ~self.integer & (self.upper - self.lower >= _HUGE)
        noise = unsized & has_size(self.x0) & (abs(self.x0) < 1e-14 * abs(self.x0).max())
        if not noise.any():
            return None
        at = int(noise.argmax())
        return (
            f"x0[{at}] is {self.x0[at]:.3g}, so that variable is searched at that scale. If it "
            "stands for zero, write 0. If not, give a domain."
        )

    def describe(self) -> dict[str, Any]:
        """The arguments that make these variables again, as plain data."""
        return {
            "bounds": np.column_stack((self.lower, self.upper)).tolist(),
            "domain": self.domain.tolist(),
            "x0": None if self.x0 is None else self.x0.tolist(),
            "integrality": self.integer.tolist(),
            "categorical": self.categorical.tolist(),
        }

    def _round_bounds(self, bounds: Floats) -> tuple[Floats, Floats]:
        lower = np.where(self.integer, np.ceil(bounds[:, 0]), bounds[:, 0]) + 0.0
        upper = np.where(self.integer, np.floor(bounds[:, 1]), bounds[:, 1]) + 0.0
        _refuse(lower > upper, "bounds[{}] holds no integer: widen it, or unset its integrality.")
        _refuse(
            self.categorical & ~(upper / 2 - lower / 2 < 5e5),
            "categorical variable {} needs bounds that give its codes, such as (0, 3) for four "
            "choices; the limit is a million.",
        )
        return lower, upper

    def _starting_box(self, given: Floats) -> Floats:
        lower, upper = self.lower, self.upper
        _refuse(
            self.free & ((given[:, 0] > upper) | (given[:, 1] < lower)),
            "domain[{}] lies outside the bounds: the domain is where the search starts, "
            "so it must overlap them.",
        )
        low, high = np.clip(given.T, lower, upper)
        # Categories have no order, so no range of their codes is a better start than another.
        low, high = np.where(self.categorical, lower, low), np.where(self.categorical, upper, high)
        centre = np.clip(np.zeros(self.count) if self.x0 is None else self.x0, low, high)
        _refuse(
            self.free & (abs(centre) >= _HUGE),
            f"variable {{}} starts beyond {_HUGE:g}: rescale its x0, bounds or domain.",
        )
        radius = np.where(has_size(centre), abs(centre), 1.0)
        unsized = self.free & ((low <= -_HUGE) | (high >= _HUGE))
        low = np.where(unsized, np.maximum(low, centre - radius), low)
        high = np.where(unsized, np.minimum(high, centre + radius), high)
        if self.x0 is not None:
            low, high = np.minimum(low, self.x0), np.maximum(high, self.x0)
        low = np.where(self.integer, np.floor(low), low)
        high = np.where(self.integer, np.ceil(high), high)
        _refuse(
            self.free & (low == high),
            "domain[{}] has no width inside the bounds: widen it, or give equal bounds to hold "
            "the variable fixed.",
        )
        _refuse(
            self.free & ~has_size(high - low),
            f"variable {{}} starts in a box narrower than {1 / _HUGE:g}: rescale it.",
        )
        return np.column_stack((low, high))


def _refuse(wrong: Mask, message: str) -> None:
    if wrong.any():
        raise ValueError(message.format(wrong.argmax()))


def _count(x0: Floats | None, *per_variable: Any) -> int:
    if x0 is not None:
        return len(x0)
    return next((len(rows) for rows in per_variable if len(rows) > 1), 1)


def _read_x0(x0: ArrayLike) -> Floats:
    point = np.atleast_1d(real_array("x0", x0))
    if point.ndim != 1 or not point.size:
        raise ValueError(f"x0 must be one number for each variable, not of shape {point.shape}.")
    _refuse(~np.isfinite(point), "x0[{}] is not finite: give a number to start from.")
    return point


def _mask(name: str, mask: ArrayLike | None) -> Mask:
    values = np.atleast_1d(real_array(name, False if mask is None else mask))
    if values.ndim != 1 or not values.size or not np.isin(values, (0, 1)).all():
        raise ValueError(f"{name} must be True or False for each variable, not {mask!r:.80}.")
    return values.astype(bool)
