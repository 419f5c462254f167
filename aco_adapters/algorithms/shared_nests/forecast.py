"""A response surface through recent results, by which an ant picks the best of its ideas.

Aidov and Dulikravich's section 5 proposes response surfaces to save calls, and leaves them open.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import log_ndtr

from aco_adapters.algorithms.shared_nests.remoteness import Remoteness
from aco_adapters.core.evaluations import Evaluations
from aco_adapters.core.space import Space
from aco_adapters.core.types import Floats
from aco_adapters.models.failures import in_failing_regions
from aco_adapters.models.gaussian_process import GaussianProcess

# The model costs the cube of its points. Up to a third of them are sites.
_MOST_KNOWN = 150
# A fit takes this many steps, divided by its points, and at least one: early steps are cheap.
_FITTING = 100
# A first fit on a told history has missed those, so it takes a step for so many points.
_POINTS_PER_MISSED_STEP = 5
# A forecast is lowered by so many standard deviations, so that the unknown gets a chance. A share
# of the ants is bold: the others would never try a category that was unlucky among the scouts.
_OPTIMISM, _BOLD_OPTIMISM, _BOLD = 0.3, 2.0, 0.25
# With more than two objectives a far point is usually undominated, so beyond this many variables
# hope must fade, or it only leads to the box's corners.
_FEW_VARIABLES = 6
_HUGE = 1e100  # Larger results are failures.
# Results are modelled by the arcsinh of their size in usual sizes, which draws outliers in.
_FARTHEST = 1e9
# The shortest and longest step downhill, for each variable, in spreads of the known points.
_SHORTEST, _LONGEST = 0.06, 2.0
_RIDGE = 0.03  # It bounds a step where the objectives' slopes cancel, as they do on the front.


@dataclass(frozen=True)
class Effort:
    """How much of its own time an algorithm spends to save calls.

    Attributes:
        calls: Ideas are screened until so many calls are told.
        ideas_per_ant: The most ideas of one ant.
        most_ideas: The most of one batch.
        own_kernels: Whether each objective learns for itself which variables matter, and so does
            the distance to their best values.
    """

    calls: int
    ideas_per_ant: int
    most_ideas: int
    own_kernels: bool

    def ideas(self, n_ants: int, calls: int) -> int:
        """How many each ant has."""
        if calls >= self.calls:
            return 1
        return max(min(self.ideas_per_ant, self.most_ideas // n_ants), 1)


class Forecast:
    """Gaussian processes for the objectives and the constraints, whose settings live on."""

    _for_distance: GaussianProcess | None = None

    def __init__(self, space: Space, effort: Effort) -> None:
        self.effort = effort
        self._space = space
        self._processes: dict[int, GaussianProcess] = {}  # by the first column that each serves
        if effort.own_kernels:
            self._for_distance = GaussianProcess(space.categorical)

    def fit(self, recent: Evaluations, sites: Evaluations) -> "Surface":
        """A surface through the latest results, which come first in `recent`, and some sites."""
        known = self._lessons(recent, sites)
        steps = 1 + _FITTING // len(known)
        if not self._processes:
            steps = max(steps, len(known) // _POINTS_PER_MISSED_STEP)
        count = known.fun.shape[1]
        firsts = range(count + 1) if self.effort.own_kernels else [0]
        columns = count + known.constraints.shape[1]
        for first in firsts:
            if first < columns and first not in self._processes:
                self._processes[first] = GaussianProcess(self._space.categorical)
        return Surface(self._space, known, self._processes, self._for_distance, steps)

    def _lessons(self, recent: Evaluations, sites: Evaluations) -> Evaluations:
        recent = self._without_flukes(recent)
        if len(recent) <= _MOST_KNOWN:
            return recent
        some = sites.take(np.arange(0, len(sites), 1 + 3 * len(sites) // _MOST_KNOWN))
        others = np.flatnonzero(~(recent.x[:, None] == some.x).all(axis=2).any(axis=1))
        return some.join(recent.take(others[: _MOST_KNOWN - len(some)]))

    def _without_flukes(self, results: Evaluations) -> Evaluations:
        """A failure is modelled as the worst result, so only those of failing regions stay."""
        x, categorical = results.x[:_MOST_KNOWN], self._space.categorical
        failed = ~(results.fun[:_MOST_KNOWN] < _HUGE).all(axis=1)
        if not failed.any() or failed.all():
            return results
        spread = x.std(axis=0) + 1e-12 * self._space.scale
        z = np.where(categorical, x, (x - x.mean(axis=0)) / spread)
        marked = in_failing_regions(z[failed], z[failed], z[~failed], categorical)
        return results.take(np.delete(np.arange(len(results)), np.flatnonzero(failed)[~marked]))


class Surface:
    """What the known results say of other points.

    Args:
        space: Of the points.
        known: The results.
        processes: By the first column that each serves, of the objectives and then the constraints.
        for_distance: The process of `Remoteness`, if that is wanted.
        steps: How many each process takes to improve its settings.
    """

    def __init__(
        self,
        space: Space,
        known: Evaluations,
        processes: dict[int, GaussianProcess],
        for_distance: GaussianProcess | None,
        steps: int,
    ) -> None:
        self._space, self._count = space, known.fun.shape[1]
        categorical = space.categorical
        self._centre = np.where(categorical, 0.0, known.x.mean(axis=0))
        # A few points may lie close by chance, so the starting box has a say.
        spread = 1.2 * abs(known.x - self._centre).mean(axis=0) + space.scale / (4 * len(known))
        self._spread = np.where(categorical, 1.0, np.maximum(spread, 0.5 * space.integer))

        sound = abs(known.fun).max(axis=1) < _HUGE
        self._least = known.fun[sound].min(axis=0) if sound.any() else np.zeros(self._count)
        excess = np.where(sound[:, None], known.fun, np.nan) - self._least
        self._units = _usual_sizes(excess)
        # A least value that several points share is a floor, as 0 is for an error or an excess.
        self._floored = (excess <= 1e-12 * self._units).sum(axis=0) > 2
        results = np.hstack((_tamed(excess, self._units), _tamed_limits(known)))
        self._level, self._size = results.mean(axis=0), np.maximum(results.std(axis=0), 1e-9)

        z, firsts = self._scaled(known.x), sorted(processes)
        targets = np.hsplit((results - self._level) / self._size, firsts[1:])
        self._models = [
            processes[first].fit(z, z[:0], columns, steps)
            for first, columns in zip(firsts, targets, strict=True)
        ]
        self._remoteness = None
        if for_distance is not None:
            guesses = results - self._size * np.hstack([model.misses() for model in self._models])
            true, guessed = self._excess(results), self._excess(guesses)
            self._remoteness = Remoteness(for_distance, z, true, guessed, steps)

    def hopes(self, ideas: Floats, moods: Floats) -> tuple[Floats, Floats]:
        """For each idea, the values that it may reach with luck, and its chance to be feasible.

        `moods` holds for each idea its ant's draw from 0, which is bold, to 1.
        """
        count = self._count
        mean, deviation = self._predict(ideas)
        daring = min(_FEW_VARIABLES / self._space.dimension, 1.0) if count > 2 else 1.0
        optimism = np.where(moods < _BOLD * daring, _BOLD_OPTIMISM, _OPTIMISM * daring**3)[:, None]
        hoped = self._excess(mean - optimism * deviation)
        if self._remoteness is not None:
            hoped = self._remoteness.corrected(self._scaled(ideas), hoped, optimism)
        fun = self._least + np.where(self._floored, np.maximum(hoped, 0.0), hoped)
        return fun, np.exp(_log_chance(mean[:, count:], deviation[:, count:]))

    def feasibility(self, ideas: Floats) -> Floats:
        """The logarithm of each idea's chance to be feasible: the score while there is no front."""
        return _log_chance(*(one[:, self._count :] for one in self._predict(ideas)))

    def downhill(self, ideas: Floats, rng: np.random.Generator) -> Floats:
        """Each idea, moved a random length in a direction that lowers all the objectives.

        In many variables hardly any blind step does that.
        """
        space, count, z = self._space, self._count, self._scaled(ideas)
        slopes = np.hstack([model.slopes(z) for model in self._models[:count]])[:, :count]
        slopes /= np.linalg.norm(slopes, axis=2, keepdims=True) + 1e-100
        # The shortest step that lowers each objective by a random amount.
        falls = rng.exponential(size=(len(z), count, 1)) ** 2
        weights = np.linalg.solve(slopes @ slopes.swapaxes(1, 2) + _RIDGE * np.eye(count), falls)
        steps = -(weights * slopes).sum(axis=1)
        steps *= np.where(steps > 0, ideas < space.upper, ideas > space.lower)
        steps /= np.linalg.norm(steps, axis=1, keepdims=True) + 1e-100
        steps *= _LONGEST * (_SHORTEST / _LONGEST) ** rng.random((len(z), 1))
        return space.repair(ideas + np.sqrt(space.dimension) * steps * self._spread)

    def _excess(self, tamed: Floats) -> Floats:
        """By how much the objectives of tamed results exceed their least values."""
        excess: Floats = self._units * np.sinh(np.clip(tamed[:, : self._count], -30, 30))
        return excess

    def _scaled(self, x: Floats) -> Floats:
        scaled: Floats = (x - self._centre) / self._spread
        return scaled

    def _predict(self, ideas: Floats) -> tuple[Floats, Floats]:
        """The tamed results' means and standard deviations."""
        z = self._scaled(ideas)
        forecasts = [model.screen(z) for model in self._models]
        mean, deviation = map(np.hstack, zip(*forecasts, strict=True))
        return self._level + self._size * mean, self._size * deviation


def _log_chance(mean: Floats, deviation: Floats) -> Floats:
    logarithm: Floats = log_ndtr(np.maximum(-mean / deviation, -1e6)).sum(axis=1)
    return logarithm


def _tamed_limits(known: Evaluations) -> Floats:
    constraints = np.maximum(known.constraints, -_HUGE / 2)
    constraints = np.where(constraints < _HUGE, constraints, np.nan)
    return _tamed(constraints, _usual_sizes(constraints))


def _usual_sizes(results: Floats) -> Floats:
    """Each column's median size, among those that are neither 0 nor NaN. 1 if there is none."""
    sizes = np.sort(np.nan_to_num(abs(results)), axis=0)
    middle = len(sizes) - 1 - (sizes > 0).sum(axis=0) // 2
    usual = sizes[middle, np.arange(len(middle))]
    return np.where(usual > 0, np.maximum(usual, 1 / _HUGE), 1.0)


def _tamed(results: Floats, units: Floats) -> Floats:
    """Unit-free results with their outliers drawn in. NaN is as bad as the worst result."""
    tamed = np.arcsinh(np.clip(results / units, -_FARTHEST, _FARTHEST))
    failed = np.isnan(tamed)
    return np.where(failed, np.where(failed, 1.0, tamed).max(axis=0), tamed)
