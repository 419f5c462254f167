"""A trail for exact objectives: probes measure the slopes, and one ant follows them downhill."""

import math

import numpy as np

from aco_adapters.algorithms.forager.trail import subproblem
from aco_adapters.algorithms.forager.trail.inspection import Exactness, Inspection
from aco_adapters.algorithms.forager.trail.leaps import Leap
from aco_adapters.algorithms.forager.trail.line_search import LineSearch
from aco_adapters.algorithms.forager.trail.metric import Metric
from aco_adapters.algorithms.forager.trail.probes import Probes
from aco_adapters.core.evaluations import Evaluations
from aco_adapters.core.extremes import greatest
from aco_adapters.core.space import Space
from aco_adapters.core.types import Floats

# The metric is a full matrix, and each step's probes are one too.
MOST_TRAILED = 2000
_EPS = float(np.finfo(float).eps)
_ROUNDING = 1e3 * _EPS  # a relative change below this may come from the objective's arithmetic
# A probe's length: first in spans of the variables, later in lengths of the last step.
_PROBE = 1e-6
# The longest probe, in spans. The metric knows nothing of how each constraint curves.
_LONGEST_PROBE, _LONGEST_CONSTRAINED_PROBE = 1e-3, 1e-7
_FINER = 1e-3  # how much shorter the probes are after a step that failed
_LONGEST_FIRST_TRY = 0.5  # spans
# One more try along the line must promise this share of the gain, over the cost of new probes.
_WORTHWHILE = 0.3
_PRICE_MARGIN = 1.5  # a constraint's price over its multiplier
_PRICE_RISE = 4  # after a step that doubled the violation, which it was meant to mend
_CRISP = 1e-11  # the last step's promise, as a share of the whole descent
_HOPELESS = 0.03  # the share of the way to the record below which a step's gain will not get there


class Trail:
    """A quasi-Newton descent in the continuous variables.

    Attributes:
        here: The point that it has reached.
        steps: How many steps it has taken.
        humps: In how many of them the line crossed a hump, which shows a rugged landscape.
        ended: Whether it can go no further.
        exactness: What it has seen. Unless that is exact or unknown, it has ended.
    """

    noise = _violation_before = 0.0
    _start_value = math.nan
    exactness = Exactness.EXACT
    _inspection: Inspection | None = None
    _leap: Leap | None = None

    def __init__(
        self,
        space: Space,
        start: Evaluations,
        scale: Floats,
        reach: float,
        tol: float,
        inspect: bool = False,
    ) -> None:
        self._free = free = np.flatnonzero(~space.integer)
        self._walls = space.lower[free], space.upper[free]
        self._scale, self._reach, self._tol = scale[free], reach, tol
        self._origin = start.x[0, free]
        self._stand_at(start)
        self._found = start
        self._start_value = start.fun.item()
        self.steps = self.humps = 0
        self.ended = False
        self._gains = (math.inf, math.inf)  # of the last two steps
        self._promise = math.inf  # what the planned step should gain
        self._metric = Metric(self._scale)
        # What a unit of each constraint's violation costs in the line search's merit.
        self._prices = np.zeros(start.constraints.shape[1])
        self._step: subproblem.Step | None = None
        self._moved = np.zeros(len(free))
        self._mending = False  # whether it has given up the objective, to become feasible
        self._retried = False  # whether the last step failed, and finer probes are being tried
        self._size = 0.0  # of the last probes
        self._task: Probes | LineSearch
        self._task = probes = self._probes(_PROBE)
        if inspect:
            steps = (probes.points - self._origin).sum(axis=0)
            self._inspection = Inspection(self._origin, steps, bool(space.integer.any()))
            self.exactness = Exactness.UNKNOWN

    @property
    def stride(self) -> Floats:
        """Axes of about the size and the shape of its next step."""
        gain = min(self._gains) if self.steps else 0.0
        if not gain:
            return np.diag(self._reach * self._scale)
        axes: Floats = self._metric.axes * math.sqrt(max(self._gains[1], self._promise))
        axes /= np.maximum(abs(axes / self._span[:, None]).max(axis=0) / self._reach, 1)
        return axes

    def propose(self, n_ants: int = 1) -> Floats:
        task = self._inspection or self._task
        if not isinstance(task, LineSearch):
            moved = task.points
        elif n_ants > 1:
            size = self._probe_size(self._promise * min(task.next, 1) / 2)
            self._leap = Leap(task.next, n_ants, self._place, lambda x: self._probes(size, x))
            moved = self._leap.points
        else:
            moved = self._place(task.next)[None]
        if len(self._free) == self.here.x.size:
            return moved
        points = self.here.x.repeat(len(moved), axis=0)
        points[:, self._free] = moved
        return points

    def learn(self, results: Evaluations) -> None:
        task, leap, self._leap = self._task, self._leap, None
        if isinstance(task, LineSearch):
            self._walk(task, results, leap)
        elif self._inspection:
            self._inspect(self._inspection, task, results)
        else:
            self._measure(task, self._changes(results))
        violation = self.here.violation.item()
        if self._mending:
            self.ended |= not violation
        elif self.ended and self.steps and 0 < violation < math.inf:
            # It stopped just outside a constraint, where nothing counts: now only that is mended.
            self._mending, self.ended, self._step = True, False, None
            self._metric, self._found = Metric(self._span), self.here
            self._prices = np.ones(len(self._prices))
            self._task = self._probes(_LONGEST_CONSTRAINED_PROBE)

    @property
    def is_crisp(self) -> bool:
        """Whether it has ended as in a smooth minimum, where nothing is left to promise."""
        descent = self._start_value - self.here.fun.item()
        return self._promise < max(_CRISP * descent, self._rounding)

    def is_hopeless(self, record: Evaluations) -> bool:
        """Whether its gains have dwindled far short of the way to `record`."""
        if record.violation[0] > 0 or self._mending:
            return False
        return max(self._gains) < _HOPELESS * (self._merit(self._found) - record.fun.item())

    def upgrade(self) -> None:
        """Add what a trail that was stored by release 0.1.0 lacks."""
        self._stand_at(self.here)

    def _stand_at(self, point: Evaluations) -> None:
        self.here = point
        self._x: Floats = point.x.take(self._free)
        # Each variable's unit grows with the way travelled.
        self._span: Floats = self._scale + abs(self._x - self._origin)

    @property
    def _rounding(self) -> float:
        return _ROUNDING * abs(self.here.fun.item())

    def _merit(self, point: Evaluations) -> float:
        if self._mending:
            return point.violation.item()
        if not len(self._prices):
            return point.fun.item()
        return point.fun.item() + float(self._prices @ np.maximum(point.constraints[0], 0))

    def _changes(self, results: Evaluations) -> Floats:
        here = self.here
        changes = (results.fun - here.fun.item())[:, None]
        if not len(self._prices):
            return changes
        return np.concatenate((changes, results.constraints - here.constraints), axis=1)

    # Measuring the slopes

    def _probes(self, size: float, x: Floats | None = None) -> Probes:
        self._size = size
        longest = _LONGEST_CONSTRAINED_PROBE if len(self._prices) else _LONGEST_PROBE
        x = self._x if x is None else x
        return Probes(x, self._metric, size, longest * self._span, self._walls)

    def _probe_size(self, gain: float) -> float:
        """Curvature spoils a probe that is too long, and rounding one that is too short."""
        if self._mending:
            return _LONGEST_CONSTRAINED_PROBE
        noise = _EPS * abs(self.here.fun.item())
        return max(_PROBE * math.sqrt(gain), 3 * math.sqrt(noise))

    def _inspect(self, inspection: Inspection, probes: Probes, results: Evaluations) -> None:
        values = np.append(self.here.fun, self.here.constraints)
        if (verdict := inspection.learn(values, self._changes(results)[0])) is None:
            return
        self.exactness, self._inspection = verdict, None
        self.ended = verdict not in (Exactness.EXACT, Exactness.UNKNOWN)
        if not self.ended and inspection.changes is not None:
            probes.spare_first(inspection.changes)
            if not len(probes.points):
                self._measure(probes, np.empty((0, len(values))))

    def _measure(self, probes: Probes, changes: Floats) -> None:
        if not probes.learn(changes, self._x, self._walls):
            return
        metric = self._metric
        slopes = probes.slopes(metric)
        if not np.count_nonzero(slopes) and self._rounding * 1e3 < self._gains[1] < math.inf:
            self.exactness, self.ended = Exactness.FLAT, True
            return
        if self._mending:
            slopes[:, 0] = 0
            metric.slopes = slopes
        elif self._step is None:
            metric.slopes = slopes
            steepness = np.linalg.norm(slopes[:, 0]) or 1.0
            length = self._reach * math.sqrt(len(slopes))
            metric.stretch(np.sqrt(length / steepness))
        else:
            blend = np.array([1.0, *self._step.multipliers.tolist()])
            metric.bend(self._moved, slopes, blend, mending=self._promise >= -2 * self._step.slope)
        self.ended = not math.isfinite(
            metric.slopes.sum() + metric.axes.sum() + metric.inverse.sum()
        )
        if not self.ended:
            self._plan()

    # Following them

    def _plan(self) -> None:
        here, metric, span = self.here, self._metric, self._span
        planned = subproblem.plan(self._x, here.constraints[0], metric, span, self._walls)
        if not planned:
            self.ended = True
            return
        self._step, slope, farthest = planned, planned.slope, math.inf
        if len(self._prices):
            if not self._mending:  # Powell's rule
                wanted = planned.multipliers
                self._prices = np.maximum(_PRICE_MARGIN * wanted, (self._prices + wanted) / 2)
                if 0 < 2 * self._violation_before < here.violation[0]:
                    self._prices = _PRICE_RISE * self._prices
            slope -= planned.mended * float(self._prices @ np.maximum(here.constraints[0], 0))
            farthest = subproblem.room(planned, here.constraints[0], metric)
        noise = 0.0 if self._mending else _EPS * abs(here.fun.item())
        length = greatest(abs(planned.move / span))
        if not (-slope > 4 * noise * (not here.violation[0]) and 0 < length < math.inf):
            self.ended = True
            return
        self._promise = -slope
        limits = max(self._tol / length, noise / -slope), farthest
        first = min(1.0, _LONGEST_FIRST_TRY / length)
        self._task = LineSearch(slope, first, limits, _WORTHWHILE / len(span))

    def _place(self, positions: float | Floats) -> Floats:
        """The point at one position on the line, or the points at a column of them."""
        assert self._step is not None
        move, (lower, upper) = self._step.move, self._walls
        points: Floats = self._x + positions * move
        near = 1e-6 * abs(move)
        if not np.count_nonzero(np.minimum(points - lower, upper - points) < near):
            return points
        for wall in self._walls:  # A step that aims at a bound must not miss it by rounding.
            points = np.where(abs(points - wall) < near, wall, points)
        return np.minimum(np.maximum(points, lower), upper)

    def _walk(self, search: LineSearch, results: Evaluations, leap: Leap | None) -> None:
        positions = leap.positions.tolist() if leap else [search.next]
        changes, again, merit = [], False, self._merit(self.here)
        for row, position in enumerate(positions):
            point = results.take([row]) if leap else results
            change = self._merit(point) - merit
            if position > 1 and point.violation[0] > 2 * self._found.violation[0]:
                change = math.inf  # The prices only hold as far as the planned step.
            if change < search.best[1]:
                self._found = point
            changes.append(change if change < math.inf else math.inf)
            again = search.learn(change, position)
        if leap and (chosen := leap.choose(np.array(changes), search.best[1])):
            row, probes, rows = chosen
            self._found = results.take([row])
            self._arrive(-changes[row])
            self._task = probes
            if not self.ended:
                self._measure(probes, self._changes(results)[rows])
        elif search.best[1] < 0 and (leap or not again):
            self.humps += search.met_hump
            self._arrive(-search.best[1])
        elif not again:
            self.humps += search.met_hump
            self._fail(search)

    def _arrive(self, gain: float) -> None:
        if gain == math.inf:
            self.ended = True
            return
        before, self._violation_before = self._x, self.here.violation.item()
        self._stand_at(self._found)
        self._moved = self._x - before
        self.steps, self._gains = self.steps + 1, (self._gains[1], gain)
        self.ended = not np.count_nonzero(abs(self._moved) >= self._tol * self._span)
        self._task, self._retried = self._probes(self._probe_size(gain)), False

    def _fail(self, search: LineSearch) -> None:
        """The slopes misled. Unless the values are rough, finer probes get one more chance."""
        finest, rounding = self._probe_size(0.0), self._rounding
        assert self._step is not None
        far = abs(self._step.move / self._span).max() > 1e3 * self._tol
        if far and not self._mending and search.is_rough(1e2 * rounding):
            self.exactness, self.ended = Exactness.ROUGH, True
            return
        spent = self._retried or self._promise < rounding or self._size < 10 * finest
        self.ended = spent or not self.steps
        self._moved, self._retried = 0 * self._moved, True
        self._task = self._probes(max(_FINER * self._size, finest))
