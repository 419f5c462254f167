"""What an algorithm's constructor takes, and what it was given."""

import inspect
import sys
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from aco_adapters.core.checks import suggestion
from aco_adapters.core.types import CommonArguments

COMMON = frozenset({"bounds", *CommonArguments.__annotations__})
# These are no slips of the pen, so the nearest name would mislead.
_OF_OTHER_ALGORITHMS = {
    "noisy": "Only Forager has it, for one objective.",
    "published": "Only the papers' algorithms have it, such as ARACO and MCACONNC.",
}


def signature_of(function: Callable[..., Any]) -> inspect.Signature:
    """From Python 3.14, an annotation may name a type that only type checkers import."""
    if sys.version_info >= (3, 14):
        from annotationlib import Format

        return inspect.signature(function, annotation_format=Format.STRING)
    return inspect.signature(function)


def own_parameters(algorithm: type) -> dict[str, Any]:
    """The keywords that an algorithm adds to `Optimizer`'s, with their defaults."""
    found: dict[str, Any] = {}
    for base in algorithm.__mro__[:-1]:
        if "__init__" not in vars(base):
            continue
        _, *parameters = signature_of(vars(base)["__init__"]).parameters.values()
        for parameter in parameters:
            if parameter.kind in (parameter.KEYWORD_ONLY, parameter.POSITIONAL_OR_KEYWORD):
                found.setdefault(parameter.name, parameter.default)
        if all(parameter.kind != parameter.VAR_KEYWORD for parameter in parameters):
            break
    return {name: default for name, default in found.items() if name not in COMMON}


def refuse_unknown(name: str, given: dict[str, Any], known: set[str]) -> None:
    for keyword in sorted(given.keys() - known):
        advice = advice_on("rng" if keyword == "seed" and "rng" in known else keyword, known)
        raise TypeError(f"{name} has no parameter {keyword!r}. {advice}")


def advice_on(unknown: str, known: Iterable[str]) -> str:
    """A sentence for the user who gave this keyword."""
    return _OF_OTHER_ALGORITHMS.get(unknown) or suggestion(unknown, known)


def by_name(algorithm: type, positional: tuple[Any, ...], named: dict[str, Any]) -> dict[str, Any]:
    """A constructor call's arguments by name, with NumPy's values as plain ones."""
    signature = signature_of(algorithm.__init__)  # type: ignore[misc]
    _, *parameters = signature.parameters.values()
    names = [one.name for one in parameters if one.kind == one.POSITIONAL_OR_KEYWORD]
    arguments = dict(zip(names or ["bounds"], positional, strict=False)) | named
    return {
        name: value.tolist() if isinstance(value, np.ndarray | np.generic) else value
        for name, value in arguments.items()
    }
