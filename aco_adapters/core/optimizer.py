"""The ask/tell contract that every algorithm keeps."""

import copy
import warnings
from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, Any, ClassVar, Never, Self

import numpy as np
from numpy.typing import ArrayLike

from aco_adapters.core import checks, guards, parameters, pickling
from aco_adapters.core.engine import Engine
from aco_adapters.core.evaluations import Evaluations
from aco_adapters.core.hooks import Hooks, Remarks
from aco_adapters.core.record import Best, BestRecord, Record
from aco_adapters.core.traits import Traits
from aco_adapters.core.types import BoxLike, Floats, Proposal, Seed
from aco_adapters.core.variables import Variables


class Optimizer(ABC):
    """An ask/tell minimiser. A subclass fills in `start`, `propose` and `learn`.

    Args:
        bounds: One (low, high) pair for each variable. Nothing outside is ever asked for. A side
            may be None or infinite, and equal sides hold a variable fixed.
        domain: The box where the search starts, which may miss the optimum. By default the bounds
            where they are finite, else `x0` plus and minus its own size (1 where it is zero).
        x0: The first point to ask for.
        integrality: True for each variable that takes whole numbers.
        categorical: True for each variable that is an integer code without an order.
        tol: The spread of the search, relative to each variable's scale, below which it has
            converged. With 0 it goes on for as long as it finds new points.
        rng: A seed or a `numpy.random.Generator`.

    Attributes:
        space: For subclasses: the variables that are free to move.
        rng: For subclasses: the generator to draw from.
        tol: The tolerance in force.
    """

    _traits = Traits()
    _layout: ClassVar[int] = 1  # the version of a subclass's attributes: see `pickling`

    _arguments: dict[str, Any]

    def __new__(cls, *positional: Any, **named: Any) -> Self:
        guards.refuse_objective(cls, cls._traits, positional)
        optimizer = super().__new__(cls)
        optimizer._arguments = parameters.by_name(cls, positional, named)
        return optimizer

    def __init__(
        self,
        bounds: BoxLike = None,
        *,
        domain: BoxLike = None,
        x0: ArrayLike | None = None,
        integrality: ArrayLike | None = None,
        categorical: ArrayLike | None = None,
        tol: float | None = None,
        rng: Seed = None,
        **unknown: Never,
    ) -> None:
        if unknown:
            known = {*parameters.COMMON, *parameters.own_parameters(type(self))}
            parameters.refuse_unknown(type(self).__name__, unknown, known)
        variables = Variables(bounds, domain, x0, integrality, categorical)
        walls = variables.walls(confined=not self._traits.leaves_domain)
        self.space = walls.space
        if domain is None and (note := self._scale_note(variables)):
            warnings.warn(note, stacklevel=3)
        self.tol = self._traits.default_tol if tol is None else checks.number_in("tol", tol, 0)
        self.rng = checks.generator(rng)
        seed = int(rng) if isinstance(rng, int | np.integer) else None
        plain = variables.describe() | {"rng": seed}
        self._arguments |= {name: plain[name] for name in plain.keys() & self._arguments.keys()}
        self._engine = Engine(variables, walls, self._new_record())
        self._connect()

    # The hooks

    @abstractmethod
    def start(self) -> None:
        """Set up a search. Called before the first `propose` or `learn`, and at each restart."""

    @abstractmethod
    def propose(self) -> Proposal:
        """Return the next batch of points, (m, `space.dimension`), or that and m labels.

        The points are clipped and rounded for you, and known ones are answered from memory. With
        parallel workers this may be called several times before the next `learn`.
        """

    @abstractmethod
    def learn(self, batch: Evaluations) -> float:
        """Take in results, and return the search's spread, which is compared with `tol`.

        In a plain loop `batch` is the last proposal, whole and in order. In general it is any
        mix of recent proposals and of points from elsewhere. It is never empty.
        """

    # Ask and tell

    def ask(self, n: int | None = None) -> Floats:
        """Return points to evaluate, (m, d): the rest of the current batch, and at most `n`.

        It never blocks and never returns nothing. After convergence it starts a new search.
        """
        return self._engine.ask(n)

    def tell(self, X: ArrayLike, values: ArrayLike, constraints: ArrayLike | None = None) -> None:
        """Report results, for any points in any order, also ones that were never asked for.

        Args:
            X: The points, (m, d). One that lies outside the bounds, or is not whole where it
                must be, counts in `nfev` and is otherwise ignored.
            values: The objective's values, (m,). NaN marks a failed call.
            constraints: (m,) or (m, c), feasible where at most 0. Tell an equality h = 0 as two
                columns, h - eps and -h - eps.
        """
        self._engine.tell(X, values, constraints)

    @property
    def best(self) -> Best | None:
        """The best point so far, with `x`, `fun` and `violation`. None until something is told."""
        leader = self._engine.leaders
        if leader is None:
            return None
        x = self._engine.variables.expand(leader.x)[0]
        return Best(x, leader.fun.item(0), leader.violation.item(0), self._engine.record.error)

    @property
    def converged(self) -> bool:
        """Whether the search has narrowed below `tol`, stalled for long, or seen every point."""
        return self._engine.converged

    @property
    def nfev(self) -> int:
        """The number of results told."""
        return self._engine.nfev

    @property
    def nit(self) -> int:
        """The number of the algorithm's iterations, over all restarts."""
        return self._engine.nit

    # What the built-in algorithms may override

    def _new_record(self) -> Record:
        return BestRecord()

    def _patience(self) -> float:
        """How many calls without any progress end a search, as on a plateau or under noise."""
        return 1000 + 500 * self.space.dimension

    def _wants_restart(self) -> bool:
        """Whether to search again after convergence, where the user has not said."""
        return False

    def _remarks(self) -> Remarks:
        """What a host's message should add."""
        return Remarks()

    def _reported(self) -> Evaluations | None:
        """Those of the leaders that the user gets."""
        return self._engine.leaders

    def _scale_note(self, variables: Variables) -> str | None:
        """A warning, if taking `x0`'s entries for their variables' sizes may mislead the search."""
        return variables.noise_note()

    def _upgrade(self, layout: int) -> None:
        """Bring a loaded pickle's attributes from `layout` to the next, and lose no result."""
        raise pickling.Unreadable(pickling.OTHER_INTERNALS)

    # Copies

    def _connect(self) -> None:
        self._engine.hooks = Hooks(
            self, self._traits, self._patience, self._wants_restart, self._reported, self._remarks
        )

    def __getstate__(self) -> dict[str, Any]:
        return pickling.store(vars(self), self._layout)

    def __setstate__(self, state: dict[str, Any]) -> None:
        try:
            vars(self).update(pickling.load(type(self), state, self._layout))
            self._connect()
            for layout in range(state["layout"][1], self._layout):
                self._upgrade(layout)
        except pickling.Unreadable as cause:
            vars(self).clear()
            self._arguments = dict(state["arguments"])
            type(self).__init__(self, **state["arguments"])
            pickling.salvage(self._engine, state, cause)

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        twin = memo[id(self)] = object.__new__(type(self))
        vars(twin).update(copy.deepcopy(vars(self), memo))
        Optimizer._connect(twin)
        return twin

    if not TYPE_CHECKING:  # Type checkers would take any attribute for a valid one.

        def __getattr__(self, name: str) -> Any:
            raise guards.missing_attribute(type(self), self._traits, name)


# The adapters' two doors. They are no attributes, as a user's subclass may take any public name.


def engine_of(optimizer: Optimizer) -> Engine:
    """What an adapter needs of a running optimizer, beyond ask and tell."""
    return optimizer._engine  # noqa: SLF001


def traits_of(algorithm: type[Optimizer]) -> Traits:
    """What an adapter needs to know of a class."""
    return algorithm._traits  # noqa: SLF001
