"""Units for a front of any number of objectives, and a well spread choice of its points."""

import numpy as np

from aco_adapters.core.pareto import tame
from aco_adapters.core.types import Floats, Indices

# A point is a weak optimum if another is nearly as good everywhere, and far better somewhere: it
# gains less than this for each unit that it loses. Such points must not set the units.
TRADE_OFF = 0.01
# No loss counts for more units than this. Or a front that is still flat in one objective would take
# every point that widens it for a weak optimum, and stay flat.
_DEAREST = 5.0
# The first guess at the units ignores this share of the front, in each objective.
_OUTLIERS = 0.25
_MOST_SUSPECTS = 64  # of an objective's worst points, tested at a time
# This share of a point's lag behind a chosen one is taken off their distance, so it comes later.
_LAG_WEIGHT = 0.5


class Frame:
    """Normalised objectives, in which the front, but for its weak optima, runs from 0 to 1.

    Args:
        front: Finite, undominated values.
        others: Values that give the units where the front has no extent.

    Attributes:
        utopia: The best value of each objective.
        lengths: From there to the worst.
    """

    def __init__(self, front: Floats, others: Floats | None = None) -> None:
        front = tame(front)
        self.utopia: Floats = front.min(axis=0)
        excess = front - self.utopia
        self.lengths: Floats = np.ones(front.shape[1])
        if others is not None and len(others := others[np.isfinite(others).all(axis=1)]):
            self._adopt(np.median(abs(tame(others) - self.utopia), axis=0))
        self._adopt(excess.max(axis=0))
        if len(front) > front.shape[1]:
            rank = int((1 - _OUTLIERS) * len(front))
            self._adopt(np.partition(excess, rank, axis=0)[rank])
            for _ in range(2):
                self._adopt(excess[_worst_proper(self.normalise(front))].max(axis=0))

    def normalise(self, fun: Floats) -> Floats:
        with np.errstate(over="ignore"):
            return tame((tame(fun) - self.utopia) / self.lengths)

    def _adopt(self, lengths: Floats) -> None:
        # Objectives that differ only by rounding do not conflict.
        self.lengths = np.where(lengths > 1e-14 * abs(self.utopia), lengths, self.lengths)


def anchors(mu: Floats) -> Indices:
    """For each objective the best point, at a fair price in the others."""
    rows: Indices = _priced(mu).argmin(axis=0)
    return rows


def well_spread(front: Floats, count: int) -> Indices:
    """At most `count` rows: each objective's best, then always the farthest from those chosen."""
    if len(front) <= count:
        return np.arange(len(front))
    mu = Frame(front).normalise(front)
    total = mu.sum(axis=1, keepdims=True)
    best = np.where(front == front.min(axis=0), total, np.inf).argmin(axis=0)
    rows = [*dict.fromkeys(best.tolist())]
    # Beyond the frame all is equally far, or weak optima would take the places.
    places = np.minimum(mu, 1.0)
    lags = _LAG_WEIGHT * places.sum(axis=1) / np.sqrt(front.shape[1])
    # One product of these gives the squared distances, which rounding must not make negative.
    squares, ones = (places * places).sum(axis=1), np.ones(len(front))
    left = np.column_stack((-2 * places, squares + 1e-13, ones))
    right = np.vstack((places.T, ones, squares))
    distances = np.full(len(front), np.inf)
    for done in range(count):
        if done == len(rows):
            rows.append(int((distances - lags).argmax()))
        row = rows[done]
        np.minimum(distances, np.sqrt(left[row] @ right) + lags[row], out=distances)
        distances[row] = -np.inf
    return np.sort(rows)


def _priced(mu: Floats) -> Floats:
    priced: Floats = mu + TRADE_OFF * np.minimum(mu, _DEAREST).sum(axis=1, keepdims=True)
    return priced


def _worst_proper(mu: Floats) -> Indices:
    """For each objective, the worst point that is no weak optimum."""
    priced = np.ascontiguousarray(_priced(mu).T)
    total, rows = priced.sum(axis=0), []
    for ranked in np.argsort(-mu.T, axis=1):
        begin = 0
        while True:  # At the latest, the point with the least total is none.
            some = ranked[begin : begin + min(2 + 2 * begin, _MOST_SUSPECTS)]
            beaten = (priced[:, None] <= priced[:, some, None]).all(axis=0)
            weak = (beaten & (total < total[some, None])).any(axis=1)
            if not weak.all():
                break
            begin += len(some)
        rows.append(some[weak.argmin()])
    return np.array(rows)
