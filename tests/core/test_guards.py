"""An ask/tell class that is given to a host names the right import, and so do faulty hooks."""

import numpy as np
import optuna
import pymoo.optimize
import pytest
import scipy.optimize
from pymoo.problems import get_problem

from aco_adapters import ACOR, Forager, ParetoForager
from aco_adapters.core.guards import scipy_name
from aco_adapters.pymoo import as_algorithm
from aco_adapters.scipy import as_method
from tests.support import BUILT_IN, Shrinker, drive, sphere

BOX = [(-5, 5)] * 2


def test_each_built_in_class_names_its_import():
    for algorithm in BUILT_IN:
        method = scipy_name(algorithm)
        with pytest.raises(TypeError, match=f"from aco_adapters import {method}`"):
            scipy.optimize.minimize(sphere, [0, 0], method=algorithm)
        with pytest.raises(AttributeError, match=f"aco_adapters.pymoo import {algorithm.__name__}"):
            pymoo.optimize.minimize(get_problem("sphere"), algorithm(BOX))


def test_a_users_class_or_instance_in_scipy():
    with pytest.raises(TypeError, match=r"as_method\(Shrinker\)"):
        scipy.optimize.minimize(sphere, [0, 0], method=Shrinker)
    with pytest.raises(AttributeError, match=r"as_method\(Shrinker\)"):
        scipy.optimize.minimize(sphere, [0, 0], method=Shrinker(BOX))


def test_a_users_class_in_pymoo():
    with pytest.raises(AttributeError, match=r"as_algorithm\(Shrinker\)"):
        pymoo.optimize.minimize(get_problem("sphere"), Shrinker(BOX))
    with pytest.raises(ValueError, match=r"aco_adapters\.pymoo"):
        Shrinker()


def test_a_users_class_in_optuna():
    with pytest.raises(AttributeError, match=r"ACOSampler\(Shrinker\)"):
        optuna.create_study(sampler=Shrinker(BOX)).ask()


def test_the_tuners_name_their_modules():
    with pytest.raises(ImportError, match=r"from aco_adapters\.optuna import ACOSampler"):
        from aco_adapters import ACOSampler  # noqa: F401
    with pytest.raises(ImportError, match=r"from aco_adapters\.sklearn import ACOSearchCV"):
        from aco_adapters import ACOSearchCV  # noqa: F401


@pytest.mark.parametrize(
    ("name", "algorithm", "words"),
    [
        ("noisy", ACOR, "Only Forager"),
        ("noisy", ParetoForager, "Only Forager has it, for one objective"),
        ("published", Forager, "Only the papers'"),
    ],
)
def test_another_algorithms_feature_names_its_owner(name, algorithm, words):
    with pytest.raises(TypeError, match=words):
        algorithm(BOX, **{name: True})
    with pytest.raises(TypeError, match=words):
        as_algorithm(algorithm)(**{name: True})
    if algorithm in BUILT_IN:
        with pytest.warns(scipy.optimize.OptimizeWarning, match=f"ignores it. {words}"):
            as_method(algorithm)(sphere, [0, 0], maxfev=1, **{name: True})


def test_any_other_missing_attribute_is_plainly_missing():
    with pytest.raises(AttributeError, match=r"^'Shrinker' object has no attribute 'bset'$"):
        _ = Shrinker(BOX).bset


@pytest.mark.parametrize("proposal", [np.zeros(2), np.zeros((0, 2)), [[0, np.nan]], None])
def test_a_faulty_proposal_is_named(proposal):
    class Faulty(Shrinker):
        def propose(self):
            return proposal

    with pytest.raises(ValueError, match=r"Faulty\.propose must return an \(m, 2\) array"):
        Faulty(BOX).ask()


def test_a_learn_that_returns_nothing_is_named():
    class Faulty(Shrinker):
        def learn(self, batch):
            super().learn(batch)

    with pytest.raises(TypeError, match=r"Faulty\.learn must return the spread"):
        drive(Faulty(BOX), sphere, 50)
