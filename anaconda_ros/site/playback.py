"""Playing recorded tracks to a site's cameras, round by round."""

import math

import numpy as np
import shapely

from anaconda_ros.arrays import Floats
from anaconda_ros.site.detector import Detector
from anaconda_ros.site.footprint import Footprint
from anaconda_ros.site.model import Site, private_ground
from anaconda_ros.site.tracks import Tracks

_ROUNDING = 1e-6  # [rounds]


def rounds_to_play(tracks: Tracks, rate: float) -> int:
    """Return how many rounds it takes to play the tracks to their end, at `rate` rounds a second."""
    return max(1, math.floor(tracks.end * rate + _ROUNDING) + 1)


class Playback:
    """A player of tracks, in which round t is at t / `rate` seconds. It leaves out targets in private zones."""

    def __init__(self, tracks: Tracks, site: Site, rate: float, detector: Detector, seed: int) -> None:
        self._tracks, self.rate, self._detector, self._seed = tracks, rate, detector, seed
        self._private = private_ground(site)
        self._latest = -1, np.zeros((0, 2))  # a round, and its targets
        self._notes = list(tracks.notes)
        is_outside = ~shapely.intersects_xy(site.area, tracks.positions[:, 0], tracks.positions[:, 1])
        if is_outside.any():
            self._notes.append(
                f"{is_outside.sum():,} of the tracks' {len(is_outside):,} samples lie outside the area, "
                "but are still counted"
            )

    def targets(self, round: int) -> Floats:
        """Return the positions of the targets in this round, as (targets, 2)."""
        if round != self._latest[0]:
            places = self._tracks.at(round / self.rate)
            self._latest = round, places[~shapely.intersects_xy(self._private, places[:, 0], places[:, 1])]
        return self._latest[1]

    def ids(self, round: int) -> list[str]:
        """Return the ids of this round's `targets`, in the same order."""
        seconds = round / self.rate
        is_private = shapely.intersects_xy(self._private, *self._tracks.at(seconds).T)
        return [name for name, hidden in zip(self._tracks.ids_at(seconds), is_private, strict=True) if not hidden]

    def detections(self, round: int, camera: str, view: Footprint) -> Floats:
        """Return what the camera detects within `view` in this round, as (detections, 2)."""
        return self._detector.detect(self.targets(round), view, camera=camera, round=round, seed=self._seed)

    def notes(self, rounds: int) -> list[str]:
        """Return the notes for the result of a run with this many rounds."""
        if rounds >= rounds_to_play(self._tracks, self.rate):
            return self._notes
        cut_short = f"only the first {rounds / self.rate:g} s of the {self._tracks.end:g} s of tracks were played"
        return [*self._notes, cut_short]
