"""ParetoForager as an `Optimizer`: its parameters, and the geometry and model of its search."""

from dataclasses import replace
from typing import Unpack

from aco_adapters.algorithms.mcaco_nnc.line import Line
from aco_adapters.algorithms.pareto_forager.rays import Rays
from aco_adapters.algorithms.shared_nests.forecast import Effort
from aco_adapters.algorithms.shared_nests.optimizer import NestsOptimizer, Search
from aco_adapters.algorithms.shared_nests.search import SharedSearch
from aco_adapters.algorithms.shared_nests.shape import Shape
from aco_adapters.core import checks
from aco_adapters.core.traits import MOST_OBJECTIVES, Traits
from aco_adapters.core.types import BoxLike, CommonArguments

_EFFORT = Effort(calls=2500, ideas_per_ant=64, most_ideas=600, own_kernels=True)
_MOST_FORECASTS = 2400  # of one batch, one for each idea and objective
_MOST_MODELLED = 10_000  # values: the calls times the objectives


class ParetoForager(NestsOptimizer):
    """Our own ant colony for two to ten objectives. It finds a well spread Pareto front.

    Tell it values of shape (m, `n_objectives`), and read `front.x` and `front.fun` in place of
    `best`. It can leave its domain, as far as the bounds allow.

    Args:
        bounds: As for `Optimizer`, like `domain`, `x0`, `integrality`, `categorical` and `rng`.
            `tol` is the growth in the front's normalised hypervolume, over 1,000 calls and 500
            more for each variable, below which the search has converged.
        n_objectives: From 2 to 10. pymoo and Optuna take it from the problem or the study.
        n_points: The most points that `front` holds, with the best for each objective.
        n_ants: How many points one `ask` gives. By default it grows from 4 to 200 with the calls
            told. Set it to the number of parallel workers, or a multiple.
    """

    _traits = Traits(
        n_objectives=2, most_objectives=MOST_OBJECTIVES, default_tol=1e-4, batch_parameter="n_ants"
    )
    _most_kept = 600  # With many objectives, keeping them takes much of the time.

    def __init__(
        self,
        bounds: BoxLike = None,
        *,
        n_objectives: int = 2,
        n_points: int = 100,
        n_ants: int | None = None,
        **common: Unpack[CommonArguments],
    ) -> None:
        count = checks.whole_number("n_objectives", n_objectives)
        if not self._traits.takes(count):
            mend = "Use Forager." if count == 1 else "Combine some, or make them constraints."
            raise ValueError(
                f"ParetoForager takes 2 to {MOST_OBJECTIVES} objectives, and n_objectives is "
                f"{count}. {mend}"
            )
        self._traits = replace(self._traits, n_objectives=count)
        super().__init__(bounds, n_points=n_points, n_ants=n_ants, **common)

    @property
    def _shape(self) -> type[Shape]:
        return Line if self._traits.n_objectives == 2 else Rays

    def _new_search(self) -> Search:
        count = self._traits.n_objectives
        ideas = min(_EFFORT.most_ideas, _MOST_FORECASTS // count)
        calls = min(_EFFORT.calls, _MOST_MODELLED // count)
        record, effort = self._new_record(), replace(_EFFORT, calls=calls, most_ideas=ideas)
        return SharedSearch(self.space, record, self._shape, effort, self._n_points, self._n_ants)
