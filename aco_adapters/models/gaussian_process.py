"""A small Gaussian process that learns its length scales a step at a time.

The formulas are those of Rasmussen and Williams, "Gaussian Processes for Machine Learning".
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import blas, lapack

from aco_adapters.core.types import Floats, Mask

# The prior: the usual sum of the relevances and the usual noise, and their logarithms' variances.
_RELEVANCE, _RELEVANCE_DOUBT = 0.8, 1.0
_NOISE, _NOISE_DOUBT = 0.02, 4.0
_SETTING_LIMITS = (math.log(1e-6), 3.0)  # The least noise keeps the factorisation safe.
_STEP_LIMITS = (0.03, 0.6)
# Farther than this many spreads, a point is simply far, and its square must not overflow.
_FAR = 1e3


class Surrogate:
    """Predicts several targets at once, with one Matern 5/2 kernel. Make one for each proposal.

    Args:
        x: The known points, (n, d), each ordered variable in units of its spread.
        pending: The points whose results are awaited, (k, d).
        targets: (n, t), each column with a spread near 1 and a prior mean of 0.
        categorical: The variables that are only ever compared for equality.
        settings: The logarithms of each variable's relevance, which is its inverse length scale
            squared, and last of the noise's variance.
    """

    def __init__(
        self, x: Floats, pending: Floats, targets: Floats, categorical: Mask, settings: Floats
    ) -> None:
        self._pending, self._categorical = pending, categorical
        self._relevance, self._noise = np.exp(settings[:-1]), math.exp(settings[-1])
        # A feature for each ordered variable, then for each code that some point holds.
        codes = np.sort(np.concatenate((x, pending))[:, categorical].T)
        first = np.diff(codes, prepend=-np.inf) > 0
        self._codes = codes[first]
        self._coded = np.flatnonzero(categorical)[np.nonzero(first)[0]]
        self._variable = np.concatenate((np.flatnonzero(~categorical), self._coded))
        self._known = self._features(x)
        covariance, self._slope = self._kernel(self._known, self._known)
        np.fill_diagonal(covariance, 1 + self._noise)
        factor, _ = lapack.dpotrf(covariance.T, lower=True, overwrite_a=True)
        self._whitener: Floats = lapack.dtrtri(factor, lower=True, overwrite_c=True)[0]
        self._white_targets = self._whitener @ targets
        self._amplitude = np.maximum((self._white_targets**2).mean(axis=0), 1e-4)

    def predict(self, x: Floats) -> tuple[Floats, Floats]:
        """The mean and standard deviation at each point (equations 2.25 and 2.26), both (m, t).

        Doubt near the pending points is as low as it will be once their results are in.
        """
        features = self._features(np.concatenate((self._pending, x)))
        white = self._kernel(features, self._known)[0] @ self._whitener.T
        count = len(self._pending)
        variance = 1 - np.einsum("ij,ij->i", white[count:], white[count:])
        if count:
            shared = self._kernel(features[:count], features)[0] - white[:count] @ white.T
            among = shared[:, :count] + (self._noise + 1e-4) * np.eye(count)
            shared = shared[:, count:]
            variance -= np.einsum("ij,ij->j", shared, np.linalg.solve(among, shared))
        deviation = np.sqrt(np.maximum(variance, 1e-10)[:, None] * self._amplitude)
        return white[count:] @ self._white_targets, deviation

    def screen(self, x: Floats) -> tuple[Floats, Floats]:
        """As `predict` with no pending points, for many points.

        Single precision takes a third of the time, and errs by about as much as the least noise.
        """
        features, known = (one.astype(np.float32) for one in (self._features(x), self._known))
        covariance = self._kernel(features, known)[0]
        white = blas.strmm(1.0, self._whitener, covariance.T, lower=True, overwrite_b=True).T
        variance = np.maximum(1 - np.einsum("ij,ij->i", white, white), 1e-7)
        mean = white @ self._white_targets.astype(np.float32)
        return mean.astype(float), np.sqrt(variance[:, None] * self._amplitude)

    def slopes(self, x: Floats) -> Floats:
        """(m, t, d): the mean's gradient at each point. It is 0 in the categorical variables."""
        features, ordered = self._features(x), ~self._categorical
        weights = self._whitener.T @ self._white_targets
        pulls = self._kernel(features, self._known)[1][:, None] * weights.T
        by_feature = pulls @ self._known - pulls.sum(axis=2, keepdims=True) * features[:, None]
        slopes = np.zeros((*pulls.shape[:2], len(ordered)))
        slopes[..., ordered] = by_feature[..., : ordered.sum()]
        slopes *= 2 * np.sqrt(self._relevance)
        return slopes

    def misses(self) -> Floats:
        """(n, t): each target less its forecast from the other points (equation 5.12)."""
        precisions = np.einsum("ij,ij->j", self._whitener, self._whitener)
        misses: Floats = self._whitener.T @ self._white_targets / precisions[:, None]
        return misses

    def gradient(self) -> Floats:
        """The log likelihood's gradient in the settings (equation 5.9), at the best amplitude."""
        weights = self._whitener.T @ (self._white_targets / np.sqrt(self._amplitude))
        pull = weights @ (weights.T / weights.shape[1]) - self._whitener.T @ self._whitener
        by_noise = self._noise * np.trace(pull) / 2
        pull *= self._slope
        features = self._known
        by_feature = pull.sum(axis=0) @ features**2 - (features * (pull @ features)).sum(axis=0)
        return np.append(-np.bincount(self._variable, by_feature), by_noise)

    def _features(self, x: Floats) -> Floats:
        """Coordinates whose squared distance is the sum of relevance times squared difference."""
        ordered = np.minimum(np.maximum(x[:, ~self._categorical], -_FAR), _FAR)
        features = np.concatenate((ordered, x[:, self._coded] == self._codes), axis=1)
        weighted: Floats = features * np.sqrt(self._relevance[self._variable])
        return weighted

    def _kernel(self, a: NDArray[Any], b: NDArray[Any]) -> tuple[Floats, Floats]:
        """The covariance (equation 4.17), and its rate of fall with the squared distance."""
        ordered = len(self._variable) - len(self._coded)
        # Counted apart, because a code that no point here holds has no feature.
        coded = 2 * float(self._relevance[self._categorical].sum())
        squares = a @ (-10 * b.T)
        squares += 5 * ((a[:, :ordered] ** 2).sum(axis=1, keepdims=True) + coded)
        squares += 5 * (b[:, :ordered] ** 2).sum(axis=1)
        distance = np.sqrt(np.abs(squares, out=squares))
        decay = np.exp(-np.minimum(distance, 50))
        distance += 1
        distance *= decay
        squares *= decay
        squares /= 3
        squares += distance
        distance *= 5 / 6
        return squares, distance


class GaussianProcess:
    """The settings of the kernel, which climb the posterior by one step with each fit.

    A full fit for each point would take a hundred times as long, and the data hardly change
    between points. The steps are Riedmiller and Braun's Rprop.
    """

    def __init__(self, categorical: Mask) -> None:
        self._categorical = categorical
        self._usual = np.full(len(categorical) + 1, math.log(_RELEVANCE / len(categorical)))
        self._usual[-1] = math.log(_NOISE)
        self._settings = self._usual.copy()
        self._steps = np.full_like(self._usual, 0.3)
        self._directions = np.zeros_like(self._usual)

    def fit(self, x: Floats, pending: Floats, targets: Floats, n_steps: int) -> Surrogate:
        """A model of the data, as `Surrogate` takes them."""
        model = Surrogate(x, pending, targets, self._categorical, self._settings)
        for step in range(n_steps):
            if step:
                model = Surrogate(x, pending, targets, self._categorical, self._settings)
            self._climb(model.gradient())
        return model

    def _climb(self, gradient: Floats) -> None:
        # The prior draws the relevances toward each other, and all together toward the usual.
        excess = self._settings - self._usual
        shared = excess[:-1].mean()
        gradient[:-1] -= (excess[:-1] - shared + shared / (len(excess) - 1)) / _RELEVANCE_DOUBT
        gradient[-1] -= excess[-1] / _NOISE_DOUBT
        directions = np.sign(gradient)
        self._steps *= np.where(directions == self._directions, 1.2, 0.6)
        self._steps = np.clip(self._steps, *_STEP_LIMITS)
        self._directions = directions
        self._settings = np.clip(self._settings + directions * self._steps, *_SETTING_LIMITS)
