"""Whatever a refusal advises is accepted when the user follows it."""

import itertools
import re

import pytest

from aco_adapters.tuning.algorithm_choice import BY_NAME, AlgorithmChoice

VALUES = {"noisy": True, "published": True, "n_points": 10, "n_guides": 3, "tol": 0.0}


def refusal(algorithm, names, count, *, known_at_once):
    """The message, or an empty one. scikit-learn knows the count at once, and Optuna later."""
    keywords = {name: VALUES[name] for name in names}
    try:
        choice = AlgorithmChoice("Host", algorithm, keywords, (), count if known_at_once else None)
        choice.check(count)
    except (TypeError, ValueError) as error:
        return str(error)
    return ""


def quoted(pattern, message):
    return re.findall(r"'(\w+)'", "".join(re.findall(pattern, message)))


def follow(algorithm, names, count, **host):
    """Take every way that the messages offer, and return the number of errors on the longest."""
    if not (message := refusal(algorithm, names, count, **host)):
        return 0
    if others := quoted("algorithm=.*", message):
        for other in others:
            stated = re.search(rf"'{other}'[^,]* for (\d+)", message)
            assert not refusal(other, names, int(stated[1]) if stated else count, **host), message
        return 1
    fewer = set(names) - set(quoted("leave out .*", message))
    if "Name no algorithm" in message:
        assert not refusal(None, fewer, count, **host), message
        return 1
    assert fewer < set(names), message
    return 1 + follow(algorithm, fewer, count, **host)


@pytest.mark.parametrize(
    ("count", "known_at_once"), [(1, True), (1, False), (2, False), (3, False)]
)
@pytest.mark.parametrize("algorithm", [None, *BY_NAME])
def test_all_advice_can_be_followed(algorithm, count, known_at_once):
    errors = [
        follow(algorithm, names, count, known_at_once=known_at_once)
        for size in range(3)
        for names in itertools.combinations(VALUES, size)
    ]
    # A second error can only come of the count, where it was not known at the first.
    assert 1 <= max(errors) <= (1 if known_at_once else 2)


@pytest.mark.parametrize("algorithm", [None, *BY_NAME])
def test_no_list_of_parameters_offers_the_number_of_objectives(algorithm):
    with pytest.raises(TypeError, match=r"Choose from: .*tol") as caught:
        AlgorithmChoice("Host", algorithm, {"zzz": 1})
    assert "n_objectives" not in str(caught.value)
