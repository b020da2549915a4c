"""Where new targets tend to appear.

Unseen ground fills up with targets that nobody follows, until it reaches some density. A scan finds them. So that
density is estimated as the new targets found at a point, divided by how full the point was at each scan.
"""

import numpy as np

from anaconda_ros.arrays import Floats
from anaconda_ros.coverage.dynamic.local_ground import LocalGround
from anaconda_ros.site import Footprint

_FILLS_IN = 6.0  # [s] the time constant with which unseen ground fills up
_ARRIVING = 0.45  # the targets that arrive while a camera looks, as a share of the full density
_BLUR = 0.7  # [m] around a find
_GUESS = 1.0  # targets in a footprint, before any scan
_GUESS_SCANS = 7.0  # this many scans of a point weigh as much as the mean of all points
_FIRST_GUESS_SCANS = 1000  # this many scans of any points weigh as much as the first guess
_MEMORY = 1800.0  # [s] in which all that was learnt falls to 1/e


class Appearances:
    """One camera's estimate of where new targets appear. Arrays are (points,)."""

    def __init__(self, ground: LocalGround, rate: float) -> None:
        self._points, self._rate = ground.points, rate
        points_a_footprint = [len(self._points.inside(footprint)) for footprint in ground.actions]
        self._guess = _GUESS / max(1, *points_a_footprint)
        self._finds: Floats = np.zeros(len(self._points))
        self._scans: Floats = np.zeros(len(self._points))
        self._last_scanned: Floats = np.full(len(self._points), -np.inf)  # [rounds]

    def update(self, round: int, view: Footprint, found: Floats) -> None:
        """Record a scan of that round, which found new targets at these (targets, 2) positions."""
        points, inside = self._points, self._points.inside(view)
        self._scans[inside] += self._fullness(round - self._last_scanned[inside])
        self._last_scanned[inside] = np.maximum(self._last_scanned[inside], round)
        blur = max(_BLUR, points.spacing)
        for x, y in found.tolist():
            nearness = np.exp(-((points.x[inside] - x) ** 2 + (points.y[inside] - y) ** 2) / (2 * blur**2))
            self._finds[inside] += nearness / max(1.0, nearness.sum())

    def decay(self) -> None:
        """Give old scans less weight. Call it once a round."""
        left = np.exp(-1 / (_MEMORY * self._rate))
        self._finds *= left
        self._scans *= left

    def expected(self, round: int) -> Floats:
        """Return the new targets that a view from that round on would find at each point."""
        # A place that has seldom been looked at is taken to be like the rest.
        usual = (self._finds.sum() + _FIRST_GUESS_SCANS * self._guess) / (self._scans.sum() + _FIRST_GUESS_SCANS)
        density = (self._finds + _GUESS_SCANS * usual) / (self._scans + _GUESS_SCANS)
        expected: Floats = density * (self._fullness(round - self._last_scanned) + _ARRIVING)
        return expected

    def _fullness(self, rounds: Floats) -> Floats:
        fullness: Floats = -np.expm1(-np.maximum(0, rounds) / (_FILLS_IN * self._rate))
        return fullness
