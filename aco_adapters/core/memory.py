"""Refuses a search that this process has no memory for, before it fails or swaps in mid-run."""

import math
import os
import sys


def refuse_too_many_variables(algorithm: str, dimension: int, bytes_each: int) -> None:
    if dimension * bytes_each > (memory := _bytes_to_be_had()):
        raise ValueError(
            f"There are {dimension:,} variables to search, and {algorithm}'s limit is "
            f"{int(memory // bytes_each):,} in the {memory / 2**30:.1f} GiB of memory here. So "
            "many call for a method that uses gradients, such as L-BFGS-B."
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
