"""Forager as an `Optimizer`: its parameters, its batches, and when it has converged."""

import dataclasses
import math
from typing import Any, Unpack

import numpy as np

from aco_adapters.algorithms.forager.colony import Colony
from aco_adapters.algorithms.forager.noise.ants import NoisyAnts
from aco_adapters.algorithms.forager.noise.estimates import NoisyRecord
from aco_adapters.algorithms.forager.retries import Retries
from aco_adapters.algorithms.forager.scaling import ScaleSearch
from aco_adapters.algorithms.forager.search_box import narrow_to_start
from aco_adapters.algorithms.forager.thrift.ants import Thrift
from aco_adapters.core import checks, memory
from aco_adapters.core.evaluations import Evaluations
from aco_adapters.core.hooks import Remarks
from aco_adapters.core.ledger import row_keys
from aco_adapters.core.optimizer import Optimizer
from aco_adapters.core.traits import Pace, Traits
from aco_adapters.core.types import BoxLike, CommonArguments, Floats, Mask, Proposal
from aco_adapters.core.variables import Variables

_BYTES_PER_VARIABLE = 4400  # at the peak of a run
_MOST_FRUITLESS_NESTS = 4
_NOISY_PATIENCE = 250  # calls without a real gain, for each of d + 1
_CORNERED_PATIENCE = 3  # times the usual, so that small nests can test the best point first
_THRIFT = "thrift"  # the label of its points


class Forager(Optimizer):
    """Our own ant colony, and the one to try first: it needs the fewest calls.

    It follows slopes while they lead somewhere, learns the landscape's shape where they do not,
    searches one variable at a time where that pays, and walks out of a wrong `domain`. It takes
    the arguments of `Optimizer`; `tol` is 1e-12 by default.

    Args:
        n_ants: Batches are filled up to a multiple of this. Raise it to keep parallel workers
            busy, at a price in calls. 1 needs the fewest.
        thrifty: Spend milliseconds of its own on each of the first few hundred calls, to get more
            out of them. For costly objectives, small budgets and mixed variables.
        noisy: The objective is random. Points may be asked again, and `best` is the point believed
            best, with the mean of its repeated calls and that mean's standard error.
    """

    _traits = Traits(default_tol=1e-12, batch_parameter="n_ants", pace=Pace.STREAM)
    _layout = 2

    def __init__(
        self,
        bounds: BoxLike = None,
        *,
        n_ants: int = 1,
        thrifty: bool = False,
        noisy: bool = False,
        **common: Unpack[CommonArguments],
    ) -> None:
        super().__init__(bounds, **common)
        memory.refuse_too_many_variables("Forager", self.space.dimension, _BYTES_PER_VARIABLE)
        self._n_ants = checks.whole_number("n_ants", n_ants)
        size = self._n_ants * (self.space.dimension + 50)
        checks.fits_in_memory(f"A batch of {self._n_ants} ants", size, "Lower n_ants.")
        self._scaling: ScaleSearch | None = None
        if common.get("domain") is None and self.space.x0 is not None:
            narrow_to_start(self._engine.walls, self.space.x0)
            self._scaling = ScaleSearch(self._engine.walls, self.space.x0)
        self._noisy: NoisyAnts | None = None
        if noisy := checks.flag("noisy", noisy):
            self._engine.record = record = NoisyRecord()
            self._engine.ledger.remembers = False
            self._noisy = NoisyAnts(self.space, record)
        self._colony = Colony(self.space, self.tol, self._n_ants, noisy)
        # Hosts such as lmfit pass only `x0`. Who gives a `domain` counts on a search far beyond it.
        self._colony.evidence.hurried = self._scaling is not None
        self._retries = Retries(self.space)
        thrifty = checks.flag("thrifty", thrifty) and self.space.dimension > 0
        self._thrift = Thrift(self.space) if thrifty else None
        self._fruitless_before = 0
        self._proof_reported = False

    def start(self) -> None:
        # The colony lives on, as what it has learnt tells it where to search next.
        self._colony.recall_all()
        self._retries.forget()
        self._fruitless_before = self._colony.progress.fruitless

    def propose(self) -> Proposal:
        with np.errstate(all="ignore"):
            points, labels = (
                self._retries.propose(self.rng)
                or self._scaling_batch()
                or (self._noisy and self._noisy.repeats(self._engine.ledger, self._n_ants))
                or self._thrifty_batch()
                or self._searching_batch()
            )
            while missing := -len(points) % self._n_ants:
                more, more_labels = self._searching_batch(missing)
                points, labels = np.concatenate((points, more)), labels + more_labels
        return points, labels

    def learn(self, batch: Evaluations) -> float:
        colony = self._colony
        with np.errstate(all="ignore"):
            if not len(batch := self._retries.sift(batch)):
                return math.inf
            scaling = self._scaling if self._scaling and self._scaling.out else None
            if scaling:
                own = np.flatnonzero([isinstance(label, int) for label in batch.labels])
                if len(own) and scaling.learn(batch.take(own), self._engine.walls):
                    colony.reopen()
            if self._thrift:
                self._thrift.learn(batch)
            if self._noisy and not len(batch := self._noisy.learn(batch, colony.descending)):
                return math.inf
            if scaling or self._thrift:  # To the colony, their ants are points from elsewhere.
                labels = [label if isinstance(label, tuple) else None for label in batch.labels]
                batch = dataclasses.replace(batch, labels=labels)
            colony.learn(batch)
        return 0.0 if not self._noisy and self._search_has_ended() else math.inf

    def _search_has_ended(self) -> bool:
        colony = self._colony
        self._fruitless_before = min(self._fruitless_before, colony.progress.fruitless)
        reported, self._proof_reported = self._proof_reported, bool(colony.proof)
        if self._proof_reported and not reported:
            return True
        return colony.resting and colony.progress.fruitless > self._fruitless_before

    def _searching_batch(self, room: int | None = None) -> tuple[Floats, list[Any]]:
        averaged = self._noisy and self._noisy.averaged(self.rng, room)
        return averaged or self._colony.propose(self.rng, room)

    def _scaling_batch(self) -> tuple[Floats, list[Any]] | None:
        return self._scaling.propose() if self._scaling and self._scaling.due else None

    def _thrifty_batch(self) -> tuple[Floats, list[Any]] | None:
        """As many of `n_ants` points as it is thrift's turn for."""
        if self._thrift is None:
            return None
        ledger, points = self._engine.ledger, np.empty((0, self.space.dimension))

        def is_new(candidates: Floats) -> Mask:
            taken = set(row_keys(points))
            free = np.array([key not in taken for key in row_keys(candidates)], dtype=bool)
            new: Mask = ledger.are_new(candidates) & free
            return new

        while len(points) < self._n_ants:
            in_flight = np.concatenate((ledger.in_flight(), points))
            if (more := self._thrift.propose(self.rng, is_new, in_flight)) is None:
                break
            points = np.concatenate((points, more))
        return (points, [_THRIFT] * len(points)) if len(points) else None

    def _scale_note(self, variables: Variables) -> None:
        """No warning: it measures the scale of a tiny entry."""

    def _wants_restart(self) -> bool:
        colony = self._colony
        weary = colony.progress.fruitless >= _MOST_FRUITLESS_NESTS and not colony.may_be_adrift
        return not (colony.proof or weary or colony.is_stale or self._noisy)

    def _patience(self) -> float:
        if self._noisy:
            return _NOISY_PATIENCE * (self.space.dimension + 1)
        cornered = self._colony.is_cornered and not self.space.integer.any()
        return super()._patience() * (_CORNERED_PATIENCE if cornered else 1)

    def _remarks(self) -> Remarks:
        colony = self._colony
        if self._noisy:
            return Remarks(f"No gain beyond the noise came in {self._patience():,} calls.")
        why = colony.proof
        if not why and (colony.progress.fruitless or colony.is_stale):
            why = "Wide searches from fresh starts have stopped finding anything better."
        lucky = (
            "The objective seems to be random, so fun is a lucky value: with noisy=True it is an "
            "honest estimate."
        )
        return Remarks(why, lucky if colony.is_random else "")

    def _upgrade(self, layout: int) -> None:
        if layout != 1:
            return super()._upgrade(layout)
        self._retries, self._noisy, self._proof_reported = Retries(self.space), None, False
        return self._colony.upgrade(self._n_ants)
