"""Checks on arguments. Each error names the argument and the mend."""

import math
from collections.abc import Iterable
from difflib import get_close_matches
from numbers import Real
from typing import Any

import numpy as np

from aco_adapters.core.types import Floats, Seed

# What one algorithm's state may take. Its working copies take a few times as much.
MEMORY_LIMIT = 2**30


def whole_number(name: str, value: object, *, at_least: int = 1) -> int:
    """`value` as an int. Floats such as 1e3 pass."""
    number = _real(name, value, "a whole number")
    if not number.is_integer() or number < at_least:
        raise ValueError(f"{name} must be a whole number of at least {at_least}, not {value!r}.")
    return int(number)


def number_in(
    name: str, value: object, low: float, high: float = math.inf, ends: str = "[]"
) -> float:
    """`value` as a finite float from `low` to `high`. A round bracket in `ends` omits that end."""
    number = _real(name, value, "a number")
    above = number >= low if ends[0] == "[" else number > low
    below = number <= high if ends[1] == "]" else number < high
    if not (above and below and math.isfinite(number)):
        closing = ends[1] if math.isfinite(high) else ")"
        raise ValueError(f"{name} must lie in {ends[0]}{low:g}, {high:g}{closing}, not {value!r}.")
    return number


def flag(name: str, value: object) -> bool:
    if not isinstance(value, int | np.integer | np.bool_) or value not in (0, 1):
        raise TypeError(f"{name} must be True or False, not {value!r}.")
    return bool(value)


def fits_in_memory(what: str, n_floats: float, mend: str) -> None:
    """Refuse at once a size that would fail, or swap, in mid-run."""
    if 8 * n_floats > MEMORY_LIMIT:
        raise ValueError(
            f"{what} would take {8 * n_floats / 2**30:,.1f} GiB of memory, "
            f"and the limit is {MEMORY_LIMIT / 2**30:g} GiB. {mend}"
        )


def real_array(name: str, value: Any) -> Floats:
    """A float copy of `value`. NumPy alone would turn None into NaN and drop imaginary parts."""
    try:
        array = np.array(value, order="C")
    except ValueError as error:
        raise ValueError(f"{name} must be an array of numbers, in rows of one length.") from error
    if array.dtype.kind in "fiub":
        return np.asarray(array, float)
    if array.dtype.kind == "O":
        try:
            return np.array([float(item) for item in array.flat]).reshape(array.shape)
        except (TypeError, ValueError):
            pass
    raise TypeError(f"{name} must hold real numbers only, not {value!r:.80}.")


def generator(rng: Seed) -> np.random.Generator:
    if isinstance(rng, np.random.RandomState):
        return np.random.default_rng(rng.randint(2**31 - 1, size=4))
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError) as error:
        raise type(error)(
            f"rng (the seed) must be None, an integer of at least 0 or a numpy.random.Generator, "
            f"not {rng!r}."
        ) from None


def suggestion(name: str, known: Iterable[str]) -> str:
    """A sentence that names the nearest known name, or else all of them."""
    names = sorted(known)
    if nearest := get_close_matches(name, names, n=1):
        return f"Did you mean {nearest[0]!r}?"
    return f"Choose from: {', '.join(names)}."


def _real(name: str, value: object, wanted: str) -> float:
    if isinstance(value, bool) or not isinstance(value, Real):
        raise TypeError(f"{name} must be {wanted}, not {value!r}.")
    return float(value)
