"""The one pymoo algorithm, which drives any ask/tell optimizer."""

import copy
import math
import os
import time
from collections.abc import Sequence, Sized
from functools import cache, cached_property
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from pymoo.core.individual import Individual
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.util.display.multi import MultiObjectiveOutput
from pymoo.util.display.single import SingleObjectiveOutput

from aco_adapters.core import guards
from aco_adapters.core.optimizer import Optimizer, traits_of
from aco_adapters.core.pickling import refuse_newer
from aco_adapters.core.types import Floats
from aco_adapters.pymoo import arguments, individuals, repairs, warn
from aco_adapters.pymoo.encoding import Encoding, encoding_for
from aco_adapters.pymoo.index import Index
from aco_adapters.pymoo.resumable import Resumable
from aco_adapters.pymoo.termination import UntilConverged, most_calls
from aco_adapters.runs.checkpoint import read_path

# A pickle is the attributes and this number. They are pymoo's objects, plain data, NumPy's arrays,
# `UntilConverged` and the optimizer, which has a format of its own.
FORMAT = 1
_FEWEST_SAMPLES = 20
_MADE_ANEW = ("_encoding", "_journal")


class AntAlgorithm(Resumable):
    """An ask/tell optimizer as a pymoo algorithm. One generation is one `ask` and its `tell`.

    Args:
        sampling: Points to start from: an array, a `Population`, whose evaluated members cost no
            calls, or a pymoo `Sampling`.
        repair: A pymoo `Repair`, applied to every point before it is evaluated.
        checkpoint: A file that records each evaluation. The same call continues from it.
        **keywords: Those of pymoo's `Algorithm`, such as `termination`, `seed` and `callback`,
            and those of the ask/tell class, except `bounds` and `rng`.
    """

    def __init__(
        self,
        *positional: Any,
        sampling: Any = None,
        repair: Any = None,
        checkpoint: str | os.PathLike[str] | None = None,
        **keywords: Any,
    ) -> None:
        arguments.refuse_positional(self._optimizer_class, positional)
        # A user's optimizer may have a parameter of one of these names, which then is its own.
        named = {"sampling": sampling, "repair": repair, "checkpoint": checkpoint}
        keywords |= {name: value for name, value in named.items() if value is not None}
        host, self._parameters = arguments.split(self._optimizer_class, keywords)
        self.sampling, self.repair, self.checkpoint = (host.pop(name, None) for name in named)
        several = traits_of(self._optimizer_class).n_objectives > 1
        host.setdefault("output", MultiObjectiveOutput() if several else SingleObjectiveOutput())
        super().__init__(**host)

    def setup(self, problem: Problem, progress: bool = False, **keywords: Any) -> Self:
        """Prepare to solve `problem`. It takes the constructor's keywords, and overrides them."""
        host, own = arguments.split(self._optimizer_class, keywords)
        arguments.check_ready(self._optimizer_class.__name__, self)
        arguments.check_objectives(self._optimizer_class, problem)
        self._parameters = self._parameters | own
        host = {name: value for name, value in host.items() if value is not None}
        if self.termination is None:
            host.setdefault("termination", UntilConverged())
        host.setdefault("verbose", self.verbose)
        self.seed = arguments.plain_seed(host.pop("seed", self.seed))
        path = read_path(host.get("checkpoint", self.checkpoint))
        with self._resuming(path, problem):
            super().setup(problem, progress=progress, **host)
        return self

    def has_next(self) -> bool:
        """Whether to go on. pymoo itself would pay for one more generation to find out."""
        termination = self.termination
        if not super().has_next() or termination.force_termination:
            return False
        if termination.perc or self.problem is None:
            return True
        # A new termination has not looked at the run yet.
        return self.evaluator.n_eval < most_calls(termination) and not self._engine.exhausted

    def advance(self, infills: Any = None, **keywords: Any) -> Any:
        """Take in evaluated individuals. Return the result if the run is over, else `opt`."""
        infills = self._with_recorded(infills)
        if isinstance(infills, Sized) and not len(infills) and not self._engine.leaders:
            return self.opt  # A generation needs an optimum.
        outcome = super().advance(infills, **keywords)
        if self.termination.force_termination and not self.termination.has_terminated():
            self.termination.update(self)  # A callback has ended the run.
            self.finalize()
            return self.result()
        return outcome

    def result(self) -> Any:
        """pymoo's result, with the algorithm's remarks as its `message`."""
        result, engine, remarks = super().result(), self._engine, self._engine.remarks()
        why = (engine.shortfall or remarks.why_it_ended) if engine.converged else ""
        result.message = f"{why} {remarks.on_the_objective}".strip() or None
        return result

    # pymoo's hooks

    def _setup(self, problem: Problem, **keywords: Any) -> None:
        self.__dict__.pop("_encoding", None)
        self._optimizer = self._new_optimizer(problem, self.seed)
        # Sampling and repair draw from a stream of their own, so the seed means what `rng` does.
        self.random_state = np.random.default_rng(self.seed).spawn(1)[0]
        self.start_time = time.time()
        self._index: dict[bytes, Individual] = {}
        self._held = Population.empty()  # asked for, but beyond the budget
        self._told: list[Individual] = []  # the last generation, without its failed calls
        self._last_generation = 0
        if self.sampling is not None:
            self._warm_start()
        self._free_calls = self._optimizer.nfev

    def _initialize_infill(self) -> Population:
        return self._infill()

    def _initialize_advance(self, infills: Any = None, **keywords: Any) -> None:
        self._advance(infills)

    def _infill(self) -> Population:
        # A pickle made in a callback is from before pymoo counted that generation.
        self.n_iter: int = max(self.n_iter, self._last_generation + 1)
        if len(self._held):
            batch = self._held
        elif self.repair is None:
            batch = self._ask()
        else:
            batch = repairs.next_batch(self._engine, self._encoding, self._ask_and_repair)
            if not len(batch):
                self.termination.terminate()
        left = most_calls(self.termination) - self.evaluator.n_eval
        count = math.ceil(left) if 0 < left < len(batch) else len(batch)
        self._held = batch[count:]
        return batch[:count]

    def _advance(self, infills: Any = None, **keywords: Any) -> None:
        if infills is None:
            raise TypeError("tell needs the evaluated individuals: algorithm.tell(infills=pop).")
        self._tell([infills] if isinstance(infills, Individual) else list(infills))
        self._last_generation = self.n_iter
        # Calls that went through another evaluator count too, or `n_eval` would never be reached.
        self.evaluator.n_eval = max(self.evaluator.n_eval, self._optimizer.nfev - self._free_calls)
        if self._engine.exhausted:
            self.termination.terminate()

    def _set_optimum(self) -> None:
        best = self._engine.reported()
        if best is None:
            raise ValueError(
                "No point told so far lies inside the problem's bounds, with whole numbers where "
                "they are due. Tell at least one that does."
            )
        chosen = self._indexed.behind(best)
        taken = set(map(id, chosen))
        failed = ~np.isfinite(best.fun) if best.fun.ndim > 1 else np.isnan(best.fun)
        if failed.any() or np.isinf(best.violation).any():
            chosen = [individuals.as_infeasible(chosen[0])]
        self.opt = individuals.population(chosen)
        # pymoo's users expect the best in `pop`, as its own algorithms keep it there.
        others = [individual for individual in self._told if id(individual) not in taken]
        self.pop = individuals.population(chosen + others)

    def _finalize(self) -> None:
        engine = self._engine
        said = engine.ever_converged and not engine.traits.leaves_domain
        if not said and (note := engine.wall_note()):
            warn.warn(note)
        if (leaders := engine.leaders) is not None:
            best = self._indexed.behind(leaders.take([0]))[0]
            warn.about_missing_outputs(best)
            if not leaders.violation[0]:
                warn.about_an_unseen_violation(best)

    # Translation

    @cached_property
    def _encoding(self) -> Encoding:
        return encoding_for(self.problem)

    @property
    def _indexed(self) -> Index:
        return Index(self._index, self._engine, self.problem, self._encoding, self._by_cv)

    def _new_optimizer(self, problem: Problem, rng: Any) -> Optimizer:
        return arguments.optimizer_for(self._optimizer_class, problem, self._parameters, rng)

    def _ask(self) -> Population:
        return individuals.unevaluated(self._encoding.decode(self._optimizer.ask()))

    def _ask_and_repair(self) -> Population:
        batch = self._ask()
        return self.repair(self.problem, batch, algorithm=self, random_state=self.random_state)

    def _warm_start(self) -> None:
        start = self.sampling
        if callable(start):
            count = max(_FEWEST_SAMPLES, 2 * len(self._encoding.bounds))
            start = start(self.problem, count, algorithm=self, random_state=self.random_state)
        known: list[Individual] = []
        if isinstance(start, Population):
            wanted = set(self.evaluator.evaluate_values_of)
            trusted = self.evaluator.skip_already_evaluated
            free = np.array([trusted and wanted <= one.evaluated for one in start], dtype=bool)
            known, start = list(start[free]), [one.X for one in start[~free]]
        self._engine.enqueue("sampling", self._encoding.encode("sampling", start))
        self._tell(known)
        if self._engine.leaders is not None:  # The run may need no generation at all.
            self._set_optimum()

    def _tell(self, told: Sequence[Individual]) -> None:
        self._told = []
        if not told:
            return
        points = self._encoding.encode("X", [individual.X for individual in told])
        fun, constraints = self._read_outputs(told)
        calls_before = self._optimizer.nfev
        self._optimizer.tell(points, fun, constraints)
        self._told = [told[row] for row in np.flatnonzero(~np.isnan(fun).any(axis=1)).tolist()]
        self._indexed.enter(points, fun, told, 0 if self.opt is None else len(self.opt))
        leaders = self._engine.leaders
        if leaders and calls_before < warn.CALLS_BEFORE_A_WARNING <= self._optimizer.nfev:
            warn.about_missing_outputs(self._indexed.behind(leaders.take([0]))[0])

    def _read_outputs(self, told: Sequence[Individual]) -> tuple[Floats, Floats]:
        outputs = individuals.read_outputs(self.problem, told, self._by_cv)
        if not (self._by_cv or self._optimizer.nfev) and individuals.sets_cv(told):
            self._by_cv = True
            return self._read_outputs(told)
        return outputs

    # Copies

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        twin = memo[id(self)] = object.__new__(type(self))
        # A copy of the problem would lose its pool or Dask client, or fail on joblib's runner.
        shared = [self.problem, vars(self).get("_encoding")]
        # Starting points may hold a `Choice`'s options, and a copy of one is another option.
        shared += [self._parameters.get("x0"), None if callable(self.sampling) else self.sampling]
        memo.update((id(part), part) for part in shared if id(part) not in memo)
        if "_index" in vars(self):  # Large, and `save_history` copies every generation.
            memo[id(self._index)] = dict(self._index)
        state = {name: value for name, value in vars(self).items() if name != "_journal"}
        twin.__dict__.update(copy.deepcopy(state, memo))
        return twin

    def __reduce__(self) -> tuple[Any, ...]:
        state = {name: value for name, value in vars(self).items() if name not in _MADE_ANEW}
        # A class that `as_algorithm` made has no name to import it by.
        cls = self._optimizer_class if "_made" in vars(type(self)) else type(self)
        return _blank, (cls,), {"format": FORMAT, "attributes": state}

    def __setstate__(self, state: dict[str, Any]) -> None:
        refuse_newer("This pickled algorithm", state["format"], FORMAT)
        self.__dict__.update(state["attributes"])

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            raise guards.missing_attribute(
                self._optimizer_class, traits_of(self._optimizer_class), name
            )


@cache
def as_algorithm(algorithm: type[Optimizer]) -> type[AntAlgorithm]:
    """Make a pymoo algorithm class from an ask/tell class.

    Args:
        algorithm: A subclass of `Optimizer`: the class, not an instance.

    Returns:
        A subclass of pymoo's `Algorithm`, which takes the keywords of `algorithm`, those of
        pymoo's algorithms, `sampling`, `repair` and `checkpoint`.
    """
    if not (isinstance(algorithm, type) and issubclass(algorithm, Optimizer)):
        raise TypeError(
            "as_algorithm takes a subclass of aco_adapters.Optimizer, such as aco_adapters.ARACO, "
            f"not {algorithm!r}. The classes in aco_adapters.pymoo are ready for pymoo as they are."
        )
    name = algorithm.__name__
    doc = (AntAlgorithm.__doc__ or "").replace("An ask/tell optimizer", f"`{name}`")
    members = {"_optimizer_class": algorithm, "_made": True, "__doc__": doc}
    return type(name, (AntAlgorithm,), members | {"__module__": __package__})


def _blank(cls: type) -> Any:
    """An empty algorithm to unpickle into. Stored pickles name this function."""
    return object.__new__(as_algorithm(cls) if issubclass(cls, Optimizer) else cls)
