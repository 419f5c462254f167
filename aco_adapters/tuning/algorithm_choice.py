"""Which algorithm the user asked for, checked before any trial is spent."""

from collections.abc import Iterable
from itertools import groupby
from typing import Any

from aco_adapters.algorithms.acor.optimizer import ACOR
from aco_adapters.algorithms.acor_div.optimizer import ACORDiv
from aco_adapters.algorithms.araco import ARACO, RACO
from aco_adapters.algorithms.forager import Forager
from aco_adapters.algorithms.gaco.optimizer import GACO
from aco_adapters.algorithms.mcaco.optimizer import MCACO
from aco_adapters.algorithms.mcaco_nnc import MCACONNC
from aco_adapters.algorithms.pareto_forager import ParetoForager
from aco_adapters.core import checks, guards, parameters
from aco_adapters.core.optimizer import Optimizer, engine_of, traits_of
from aco_adapters.core.traits import MOST_OBJECTIVES

BY_NAME: dict[str, type[Optimizer]] = {
    guards.scipy_name(one): one for one in (Forager, ARACO, RACO, ACOR, ACORDiv, GACO, MCACO)
} | {"mcaco_nnc": MCACONNC, "pareto_forager": ParetoForager}
# By number of objectives.
_DEFAULTS: dict[int, type[Optimizer]] = {1: Forager, 2: MCACONNC}
_DEFAULTS |= dict.fromkeys(range(3, MOST_OBJECTIVES + 1), ParetoForager)


class AlgorithmChoice:
    """An algorithm with its parameters. Without one, the number of objectives decides.

    Its errors advise only what the owner would accept, as far as that is known by then.

    Args:
        owner: The name of the class that the user gave them to, for messages.
        algorithm: A name, a class or None.
        keywords: The algorithm's parameters.
        own_names: The owner's other parameters, to suggest for a mistyped one.
        n_objectives: Their number, if the owner knows it already.
    """

    def __init__(
        self,
        owner: str,
        algorithm: object,
        keywords: dict[str, Any],
        own_names: Iterable[str] = (),
        n_objectives: int | None = None,
    ) -> None:
        self._owner, self._keywords = owner, keywords
        self._chosen = _look_up(algorithm, n_objectives)
        if "n_objectives" in keywords:
            raise TypeError(f"{owner} takes no 'n_objectives': it counts them itself.")
        if n_objectives:
            self._refuse_unfit(n_objectives)
        known = parameter_names(self._chosen or _DEFAULTS.get(n_objectives or 0))
        self._refuse_anothers(owner, known, n_objectives)
        parameters.refuse_unknown(owner, keywords, {*known, *own_names})
        self._checked: set[int] = set()
        if n_objectives:
            self.check(n_objectives)
        elif self._chosen:
            self.check(traits_of(self._chosen).n_objectives)

    def check(self, n_objectives: int) -> None:
        """Raise if the algorithm cannot search with this many objectives."""
        if n_objectives in self._checked:
            return
        self._refuse_unfit(n_objectives)
        if not self._chosen:
            default = _DEFAULTS[n_objectives]
            who = f"With {n_objectives} objective(s) {self._owner} uses {default.__name__}, which"
            self._refuse_anothers(who, parameter_names(default), n_objectives)
        self.build(n_objectives, {"bounds": [(0.0, 1.0)], "rng": 0})
        self._checked.add(n_objectives)

    def build(self, n_objectives: int, arguments: dict[str, Any]) -> Optimizer:
        algorithm = self._chosen or _DEFAULTS[n_objectives]
        # A trial costs far more than any thought that we can give it.
        thrifty = issubclass(algorithm, Forager) and "thrifty" in parameters.own_parameters(
            algorithm
        )
        usual: dict[str, Any] = {"thrifty": True} if thrifty else {}
        usual |= traits_of(algorithm).arguments_for(n_objectives)
        return algorithm(**arguments | usual | self._keywords)

    def batch_warning(self, optimizer: Optimizer, n_trials: int) -> str | None:
        """What to say if the algorithm learns too seldom for a study of this size."""
        engine = engine_of(optimizer)
        size, default = len(engine.ledger.queue) + 1, _DEFAULTS[engine.traits.n_objectives]
        if size < max(n_trials, 100) or (self._chosen in (None, default) and not self._keywords):
            return None
        parameter = engine.traits.batch_parameter
        mend = f"lower {parameter}, or " if parameter else ""
        return (
            f"{type(optimizer).__name__} spends {size} trials on one iteration, and learns nothing "
            f"until it ends. Unless the search will have thousands of trials, {mend}use "
            f"{self._owner}() with its defaults, which runs {default.__name__}."
        )

    def _refuse_unfit(self, n_objectives: int) -> None:
        if not self._chosen or (traits := traits_of(self._chosen)).takes(n_objectives):
            return
        default = _DEFAULTS[n_objectives]
        spare = self._keywords.keys() - parameter_names(default)
        also = f" and leave out {_listed(spare, 'and')}" if spare else ""
        raise ValueError(
            f"{self._chosen.__name__} takes {traits.objectives_taken} objective(s), and this "
            f"search has {n_objectives}. Name no algorithm{also}, and {self._owner} uses "
            f"{default.__name__}."
        )

    def _refuse_anothers(self, who: str, known: set[str], n_objectives: int | None) -> None:
        """Raise for a parameter that other algorithms have, and say which would take them all."""
        given = self._keywords.keys() & set().union(*map(parameter_names, BY_NAME))
        if not (spare := given - known):
            return
        name, fit = min(spare), _names_for(n_objectives)
        if owners := [one for one in fit if given <= parameter_names(one)]:
            advice = f"It goes with algorithm={_alternatives(owners, n_objectives)}."
        else:
            lacking = {name} if all(name not in parameter_names(one) for one in fit) else given
            scope = f" for {n_objectives} objective(s)" if n_objectives else ""
            advice = (
                f"No algorithm{scope} takes {_listed(lacking, 'with')}: "
                f"leave out {_listed(spare, 'and')}."
            )
        raise TypeError(f"{who} has no parameter {name!r}. {advice}")


def parameter_names(algorithm: object) -> set[str]:
    """The keywords that go with a name or a class. With anything else, the defaults' keywords."""
    chosen = BY_NAME.get(algorithm) if isinstance(algorithm, str) else algorithm
    possible = [chosen] if isinstance(chosen, type) else set(_DEFAULTS.values())
    names = {name for one in possible for name in parameters.own_parameters(one)}
    return {"tol", *names} - {"n_objectives"}


def _names_for(n_objectives: int | None) -> list[str]:
    return [
        name
        for name, algorithm in BY_NAME.items()
        if not n_objectives or traits_of(algorithm).takes(n_objectives)
    ]


def _alternatives(names: list[str], n_objectives: int | None) -> str:
    """While the number of objectives is unknown, with the number that each of them takes."""
    if n_objectives:
        return " or ".join(map(repr, names))
    groups = groupby(names, lambda name: traits_of(BY_NAME[name]).objectives_taken)
    return ", or ".join(
        f"{' or '.join(map(repr, group))} for {taken} objective(s)" for taken, group in groups
    )


def _listed(names: Iterable[str], word: str) -> str:
    return f" {word} ".join(map(repr, sorted(names)))


def _look_up(algorithm: object, n_objectives: int | None) -> type[Optimizer] | None:
    if algorithm is None or (isinstance(algorithm, type) and issubclass(algorithm, Optimizer)):
        return algorithm
    if not isinstance(algorithm, str):
        raise TypeError(
            "algorithm must be a name such as 'araco', or an ask/tell class such as "
            f"aco_adapters.ARACO (not SciPy's araco or pymoo's ARACO), not {algorithm!r:.80}."
        )
    if algorithm not in BY_NAME:
        advice = checks.suggestion(algorithm.lower(), _names_for(n_objectives))
        raise ValueError(f"There is no algorithm {algorithm!r}. {advice}")
    return BY_NAME[algorithm]
