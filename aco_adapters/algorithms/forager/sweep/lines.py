"""Searches along several variables at once, each over its whole range and by itself.

The choice of points is in the manner of Baudiš and Pošík's Brent-STEP.
"""

from typing import TypeAlias

import numpy as np

from aco_adapters.core.types import Floats, Mask

Range: TypeAlias = tuple[Floats, Floats]

_AMBITION = 0.01  # a gap is judged by its chance of a record this share of the line's depth lower
# The least gain, in depths, for which a dip is followed. Rounds take turns: some polish to the last
# digit, and some only explore.
_TURNS = (1e-16, 1e-4, 1e-16, np.inf)
_STRETCH = 10  # the longest step past a line's end, in lengths of the line


class Lines:
    """One row a variable: the positions tried, in order, and what each changed the value by."""

    _walls: Range | None = None

    def __init__(self, start: Floats, ends: Range, integer: Mask, walls: Range | None) -> None:
        """With `walls`, a line that falls toward one of its `ends` goes on as far as those."""
        (low, high), self._walls = ends, walls
        upward = high - start > start - low
        self._ends = np.where(upward, high, low), np.where(upward, low, high)
        self._integer = integer
        self._rows = np.arange(len(start))
        self._positions, self._changes = start[:, None], np.zeros((len(start), 1))

    @property
    def rounds(self) -> int:
        return int(self._positions.shape[1]) - 1

    def best(self) -> tuple[Floats, Floats]:
        """Each line's best position, and its change."""
        at = self._rows, self._changes.argmin(axis=1)
        return self._positions[at], self._changes[at]

    def add(self, positions: Floats, changes: Floats) -> None:
        # A failed call counts as the line's worst.
        changes = np.where(np.isfinite(changes), changes, self._changes.max(axis=1) + 1e-300)
        positions = np.concatenate((self._positions, positions[:, None]), axis=1)
        changes = np.concatenate((self._changes, changes[:, None]), axis=1)
        order = self._rows[:, None], positions.argsort(axis=1)
        self._positions, self._changes = positions[order], changes[order]

    def next(self, rng: np.random.Generator) -> Floats:
        """The low point of a dip that promises a record; else the gap likeliest to hide one."""
        if self.rounds < 2:
            return self._ends[self.rounds]
        t, rows = self._positions, self._rows
        heights = self._changes - self._changes.min(axis=1, keepdims=True)
        depth = np.sort(heights, axis=1)[:, heights.shape[1] // 2]
        gaps = t[:, 1:] - t[:, :-1]

        roots = np.sqrt(heights + (_AMBITION * depth[:, None] + 1e-300))
        openness = (gaps - self._integer[:, None]) / (roots[:, 1:] + roots[:, :-1])
        gap = rows, openness.argmax(axis=1)
        inside = t[gap] + gaps[gap] * rng.uniform(0.45, 0.55, len(rows))

        slopes = (heights[:, 1:] - heights[:, :-1]) / gaps
        bends = (slopes[:, 1:] - slopes[:, :-1]) / (gaps[:, 1:] + gaps[:, :-1])
        shifts = -(slopes[:, :-1] / bends + gaps[:, :-1]) / 2
        dips = (
            (slopes[:, :-1] < 0)
            & (slopes[:, 1:] >= 0)
            & (abs(shifts) >= self._integer[:, None] / 2)
        )
        lows = np.where(dips, heights[:, 1:-1] - bends * shifts * shifts, np.inf)
        dip = rows, lows.argmin(axis=1)
        promising = lows[dip] < -_TURNS[self.rounds % len(_TURNS)] * depth
        chosen: Floats = np.where(promising, t[:, 1:-1][dip] + shifts[dip], inside)
        if self._walls is None:
            return chosen

        last = heights.argmin(axis=1) > 0
        end, outward = (rows, np.where(last, -1, 0)), np.where(last, 1.0, -1.0)
        to_vertex = outward * (t[:, 1:-1][end] + shifts[end] - t[end])
        way = np.minimum(np.where(bends[end] > 0, to_vertex, np.inf), _STRETCH * gaps.sum(axis=1))
        beyond = np.clip(t[end] + outward * way, *self._walls)
        falls = (heights[end] == 0) & (depth > 0)
        return np.where(falls & (outward * (beyond - t[end]) > self._integer / 2), beyond, chosen)
