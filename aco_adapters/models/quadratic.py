"""The response surface: a quadratic model of the objective and the constraints.

The idea is that of Hansen's lq-CMA-ES.
"""

import copy
import math
from functools import cache
from typing import Protocol

import numpy as np
from scipy.linalg import blas, lapack

from aco_adapters.core.extremes import greatest
from aco_adapters.core.types import Floats, Indices

# A fit's cost grows with the sixth power of the number of variables.
MOST_MODELLED = 24


class Frame(Protocol):
    """Coordinates in which the points that matter are spread like standard normal draws."""

    def whiten(self, points: Floats) -> Floats: ...
    def place(self, z: Floats) -> Floats: ...


@cache
def _pairs(d: int) -> tuple[Indices, Indices]:
    first, second = np.triu_indices(d)
    return first, second


def _terms(z: Floats) -> Floats:
    """One column a point: 1, the coordinates, their squared length, and their products."""
    n, d = z.shape
    first, second = _pairs(d)
    terms = np.empty((d + 2 + len(first), n))
    terms[0] = 1
    terms[1 : d + 1] = z.T
    columns = terms[1 : d + 1]
    terms[d + 1] = np.einsum("ij,ij->i", z, z)
    np.multiply(columns.take(first, 0), columns.take(second, 0), out=terms[d + 2 :])
    return terms


class Surface:
    """A least-squares fit in a frame's whitened coordinates, where near points count most.

    Only the products are damped, so what the points leave open stays as the frame has it: round.
    """

    def __init__(self, frame: Frame, z: Floats, values: Floats) -> None:
        self._frame = copy.copy(frame)
        d = z.shape[1]
        terms = _terms(z)
        weights = 1 / np.sqrt(1 + (terms[d + 1] / d) ** 3)
        weights /= greatest(weights)
        terms *= weights
        self._level = values.min(axis=0)
        normal = blas.dsyrk(1.0, terms.T, trans=1)
        diagonal = normal.reshape(-1, order="F")[:: len(normal) + 1]
        diagonal *= 1 + 1e-13
        products = diagonal[d + 2 :]
        products += 1e-5 * (products.sum() / len(products))
        right = terms @ ((values - self._level) * weights[:, None])
        _, self._coefficients, failed = lapack.dposv(normal, right, overwrite_a=True)
        self.usable = not failed and math.isfinite(self._coefficients.sum())

    def predict(self, points: Floats) -> Floats:
        """The objective, then the constraints, for each point."""
        values: Floats = _terms(self._frame.whiten(points)).T @ self._coefficients + self._level
        return values

    def lowest(self, near: Floats) -> tuple[Floats, Floats, Floats]:
        """The objective's low point within reach of `near`, and its curvatures and their axes."""
        at = self._frame.whiten(near[None])[0]
        d = len(at)
        if at @ at > 4 * d:  # The frame has left that point behind.
            at = np.zeros(d)
        coefficients = self._coefficients[:, 0]
        hessian = np.zeros((d, d))
        hessian[_pairs(d)] = coefficients[d + 2 :]
        hessian.flat[:: d + 1] += coefficients[d + 1]
        hessian = hessian + hessian.T
        curvatures, directions, _ = lapack.dsyev(hessian)
        slopes = (coefficients[1 : d + 1] + hessian @ at) @ directions
        reach = 1.5 * math.sqrt(d)
        # Along a flat or falling axis, the step goes downhill to the end of its reach.
        curvatures = np.maximum(abs(curvatures), abs(slopes) / reach) + 1e-300
        step = directions @ (slopes / curvatures)
        step *= reach / max(math.sqrt(step @ step), reach)
        return self._frame.place(at - step), curvatures, directions
