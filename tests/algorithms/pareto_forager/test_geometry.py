"""The choice of a front's points, and the volumes that rays measure."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from pymoo.indicators.hv import HV

from aco_adapters.algorithms.pareto_forager.frame import Frame, well_spread
from aco_adapters.algorithms.pareto_forager.rays import Rays
from aco_adapters.core import pareto

SIMPLEX = np.random.default_rng(0).dirichlet(np.ones(3), 800)
FRONTS = {
    "flat": SIMPLEX,
    "inverted": 1 - SIMPLEX,
    "degenerate": np.outer(SIMPLEX[:, 0], [1, 1, -1]),
    "disconnected": SIMPLEX[SIMPLEX.max(axis=1) > 0.7],
    "one objective constant": np.outer(SIMPLEX[:, 0], [1, 0, -1]),
}


def distances(first, second):
    return np.linalg.norm(first[:, None] - second, axis=2)


@pytest.mark.parametrize("name", FRONTS)
def test_the_chosen_points_are_spread_whatever_the_shape_and_the_units(name):
    front = FRONTS[name]
    rows = well_spread(front * [1e-8, 1, 1e8], 20)
    chosen = front[rows]
    np.testing.assert_array_equal(chosen.min(axis=0), front.min(axis=0))
    nearest = np.sort(distances(chosen, chosen))[:, 1]
    assert distances(front, chosen).min(axis=1).max() < 1.3 * np.median(nearest)


def test_a_point_at_an_absurd_price_is_kept_but_sets_no_scale():
    weak = [[-1e-6, 1e6, 0.5], [-1e-7, 0.5, 1e9], [-1e-8, 4e5, 0.1]]
    front = np.vstack((weak, SIMPLEX))
    np.testing.assert_allclose(Frame(front).lengths, 1, atol=0.1)
    rows = well_spread(front, 40)
    assert 0 in rows
    assert distances(SIMPLEX, front[rows]).min(axis=1).max() < 0.25


def test_points_that_widen_a_flat_front_set_the_scale():
    flat = np.column_stack((SIMPLEX[:40, :2] * 1e-12, 1 + SIMPLEX[:40, 2]))
    front = np.vstack((flat, [[1, 0, 0], [0, 1, 0]]))
    np.testing.assert_allclose(Frame(front).lengths[:2], 1, atol=0.1)


@settings(max_examples=30)
@given(arrays(float, (25, 4), elements=st.floats(allow_nan=False, allow_infinity=False)))
def test_any_front_gives_distinct_rows_and_finite_gains(values):
    front = values[pareto.non_dominated(values)]
    rows = well_spread(front, 5)
    assert len(set(rows)) == min(5, len(front))
    np.testing.assert_array_equal(front[rows].min(axis=0), front.min(axis=0))
    assert np.isfinite(Rays(front, values, 0).gains(values)).all()


def test_a_gain_is_in_proportion_to_the_volume_that_a_point_adds():
    front = np.vstack((np.eye(3), SIMPLEX[:10]))
    new = np.vstack((0.6 * SIMPLEX[10:20], front[:1] + 0.01))
    volume = HV(ref_point=np.full(3, 1.1))
    added = np.array([volume(np.vstack((front, point))) for point in new]) - volume(front)
    gains = Rays(front, front, 0).gains(new)
    assert gains[-1] == 0
    assert np.corrcoef(gains, added)[0, 1] > 0.95


def test_growth_is_the_share_of_the_volume_that_is_new():
    assert Rays.growth(SIMPLEX, SIMPLEX) == 0
    assert 0.1 < Rays.growth(SIMPLEX + 0.1, SIMPLEX) < 0.3


def test_the_ants_of_one_batch_do_not_fill_the_same_hole():
    ideas = np.array([[0.3, 0.3, 0.3], [0.3, 0.3, 0.301], [0.6, 0.0, 0.3]])
    rays, groups = Rays(np.eye(3), np.eye(3), 0), np.array([[0, 2], [1, 2]])
    assert rays.pick(ideas, np.ones(3), groups, ideas[:0]).tolist() == [0, 2]
    assert rays.pick(ideas, np.ones(3), groups[1:], ideas[:1]).tolist() == [2]
