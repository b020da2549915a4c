"""The score of a run with tracks: the share of the targets that are in view."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import shapely

from anaconda_ros.arrays import Bools, Floats
from anaconda_ros.site.playback import Playback
from anaconda_ros.site.view import View


class Following(NamedTuple):
    """The score of a run with tracks: how many moving targets were in view.

    Each target counts once in every round in which it is present, whether or not a detector finds it.

    Attributes:
        seen: The number of targets in view, summed over the rounds.
        present: The number of targets present, summed over the rounds.
    """

    seen: int
    present: int

    @property
    def in_view(self) -> float | None:
        """The share of the targets that were in view, from 0 to 1. It is None if there never was a target."""
        return self.seen / self.present if self.present else None

    def __str__(self) -> str:
        return "no target was there" if self.in_view is None else f"{100 * self.in_view:.1f} % of the targets in view"


class FollowingCurve(NamedTuple):
    """How many moving targets were in view and how many were present, in each of the rounds of a run's `coverage`."""

    rate: float  # rounds a second
    seen: list[int]
    present: list[int]


class TargetPositions(NamedTuple):
    """The positions of the moving targets in one round, and whether each is in view."""

    positions: Floats  # (targets, 2)
    seen: Bools  # (targets,)


class FollowingMeter:
    """A running count of the moving targets in view."""

    def __init__(self, playback: Playback) -> None:
        self.playback = playback
        self.so_far = Following(0, 0)
        self.latest = TargetPositions(np.zeros((0, 2)), np.zeros(0, dtype=bool))

    def add_round(self, round: int, views: Iterable[View]) -> None:
        """Add this round's targets to the count. Call it for every round."""
        self.latest = self.targets_in(round, views)
        is_seen = self.latest.seen
        self.so_far = Following(self.so_far.seen + int(is_seen.sum()), self.so_far.present + len(is_seen))

    def targets_in(self, round: int, views: Iterable[View]) -> TargetPositions:
        """Return where the targets are in this round, and which of them these views see."""
        positions = self.playback.targets(round)
        shapes = np.array([view.footprint.shape for view in views], dtype=object)
        seen = np.zeros(len(positions), dtype=bool)
        if len(shapes) and len(positions):
            _, targets = shapely.STRtree(shapely.points(positions)).query(shapes, "intersects")
            seen[targets] = True
        return TargetPositions(positions, seen)
