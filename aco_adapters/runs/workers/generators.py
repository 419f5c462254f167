"""Finds a random generator in an objective whose workers would each get a copy of it.

Copies draw the same numbers. Repeated calls then agree, and the noise seems smaller than it is.
"""

import os
import random
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from multiprocessing.pool import ThreadPool
from typing import Any

import cloudpickle
import numpy as np

from aco_adapters.runs.types import Objective, Warn


def warn_of_a_copied_generator(workers: Any, objective: Objective, warn: Warn) -> None:
    """`workers` is the user's option, for a run that is not serial."""
    in_threads = isinstance(getattr(workers, "__self__", workers), ThreadPoolExecutor | ThreadPool)
    if workers is not map and not in_threads and _holds_a_generator(objective):
        warn(
            "The objective or its args hold a random generator. Workers in other processes get "
            "copies, which repeat each other's draws, so fun_error may be far too small. Make a "
            "new one in each call: np.random.default_rng()."
        )


def _holds_a_generator(objective: Objective) -> bool:
    found = False

    class Finder(cloudpickle.Pickler):  # type: ignore[misc]
        def persistent_id(self, part: object) -> int | None:
            nonlocal found
            found |= isinstance(part, np.random.Generator | np.random.RandomState | random.Random)
            return 0 if found or isinstance(part, np.ndarray) else None  # 0 skips the contents.

    # What does not pickle is reported when it is sent.
    with open(os.devnull, "wb") as nowhere, suppress(Exception):
        Finder(nowhere).dump(objective)
    return found
