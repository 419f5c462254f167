"""The estimator: its parameters, and the loop that plans a batch and has it fitted."""

import math
import warnings
from collections.abc import Callable
from typing import Any, ClassVar, Self

import numpy as np
from sklearn.model_selection import RandomizedSearchCV
from sklearn.utils import check_random_state

from aco_adapters.core.optimizer import Optimizer
from aco_adapters.core.parameters import COMMON
from aco_adapters.sklearn.batches import SameSplits, batch_size, expected_splits
from aco_adapters.sklearn.callbacks import task
from aco_adapters.sklearn.fits import BatchedSearchCV, Fits, mean_score
from aco_adapters.sklearn.space import SearchSpace
from aco_adapters.tuning.algorithm_choice import AlgorithmChoice, parameter_names
from aco_adapters.tuning.history import History
from aco_adapters.tuning.planner import Planner
from aco_adapters.tuning.trials import Running, State, Trial


class ACOSearchCV(BatchedSearchCV):
    """Tunes an estimator as `RandomizedSearchCV` does, but learns from the scores so far.

    It takes that class's arguments with their meanings, and has its attributes and methods. With
    several metrics, it follows the one that `refit` names.

    Args:
        algorithm: "forager", "araco", "raco", "acor", "acor_div", "gaco", "mcaco", or a subclass
            of `Optimizer`. By default Forager.
        **parameters: The algorithm's own, and `tol`. Forager's `thrifty` is on by default.
    """

    # scikit-learn checks the arguments against these.
    _parameter_constraints: ClassVar[dict[str, Any]] = {
        **RandomizedSearchCV._parameter_constraints,  # noqa: SLF001
        "algorithm": "no_validation",
    }

    def __init__(
        self,
        estimator: Any,
        param_distributions: Any,
        *,
        n_iter: int = 10,
        scoring: Any = None,
        n_jobs: int | None = None,
        refit: bool | str | Callable[..., Any] = True,
        cv: Any = None,
        verbose: int = 0,
        pre_dispatch: int | str = "2*n_jobs",
        random_state: int | np.random.RandomState | None = None,
        error_score: float | str = np.nan,
        return_train_score: bool = False,
        algorithm: str | type[Optimizer] | None = None,
        **parameters: Any,
    ) -> None:
        super().__init__(
            estimator=estimator,
            scoring=scoring,
            n_jobs=n_jobs,
            refit=refit,
            cv=cv,
            verbose=verbose,
            pre_dispatch=pre_dispatch,
            error_score=error_score,
            return_train_score=return_train_score,
        )
        self.param_distributions = param_distributions
        self.n_iter = n_iter
        self.random_state = random_state
        self.algorithm = algorithm
        self._keywords = parameters

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        """As any estimator's, with those of the algorithm's parameters that were given."""
        return {**super().get_params(deep), **self._keywords}

    def set_params(self, **params: Any) -> Self:
        """As any estimator's. It takes the algorithm's parameters too."""
        theirs = parameter_names(params.get("algorithm", self.algorithm)) | self._keywords.keys()
        theirs -= super().get_params(deep=False).keys()
        super().set_params(**{name: params[name] for name in params if name not in theirs})
        self._keywords = self._keywords | {name: params[name] for name in params if name in theirs}
        return self

    def _run_search(
        self, evaluate_candidates: Callable[..., dict[str, Any]], *, callback_ctx: Any = None
    ) -> None:
        algorithm = self._check_algorithm()
        if isinstance(self.scoring, list | tuple | dict):
            self._choose_metric(list(self.scoring))
        rng = check_random_state(self.random_state)
        seed = int(rng.randint(2**31 - 1))
        space, fits = SearchSpace(self.param_distributions, rng), Fits(self, evaluate_candidates)
        # Any other kind of `cv` gives the same splits each time.
        cv = SameSplits(self.cv) if hasattr(self.cv, "split") else None
        # Releases without callbacks set `n_splits_` only after the search.
        n_splits = expected_splits(self.cv) if callback_ctx is None else self.n_splits_

        def score(batch: list[dict[str, float]], parent: Any) -> list[float]:
            with task(parent, self, "batch", len(batch) * n_splits, in_turn=False) as context:
                options = {} if context is None else {"callback_ctx": context}
                found = fits.run([*map(space.candidate, batch)], cv=cv, **options)
            return [mean_score(own, self._choose_metric) for own in found]

        if space.size <= self.n_iter:
            self._warn_of_small_grid(int(space.size))
            with task(callback_ctx, self, "search", 1, in_turn=True) as context:
                score(list(space.whole_grid()), context)
        else:
            planner = Planner(History(1, evolving=False), algorithm, seed)
            size = batch_size(self.n_jobs, n_splits)
            n_batches = math.ceil(self.n_iter / size)
            with task(callback_ctx, self, "search", n_batches, in_turn=True) as context:
                for start in range(0, self.n_iter, size):
                    numbers = range(start, min(start + size, self.n_iter))
                    _run_batch(planner, space, numbers, lambda batch: score(batch, context))
        fits.finish()

    def _check_algorithm(self) -> AlgorithmChoice:
        for name in sorted(self._keywords.keys() & {*COMMON, "seed"} - {"tol"}):
            source = "random_state" if name in ("rng", "seed") else "param_distributions"
            raise TypeError(f"ACOSearchCV takes no {name!r}: use {source}.")
        own_names = super().get_params(deep=False)
        return AlgorithmChoice(
            "ACOSearchCV", self.algorithm, self._keywords, own_names, n_objectives=1
        )

    def _choose_metric(self, names: list[str]) -> str:
        if isinstance(self.refit, str) and self.refit in names:
            return self.refit
        if len(names) == 1:
            return names[0]
        raise ValueError(
            f"Which of the metrics {names} is the search to follow? Name it, as in "
            f"refit={names[0]!r}."
        )

    def _warn_of_small_grid(self, size: int) -> None:
        if size < self.n_iter:
            warnings.warn(
                f"The total space of parameters {size} is smaller than n_iter={self.n_iter}: "
                "each candidate is tried once.",
                stacklevel=5,
            )


def _run_batch(
    planner: Planner,
    space: SearchSpace,
    numbers: range,
    score: Callable[[list[dict[str, float]]], list[float]],
) -> None:
    history, batch = planner.history, []
    for number in numbers:
        batch.append(used := space.used(planner.plan(number, space.axes).numbers()))
        history.running[number] = Running(used, used)
    # A failed fit has all its parameters and is never retried: it is complete, with the value NaN.
    for number, used, mean in zip(numbers, batch, score(batch), strict=True):
        history.note(Trial(number, used, space.axes, State.COMPLETE, [-mean]))
