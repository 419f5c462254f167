"""The ways in which an ant leaves its site, and the pheromone that chooses among them.

Aidov and Dulikravich's ants choose among four directions, which serves two variables. Ours choose
among kinds of move. `_axis` and `_scatter` are their parts one and two (section 3.1); the others
use what the other nests have found.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from aco_adapters.algorithms.shared_nests import exchanges
from aco_adapters.algorithms.shared_nests.sites import Sites
from aco_adapters.core.space import Space
from aco_adapters.core.types import Floats, Indices, Mask

# A shorter step, as a share of its variable's range, is no leap from one valley to the next.
_SHORTEST_STRIDE = 0.01
_TRAILS, _STRIDES = 30, 20
_FEWEST_GATHERED = 6  # sites, whose mean an ant goes toward
# This share of the ants goes by the first pheromone, so that no way is ever forgotten.
_FIXED_SHARE = 0.25
# The number of ants over which pheromone evaporates.
_MEMORY = 600


class Trails:
    """The latest steps that led to a point which beat the one they left."""

    def __init__(self, space: Space) -> None:
        self.ends = self.steps = np.empty((0, space.dimension))
        self.strides = np.empty(0)  # the lengths of long steps in a single variable
        self._scale = space.scale

    def add(self, starts: Floats, ends: Floats) -> None:
        steps = ends - starts
        self.ends = np.concatenate((self.ends, ends))[-_TRAILS:]
        self.steps = np.concatenate((self.steps, steps))[-_TRAILS:]
        lengths = abs(steps[(steps != 0).sum(axis=1) == 1] / self._scale).sum(axis=1)
        self.strides = np.concatenate((self.strides, lengths[lengths > _SHORTEST_STRIDE]))[
            -_STRIDES:
        ]


@dataclass(slots=True)
class _Ants:
    """The ants that make one kind of move, and what they can see."""

    x: Floats
    homes: Indices
    variants: Indices
    sites: Sites
    trails: Trails
    space: Space
    scale: Floats
    rng: np.random.Generator

    def __len__(self) -> int:
        return len(self.homes)

    def factors(self, low: float, high: float) -> Floats:
        return self.rng.uniform(low, high, (len(self), 1))

    def picks(self, among: int) -> Indices:
        return (among * self.rng.random(len(self))).astype(np.intp)

    def some_variables(self) -> Mask:
        """From one variable to all, with the count's logarithm about even."""
        draws = self.rng.random(self.x.shape)
        share = self.space.dimension ** self.factors(-1, 0)
        chosen: Mask = draws <= np.maximum(share, draws.min(axis=1, keepdims=True))
        return chosen

    def redraw(self, points: Floats, which: Mask) -> Floats:
        """`points`, with another category than the site's in `which`, and the site's elsewhere."""
        space = self.space
        ahead = 1 + np.floor(self.rng.random(points.shape) * space.scale)
        others = space.domain_lower + (self.x - space.domain_lower + ahead) % (space.scale + 1)
        return np.where(space.categorical, np.where(which, others, self.x), points)

    def step(self, steps: Floats) -> Floats:
        """Codes cannot be added, so a step only changes a category now and then."""
        points: Floats = self.x + steps
        if self.space.categorical.any():
            return self.redraw(points, (steps != 0) & (self.rng.random(steps.shape) < 0.2))
        return points

    def step_in_one_variable(self, radii: Floats) -> Floats:
        space, ants, variables = self.space, np.arange(len(self)), self.picks(self.space.dimension)
        values = self.x[ants, variables]
        lengths = np.maximum(radii * self.scale[variables], space.integer[variables])
        up = (self.rng.random(len(self)) < 0.5) | (values <= space.lower[variables])
        up &= values < space.upper[variables]
        points = self.x.copy()
        points[ants, variables] += np.where(up, lengths, -lengths)
        return self.redraw(points, points != self.x) if space.categorical.any() else points


def _axis(ants: _Ants) -> Floats:
    """Along one axis. Each variant's radii are a fifth of the one before."""
    return ants.step_in_one_variable(0.2 ** (ants.variants + ants.rng.random(len(ants))))


def _scatter(ants: _Ants) -> Floats:
    """In a random direction, in some or all variables. The variants differ in radius."""
    radii = 0.5 * 0.15 ** (ants.variants[:, None] + ants.factors(0, 1))
    moving = ants.some_variables() | (ants.factors(0, 1) < 0.5)
    return ants.step(radii * ants.scale * ants.rng.standard_normal(ants.x.shape) * moving)


def _along(ants: _Ants) -> Floats:
    """On the line through a near nest, or in variant 1 a far one. It fills and extends fronts."""
    sites = ants.sites
    reach = np.where(ants.variants == 0, 3, max(sites.n_nests / 2, 4))
    others = sites.points.x[sites.near(ants.homes, reach, ants.rng)]
    shares = ants.factors(-1, 1)
    shares[(ants.homes[:, None] == sites.anchors).any(axis=1) & (shares[:, 0] < 0)] *= 2
    return ants.step(shares * (others - ants.x))


def _difference(ants: _Ants) -> Floats:
    """By the difference of two near sites, of any two, or of any two in some variables."""
    sites, rng, variants = ants.sites, ants.rng, ants.variants
    first, second = sites.near(np.tile(ants.homes, 2), 6, rng).reshape(2, -1)
    first = np.where(variants == 1, sites.any(len(ants), rng), first)
    second = np.where((variants > 0) | (first == second), sites.any(len(ants), rng), second)
    # A whole difference leads from one valley's floor to another's.
    partial = ants.some_variables() * np.where(ants.factors(0, 1) < 0.5, 1.0, 0.5)
    shares = np.where(variants[:, None] == 2, partial, ants.factors(0.2, 0.9))
    return ants.step(shares * (sites.points.x[first] - sites.points.x[second]))


def _borrow(ants: _Ants) -> Floats:
    """Take some variables from another site."""
    sites, rng = ants.sites, ants.rng
    near = rng.random(len(ants)) < 0.5
    others = np.where(near, sites.near(ants.homes, 10, rng), sites.any(len(ants), rng))
    taken = rng.random(ants.x.shape) < ants.factors(0.1, 0.9)
    return np.where(taken, sites.points.x[others], ants.x)


def _follow(ants: _Ants) -> Floats:
    """Take the values that a few trails led to, which adds up the gains of separate ants."""
    trails, rng = ants.trails, ants.rng
    chosen = rng.integers(len(trails.ends), size=(4, len(ants)))
    changed = trails.steps[chosen] != 0
    few = changed.sum(axis=2, keepdims=True) <= max(1, ants.space.dimension // 4)
    taken = changed & (few | (rng.random(changed.shape) < 0.3))
    taken[1:] &= rng.random((3, len(ants), 1)) < 0.6
    points = ants.x
    for mask, ends in zip(taken, trails.ends[chosen], strict=True):
        points = np.where(mask, ends, points)
    return points


def _repeat(ants: _Ants) -> Floats:
    """In a trail's direction."""
    steps = ants.trails.steps
    return ants.step(steps[ants.picks(len(steps))] * ants.factors(0.3, 1.5))


def _stride(ants: _Ants) -> Floats:
    """Along any axis, as far as a trail went along one: valleys are often evenly spaced."""
    strides = ants.trails.strides
    return ants.step_in_one_variable(strides[ants.picks(len(strides))])


def _inward(ants: _Ants) -> Floats:
    """Away from all the walls that the site touches: clipping can trap every nest in a corner."""
    inward = 1.0 * (ants.x <= ants.space.lower) - (ants.x >= ants.space.upper)
    return ants.step(inward * ants.scale * 0.01 ** ants.factors(0, 1))


def _gather(ants: _Ants) -> Floats:
    """Toward the nests' mean, in some variables.

    With many objectives few points dominate any other, so no one nest is a model to follow. Their
    mean still tells what the variables should be that only set the distance from the front.
    """
    sites = ants.sites
    mean = sites.points.x[: max(sites.n_nests, _FEWEST_GATHERED)].mean(axis=0)
    moving = ants.rng.random(ants.x.shape) < ants.factors(0.2, 1)
    return ants.step(ants.factors(0.3, 1) * (mean - ants.x) * moving)


# Each move, with its variants' first pheromone.
_MOVES: dict[Callable[[_Ants], Floats], tuple[float, ...]] = {
    _axis: (1.5, 1.0, 0.5, 0.3, 0.2),
    _scatter: (0.7, 0.5, 0.3),
    _along: (1.0, 1.0),
    _difference: (1.0, 1.0, 1.0),
    _borrow: (1.5,),
    _follow: (1.5,),
    _repeat: (1.0,),
    _stride: (1.0,),
    _inward: (0.5,),
    _gather: (6.0,),
}
# A way is one variant of one move. After these come `mending`'s way, and those of `exchanges`.
_MOVE_OF_WAY = [move for move, variants in _MOVES.items() for _ in variants]
_FIRST_PHEROMONE = np.concatenate([*_MOVES.values(), (2.0,), exchanges.FIRST_PHEROMONE])
_FIRST_WAYS = np.cumsum([0, *map(len, _MOVES.values())])
FAR_ALONG_AN_AXIS = _MOVE_OF_WAY.index(_axis)
MENDING = len(_MOVE_OF_WAY)
_N_WAYS = len(_FIRST_PHEROMONE)


class Wheel:
    """Section 3.2's roulette wheel. A way's pheromone is what its recent ants gained, on average.

    The paper multiplies by fixed factors after a success or a failure. On a front nearly any small
    step is a success, so we weigh them by the volume that they add.
    """

    def __init__(self) -> None:
        self._gained = np.zeros(_N_WAYS)
        self._sent = np.zeros(_N_WAYS)

    def add_missing_ways(self) -> None:
        """For a wheel of release 0.1.0, which had neither `_gather` nor the exchanges."""
        places = [MENDING - 1] + [MENDING] * len(exchanges.FIRST_PHEROMONE)
        self._gained, self._sent = (np.insert(one, places, 0) for one in (self._gained, self._sent))

    def spin(
        self,
        count: int,
        sites: Sites,
        trails: Trails,
        can_mend: bool,
        choices: float,
        rng: np.random.Generator,
    ) -> Indices:
        """A way for each ant, ascending. `choices` is the share of variables with few values."""
        closed = [] if len(trails.strides) else [_stride]
        closed += [] if len(trails.ends) else [_follow, _repeat]
        closed += [_gather] if sites.neighbours is None else []  # On a line, dominance suffices.
        is_open = np.full(_N_WAYS, choices)
        is_open[: MENDING + 1] = [*(move not in closed for move in _MOVE_OF_WAY), can_mend]
        prior: Floats = _FIRST_PHEROMONE * is_open
        usual = self._gained.sum() / (self._sent.sum() + 1e-9) + 1e-9
        pheromone = prior * (self._gained + 3 * usual) / (self._sent + 3)
        shares = (1 - _FIXED_SHARE) * pheromone / pheromone.sum()
        shares += _FIXED_SHARE * prior / prior.sum()
        wheel = shares.cumsum()
        return np.searchsorted(wheel, np.sort(wheel[-1] * rng.random(count)))

    def deposit(self, ways: Indices, gains: Floats, calls: int) -> None:
        """Record what these ants gained. Pheromone evaporates faster while `calls` are few."""
        merit = np.sqrt(gains)
        if merit.any():  # Gains shrink all through a run, so each batch is its own yardstick.
            merit *= np.sqrt((merit > 0).mean()) / merit[merit > 0].mean()
        kept = np.exp(-len(ways) / min(_MEMORY, 50 + calls / 2))
        self._gained = kept * self._gained + np.bincount(ways, merit, _N_WAYS)
        self._sent = kept * self._sent + np.bincount(ways, None, _N_WAYS)


def walk(
    space: Space,
    sites: Sites,
    trails: Trails,
    homes: Indices,
    ways: Indices,
    rng: np.random.Generator,
) -> Floats:
    """Where ants from `homes` arrive by `ways`, which must be in ascending order."""
    starts = sites.points.x[homes]
    # As in `Space.relative`, a variable's unit grows with its distance from the starting box.
    astray = np.maximum(space.domain_lower - starts, starts - space.domain_upper).max(axis=0)
    scale = space.scale + np.maximum(astray, 0.0)
    points = np.empty_like(starts)
    edges = np.searchsorted(ways, _FIRST_WAYS).tolist()
    for move, first_way, begin, end in zip(_MOVES, _FIRST_WAYS, edges, edges[1:], strict=False):
        if begin < end:
            part = slice(begin, end)
            seen = sites, trails, space, scale, rng
            points[part] = move(_Ants(starts[part], homes[part], ways[part] - first_way, *seen))
    points = space.repair(points)
    stuck = np.flatnonzero((points == starts).all(axis=1))
    if len(stuck):  # A wall or rounding undid their step, so they take one along an axis.
        ants = _Ants(starts[stuck], homes[stuck], stuck % 3, sites, trails, space, scale, rng)
        points[stuck] = space.repair(_axis(ants))
    return points
