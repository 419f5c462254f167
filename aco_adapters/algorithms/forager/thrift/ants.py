"""Ants for few, costly calls: each weighs many candidates by a model, and one is evaluated."""

from collections.abc import Callable

import numpy as np

from aco_adapters.algorithms.forager.thrift.acquisition import Acquisition
from aco_adapters.algorithms.forager.thrift.branches import Branches
from aco_adapters.algorithms.forager.thrift.candidates import draw_candidates
from aco_adapters.algorithms.forager.thrift.local import local_candidates
from aco_adapters.core.evaluations import Evaluations, active_mask, rank_key
from aco_adapters.core.space import Space
from aco_adapters.core.types import Floats, Mask
from aco_adapters.models.failures import in_failing_regions
from aco_adapters.models.gaussian_process import GaussianProcess

_START_POINTS = 6
_FEWEST_MODELLED = 3
_ARCHIVE_SIZE = 10
# The model costs the cube of its points, so it keeps the most recent and then the best.
_MOST_KNOWN, _RECENT = 100, 30
_MOST_PENDING = 24
_MOST_FITTING_STEPS, _RIVAL_FITTING_STEPS = 12, 4
_MOST_SAVED_TURNS = 3.0
# At most this share of the turns goes to branches other than the best, and less in a long run.
_RIVALS_SHARE = 0.6
# For how long every turn is ours: where the colony is at home, in stages; elsewhere, in calls.
_SMOOTH_REIGN, _MIXED_REIGN = 2, 300
_AFTER_REIGN = 0.5  # our share among floats as the reign ends, from where it falls with age
_LAST_REIGN = 8  # Among floats, no turn is ours after this many reigns.
_PAUSE = 0.4  # the stages without a turn, after the reign among floats, whenever the colony gains
_LEAST_MIXED_SHARE = 0.2
# After how long local steps get which share of our turns: among floats, and elsewhere.
_SMOOTH_LOCAL, _MIXED_LOCAL = (1, 0.7), (3, 0.3)
# A region that is always avoided could never be disproved, so each ant asks for more evidence by
# chance. This is the mean, as a logarithm of odds.
_DOUBT = 3.0
_SETTLED = 1e-6  # the archive's relative spread, once it has found its minimum
_INNER_POINTS = 20
_BOX_OUTWEIGHED = 30  # by this many points, in the model's units
_DEVIATION = 1.2  # a standard deviation, in mean distances from the centre


class Thrift:
    """Proposes one point at a time, and leaves ever more turns to the ordinary colony."""

    _heard = 0  # of the calls, those that this optimizer did not ask for
    _forgotten = 0  # the calls before the search last began anew
    _paused_until = 0.0  # in calls
    _settled_at: Floats | None = None  # the archive's place at the last stage's end, if it had one

    def __init__(self, space: Space) -> None:
        self._space = space
        self._process = GaussianProcess(space.categorical)
        self._known: Evaluations | None = None  # oldest first
        self._branches: Branches | None = None
        self._smooth = not space.integer.any()  # all floats, and all always active
        self._calls = 0
        self._unfitted = 0  # results since the last fit
        self._turns_due = 0.0

    def learn(self, batch: Evaluations) -> None:
        """Take in results. All teach alike, whoever proposed them."""
        self._unfitted += len(batch)
        self._smooth &= batch.inactive is None
        if self._smooth and self._is_colonys_gain(batch):
            self._paused_until = self._calls + len(batch) + _PAUSE * self._stage
        # Stage by stage, so that a history told at once leaves what it would have one by one.
        ends = range(self._stage - self._calls % self._stage, len(batch), self._stage)
        for rows in np.split(np.arange(len(batch)), ends):
            self._remember(batch.take(rows))
        self._turns_due = min(self._turns_due + self._share() * len(batch), _MOST_SAVED_TURNS)
        known = self._known
        if known is None or known.inactive is None:
            return
        if (self._active(batch.x) != active_mask(batch)).any():
            whole = ~np.isnan(known.fun)  # A failed call may not have reached every variable.
            self._branches = Branches(known.x[whole], active_mask(known)[whole], self._space)

    def propose(
        self, rng: np.random.Generator, is_new: Callable[[Floats], Mask], in_flight: Floats
    ) -> Floats | None:
        """A (1, d) point, or None where the turn is the ordinary colony's.

        Args:
            rng: The generator to draw from.
            is_new: Gives the mask of the points that are neither known nor in flight.
            in_flight: The points whose results are awaited, (k, d).
        """
        if self._share() < 1:
            if self._calls < self._paused_until:
                self._turns_due = 0.0
            if self._turns_due < 1 or not self._share():
                return None
            self._turns_due -= 1
        candidates = self._candidates(rng, in_flight[-_MOST_PENDING:])
        for some in np.split(candidates, [4]):  # The best are nearly always new.
            if (new := is_new(some)).any():
                return some[new][:1]
        return None

    @property
    def _stage(self) -> int:
        """The calls in which a search gets noticeably further."""
        return 5 * (self._space.dimension + 3)

    def _share(self) -> float:
        """The share of the calls that is ours, at this age of the optimizer.

        Others' calls do not age it: one that joins a search may be gone before the colony pays.
        """
        calls = self._calls - self._heard
        if self._smooth:
            age = calls / (_SMOOTH_REIGN * self._stage)
            return 1.0 if age < 1 else _AFTER_REIGN / age if age < _LAST_REIGN else 0.0
        return max(min(_MIXED_REIGN / (calls + 1), 1.0) ** 2, _LEAST_MIXED_SHARE)

    def _is_colonys_gain(self, batch: Evaluations) -> bool:
        """Such a descent is left alone: a trail that we overtook would be given up as hopeless."""
        if self._known is None:
            return False
        row = batch.order().item(0)
        colonys = isinstance(batch.labels[row], tuple)
        return colonys and rank_key(batch, row) < rank_key(self._known.best())

    def _remember(self, batch: Evaluations) -> None:
        self._calls += len(batch)
        self._heard += sum(label is None for label in batch.labels)
        if not self._share():
            self._known = None
            return
        known = batch if self._known is None else self._known.join(batch)
        if len(known) > _MOST_KNOWN:
            order = known.order()
            kept = order[np.argsort(order < len(known) - _RECENT, kind="stable")[:_MOST_KNOWN]]
            known = known.take(np.sort(kept))
        self._known = known
        if self._smooth and not self._calls % self._stage:
            self._leave_a_spent_minimum(known.best(_ARCHIVE_SIZE).x)

    def _leave_a_spent_minimum(self, archive: Floats) -> None:
        """Begin anew if the archive has been shrunk to one place for a whole stage."""
        best, before = archive[0], self._settled_at
        settled = self._space.relative(np.ptp(archive, axis=0), best) < _SETTLED
        self._settled_at = best if settled else None
        if before is not None and self._space.relative(abs(best - before), best) < _SETTLED:
            self._known, self._settled_at, self._forgotten = None, None, self._calls

    def _scouts(self, rng: np.random.Generator, pending: Floats) -> Floats:
        """Starting points, first those whose choices have been tried least."""
        points = self._inner_points(rng)
        tried = pending if self._known is None else np.concatenate((pending, self._known.x))
        repeats = ((points[:, None] == tried) & self._space.categorical).sum(axis=(1, 2))
        return points[np.argsort(repeats, kind="stable")]

    def _candidates(self, rng: np.random.Generator, pending: Floats) -> Floats:
        """Points worth a call, the most promising first."""
        known, calls = self._known, self._calls - self._forgotten
        if known is None or len(known) < _FEWEST_MODELLED or calls + len(pending) < _START_POINTS:
            return self._scouts(rng, pending)
        ranked = known.best(len(known))
        failed = ~(ranked.fun < np.inf)
        if not failed.any() or (~failed).sum() < _FEWEST_MODELLED:
            steps = self._local(rng, ranked)
            return self._advised(rng, ranked, pending) if steps is None else steps
        # A failure is no value: as the worst, it would bend the models all around it.
        sound, doubt = ranked.take(np.flatnonzero(~failed)), rng.exponential(_DOUBT)
        scaled = self._scaler(sound.x)
        evidence = scaled(ranked.x[failed]), scaled(sound.x), self._space.categorical, doubt
        steps = self._local(rng, sound)
        if steps is not None and not in_failing_regions(scaled(steps[:1]), *evidence)[0]:
            return steps
        candidates = self._advised(rng, sound, pending)
        failing = in_failing_regions(scaled(candidates), *evidence)
        return candidates[np.argsort(failing, kind="stable")]

    def _local(self, rng: np.random.Generator, ranked: Evaluations) -> Floats | None:
        """Local steps, if it is their turn."""
        stages, share = _SMOOTH_LOCAL if self._smooth else _MIXED_LOCAL
        due = self._calls - self._forgotten >= stages * self._stage and rng.random() < share
        return local_candidates(self._space, ranked, rng) if due else None

    def _advised(self, rng: np.random.Generator, ranked: Evaluations, pending: Floats) -> Floats:
        """The Gaussian process's ranking of candidates in the best branch, or in a rival one."""
        branches = self._branches
        open_to_rivals = rng.random() < _RIVALS_SHARE * min(_MOST_KNOWN / self._calls, 1)
        rival = branches and open_to_rivals and branches.neglected(ranked.x, rng)
        if not rival:
            n_steps, self._unfitted = min(self._unfitted, _MOST_FITTING_STEPS), 0
            return self._screen(self._draw(rng, ranked), ranked, pending, self._process, n_steps)
        # A branch with poor first results may yet be the best, so it competes with itself only.
        parent, inside = rival
        ranked = ranked.take(np.flatnonzero(inside))
        modelled = len(ranked) >= _FEWEST_MODELLED
        candidates = self._draw(rng, ranked) if modelled else self._inner_points(rng)
        candidates[:, parent] = code = ranked.x.item(0, parent)
        if not modelled:
            return candidates
        process = GaussianProcess(self._space.categorical)
        pending = pending[pending[:, parent] == code]
        return self._screen(candidates, ranked, pending, process, _RIVAL_FITTING_STEPS)

    def _inner_points(self, rng: np.random.Generator) -> Floats:
        """Medians of three draws: the middle of a range is the better first guess."""
        draws = self._space.sample(rng, 3 * _INNER_POINTS).reshape(3, _INNER_POINTS, -1)
        points: Floats = np.where(self._space.categorical, draws[0], np.sort(draws, axis=0)[1])
        return points

    def _draw(self, rng: np.random.Generator, ranked: Evaluations) -> Floats:
        return draw_candidates(self._space, ranked.x, active_mask(ranked), _ARCHIVE_SIZE, rng)

    def _screen(
        self,
        candidates: Floats,
        known: Evaluations,
        pending: Floats,
        process: GaussianProcess,
        n_steps: int,
    ) -> Floats:
        if self._branches:
            candidates = self._branches.with_stand_ins(candidates)
        goal = Acquisition(known, self._space.integer.mean())
        scaled = self._scaler(known.x)
        awaited = scaled(pending)
        model = process.fit(scaled(known.x), awaited, goal.targets, n_steps)
        if len(pending):
            goal.count_on(model.predict(awaited)[0])
        promise = goal.promise(*model.predict(scaled(candidates)))
        return candidates[np.argsort(-promise, kind="stable")]

    def _active(self, points: Floats) -> Mask:
        return self._branches.active(points) if self._branches else np.ones(points.shape, bool)

    def _scaler(self, x: Floats) -> Callable[[Floats], Floats]:
        """The map into the model's units, where an inactive variable is 0, and no code is."""
        space, active = self._space, self._active(x)
        counts = active.sum(axis=0)
        centre = np.where(active, x, 0).sum(axis=0) / np.maximum(counts, 1)
        # A few points may lie close by chance, so the starting box has a say at first.
        spread = space.scale / 4 * np.where(counts < _BOX_OUTWEIGHED, 1, 1e-9)
        spread += np.where(active, abs(x - centre), 0).sum(axis=0)
        spread = np.maximum(_DEVIATION * spread / (counts + 1), 0.5 * space.integer)
        centre = np.where(space.categorical, space.lower - 1, centre)
        spread = np.where(space.categorical, 1, spread)
        return lambda points: np.where(self._active(points), (points - centre) / spread, 0.0)
