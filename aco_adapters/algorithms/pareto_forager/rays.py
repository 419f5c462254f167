"""The shape of a front of three or more objectives, felt out by rays from a point behind it.

NNC's normals rise from the plane through the anchors, and with three objectives or more they miss
parts of the front. Rays from a point that the whole front dominates meet all of it, whatever its
form. Each is a sub-problem: which point covers most of it? And as the dominated volume is the mean
of the covered lengths to the power m, the same rays measure what a new point adds.
"""

from collections.abc import Iterator
from functools import cache

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri

from aco_adapters.algorithms.pareto_forager.frame import Frame, anchors, well_spread
from aco_adapters.algorithms.shared_nests.shape import LEAST_CHANCE
from aco_adapters.algorithms.shared_nests.sites import Sites
from aco_adapters.core.evaluations import Evaluations
from aco_adapters.core.types import Floats, Indices

_RAYS = 512
# Where the rays start, in every normalised objective. The farther out, the more the front's edges
# count; below 1 only its middle does. No one place suits all fronts, so the batches take turns.
_ORIGINS = (1.1, 1.6, 0.7, 2.2, 1.3)
_MARGIN = 0.1
_DEEPEST = -20.0  # Values below are cut off, so that a length's tenth power stays finite.
_BLOCK = 128  # points at a time, which fit the processor's cache
_GROWTH_TURNS = 8

_Singles = NDArray[np.float32]


class Rays(Frame):
    """A `Shape`. Its nests are the anchors, and the points that cover most of some ray."""

    def __init__(self, front: Floats, others: Floats, turn: int) -> None:
        super().__init__(front, others)
        self._aim(turn)
        self._reach, winners = self._cover(front)
        self._winners: Indices = winners[np.sort(np.unique(winners, return_index=True)[1])]

    def gains(self, fun: Floats) -> Floats:
        gains = np.empty(len(fun))
        for begin in range(0, len(fun), _BLOCK):
            part = slice(begin, begin + _BLOCK)
            gains[part] = self._added(self._covered(fun[part]), self._reach)
        return gains

    def sites(
        self, leaders: Evaluations, runners_up: Evaluations | None, count: int, finds: Floats
    ) -> Sites:
        mu = np.minimum(self.normalise(leaders.fun), 1 + _MARGIN)
        best = np.unique(anchors(self.normalise(leaders.fun)))
        # While the front is short, all of it is worth leaving from.
        rows = [*dict.fromkeys([*best.tolist(), *self._winners.tolist(), *range(len(mu))])]
        rows = rows[: min(max(len(self._winners), _RAYS // 25) + len(best), count, _RAYS)]
        mu, ends = mu[rows], np.arange(len(best))
        heirs = _squares(np.clip(self.normalise(finds), 0, 1 + _MARGIN), mu).argmin(axis=1)
        apart = _squares(mu, mu)
        np.fill_diagonal(apart, -np.inf)
        nests = leaders.take(rows)
        return Sites(nests.join(runners_up), len(rows), ends, ends, heirs, apart.argsort(axis=1))

    def pick(self, fun: Floats, chance: Floats, groups: Indices, awaited: Floats) -> Indices:
        """Each ant counts on those before it, and so the batch spreads over the front."""
        reach = np.maximum(self._reach, self._cover(awaited)[0])
        best = np.empty(len(groups), dtype=np.intp)
        for ant, (rows, covered) in enumerate(
            zip(groups, self._by_group(fun, groups), strict=True)
        ):
            chances = chance[rows]
            scores = self._added(covered, reach) * chances * (chances > LEAST_CHANCE)
            if not scores.any():  # Then the one that lags least.
                lag = np.maximum((reach - covered).min(axis=1), 0)
                scores = np.where(chances > 0, -(lag + 0.01) / (chances + 1e-3), -np.inf)
            row = scores.argmax()
            best[ant] = rows[row]
            reach += np.float32(chances[row]) * np.maximum(covered[row] - reach, 0)
        return best

    @staticmethod
    def thin(front: Floats, count: int) -> Indices:
        return well_spread(front, count)

    @staticmethod
    def growth(earlier: Floats, front: Floats) -> float:
        rays, shares = Rays(front, earlier, 0), []
        for turn in range(_GROWTH_TURNS):
            rays._aim(turn)
            old, new = (rays._volume(values) for values in (earlier, front))
            shares.append(1 - old / new)
        return max(float(np.mean(shares)), 0.0)

    def _aim(self, turn: int) -> None:
        """Directions that are even over the sphere's positive part, and new at each turn."""
        numbers = np.arange(_RAYS) + _RAYS * (turn % 100_003)
        shares = (0.5 + np.outer(_strides(len(self.utopia)), numbers)) % 1
        directions = ndtri(0.5 + 0.4999 * shares) + 1e-4
        self._slowness = (np.linalg.norm(directions, axis=0) / directions).astype(np.float32)
        self._origin = _ORIGINS[int(len(_ORIGINS) * (turn * _strides(1)[0] % 1))]

    def _covered(self, fun: Floats) -> _Singles:
        """(points, rays): how much of each ray each point dominates."""
        depths = self._origin - np.maximum(self.normalise(fun), _DEEPEST)
        # A point beyond the frame may extend the front, so it is drawn in to count a little.
        depths = np.where(depths > _MARGIN, depths, _MARGIN**2 / (_MARGIN + abs(_MARGIN - depths)))
        columns = depths.T.astype(np.float32)[:, :, None]
        covered: _Singles = columns[0] * self._slowness[0]
        for column, slowness in zip(columns[1:], self._slowness[1:], strict=True):
            np.minimum(covered, column * slowness, out=covered)
        return covered

    def _by_group(self, fun: Floats, groups: Indices) -> Iterator[_Singles]:
        """`_covered` of each group of rows. Small groups are worked out together."""
        step = max(_BLOCK // groups.shape[1], 1)
        for begin in range(0, len(groups), step):
            rows = groups[begin : begin + step]
            yield from self._covered(fun[rows.ravel()]).reshape(*rows.shape, _RAYS)

    def _cover(self, fun: Floats) -> tuple[_Singles, Indices]:
        """For each ray, the most that any point covers, and that point's row."""
        reach, winners = np.zeros(_RAYS, dtype=np.float32), np.zeros(_RAYS, dtype=np.intp)
        for begin in range(0, len(fun), _BLOCK):
            covered = self._covered(fun[begin : begin + _BLOCK])
            most = covered.max(axis=0)
            farther = most > reach
            reach[farther] = most[farther]
            winners[farther] = begin + covered[:, farther].argmax(axis=0)
        return reach, winners

    def _added(self, covered: _Singles, reach: _Singles) -> Floats:
        """The volume that each point adds, but for a constant factor."""
        points, rays = np.divmod(np.flatnonzero(covered > reach), _RAYS)
        far, near = covered[points, rays].astype(float), reach[rays].astype(float)
        power = len(self.utopia)
        return np.bincount(points, far**power - near**power, len(covered)) / _RAYS

    def _volume(self, fun: Floats) -> float:
        return float(np.mean(self._cover(fun)[0].astype(float) ** len(self.utopia)))


@cache
def _strides(count: int) -> Floats:
    """Irrational steps whose multiples fill a unit cube evenly: the golden ratio, generalised."""
    root = 2.0
    for _ in range(40):
        root = (1 + root) ** (1 / (count + 1))
    return root ** -np.arange(1.0, count + 1)


def _squares(first: Floats, second: Floats) -> Floats:
    """Squared distances, but for a constant in each row."""
    squares: Floats = (second * second).sum(axis=1) - 2 * first @ second.T
    return squares
