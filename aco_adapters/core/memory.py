"""Refuses a search that this process has no memory for, before it fails or swaps in mid-run."""

import math
import os
import sys

from aco_adapters.core.guards import is_built_in

# The peak of a run, for the algorithms whose parameters set no size that they could check.
_BYTES_PER_VARIABLE = {"Forager": 4400}


def refuse_too_many_variables(algorithm: type, dimension: int) -> None:
    for name in {one.__name__ for one in algorithm.__mro__ if is_built_in(one)}:
        each = _BYTES_PER_VARIABLE.get(name, 0)
        if dimension * each > (memory := _bytes_to_be_had()):
            raise ValueError(
                f"There are {dimension:,} variables to search, and {name}'s limit is "
                f"{int(memory // each):,} in the {memory / 2**30:.1f} GiB of memory here. So many "
                "call for a method that uses gradients, such as L-BFGS-B."
            )


def _bytes_to_be_had() -> float:
    """The machine's memory, or this process's lower limit. Infinite where that is unknown."""
    if sys.platform == "win32":
        return math.inf
    try:
        import resource

        allowed, _ = resource.getrlimit(resource.RLIMIT_AS)
        pages, size = os.sysconf("SC_PHYS_PAGES"), os.sysconf("SC_PAGE_SIZE")
    except (ImportError, AttributeError, ValueError, OSError):
        return math.inf
    return min((one for one in (allowed, pages * size) if one > 0), default=math.inf)
