"""Recorded tracks, played to a site's cameras round by round."""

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
    """How many it takes to play them to their end."""
    return max(1, math.floor(tracks.end * rate + _ROUNDING) + 1)


class Playback:
    """Round t is at t / `rate` seconds. A target in a private zone is not there, for the cameras or for the score."""

    def __init__(self, tracks: Tracks, site: Site, rate: float, detector: Detector, seed: int) -> None:
        self._tracks, self._rate, self._detector, self._seed = tracks, rate, detector, seed
        self._private = private_ground(site)
        self._latest = -1, np.zeros((0, 2))  # a round, and its targets
        self._notes = list(tracks.notes)
        off_the_site = ~shapely.intersects_xy(site.area, tracks.positions[:, 0], tracks.positions[:, 1])
        if off_the_site.any():
            self._notes.append(
                f"{off_the_site.sum():,} of the tracks' {len(off_the_site):,} samples lie outside the area, "
                "and count all the same"
            )

    def targets(self, round: int) -> Floats:
        """(targets, 2)."""
        if round != self._latest[0]:
            places = self._tracks.at(round / self._rate)
            self._latest = round, places[~shapely.intersects_xy(self._private, places[:, 0], places[:, 1])]
        return self._latest[1]

    def detections(self, round: int, camera: str, view: Footprint) -> Floats:
        """(detections, 2): what that camera makes of them."""
        return self._detector.detect(self.targets(round), view, camera=camera, round=round, seed=self._seed)

    def notes(self, rounds: int) -> list[str]:
        """For a run of so many rounds."""
        if rounds >= rounds_to_play(self._tracks, self._rate):
            return self._notes
        return [
            *self._notes,
            f"only the first {rounds / self._rate:g} s of the tracks' {self._tracks.end:g} were played",
        ]
