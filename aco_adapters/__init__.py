"""Continuous ant colony optimization for SciPy, pymoo, Optuna and scikit-learn."""

from typing import TYPE_CHECKING as _TYPE_CHECKING

from aco_adapters.algorithms.acor import ACOR
from aco_adapters.algorithms.acor_div import ACORDiv
from aco_adapters.algorithms.araco import ARACO, RACO
from aco_adapters.algorithms.forager import Forager
from aco_adapters.algorithms.gaco import GACO
from aco_adapters.algorithms.mcaco import MCACO
from aco_adapters.algorithms.mcaco_nnc import MCACONNC
from aco_adapters.algorithms.pareto_forager import ParetoForager
from aco_adapters.core.evaluations import Evaluations
from aco_adapters.core.optimizer import Optimizer
from aco_adapters.scipy import as_method as _as_method

__version__ = "0.2.0"

araco = _as_method(ARACO)
raco = _as_method(RACO)
acor = _as_method(ACOR)
acor_div = _as_method(ACORDiv)
gaco = _as_method(GACO)
mcaco = _as_method(MCACO)
forager = _as_method(Forager)

__all__ = [
    "ACOR",
    "ARACO",
    "GACO",
    "MCACO",
    "MCACONNC",
    "RACO",
    "ACORDiv",
    "Evaluations",
    "Forager",
    "Optimizer",
    "ParetoForager",
    "__version__",
    "acor",
    "acor_div",
    "araco",
    "forager",
    "gaco",
    "mcaco",
    "raco",
]

if not _TYPE_CHECKING:  # Type checkers would take any name for a valid one.

    def __getattr__(name: str) -> object:
        if host := {"ACOSampler": "optuna", "ACOSearchCV": "sklearn"}.get(name):
            # `from ... import` would drop an AttributeError's message.
            raise ImportError(f"Use `from aco_adapters.{host} import {name}`.")
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
