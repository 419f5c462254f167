"""A nest and its parts, on cases with known answers."""

import numpy as np
import pytest

from aco_adapters.algorithms.forager.nest.bounds import draw
from aco_adapters.algorithms.forager.nest.categories import Categories
from aco_adapters.algorithms.forager.nest.generations import Nest
from aco_adapters.algorithms.forager.nest.kernel import MOST_CORRELATED, Kernel
from aco_adapters.algorithms.forager.nest.restarts import Restarts
from aco_adapters.models.quadratic import Surface
from tests.algorithms.forager.support import HESSIAN, LOW_POINT, bowl, results, space


def test_the_kernel_learns_the_inverse_hessian(rng):
    kernel = Kernel(np.ones(3), np.ones(3))
    for _ in range(25):
        points = kernel.place(rng.standard_normal((40, 3)))
        kernel.adapt(points[np.argsort(bowl(points))])
    assert np.linalg.cond(kernel.axes.T @ HESSIAN @ kernel.axes) < 4 < np.linalg.cond(HESSIAN) / 4
    np.testing.assert_allclose(kernel.mean, LOW_POINT, atol=1e-3)


def test_a_kernel_of_many_variables_learns_their_widths_only(rng):
    d = MOST_CORRELATED + 1
    kernel, steepness = Kernel(np.zeros(d), np.ones(d)), np.where(np.arange(d) < 5, 100.0, 1.0)
    for _ in range(200):
        points = kernel.place(rng.standard_normal((30, d)))
        kernel.adapt(points[np.argsort(np.linalg.norm(points * steepness, axis=1))])
    assert kernel.axes.shape == (d,)
    assert kernel.spread[:5].max() < kernel.spread[5:].min() / 5


def test_a_kernel_that_is_far_too_narrow_widens_fast(rng):
    kernel = Kernel(np.zeros(20), np.ones(20))
    for _ in range(50):
        points = kernel.place(rng.standard_normal((12, 20)))
        kernel.adapt(points[np.argsort(points[:, 0])])
    assert kernel.spread.min() > 30


def test_a_far_point_moves_the_kernel_no_more_than_a_near_one(rng):
    kernel = Kernel(np.zeros(3), np.ones(3))
    kernel.adapt(np.concatenate(([[1e9, 0, 0]], rng.standard_normal((7, 3)))))
    assert 1 < kernel.mean[0] < 3


def test_a_wide_kernel_seldom_draws_across_the_walls(rng):
    draws = draw(space([(-5, 5)] * 3), Kernel(np.zeros(3), np.full(3, 3.0)), 1000, rng)
    assert (abs(draws) > 5).any(axis=1).mean() < 0.03  # A quarter of plain draws would cross.


def test_a_narrow_kernel_on_a_wall_draws_on_both_sides_of_it(rng):
    draws = draw(space([(-5, 5)] * 3), Kernel(np.array([5.0, 0, 0]), np.full(3, 0.1)), 1000, rng)
    assert 0.4 < (draws[:, 0] > 5).mean() < 0.6


def test_the_surface_finds_a_quadratic_and_a_linear_constraint(rng):
    kernel = Kernel(np.zeros(3), np.array([1.0, 2, 0.5]))
    z = rng.standard_normal((15, 3))
    x, others = kernel.place(z), rng.standard_normal((5, 3))
    surface = Surface(kernel, z, np.column_stack((bowl(x), x[:, 0] - 1)))
    expected = np.column_stack((bowl(others), others[:, 0] - 1))
    np.testing.assert_allclose(surface.predict(others), expected, rtol=0.02, atol=1e-6)
    np.testing.assert_allclose(surface.lowest(np.zeros(3))[0], LOW_POINT, atol=0.03)


@pytest.mark.parametrize(("noise", "fewest", "most"), [(0, 1, 3), (1e6, 12, 16)])
def test_a_nest_spares_calls_only_where_its_surface_is_right(rng, noise, fewest, most):
    nest, sizes = Nest(space([(-5, 5)] * 3), np.ones(3), np.ones(3), 16), []
    for _ in range(12):
        points, notes = nest.propose(rng)
        nest.learn(results(points, bowl(points) + noise * rng.random(len(points)), notes))
        sizes.append(len(points))
    assert fewest <= np.median(sizes[6:]) <= most


def test_a_nest_bound_for_a_worse_point_ends_sooner(rng):
    def calls(record):
        nest = Nest(space([(-5, 5)] * 3), np.ones(3), np.ones(3), 8)
        while not (nest.best and nest.is_over(results([[0, 0, 0]], [record]), 1e-12)):
            points, notes = nest.propose(rng)
            nest.learn(results(points, np.abs(points).sum(axis=1), notes))
        return nest.calls

    assert calls(record=-10.0) < calls(record=0.0) / 3


def test_a_nest_keeps_changing_an_integer_that_it_has_settled(rng):
    mixed, late = space([(-5, 5)] * 2, integrality=[False, True]), []
    for _ in range(10):  # One nest's share is anywhere from 0 to 0.4, and 0.17 on average.
        nest, integers = Nest(mixed, np.ones(2), np.full(2, 1e-3), 8), []
        for _ in range(30):
            points, notes = nest.propose(rng)
            nest.learn(results(points, np.abs(points - [0.3, 1]).sum(axis=1), notes))
            integers += points[:, 1].tolist()
        late += integers[-60:]
    assert np.mean(np.array(late) != 1) > 0.05


def test_nests_grow_and_a_stalled_one_is_followed_in_place(rng):
    restarts = Restarts(space([(-5, 5)] * 3))
    nests = [restarts.next(rng, np.zeros(3)) for _ in range(3)]
    assert [len(nest.propose(rng)[0]) for nest in nests] == [14, 20, 28]
    assert np.abs(nests[2].kernel.mean - nests[1].kernel.mean).max() > 0.1
    nests[2].stalled = True
    np.testing.assert_array_equal(restarts.next(rng, np.zeros(3)).kernel.mean, nests[2].kernel.mean)


def test_on_a_plateau_each_nest_has_twice_the_ants(rng):
    restarts, sizes = Restarts(space([(-5, 5)] * 3)), []
    for _ in range(3):
        nest = restarts.next(rng, np.zeros(3))
        points, notes = nest.propose(rng)
        nest.learn(results(points, np.ones(len(points)), notes))
        sizes.append(len(points))
    assert sizes == [14, 28, 56]


def test_with_room_beyond_the_box_each_nest_has_twice_the_ants(rng):
    restarts = Restarts(space(None, domain=[(-5, 5)] * 3))
    assert [len(restarts.next(rng, np.zeros(3)).propose(rng)[0]) for _ in range(3)] == [14, 28, 56]


def test_stalled_nests_do_not_stay_in_one_place_for_ever(rng):
    restarts, means = Restarts(space([(-5, 5)] * 3)), []
    for _ in range(4):
        nest = restarts.next(rng, np.zeros(3))
        nest.stalled = True
        means.append(tuple(nest.kernel.mean))
    assert len(set(means)) == 2


def test_good_choices_gain_pheromone_and_others_keep_a_share(rng):
    categories = Categories(space([(0, 4)], categorical=True), np.zeros(1))
    for _ in range(20):
        categories.deposit(np.array([[3.0], [3], [1], [1]]))
    points = np.zeros((2000, 1))
    categories.draw(rng, points)
    shares = np.bincount(points[:, 0].astype(int)) / 2000
    assert shares[3] > 0.75
    assert shares.min() > 0.02
