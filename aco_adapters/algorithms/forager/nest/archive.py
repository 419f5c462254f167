"""The archive of a nest: the evaluated points nearest to it, which its response surface fits."""

import numpy as np

from aco_adapters.algorithms.forager.nest.kernel import Kernel
from aco_adapters.core.evaluations import Evaluations, outputs
from aco_adapters.core.extremes import greatest
from aco_adapters.models.quadratic import Surface

_MOST_OF_GENERATIONS = 500  # points
_HUGE = 1e150  # a value whose square may overflow


class Archive:
    """Holds enough points for a quadratic that averages out roughness, and a few generations."""

    def __init__(self, dimension: int, n_ants: int) -> None:
        terms = (dimension + 1) * (dimension + 2) / 2
        self._capacity = int(max(2 * terms, min(4 * n_ants, _MOST_OF_GENERATIONS)))
        self._x = np.empty((0, dimension))
        self._values = np.empty((0, 0))

    @property
    def fullness(self) -> float:
        return len(self._x) / self._capacity

    def add(self, batch: Evaluations) -> None:
        x, values = batch.x, outputs(batch)
        if not greatest(abs(values)) < _HUGE:
            usable = (abs(values) < _HUGE).all(axis=1)
            x, values = x[usable], values[usable]
        # Without a fit in between, the oldest go.
        kept = 2 * self._capacity
        self._x = np.concatenate((x, self._x[:kept]))
        older = self._values[:kept].reshape(-1, values.shape[1])
        self._values = np.concatenate((values, older))

    def fit(self, kernel: Kernel) -> Surface | None:
        """A surface around the kernel, or None if the points do not determine one."""
        if len(self._x) < self._x.shape[1] + 3:
            return None
        z = kernel.whiten(self._x)
        if len(z) > self._capacity:
            nearest = np.einsum("ij,ij->i", z, z).argsort()[: self._capacity]
            self._x, self._values = self._x.take(nearest, 0), self._values.take(nearest, 0)
            z = z.take(nearest, 0)
        surface = Surface(kernel, z, self._values)
        return surface if surface.usable else None
