"""Reads results from pymoo's individuals, and makes individuals from results."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from pymoo.core.individual import Individual, calc_cv
from pymoo.core.population import Population
from pymoo.core.problem import Problem

from aco_adapters.core.types import Floats


def population(individuals: Sequence[Individual]) -> Population:
    array = np.empty(len(individuals), dtype=object)
    array[:] = individuals
    return array.view(Population)


def unevaluated(points: Sequence[Any]) -> Population:
    config = Individual.default_config()  # One for all: making it is half of an individual's cost.
    return population([Individual(config, X=x) for x in points])


def sets_cv(individuals: Sequence[Individual]) -> bool:
    """Whether the problem or the user has set CV. To pymoo, G and H then no longer count."""
    return any("CV" in one.evaluated or _has_an_unusual_cv(one) for one in individuals)


def read_outputs(
    problem: Problem, individuals: Sequence[Individual], by_cv: bool
) -> tuple[Floats, Floats]:
    """The objectives, and constraint columns that are at most 0 where pymoo sees no violation."""
    config = individuals[0].config
    fun = _output(individuals, "F", problem.n_obj)
    if by_cv:
        for individual in individuals:  # pymoo does not shape it, as it does F and G.
            individual.CV = np.ravel(individual.CV)
        return fun, _output(individuals, "CV", 1) - config["cv_eps"]
    inequalities = _output(individuals, "G", problem.n_ieq_constr) - config["cv_ieq"]["eps"]
    equalities, slack = _output(individuals, "H", problem.n_eq_constr), config["cv_eq"]["eps"]
    return fun, np.hstack((inequalities, equalities - slack, -equalities - slack))


def evaluated(problem: Problem, x: Any, fun: Floats, columns: Floats, by_cv: bool) -> Individual:
    """The individual that `read_outputs` would read these from. It has no extra outputs."""
    individual = Individual(X=x, F=np.atleast_1d(fun))
    inequalities, equalities = np.split(columns, [problem.n_ieq_constr])
    individual.G = inequalities + individual.config["cv_ieq"]["eps"]
    individual.H = equalities[: problem.n_eq_constr] + individual.config["cv_eq"]["eps"]
    individual.evaluated.update("FGH")
    if by_cv:
        individual.CV = columns + individual.config["cv_eps"]
    return individual


def as_infeasible(individual: Individual) -> Individual:
    """A copy that pymoo will not take for a solution. To pymoo, NaN is as good as any value."""
    twin = individual.copy(deep=False)
    twin.CV = np.array([np.inf])
    return twin


def _has_an_unusual_cv(individual: Individual) -> bool:
    """Infinity does not count: `as_infeasible` sets it, on what may start a later run."""
    usual = calc_cv(individual.G, individual.H, individual.config)
    return bool(np.isfinite(individual.CV).all()) and not np.allclose(individual.CV, usual, 1e-9, 0)


def _output(individuals: Sequence[Individual], name: str, width: int) -> Floats:
    if not width:
        return np.empty((len(individuals), 0))
    rows: list[Any] = [getattr(individual, name) for individual in individuals]
    try:
        return np.array(rows, dtype=float).reshape(len(rows), width)
    except ValueError:
        raise ValueError(
            f"Each individual told needs {width} value(s) of {name}. Evaluate them first: "
            "algorithm.evaluator.eval(problem, infills)."
        ) from None
