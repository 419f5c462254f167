"""The three forms of the ranking agree, and `Evaluations` keeps its rows together."""

import itertools
import math

import numpy as np

from aco_adapters import Evaluations
from aco_adapters.core import ranking

# Value and violation, from best to worst.
LADDER = [
    (-math.inf, 0),
    (-1, 0),
    (2, 0),
    (math.inf, 0),
    (-9, 1e-300),
    (5, 1e-300),
    (-math.inf, 3),
    (0, math.inf),
    (math.nan, 0),
    (math.nan, 2),
]


def evaluations(values, labels):
    fun = np.array(values, dtype=float)
    return Evaluations(np.outer(fun, [1, 10]), fun, -fun[:, None], np.zeros(len(fun)), [*labels])


def test_order_sorts_the_ladder():
    shuffled = np.random.default_rng(0).permutation(len(LADDER))
    fun, violation = np.array(LADDER)[shuffled].T
    assert shuffled[ranking.order(fun, violation)].tolist() == [*range(len(LADDER))]


def test_feasible_results_are_ordered_by_the_same_rule_with_ties_in_place():
    fun = np.tile([math.nan, 2, math.inf, -math.inf], 10)
    expected = [row for first in (3, 1, 2, 0) for row in range(first, 40, 4)]
    assert ranking.order(fun, np.zeros(40)).tolist() == expected


def test_beats_and_sort_key_follow_the_ladder_strictly():
    for (i, one), (j, other) in itertools.product(enumerate(LADDER), repeat=2):
        assert ranking.beats(*np.array(one), *np.array(other)) == (i < j)
        assert (ranking.sort_key(*one) < ranking.sort_key(*other)) == (i < j)


def test_violation_sums_what_is_positive_and_nan_is_the_worst():
    constraints = np.array([[-5, 0], [-5, 2], [1, 2], [np.nan, -1], [1e308, 1e308], [-np.inf, 1]])
    assert ranking.total_violation(constraints).tolist() == [0, 2, 3, math.inf, math.inf, 1]
    assert ranking.total_violation(np.empty((2, 0))).tolist() == [0, 0]


def test_best_keeps_rows_together_and_the_earlier_of_equals():
    best = evaluations([3, 1, 2], "abc").join(evaluations([1, 0], "de")).best(3)
    assert best.labels == ["e", "b", "d"]
    assert best.x.tolist() == [[0, 0], [1, 10], [1, 10]]
    assert best.constraints.tolist() == [[0], [-1], [-1]]


def test_a_single_row_is_set_against_all():
    batch = evaluations([3, 1, 2, np.nan], "abcd")
    assert batch.beats(batch.take([2])).tolist() == [False, True, False, False]


def test_take_copies():
    batch = evaluations([3, 1], "ab")
    batch.take([0, 1]).x[:] = 0
    assert batch.x.tolist() == [[3, 30], [1, 10]]


def test_join_takes_none_and_keeps_inactive_marks():
    plain, marked = evaluations([3], "a"), evaluations([1], "b")
    marked.inactive = np.array([[True, False]])
    assert plain.join(None).labels == ["a"]
    assert plain.join(marked).best(2).inactive.tolist() == [[True, False], [False, False]]
