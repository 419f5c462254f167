"""Which result is better. Nothing else in the package decides this.

NaN loses to everything; then less violation wins, so feasible beats infeasible; then the lower
value wins. `order`, `beats` and `sort_key` are that one rule for a set, for pairs and for one.
"""

import math

import numpy as np

from aco_adapters.core.types import Floats, Indices, Mask


def total_violation(constraints: Floats) -> Floats:
    """The sum of each row's positive entries. A NaN constraint is violated without limit."""
    if constraints.shape[1] == 0:
        return np.zeros(len(constraints))
    with np.errstate(over="ignore"):
        total: Floats = np.maximum(constraints, 0.0).sum(axis=1)
    total[np.isnan(total)] = np.inf
    return total


def order(fun: Floats, violation: Floats) -> Indices:
    """Indices from best to worst. Ties keep their order."""
    if not np.count_nonzero(violation):
        return fun.argsort(kind="stable")  # which puts NaN last
    ranked: Indices = np.lexsort((fun, violation, np.isnan(fun)))
    return ranked


def beats(fun: Floats, violation: Floats, other_fun: Floats, other_violation: Floats) -> Mask:
    """Where the first results are strictly better than the others. The arrays broadcast."""
    failed, other_failed = np.isnan(fun), np.isnan(other_fun)
    ahead = (violation < other_violation) | ((violation == other_violation) & (fun < other_fun))
    return np.where(failed == other_failed, ahead, other_failed)


def sort_key(fun: float, violation: float) -> tuple[bool, float, float]:
    """A tuple that is less for the better result."""
    return (True, violation, 0.0) if math.isnan(fun) else (False, violation, fun)
