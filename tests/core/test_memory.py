"""The number of variables is limited by the memory at hand, and by nothing else."""

import numpy as np
import pytest

from aco_adapters import ACOR, Forager
from aco_adapters.core import memory
from tests.support import Shrinker


@pytest.mark.parametrize("algorithm", [Forager, ACOR])
def test_very_many_variables_are_taken_where_they_fit(monkeypatch, algorithm):
    monkeypatch.setattr(memory, "_bytes_to_be_had", lambda: 2**31)
    assert algorithm(x0=np.ones(310_000)).space.dimension == 310_000


def test_forager_names_its_limit_where_they_do_not(monkeypatch):
    monkeypatch.setattr(memory, "_bytes_to_be_had", lambda: 4_400_000)
    with pytest.raises(ValueError, match="1,001 variables to search, and Forager's limit is 1,000"):
        type("Mine", (Forager,), {})(x0=np.ones(1001))
    Forager([(1, 1)] + [(0, 2)] * 1000)
    type("Forager", (Shrinker,), {})(x0=np.ones(1001))


def test_a_limit_on_the_process_counts(monkeypatch):
    resource = pytest.importorskip("resource")
    monkeypatch.setattr(resource, "getrlimit", lambda kind: (resource.RLIM_INFINITY,) * 2)
    assert 2**28 < memory._bytes_to_be_had() < 2**50
    monkeypatch.setattr(resource, "getrlimit", lambda kind: (2**20, resource.RLIM_INFINITY))
    assert memory._bytes_to_be_had() == 2**20
