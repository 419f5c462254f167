"""Forager's part for few, costly calls: its model, its rules for branches, and its turns."""

import pickle

import numpy as np
import pytest

from aco_adapters import Forager
from aco_adapters.algorithms.forager.thrift.acquisition import Acquisition
from aco_adapters.algorithms.forager.thrift.ants import Thrift
from aco_adapters.algorithms.forager.thrift.branches import Branches
from aco_adapters.core.evaluations import Evaluations
from aco_adapters.models.gaussian_process import GaussianProcess, Surrogate
from tests.core import test_contract as contract
from tests.support import Shrinker, drive, sphere

CATEGORICAL = np.array([False, True, False])
SETTINGS = np.log([0.5, 0.2, 0.05, 0.01])


def mixed_points(count, seed):
    points = np.random.default_rng(seed).normal(size=(count, 3))
    points[:, 1] = np.rint(points[:, 1] * (1 + seed))
    return points


def matern(a, b, settings):
    """The kernel, written out plainly."""
    squares = np.where(CATEGORICAL, 2 * (a[:, None] != b), (a[:, None] - b) ** 2)
    distance = np.sqrt(5 * squares @ np.exp(settings[:-1]))
    return (1 + distance + distance**2 / 3) * np.exp(-distance)


def covariance(x, settings):
    return matern(x, x, settings) + np.exp(settings[-1]) * np.eye(len(x))


def evaluations(x, fun):
    return Evaluations(x, np.array(fun), np.empty((len(x), 0)), np.zeros(len(x)), ["own"] * len(x))


def test_predictions_are_the_textbooks_also_for_unseen_codes_and_pending_points():
    x, pending, new = mixed_points(20, 0), mixed_points(3, 1), mixed_points(9, 3)
    y = np.sin(x[:, :1]) + x[:, 1:2]
    mean, deviation = Surrogate(x, pending, y, CATEGORICAL, SETTINGS).predict(new)
    weights = np.linalg.solve(covariance(x, SETTINGS), y)
    np.testing.assert_allclose(mean, matern(new, x, SETTINGS) @ weights, atol=1e-9)
    both = np.concatenate((x, pending))
    cross = matern(both, new, SETTINGS)
    variance = 1 - (cross * np.linalg.solve(covariance(both, SETTINGS), cross)).sum(axis=0)
    np.testing.assert_allclose(deviation[:, 0] ** 2, variance * np.mean(y * weights), rtol=0.01)


def test_the_gradient_is_the_likelihoods():
    x = mixed_points(20, 0)
    y = np.sin(x[:, 0]) + x[:, 1]

    def likelihood(settings):
        matrix = covariance(x, settings)
        return -(20 * np.log(y @ np.linalg.solve(matrix, y)) + np.linalg.slogdet(matrix)[1]) / 2

    slopes = [
        (likelihood(SETTINGS + h) - likelihood(SETTINGS - h)) / 2e-5 for h in np.eye(4) * 1e-5
    ]
    gradient = Surrogate(x, x[:0], y[:, None], CATEGORICAL, SETTINGS).gradient()
    np.testing.assert_allclose(gradient, slopes, rtol=1e-4)


def test_the_model_learns_which_variables_matter():
    x, new = mixed_points(30, 0), mixed_points(50, 1) / [2, 1, 2]

    def error(n_steps):
        model = GaussianProcess(CATEGORICAL).fit(x, x[:0], np.sin(2 * x[:, :1]), n_steps)
        return np.median(abs(model.predict(new)[0] - np.sin(2 * new[:, :1])))

    assert error(20) < error(0) / 10


@pytest.mark.parametrize(
    "values",
    [[np.nan] * 3, [0, 0, np.nan], [-np.inf, 1, np.inf], [-1e308, 0, 1e308], [0, 1e-300, 1e300]],
)
def test_any_values_give_finite_targets_in_their_order(values):
    targets = Acquisition(evaluations(np.eye(3), values), 0.5).targets[:, 0]
    assert np.isfinite(targets).all()
    assert (np.diff(targets) >= 0).all()
    assert (targets[0] < targets[2]) == (not np.isnan(values[0]))


def test_nested_choices_and_thresholds_are_learnt_and_chance_is_not():
    space = Shrinker([(0, 3)] * 6, integrality=[0, 0, 1, 0, 0, 0], categorical=np.eye(6)[1]).space
    rng = np.random.default_rng(0)

    def truth(x):
        active = np.ones(x.shape, dtype=bool)
        active[:, 2] = np.isin(x[:, 1], (0, 3))
        active[:, 0] = active[:, 2] & (x[:, 2] >= 2)
        active[:, 3] = x[:, 1] == 1
        return active

    x, new = space.sample(rng, 60), space.sample(rng, 200)
    active = truth(x)
    active[:30, 5] = False  # a variable that was added in mid-run
    np.testing.assert_array_equal(Branches(x, active, space).active(new), truth(new))


def all_new(points):
    return np.ones(len(points), dtype=bool)


def turns_taken(space, calls):
    """For each call, whether thrift proposed it. Random search stands in for the colony."""
    thrift, rng, taken = Thrift(space), np.random.default_rng(0), []
    while len(taken) < calls:
        ours = thrift.propose(rng, all_new, np.empty((0, space.dimension)))
        x = space.sample(rng, 5) if ours is None else ours
        taken += [ours is not None] * len(x)
        thrift.learn(evaluations(x, [sphere(one) for one in x]))
    return np.array(taken)


def test_among_floats_the_colony_soon_gets_every_turn():
    taken = turns_taken(Shrinker([(-5, 5)] * 2).space, 600)
    assert taken[:40].all()
    assert 0 < taken[100:200].mean() < 0.5
    assert not taken[450:].any()


@pytest.mark.parametrize(
    ("label", "gaining", "mixed", "interrupts"),
    [
        ((1, 0), True, False, False),
        ((1, 0), False, False, True),
        ("thrift", True, False, True),
        ((1, 0), True, True, True),
    ],
)
def test_among_floats_a_gaining_colony_is_left_alone(label, gaining, mixed, interrupts):
    space, rng = Shrinker([(-5, 5)] * 2, integrality=[mixed, False]).space, np.random.default_rng(0)
    thrift, x = Thrift(space), space.sample(rng, 310 if mixed else 55)
    thrift.learn(evaluations(x, (x**2).sum(axis=1)))

    def takes_a_turn(values):
        points = []
        for value in values:
            result = evaluations(space.sample(rng, 1), [value])
            result.labels = [label]
            thrift.learn(result)
            points.append(thrift.propose(rng, all_new, x[:0]))
        return any(point is not None for point in points)

    assert takes_a_turn(-np.arange(1.0, 16) if gaining else np.full(15, 99.0)) == interrupts
    assert takes_a_turn(np.full(20, 99.0))


def test_points_in_flight_are_kept_away_from():
    space, rng = Shrinker([(-5, 5)] * 2).space, np.random.default_rng(0)
    histories = [space.sample(rng, 12) for _ in range(101)]  # The ratios vary widely.

    def nearest_pair(x, told_of_flight):
        thrift, batch = Thrift(space), np.empty((0, 2))
        thrift.learn(evaluations(x, np.sin(x).sum(axis=1)))
        for _ in range(5):
            point = thrift.propose(rng, all_new, batch if told_of_flight else batch[:0])
            batch = np.concatenate((batch, point))
        return np.median(np.sort(np.linalg.norm(batch[:, None] - batch, axis=2))[:, 1])

    assert np.median([nearest_pair(x, True) / nearest_pair(x, False) for x in histories]) > 2


# Forager with `thrifty` on keeps the contract


def thrifty(*arguments, **keywords):
    return Forager(*arguments, thrifty=True, **keywords)


@pytest.mark.parametrize(
    "guarantee",
    [
        contract.test_it_minimises_and_ends_by_itself,
        contract.test_x0_is_asked_first,
        contract.test_an_optimum_on_a_bound_is_reached,
        contract.test_one_variable,
        contract.test_asking_without_telling_gives_new_points,
        contract.test_it_works_with_points_always_in_flight,
        contract.test_asking_one_at_a_time_is_the_same_run,
    ],
)
def test_guarantees_hold(guarantee):
    guarantee(thrifty)


def test_a_pickled_copy_continues_identically():
    opt = thrifty([(-5, 5)] * 3, categorical=[0, 0, 1], rng=1)
    drive(opt, sphere, 20)
    twin = pickle.loads(pickle.dumps(opt))
    np.testing.assert_array_equal(drive(twin, sphere, 20), drive(opt, sphere, 20))


def test_a_minimum_on_the_edge_of_a_failing_region_is_reached():
    def gap(seed):
        opt = thrifty([(-5, 5)] * 2, rng=seed)
        drive(opt, lambda x: np.nan if x[0] > 1 else (x[0] - 2) ** 2 + (x[1] + 1.3) ** 2, 50)
        return opt.best.fun - 1

    assert np.median([gap(seed) for seed in range(3)]) < 0.01


def test_a_newcomer_leaves_a_minimum_that_others_have_spent():
    def distance(spread):
        x = 2 + spread * np.random.default_rng(0).normal(size=(55, 2))
        opt = thrifty([(-5, 5)] * 2, rng=1)
        opt.tell(x, ((x - 2) ** 2).sum(axis=1))
        return np.median(abs(drive(opt, lambda x: ((x - 2) ** 2).sum(), 3) - 2))

    assert distance(1e-4) < 1e-2 < distance(1e-9)


def test_units_do_not_matter():
    def first_points(units, factor, offset):
        opt = thrifty(np.outer(units, [-5, 5]), rng=1)
        return drive(opt, lambda x: factor * sphere(x / units) + offset, 20) / units

    plain, odd = first_points([1, 1, 1], 1, 0), first_points([1e-9, 1, 1e9], 1e-3, -1e3)
    np.testing.assert_allclose(odd, plain, atol=1e-5)


def test_it_walks_out_of_a_wrong_domain():
    opt = thrifty(domain=[(40, 42)] * 2, rng=1)
    drive(opt, sphere, 150)
    assert opt.best.fun < 1e-4


def test_a_request_is_filled_and_a_finite_space_seen_whole():
    opt = thrifty([(0, 5)] * 2, integrality=True, n_ants=4, rng=1)
    asked = []
    for _ in range(3):
        asked.extend(X := opt.ask(12))
        opt.tell(X, [sphere(x) for x in X])
    assert len(np.unique(asked, axis=0)) == 36


def test_it_needs_fewer_calls_on_mixed_variables():
    def best(make, seed):
        opt = make(
            [(-5, 5)] * 4 + [(0, 5)] * 2, integrality=True, categorical=np.arange(6) > 3, rng=seed
        )
        drive(opt, lambda x: sphere(x[:4]) + 5 * (x[4] != 4) + 5 * (x[5] != 1), 40, restart=True)
        return opt.best.fun

    means = [np.mean([best(make, seed) for seed in range(5)]) for make in (thrifty, Forager)]
    assert means[0] < means[1] / 2


def test_with_every_variable_fixed_it_asks_for_the_one_point():
    opt = Forager([(1, 1)], thrifty=True, rng=1)
    opt.tell(opt.ask(), [2.0])
    assert opt.converged
    assert opt.best.x.tolist() == [1]
