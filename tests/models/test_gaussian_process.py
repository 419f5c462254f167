"""What the front algorithms use. The formulas are tested with the thrifty ants."""

import numpy as np
import pytest

from aco_adapters.models.gaussian_process import Surrogate

CATEGORICAL = np.array([False, True, False])


def points(count, seed):
    rng = np.random.default_rng(seed)
    return np.where(CATEGORICAL, rng.integers(3, size=(count, 3)), rng.normal(size=(count, 3)))


def model(noise):
    x = points(100, 0)
    targets = np.column_stack((np.sin(x[:, 0]) + x[:, 1], x[:, 0] * x[:, 2]))
    return Surrogate(x, x[:0], targets, CATEGORICAL, np.log([0.1, 0.3, 0.05, noise]))


@pytest.mark.parametrize("noise", [1e-6, 0.1])
def test_screening_agrees_with_the_prediction_even_at_the_least_noise(noise):
    new = np.vstack((points(300, 1), points(10, 0), [[1e9, 7, -1e9]]))
    np.testing.assert_allclose(model(noise).screen(new), model(noise).predict(new), atol=0.01)


def test_the_slopes_are_those_of_the_mean():
    fitted, new = model(1e-3), points(5, 1)
    steps = np.diag(1e-5 * ~CATEGORICAL)
    rises = [fitted.predict(new + step)[0] - fitted.predict(new - step)[0] for step in steps]
    np.testing.assert_allclose(fitted.slopes(new), np.dstack(rises) / 2e-5, atol=0.01)


def test_a_miss_is_that_of_a_model_without_the_point():
    x, settings = points(20, 0), np.log([0.1, 0.3, 0.05, 1e-3])
    targets = np.column_stack((np.sin(x[:, 0]), x[:, 2]))
    whole = Surrogate(x, x[:0], targets, CATEGORICAL, settings)
    rest = Surrogate(x[1:], x[:0], targets[1:], CATEGORICAL, settings)
    np.testing.assert_allclose(whole.misses()[:1], targets[:1] - rest.predict(x[:1])[0], atol=1e-8)
