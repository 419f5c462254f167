"""The ledger pays for no point twice, and hands results back in the order of proposal."""

import numpy as np
import pytest

from aco_adapters import Evaluations
from aco_adapters.core.ledger import CONTINUOUS_MEMORY, Ledger, row_keys
from aco_adapters.core.unseen import unseen_point
from aco_adapters.core.variables import Variables


@pytest.fixture
def ledger():
    return Ledger(Variables([(-1e6, 1e6)], None, None, None, None).walls(confined=True).space)


def column(numbers):
    return np.array(numbers, dtype=float)[:, None]


def hand_out(ledger, count=None):
    return ledger.hand_out(count)[:, 0].tolist()


def answer(ledger, numbers, *, even_stale=False):
    x, count = column(numbers), len(numbers)
    told = Evaluations(x, 10 * x[:, 0], np.empty((count, 0)), np.zeros(count), [None] * count)
    ledger.enter(row_keys(x), told, even_stale=even_stale)
    return row_keys(x), told


def test_results_return_in_the_order_of_proposal_with_foreign_ones_last(ledger):
    ledger.offer(column([3, 1, 2]), "abc")
    assert (hand_out(ledger, 2), hand_out(ledger)) == ([3, 1], [2])
    answer(ledger, [9, 2, 1, 3])
    batch = ledger.collect()
    assert batch.labels == ["a", "b", "c", None]
    assert batch.fun.tolist() == [30, 10, 20, 90]


@pytest.mark.parametrize("tells", [[[3, 1, 2]], [[2, 1, 3]], [[3], [1, 2]]])
def test_the_last_tell_stands_for_the_batch_only_if_it_is_the_batch(ledger, tells):
    ledger.offer(column([3, 1, 2]), "abc")
    hand_out(ledger)
    last = [answer(ledger, numbers) for numbers in tells][-1]
    batch = ledger.collect(*last)
    assert (batch.labels, batch.fun.tolist()) == (["a", "b", "c"], [30, 10, 20])


def test_a_point_proposed_twice_is_asked_once_and_answers_both_ants(ledger):
    ledger.offer(column([0.0, 1, -0.0]), "abc")
    assert hand_out(ledger) == [0, 1]
    answer(ledger, [0, 1])
    assert ledger.due == 0
    assert ledger.collect().labels == ["a", "b", "c"]


def test_a_known_point_is_answered_from_memory(ledger):
    answer(ledger, [1])
    ledger.collect()
    ledger.offer(column([1, 2]), "ab")
    assert hand_out(ledger) == [2]
    batch = ledger.collect()
    assert (batch.labels, batch.fun.tolist()) == (["a"], [10])


def test_a_point_told_before_it_is_handed_out_is_not_asked(ledger):
    ledger.offer(column([1, 2]), "ab")
    answer(ledger, [1])
    assert hand_out(ledger) == [2]


def test_points_in_flight_elsewhere_are_not_asked(ledger):
    ledger.offer(column([1, 2]), "ab")
    ledger.avoid(column([1, 3]))
    ledger.offer(column([3, 4]), "cd")
    assert hand_out(ledger) == [2, 4]
    assert sorted(ledger.in_flight()[:, 0]) == [1, 2, 3, 4]


def test_a_result_from_an_ended_search_is_learnt_only_on_request(ledger):
    ledger.offer(column([1, 2, 3]), "abc")
    hand_out(ledger, 2)
    ledger.disown()
    assert hand_out(ledger) == []
    answer(ledger, [1])
    answer(ledger, [2], even_stale=True)
    batch = ledger.collect()
    assert (batch.labels, batch.fun.tolist()) == ([None], [20])


def test_the_oldest_answers_are_forgotten(ledger):
    answer(ledger, range(CONTINUOUS_MEMORY + 2))
    ledger.offer(column([0, 1, 2, 3]), "abcd")
    assert hand_out(ledger) == [0, 1]


def test_the_oldest_lost_points_are_forgotten(ledger):
    numbers = range(CONTINUOUS_MEMORY + 2)
    ledger.offer(column(numbers), numbers)
    hand_out(ledger)
    ledger.forget_lost_points()
    assert ledger.in_flight()[:, 0].tolist() == [*numbers[2:]]


def test_endless_proposals_of_a_point_in_flight_do_not_pile_up(ledger):
    for _ in range(100):
        ledger.offer(column([1, 1]), "ab")
    answer(ledger, hand_out(ledger))
    assert ledger.collect().labels == ["a", "b"]


def test_an_unseen_integer_is_found_far_along_an_open_side():
    walls = Variables([(0, None)], None, [1], True, None).walls(confined=False)
    ledger = Ledger(walls.space)
    answer(ledger, list(range(3000)))
    assert unseen_point(walls, ledger, np.array([3.0]), np.random.default_rng(0)).item() >= 3000
