"""The sweep, on cases with known answers."""

import numpy as np
import pytest

from aco_adapters import Evaluations
from aco_adapters.algorithms.forager.sweep.lines import Lines
from aco_adapters.algorithms.forager.sweep.rounds import Sweep
from tests.algorithms.forager.support import space


def test_the_sweep_joins_no_change_that_broke_a_constraint(rng):
    def told(points):
        violation = np.maximum(points[:, 0] - 1, 0)
        labels = [None] * len(points)
        return Evaluations(points, -points.sum(axis=1), violation[:, None], violation, labels)

    sweep, start = Sweep(space([(-4, 5)] * 3)), told(np.zeros((1, 3)))
    with np.errstate(all="ignore"):
        sweep.learn(told(sweep.propose(rng, start)), won=True)
        assert sweep.propose(rng, start)[-1].tolist() == [0, 5, 5]


def test_lines_find_the_deepest_of_many_dips(rng):
    def wavy(t):
        z = t - [1.7, -3.2]
        return z * z + 20 * np.sin(np.pi * z) ** 2

    start = np.array([-2.0, 4])
    lines = Lines(start, (np.full(2, -5.0), np.full(2, 5.0)), np.zeros(2, dtype=bool), None)
    with np.errstate(all="ignore"):
        for _ in range(60):
            positions = lines.next(rng)
            lines.add(positions, wavy(positions) - wavy(start))
    np.testing.assert_allclose(lines.best()[0], [1.7, -3.2], atol=1e-4)


def test_lines_go_past_their_ends_as_far_as_the_walls(rng):
    start, aim = np.zeros(3), np.array([40.0, -7, 300])
    walls = np.full(3, -np.inf), np.array([np.inf, np.inf, 100])
    lines = Lines(start, (start - 1, start + 1), np.zeros(3, dtype=bool), walls)
    with np.errstate(all="ignore"):
        for _ in range(5):
            positions = lines.next(rng)
            lines.add(positions, (positions - aim) ** 2 - aim**2)
    np.testing.assert_allclose(lines.best()[0], [40, -7, 100])


@pytest.mark.parametrize(("coupling", "urgent"), [(0, True), (0.1, False)])
def test_two_calls_decide_whether_the_first_round_goes_first(rng, coupling, urgent):
    def told(points):
        fun, n = np.cos(points).sum(axis=1) + coupling * points.sum(axis=1) ** 2, len(points)
        return Evaluations(points, fun, np.empty((n, 0)), np.zeros(n), [None] * n)

    sweep = Sweep(space([(-4, 5)] * 8))
    sweep.hear_opening(told(np.full((1, 8), 0.5)))
    points = sweep.propose(rng, told(np.linspace(1, 3, 8)[None]))
    sweep.learn(told(points), won=False)
    assert len(points) == 2
    assert sweep.is_urgent(1000) == urgent
