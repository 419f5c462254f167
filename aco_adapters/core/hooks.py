"""An algorithm as the engine sees it, and the checks on what its hooks return."""

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, Protocol

import numpy as np

from aco_adapters.core.evaluations import Evaluations
from aco_adapters.core.extremes import greatest
from aco_adapters.core.traits import Traits
from aco_adapters.core.types import Floats, Proposal


class Algorithm(Protocol):
    """The public hooks of `Optimizer`, and what they work with."""

    tol: float
    rng: np.random.Generator

    def start(self) -> None: ...
    def propose(self) -> Proposal: ...
    def learn(self, batch: Evaluations) -> float: ...


class Remarks(NamedTuple):
    """An algorithm's sentences for the user, or empty ones."""

    why_it_ended: str = ""
    on_the_objective: str = ""


class Hooks(NamedTuple):
    """The algorithm's side of an engine. `Optimizer` says what each means."""

    algorithm: Algorithm
    traits: Traits
    patience: Callable[[], float]
    wants_restart: Callable[[], bool]
    reported: Callable[[], Evaluations | None]
    remarks: Callable[[], Remarks]

    @property
    def name(self) -> str:
        return type(self.algorithm).__name__

    def propose(self, dimension: int) -> tuple[Floats, Sequence[Any]]:
        """The next points, and a label for each."""
        proposal = self.algorithm.propose()
        proposed, labels = proposal if isinstance(proposal, tuple) else (proposal, None)
        points = np.asarray(proposed, dtype=float)
        if points.shape[1:] != (dimension,) or not points.size or math.isnan(greatest(points)):
            raise ValueError(
                f"{self.name}.propose must return an (m, {dimension}) array without NaN, and m at "
                f"least 1, not {proposed!r:.80}."
            )
        return points, range(len(points)) if labels is None else labels

    def learn(self, batch: Evaluations) -> float:
        """The search's spread after it."""
        spread = self.algorithm.learn(batch)
        if spread is None:
            raise TypeError(f"{self.name}.learn must return the spread, or math.inf.")
        return spread
