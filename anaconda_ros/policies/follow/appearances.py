"""Where targets tend to turn up that nobody is following.

Ground that has gone unseen fills up with them, and a look finds them. So the density that a place reaches is the new
targets found there, over how full it was at each look.
"""

import numpy as np

from anaconda_ros.arrays import Floats
from anaconda_ros.coverage.dynamic.local_ground import LocalGround
from anaconda_ros.site import Footprint

_FILLS_IN = 6.0  # [s]
_ARRIVING = 0.45  # how much more turns up while a camera goes on looking, as a share of full
_BLUR = 0.7  # [m] around a find
_GUESS = 1.0  # targets in a footprint, before any look
_GUESS_LOOKS = 7.0  # at a point, that count as much as the mean of all points
_FIRST_GUESS_LOOKS = 1000  # at any points, that count as much as the first guess
_MEMORY = 1800.0  # [s] in which all that was learnt falls to 1/e


class Appearances:
    """Arrays are over the camera's points."""

    def __init__(self, surroundings: LocalGround, rate: float) -> None:
        self._points, self._rate = surroundings.points, rate
        points_a_footprint = [len(self._points.inside(footprint)) for footprint in surroundings.actions]
        self._guess = _GUESS / max(1, *points_a_footprint)
        self._finds: Floats = np.zeros(len(self._points))
        self._looks: Floats = np.zeros(len(self._points))
        self._last_scanned: Floats = np.full(len(self._points), -np.inf)  # [rounds]

    def take(self, round: int, view: Footprint, found: Floats) -> None:
        """A scan of that round, which found targets that were new at these (targets, 2) positions."""
        points, inside = self._points, self._points.inside(view)
        self._looks[inside] += self._fullness(round - self._last_scanned[inside])
        self._last_scanned[inside] = np.maximum(self._last_scanned[inside], round)
        blur = max(_BLUR, points.spacing)
        for x, y in found.tolist():
            nearness = np.exp(-((points.x[inside] - x) ** 2 + (points.y[inside] - y) ** 2) / (2 * blur**2))
            self._finds[inside] += nearness / max(1.0, nearness.sum())

    def fade(self) -> None:
        """Once a round."""
        left = np.exp(-1 / (_MEMORY * self._rate))
        self._finds *= left
        self._looks *= left

    def expected(self, round: int) -> Floats:
        """The new targets that a look from that round on would find at each point."""
        # A place that has seldom been looked at is taken to be like the rest.
        usual = (self._finds.sum() + _FIRST_GUESS_LOOKS * self._guess) / (self._looks.sum() + _FIRST_GUESS_LOOKS)
        density = (self._finds + _GUESS_LOOKS * usual) / (self._looks + _GUESS_LOOKS)
        expected: Floats = density * (self._fullness(round - self._last_scanned) + _ARRIVING)
        return expected

    def _fullness(self, rounds: Floats) -> Floats:
        fullness: Floats = -np.expm1(-np.maximum(0, rounds) / (_FILLS_IN * self._rate))
        return fullness
