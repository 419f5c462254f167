"""A search that gains a little for ever ends, or says so."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import LinearConstraint, minimize, rosen

import aco_adapters
from aco_adapters import Optimizer
from aco_adapters.core import crawl
from aco_adapters.core.optimizer import engine_of, traits_of
from aco_adapters.core.traits import Traits


class Walker(Optimizer):
    """Goes down x by `path(iteration)`, with a thousand calls an iteration."""

    _traits = Traits(may_crawl=True)

    def start(self):
        self.iteration = 0

    def propose(self):
        self.iteration += 1
        return self.path(self.iteration) + 1e-3 * np.arange(1000)[:, None] * self.rng.random()

    def learn(self, batch):
        return math.inf


def equality(X, band=1e-4):
    """One that the walk always meets, once its first batch has seen the domain."""
    h = np.where(abs(X[:, 0]) > 1.5, X[:, 0], 0.0)
    return np.column_stack((h - band, -h - band))


def walk(path, *, constraints=equality, traits=Walker._traits, **arguments):
    opt = type("Walker", (Walker,), {"_traits": traits})([(-2, 2)], rng=1, **arguments)
    opt.path = path
    first = np.linspace(1.6, 2, 10)[:, None]
    opt.tell(first, first, constraints(first))
    while not opt.converged and opt.nfev < 75_000:
        X = opt.ask()
        opt.tell(X, X[:, 0], constraints(X))
    return opt


def creep(iteration):
    return -1e-5 * iteration


def test_a_crawl_that_goes_nowhere_ends_with_advice():
    with pytest.warns(UserWarning, match="Walker gave up after 65,010 calls.*tol=0.*Forager"):
        opt = walk(creep)
    assert opt.nfev == 66_010
    assert "gave up" in engine_of(opt).shortfall


@pytest.mark.parametrize(
    ("path", "arguments"),
    [
        (lambda iteration: -0.01 * iteration, {}),  # getting somewhere
        (creep, {"traits": replace(Walker._traits, keeps_own_rule=True)}),
        (creep, {"constraints": lambda X: None}),
        (creep, {"constraints": lambda X: equality(X)[:, 0]}),
        (creep, {"constraints": lambda X: equality(X, band=1)}),
    ],
)
def test_one_that_may_yet_arrive_or_has_a_papers_budget_warns_once(path, arguments):
    with pytest.warns(UserWarning, match="still going after 65,010 calls") as caught:
        assert not walk(path, **arguments).converged
    assert len(caught) == 1


@pytest.mark.parametrize(
    ("path", "arguments"),
    [
        (lambda iteration: 0.01 * 0.9**iteration, {}),  # closing in
        (lambda iteration: -1e-10 * iteration, {}),  # polishing
        (creep, {"tol": 0}),
    ],
)
def test_other_searches_are_left_alone(path, arguments):
    assert not walk(path, **arguments).converged


@pytest.mark.parametrize("name", ["ARACO", "RACO", "ACOR", "ACORDiv", "GACO"])
def test_the_papers_algorithms_without_a_fixed_schedule_are_watched(name):
    assert traits_of(getattr(aco_adapters, name)).may_crawl


@pytest.mark.parametrize("method", [aco_adapters.araco, aco_adapters.raco, aco_adapters.gaco])
def test_scipy_reports_a_crawl_along_several_equalities(monkeypatch, method):
    monkeypatch.setattr(crawl, "_CALLS_PER_VARIABLE", 0)
    monkeypatch.setattr(crawl, "_LEAST_WINDOW", 6000)
    rows, sides = [[1, 1, 1, 1, 1], [1, -1, 2, 0, 0], [0, 1, 0, -2, 3]], [5, 2, 2]
    result = minimize(
        lambda X: np.sum(X * X, axis=0),
        np.zeros(5),
        method=method,
        bounds=[(-5, 5)] * 5,
        constraints=LinearConstraint(rows, sides, sides),
        options={"rng": 1, "maxfev": 100_000, "vectorized": True},
    )
    assert not result.success
    assert result.status in (4, 6)  # It may give up before it is feasible.
    assert result.status == 4 or "only crawls" in result.message


@pytest.mark.filterwarnings("ignore:.*is still going")
def test_a_slow_way_down_a_valley_still_ends_in_success(monkeypatch):
    monkeypatch.setattr(crawl, "_CALLS_PER_VARIABLE", 0)
    monkeypatch.setattr(crawl, "_LEAST_WINDOW", 1200)
    options = {"rng": 1, "vectorized": True, "reach": 0}
    result = minimize(rosen, np.zeros(3), method=aco_adapters.araco, options=options)
    assert result.success
    assert result.fun < 1e-8
