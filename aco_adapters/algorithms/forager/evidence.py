"""The evidence for stopping: what the moves have shown, taken together."""

from enum import Enum, auto

from aco_adapters.algorithms.forager.nest.generations import Nest
from aco_adapters.algorithms.forager.nest.restarts import Restarts
from aco_adapters.algorithms.forager.progress import Progress, is_ahead
from aco_adapters.algorithms.forager.search_box import has_room
from aco_adapters.algorithms.forager.sweep.rounds import Sweep
from aco_adapters.algorithms.forager.trail.inspection import Exactness
from aco_adapters.algorithms.forager.trail.scouts import Scouts
from aco_adapters.core.evaluations import Evaluations
from aco_adapters.core.space import Space

_FAR = 10  # widths of the starting box
_SECOND_LOOK = 1200  # calls for each of d + 1, which leaves a last nest room before a host's cap


class Finding(Enum):
    """What a nest's end says of the best point."""

    MOVED_ON = auto()  # since the nest before
    UNTESTED = auto()  # Wide nests do not come back to it, and trails stop short of a sharp tip.
    NO_NEWS = auto()


class Evidence:
    """Reads the colony's moves, and sends no ants. `calls` is always the colony's count.

    Attributes:
        progress: How the best point has moved.
        hurried: Whether a long search may end on weaker evidence, as some hosts would cut it off.
    """

    def __init__(
        self, space: Space, tol: float, scouts: Scouts, sweep: Sweep, restarts: Restarts
    ) -> None:
        self._space, self._scouts, self._sweep, self._restarts = space, scouts, sweep, restarts
        self.progress = Progress(space, tol)
        self.hurried = False

    def proof(self, calls: int) -> str:
        """Why no better minimum is likely, in a sentence; empty if nothing says so."""
        census = self._scouts.census
        hasty = self.hurried and census.likely
        if census.complete or (hasty and self.progress.has_searched_long(calls)):
            return "Several descents from different starts led to this value."
        if self.is_swept:
            return "The variables' effects add up, and each was searched over its whole range."
        if self.progress.found_again:
            return "A wide search from a fresh start came to the same minimum."
        return ""

    @property
    def is_swept(self) -> bool:
        """Whether the sweep has seen every minimum, and its rounds have stopped gaining."""
        return self._sweep.has_idled and self._sweep_can_tell

    @property
    def awaits_sweep(self) -> bool:
        """Whether more rounds of the sweep may end the run."""
        return not self._sweep.has_idled and self._sweep_can_tell

    @property
    def _sweep_can_tell(self) -> bool:
        return self._sweep.sees_all and self._scouts.census.shows_many

    def is_stale(self, calls: int) -> bool:
        """Whether the search has gone on too long without a gain, and has looked everywhere."""
        unexplored = has_room(self._space).any() and not self._restarts.has_been_everywhere
        return not unexplored and self.progress.is_stale(calls)

    def may_be_adrift(self, best: Evaluations, calls: int) -> bool:
        """Whether a young run has gone far from a bare `x0`, as a fit does that has lost a term.

        Nests out there find level ground and end at once, so their number proves little. Inexact
        values are level around a true minimum too.
        """
        space, exact = self._space, self._scouts.exactness is Exactness.EXACT
        if not (self.hurried and exact) or calls > _SECOND_LOOK * (space.dimension + 1):
            return False
        return bool((abs(best.x[0] - space.x0) > _FAR * space.scale).any())

    def is_sure(self, best: Evaluations) -> bool:
        """Whether there is reason to think that the best point is a minimum."""
        scouts = self._scouts
        if scouts.exactness is not Exactness.EXACT:  # Tiny steps would tell nothing.
            return True
        end = scouts.smooth_end
        return scouts.census.confirmed or not (end is None or is_ahead(self._space, best, end))

    def note(self, best: Evaluations, calls: int) -> None:
        """Take a new best point."""
        self._scouts.census.follow(best)
        self.progress.note(best, calls)

    def weigh(self, nest: Nest, end: Evaluations, best: Evaluations) -> Finding:
        """Take a nest that is over, and its own best point."""
        census, progress, wide = self._scouts.census, self.progress, self._restarts.wide
        same = not nest.stalled and census.is_same(best, end)
        # A small nest between constraints can close up where it started, and so proves nothing.
        census.confirmed |= same and (wide or not best.constraints.size)
        # A nest also stalls on a kink, where every gain is real.
        luck = 0.0 if self._scouts.exactness is Exactness.EXACT else nest.noise
        if progress.has_moved_on(best, luck):
            return Finding.MOVED_ON
        if not wide:
            return Finding.NO_NEWS
        again = progress.count_fruitless(end, best)
        # The first nest starts on the best point, so it counts only if most trails agree.
        unbiased = self._restarts.wide_nests > 1 or census.homes > census.strays
        # Where the bounds leave room, the later nests look further out, and are still needed.
        whole = not (self._space.integer | has_room(self._space)).any()
        progress.found_again |= same and unbiased and whole
        if not (again or same) and progress.fruitless == (2 if self.is_sure(best) else 1):
            return Finding.UNTESTED
        return Finding.NO_NEWS
