"""What a trail has learnt of the objective's curvature."""

import math

import numpy as np

from aco_adapters.core.types import Floats

_MOST_REMEMBERED = 20  # moves
_DAMPING = 0.2  # Powell's: the least share of its curvature that a direction keeps in one update
_ALIGNED = 0.3  # the least cosine between a mending move and its change of slope that teaches
# Untried directions grow by this power of how much flatter the last move was than expected.
_STRETCH_POWER, _MOST_FLATTER = 0.6, 100


class Metric:
    """Axes along which the objective is expected to be a round bowl, z.z / 2.

    They are a factor of BFGS's inverse Hessian. Probes along them stay exact in narrow valleys,
    where probes along the variables do not.

    Attributes:
        axes: One direction a column.
        inverse: Their inverse.
        slopes: Along each axis, the objective's slope and each constraint's.
    """

    def __init__(self, scale: Floats) -> None:
        self.axes, self.inverse = np.diag(scale), np.diag(1 / scale)
        self.slopes = np.empty((len(scale), 0))
        self._tried = np.empty((len(scale), 0))  # an orthonormal basis of the recent moves

    def stretch(self, factor: float) -> None:
        self.axes = self.axes * factor
        self.inverse = self.inverse / factor
        self.slopes = self.slopes * factor

    def bend(self, moved: Floats, slopes: Floats, blend: Floats, mending: bool = False) -> None:
        """Learn from the new `slopes` after a move. `blend` sums their columns to a Lagrangian.

        A move that was mostly `mending` a violation says little of the ways along the constraints.
        """
        s, y = self.inverse @ moved, (slopes - self.slopes) @ blend
        self.slopes = slopes
        ss, sy = float(s @ s), float(s @ y)
        if not (1e-290 < ss < 1e290 and math.isfinite(sy)):
            return
        if mending and sy < _ALIGNED * math.sqrt(ss * (y @ y)):
            return
        if sy <= (_DAMPING * ss if len(blend) > 1 else 0):
            share = (1 - _DAMPING) * ss / (ss - sy)
            y, sy = share * y + (1 - share) * s, _DAMPING * ss
        # BFGS soon mends axes that are too long, and short ones slowly: so they only grow.
        if sy < ss and not mending:
            s, y = self._stretch_untried(min(ss / sy, _MOST_FLATTER) ** _STRETCH_POWER, s, y)
            ss = float(s @ s)
        self._remember(s, ss)
        v = s / (math.sqrt(ss) * math.sqrt(sy)) - y / sy
        self.axes += (self.axes @ s)[:, None] * v
        self.inverse -= s[:, None] * (v @ self.inverse * math.sqrt(sy / ss))
        self.slopes += v[:, None] * (s @ self.slopes)

    def _stretch_untried(self, factor: float, s: Floats, y: Floats) -> tuple[Floats, Floats]:
        """Stretch all directions but those of the recent moves, whose lengths are known.

        The idea is from Gill and Leonard's reduced-Hessian methods. Returns the move and the
        change of slope in the new axes.
        """
        tried = self._tried

        def stretched(columns: Floats, by: float) -> Floats:
            return by * columns + (1 - by) * (tried @ (tried.T @ columns))

        self.axes = stretched(self.axes.T, factor).T
        self.inverse = stretched(self.inverse, 1 / factor)
        self.slopes = stretched(self.slopes, factor)
        return stretched(s, 1 / factor), stretched(y, factor)

    def _remember(self, s: Floats, ss: float) -> None:
        fresh = s - self._tried @ (s @ self._tried)
        square = float(fresh @ fresh)
        full = self._tried.shape[1] >= min(len(s) - 1, _MOST_REMEMBERED)
        if full or square < 1e-4 * ss:
            self._tried, fresh, square = self._tried[:, :0], s, ss
        self._tried = np.concatenate((self._tried, (fresh / math.sqrt(square))[:, None]), axis=1)
