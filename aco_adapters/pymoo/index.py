"""Finds the individuals behind the best results, for the extra outputs that a problem may set."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from pymoo.core.individual import Individual
from pymoo.core.problem import Problem

from aco_adapters.core.engine import Engine
from aco_adapters.core.evaluations import Evaluations
from aco_adapters.core.ledger import row_keys
from aco_adapters.core.types import Floats
from aco_adapters.pymoo import individuals
from aco_adapters.pymoo.encoding import Encoding

_SLACK = 1.3  # It is pruned once it holds this many times the individuals that are needed.


class Index(NamedTuple):
    """A view of an algorithm. Its only state is `kept`, which the algorithm stores.

    Attributes:
        kept: Individuals by point and values, or with `noisy` by point alone.
    """

    kept: dict[bytes, Individual]
    engine: Engine
    problem: Problem
    encoding: Encoding
    by_cv: bool

    def enter(self, points: Floats, fun: Floats, told: Sequence[Individual], shown: int) -> None:
        """Keep those of a tell that may become the result, which has `shown` members now."""
        if self.engine.noisy:
            self._enter_latest(points, told)
            return
        for key, individual in zip(_keys(points, fun), told, strict=True):
            # Of two with one key the less violated stays, as in the record.
            held = self.kept.setdefault(key, individual)
            if held is not individual and (individual.cv < held.cv or np.isnan(held.cv)):
                self.kept[key] = individual
        leaders = self.engine.leaders
        if leaders is not None and len(self.kept) > _SLACK * (len(leaders) + shown):
            self._keep_only(self._keys_of(leaders.join(self.engine.reported())))

    def behind(self, results: Evaluations) -> list[Individual]:
        """One individual for each row."""
        kept = self.kept
        if self.engine.noisy:  # No call has returned the estimate.
            (key,) = row_keys(self.engine.variables.expand(results.x))
            estimate = self._rebuilt(results)
            estimate.data = dict(kept[key].data) if key in kept else {}
            return [estimate.set("fun_error", self.engine.record.error)]
        return [
            kept[key] if key in kept else self._rebuilt(results.take([row]))
            for row, key in enumerate(self._keys_of(results))
        ]

    def _enter_latest(self, points: Floats, told: Sequence[Individual]) -> None:
        """The last sound call at each point that may yet lead."""
        for key, individual in zip(row_keys(points), told, strict=True):
            if key not in self.kept or np.isfinite(individual.F).all():
                self.kept[key] = individual
        expand, contenders = self.engine.variables.expand, self.engine.record.contenders()
        self._keep_only([row_keys(expand(x[None]))[0] for x in contenders])

    def _keep_only(self, keys: list[bytes]) -> None:
        for key in self.kept.keys() - keys:
            del self.kept[key]

    def _rebuilt(self, result: Evaluations) -> Individual:
        """For an estimate; and a paper's own result may be a point whose individual was let go."""
        (x,) = self.encoding.decode(self.engine.variables.expand(result.x))
        outputs = result.fun[0], result.constraints[0]
        return individuals.evaluated(self.problem, x, *outputs, self.by_cv)

    def _keys_of(self, results: Evaluations) -> list[bytes]:
        return _keys(self.engine.variables.expand(results.x), results.fun)


def _keys(points: Floats, fun: Floats) -> list[bytes]:
    """The values are part of a key, as a random objective may answer one point in two ways."""
    return row_keys(np.column_stack((points, fun)))
