"""The score of a run with tracks: the share of the targets that are in view."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import shapely

from anaconda_ros.arrays import Bools, Floats
from anaconda_ros.site.playback import Playback
from anaconda_ros.site.view import View


class Following(NamedTuple):
    """Each target counts once in each round in which it is there, whether or not a detector finds it."""

    seen: int
    present: int

    @property
    def in_view(self) -> float | None:
        """From 0 to 1; None if there never was a target."""
        return self.seen / self.present if self.present else None

    def __str__(self) -> str:
        return "no target was there" if self.in_view is None else f"{100 * self.in_view:.1f} % of the targets in view"


class TargetPositions(NamedTuple):
    """The targets of one round."""

    positions: Floats  # (targets, 2)
    seen: Bools  # (targets,)


class FollowingMeter:
    """Give it every round's views."""

    def __init__(self, playback: Playback) -> None:
        self.playback = playback
        self.so_far = Following(0, 0)
        self.latest = TargetPositions(np.zeros((0, 2)), np.zeros(0, dtype=bool))

    def add_round(self, round: int, views: Iterable[View]) -> None:
        """Score it."""
        self.latest = self.targets_in(round, views)
        self.so_far = Following(
            self.so_far.seen + int(self.latest.seen.sum()), self.so_far.present + len(self.latest.seen)
        )

    def targets_in(self, round: int, views: Iterable[View]) -> TargetPositions:
        """Of any round."""
        positions = self.playback.targets(round)
        shapes = np.array([view.footprint.shape for view in views], dtype=object)
        seen = np.zeros(len(positions), dtype=bool)
        if len(shapes) and len(positions):
            _, targets = shapely.STRtree(shapely.points(positions)).query(shapes, "intersects")
            seen[targets] = True
        return TargetPositions(positions, seen)
