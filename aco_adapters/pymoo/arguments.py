"""Checks keywords and problems. pymoo itself lets any keyword pass in silence."""

import inspect
from collections.abc import Mapping
from typing import Any

import numpy as np
from pymoo.constraints.adaptive import AdaptiveConstraintHandling
from pymoo.core.algorithm import Algorithm
from pymoo.core.problem import Problem

from aco_adapters.core import checks, guards, parameters
from aco_adapters.core.optimizer import Optimizer, engine_of, traits_of
from aco_adapters.core.traits import MOST_OBJECTIVES
from aco_adapters.pymoo.encoding import MixedEncoding, encoding_for
from aco_adapters.runs.checkpoint import read_path

_HOST = frozenset(inspect.signature(Algorithm.__init__).parameters) - {"self", "kwargs"}
_BUDGET = "Give the budget as the termination, such as ('n_eval', 2000) or ('n_gen', 50)."
_ADVICE = {
    "rng": "Use seed.",
    "random_state": "Use seed.",
    **dict.fromkeys(("workers", "asynchronous"), "Give the problem an elementwise_runner."),
    "progress": "Give it to minimize or setup.",
    **dict.fromkeys(("n_gen", "n_iter", "n_eval", "n_evals", "maxfev", "maxiter"), _BUDGET),
}


def split(
    algorithm: type[Optimizer], keywords: dict[str, Any]
) -> tuple[dict[str, Any], dict[str, Any]]:
    """The keywords that are pymoo's, and those that are the optimizer's."""
    own = {*parameters.COMMON, *parameters.own_parameters(algorithm)} - {"bounds", "rng"}
    advice = _ADVICE | {"bounds": f"They are the problem's xl and xu. {_for_ask_tell(algorithm)}"}
    if traits_of(algorithm).most_objectives:
        own.remove("n_objectives")
        advice["n_objectives"] = "It is the problem's n_obj."
    known = own | _HOST | {"sampling", "repair", "checkpoint"}
    if size := traits_of(algorithm).batch_parameter:
        advice["pop_size"] = f"The size of a generation is set by {size}."
    for keyword in sorted((keywords.keys() - known) & advice.keys()):
        raise TypeError(f"{algorithm.__name__} has no parameter {keyword!r}. {advice[keyword]}")
    parameters.refuse_unknown(algorithm.__name__, keywords, known)
    for keyword in sorted(keywords.keys() - own):
        _check_host_value(keyword, keywords[keyword])
    return (
        {name: value for name, value in keywords.items() if name not in own},
        {name: value for name, value in keywords.items() if name in own},
    )


def refuse_positional(algorithm: type[Optimizer], arguments: tuple[Any, ...]) -> None:
    """SciPy passes its method the objective first, and an ask/tell class takes the bounds."""
    guards.refuse_objective(algorithm, traits_of(algorithm), arguments)
    if arguments:
        raise TypeError(
            f"This {algorithm.__name__} is pymoo's: it takes keywords only, and the bounds from "
            f"the problem. {_for_ask_tell(algorithm)}"
        )


def check_ready(name: str, algorithm: Algorithm) -> None:
    """Refuse a `setup` that would lose results, or a wrapper that would do nothing."""
    if algorithm.is_initialized:
        raise ValueError(
            f"This {name} has begun a run, which another setup would lose. To go on, set "
            f"algorithm.termination to a new termination. For a new run, make a new {name}."
        )
    if isinstance(algorithm, AdaptiveConstraintHandling):
        raise TypeError(
            f"{name} handles constraints itself, and {type(algorithm).__name__} cannot relax "
            "them: use it without the wrapper."
        )


def check_objectives(algorithm: type[Optimizer], problem: Problem) -> None:
    traits = traits_of(algorithm)
    if traits.takes(problem.n_obj):
        return
    advice = "Use `from aco_adapters.pymoo import ParetoForager`."
    if problem.n_obj == 1:
        advice = "Use Forager, or another one-objective class from aco_adapters.pymoo."
    elif problem.n_obj > MOST_OBJECTIVES:
        advice = "Combine some objectives, make them constraints, or use pymoo's NSGA3."
    raise ValueError(
        f"{algorithm.__name__} minimises {traits.objectives_taken} objective(s), and the problem "
        f"has {problem.n_obj}. {advice}"
    )


def optimizer_for(
    algorithm: type[Optimizer], problem: Problem, own: dict[str, Any], rng: Any
) -> Optimizer:
    """`own` holds the keywords that are the optimizer's."""
    encoding = encoding_for(problem)
    kinds = {"integrality": encoding.integrality, "categorical": encoding.categorical}
    given: dict[str, Any] = own | {
        name: mask for name, mask in kinds.items() if own.get(name) is None
    }
    if isinstance(encoding, MixedEncoding):
        if isinstance(given.get("x0"), Mapping):
            given["x0"] = encoding.encode("x0", given["x0"])[0]
        if isinstance(given.get("domain"), Mapping):
            given["domain"] = encoding.box(given["domain"])
    given |= traits_of(algorithm).arguments_for(problem.n_obj)
    optimizer = algorithm(encoding.bounds, rng=rng, **given)
    for variable in np.flatnonzero(encoding.integrality & ~engine_of(optimizer).variables.integer):
        raise ValueError(
            f"integrality is False for variable {variable}, which the problem's vtype or vars "
            "declare as whole: make it True, or leave integrality out."
        )
    return optimizer


def plain_seed(seed: Any) -> Any:
    """A seed that every release of pymoo and NumPy takes, and that can spawn other streams."""
    if isinstance(seed, np.random.RandomState):
        return int(seed.randint(2**31 - 1))
    if isinstance(seed, np.random.Generator) and seed.bit_generator.seed_seq is None:
        return int(seed.integers(2**31 - 1))
    checks.generator(seed)  # Its error names the seed, and NumPy's does not.
    return int(seed) if isinstance(seed, np.integer) else seed


def _check_host_value(keyword: str, value: Any) -> None:
    """pymoo would stumble on some of these only after the first generation is paid for."""
    if isinstance(value, type):
        raise TypeError(f"{keyword} takes an instance, not a class: write {value.__name__}().")
    if keyword == "checkpoint":
        read_path(value)
    if keyword in ("callback", "repair") and not (value is None or callable(value)):
        raise TypeError(f"{keyword} must be one {keyword.title()} or function, not {value!r:.80}.")


def _for_ask_tell(algorithm: type[Optimizer]) -> str:
    module = "aco_adapters" if guards.is_built_in(algorithm) else algorithm.__module__
    return f"For ask and tell on arrays, use `from {module} import {algorithm.__name__}`."
