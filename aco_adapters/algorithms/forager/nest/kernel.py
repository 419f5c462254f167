"""The Gaussian that a nest draws its ants from, and how it learns from their ranking.

The rules are those of Hansen's CMA-ES, applied to the covariance's factor as in Beyer and
Sendhoff's MA-ES, so that no scale is too uneven.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack

from aco_adapters.core.types import Floats

# With more variables only each one's width is learnt, which keeps the time per call linear.
MOST_CORRELATED = 150


class _Rates(NamedTuple):
    pull: Floats  # each rank's share in the mean's step
    weights: Floats  # each rank's share in the new shape, then the shape path's
    mass: float  # how many ants the pull is worth
    size: float  # how fast the size path evaporates
    damping: float  # of changes in size
    path: float  # how fast the shape path evaporates


@lru_cache(maxsize=64)
def _rates(d: int, n_ants: int) -> _Rates:
    ranks = math.log((n_ants + 1) / 2) - np.log(np.arange(1, n_ants + 1))
    good, bad = np.maximum(ranks, 0), np.maximum(-ranks, 0)
    pull = good / good.sum()
    mass = 1 / float(pull @ pull)
    size = (mass + 2) / (d + mass + 3)
    damping = 1.2 * (1 + size + 2 * max(0, math.sqrt((mass - 1) / (d + 1)) - 1))
    haste = (d + 2) / 3 if d > MOST_CORRELATED else 1
    by_path = haste * 2 / ((d + 1.3) ** 2 + mass)
    by_rank = min(haste * 2 * (mass - 1.75 + 1 / mass) / ((d + 2) ** 2 + mass), 0.5)
    push = min(1 + by_path / by_rank, 1.5)
    weights = np.append(by_rank * (pull - push * bad / bad.sum()), by_path)
    return _Rates(pull, weights, mass, size, damping, (4 + mass / d) / (d + 4 + 2 * mass / d))


class Kernel:
    """Points are `mean + axes @ z`, for standard normal z. Diagonal axes are kept as a vector."""

    def __init__(self, mean: Floats, axes: Floats) -> None:
        self.mean = mean
        self._diagonal = len(mean) > MOST_CORRELATED
        if self._diagonal:
            self.axes = axes if axes.ndim == 1 else np.linalg.norm(axes, axis=1)
        else:
            self.axes = np.diag(axes) if axes.ndim == 1 else axes
        self._size_path, self._shape_path = np.zeros((2, len(mean)))
        self.collapsed = False  # whether it has become too flat for floats to learn with
        self._warmth = 0.0  # how much of its variance the size path has gathered
        self._measure()

    def place(self, z: Floats) -> Floats:
        return self.mean + (z * self.axes if self._diagonal else z @ self.axes.T)

    def whiten(self, points: Floats) -> Floats:
        """The inverse of `place`."""
        steps = (points - self.mean) / self.spread
        if self._diagonal:
            return steps
        z: Floats = lapack.dgetrs(*self._factors, steps.T)[0].T
        return z

    def adapt(self, ranked: Floats) -> None:
        """Learn from one generation's points, best first."""
        n_ants, d = ranked.shape
        rates = _rates(d, n_ants)
        z = self.whiten(ranked)
        lengths = np.sqrt(np.einsum("ij,ij->i", z, z)) + 1e-300
        if not math.isfinite(lengths.sum()):
            self.collapsed = True
            return
        # Far points that were not drawn here count with their direction only, and so do those
        # that push the kernel away.
        kept = np.minimum(lengths, math.sqrt(d) + 2 * d / (d + 2))
        kept[n_ants // 2 :] = math.sqrt(d)
        z *= (kept / lengths)[:, None]
        step = rates.pull @ z
        self.mean = self.place(step)

        fresh = rates.size * (2 - rates.size)
        self._size_path = (1 - rates.size) * self._size_path + math.sqrt(fresh * rates.mass) * step
        self._warmth += fresh * (1 - self._warmth)
        usual = math.sqrt(d * self._warmth) * (1 - 1 / (4 * d) + 1 / (21 * d * d))
        stride = math.sqrt(self._size_path @ self._size_path) / usual
        growth = math.exp(min(rates.size / rates.damping * (stride - 1), 1.0))
        self._shape_path = (1 - rates.path) * self._shape_path
        if stride < 1.4 + 2 / (d + 1):
            self._shape_path += math.sqrt(rates.path * (2 - rates.path) * rates.mass) * step

        rows, weights = np.concatenate((z, self._shape_path[None])), rates.weights
        if self._diagonal:
            self.axes = self.axes * (growth * np.exp(weights @ (rows * rows - 1) / 2))
        else:
            change = (self.axes @ rows.T * (growth / 2 * weights)) @ rows
            self.axes = growth * (1 - weights.sum() / 2) * self.axes + change
        self._measure()

    def bend(self, change: Floats) -> None:
        """Apply a symmetric matrix to the whitened coordinates."""
        self.axes = self.axes @ change
        self._measure()

    def stretch(self, factor: float) -> None:
        self.axes = self.axes * factor
        self._measure()

    def hold(self, narrowest: Floats, widest: Floats) -> None:
        """Keep each variable's spread between limits."""
        factors = np.minimum(np.maximum(self.spread, narrowest), widest) / self.spread
        if np.count_nonzero(factors != 1):
            self.axes = self.axes * (factors if self._diagonal else factors[:, None])
            self._measure()

    def _measure(self) -> None:
        if self._diagonal:
            self.spread: Floats = self.axes
        else:
            self.spread = np.sqrt(np.einsum("ij,ij->i", self.axes, self.axes))
            self._factors = lapack.dgetrf(self.axes / self.spread[:, None])[:2]
