"""Recorded paths of moving targets, such as people."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from anaconda_ros.arrays import Floats, Ints

LONGEST_GAP = 5.0  # [s] between two samples of one target; during a longer gap it counts as absent
ROUNDING = 1e-6  # [s]


@dataclass(frozen=True, eq=False)
class Tracks:
    """The recorded paths of moving targets, as a table of samples in any order.

    A target moves in a straight line between its samples. It is absent during a gap of more than 5 seconds.

    Attributes:
        times: The time of each sample in seconds, of shape (samples,). A target has at most one sample at a time.
        things: The number of the target that each sample belongs to, of shape (samples,).
        positions: The x and y of each sample in the site's metres, of shape (samples, 2).
        notes: What was assumed or dropped when the file was read.
        ids: Each target's id in the file, by its number. Without them, targets are called 1, 2 and so on.
    """

    times: Floats
    things: Ints
    positions: Floats
    notes: list[str] = field(default_factory=list)
    ids: list[str] = field(default_factory=list)

    @property
    def end(self) -> float:
        """The time of the last sample, in seconds."""
        return float(self.times.max(initial=0.0))

    def at(self, seconds: float) -> Floats:
        """Return the positions in metres of the targets that are present at this time, of shape (targets, 2)."""
        starts, _, origins, velocities, _ = self._segments
        current = self._segments_at(seconds)
        places: Floats = origins[current] + velocities[current] * np.maximum(0, seconds - starts[current, None])
        return places

    def ids_at(self, seconds: float) -> list[str]:
        """Return the ids of the targets that `at` returns, in the same order."""
        *_, things = self._segments
        return [
            self.ids[thing] if self.ids else str(thing + 1) for thing in things[self._segments_at(seconds)].tolist()
        ]

    def _segments_at(self, seconds: float) -> Ints:
        starts, ends, *_ = self._segments
        first, last = starts.searchsorted([seconds - LONGEST_GAP - 2 * ROUNDING, seconds + ROUNDING])
        current: Ints = first + np.flatnonzero(seconds + ROUNDING <= ends[first:last])
        return current

    @cached_property
    def _segments(self) -> tuple[Floats, Floats, Floats, Floats, Ints]:
        """The start, end, origin, velocity and target from each sample to its target's next, sorted by start."""
        order = np.lexsort((self.times, self.things))
        times, things, positions = self.times[order], self.things[order], self.positions[order]
        seconds = np.diff(times, append=np.inf)
        has_next = (np.diff(things, append=-1) == 0) & (seconds <= LONGEST_GAP + ROUNDING) & (seconds > 0)
        velocities = np.zeros_like(positions)
        velocities[has_next] = np.diff(positions, axis=0)[has_next[:-1]] / seconds[has_next, None]
        ends = np.where(has_next, np.roll(times, -1), times + 2 * ROUNDING)  # a last sample lasts for an instant
        by_start = np.argsort(times, kind="stable")
        return times[by_start], ends[by_start], positions[by_start], velocities[by_start], things[by_start]
