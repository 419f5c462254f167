"""A forecast of how far a point's values lie from the best of every objective.

With many objectives each one swings widely along the front, which drowns what they share: how far
behind the front a point lies. The distance to the best values swings far less, so a process of its
own learns it from few results.
"""

import numpy as np

from aco_adapters.core.types import Floats
from aco_adapters.models.gaussian_process import GaussianProcess

_USUAL = 0.95  # An objective's unit is this quantile of its excess over the best value...
_LEAST_UNIT = 0.01  # ...or this share of the largest, where most results are alike.
_NEAR = 0.05  # added to a distance before its logarithm is taken
_DECISIVE = 3  # the power of the two forecasts' squared errors that weighs them


class Remoteness:
    """Stretches the objectives' own forecasts to the distance that is expected of a point.

    Args:
        process: Whose settings live on.
        z: The known points, scaled.
        excess: By how much their values exceed each objective's best. Failures count as the worst.
        guesses: That excess as the objectives' processes forecast it from the other points.
        n_steps: Of fitting.
    """

    def __init__(
        self, process: GaussianProcess, z: Floats, excess: Floats, guesses: Floats, n_steps: int
    ) -> None:
        units = np.maximum(np.quantile(excess, _USUAL, axis=0), _LEAST_UNIT * excess.max(axis=0))
        self._units = np.where(units > 1e-100, units, 1.0)
        known = self._log_distance(excess)
        self._level, self._size = known.mean(), known.std() + 1e-9
        self._model = process.fit(z, z[:0], (known - self._level) / self._size, n_steps)
        # Where the objectives are easy to forecast, they know the distance better.
        ours = np.sum((self._size * self._model.misses()) ** 2)
        theirs = np.sum((known - self._log_distance(guesses)) ** 2)
        self._trust = 1 / (1 + (ours / (theirs + 1e-30)) ** _DECISIVE)

    def corrected(self, z: Floats, excess: Floats, optimism: Floats) -> Floats:
        """The `excess` that is hoped for at `z`. `optimism` is in standard deviations."""
        mean, deviation = self._model.screen(z)
        hoped = np.exp(self._level + self._size * (mean - optimism * deviation)) - _NEAR
        stretch = np.maximum(hoped, 1e-3) / (self._distance(excess) + 1e-3)
        return np.where(excess > 0, excess * stretch**self._trust, excess)

    def _distance(self, excess: Floats) -> Floats:
        shares = np.clip(excess / self._units, 0, 1e50)
        distance: Floats = np.linalg.norm(shares, axis=1, keepdims=True)
        return distance

    def _log_distance(self, excess: Floats) -> Floats:
        return np.log(self._distance(excess) + _NEAR)
