"""How long, where and when a zone with a `max_wait` went unseen."""

from anaconda_ros.arrays import Ints
from anaconda_ros.coverage.dynamic.lattice import Lattice
from anaconda_ros.coverage.ground import WaitLimit
from anaconda_ros.report.waits.figures import Wait
from anaconda_ros.report.waits.places import wait_in
from anaconda_ros.site.footprint import Shape, polygons_of

_ROUNDING = 1e-6  # of a zone: less is a rounding error


class ZoneMeter:
    """A meter of one zone's longest wait. A part of the zone that is outside `reach` waits for the whole run."""

    def __init__(self, limit: WaitLimit, lattice: Lattice, reach: Shape) -> None:
        self.limit = limit
        self.longest_wait = 0  # [rounds]
        self._lattice = lattice
        self._points = lattice.within(limit.shape)
        beyond = limit.shape.difference(reach)
        self._out_of_reach = polygons_of(beyond) if beyond.area > _ROUNDING * limit.shape.area else []

        # Of the longest wait:
        self._last_round = 0
        self._oldest_points = self._points

    def wait_now(self, ages: Ints, round: int) -> int:
        """Return the zone's greatest age in this round, given the ages of all the lattice's points."""
        return round + 1 if self._out_of_reach else int(ages[self._points].max(initial=0))

    def add_round(self, ages: Ints, round: int) -> None:
        """Measure this round."""
        wait = self.wait_now(ages, round)
        if wait > self.longest_wait:
            self.longest_wait = wait
            self._last_round = round
            self._oldest_points = self._points[ages[self._points] == wait]

    def place(self, run_length: int) -> Wait | None:
        """Return the largest patch that had the longest wait, or None if the zone was always in view."""
        if self._out_of_reach:
            part = max(self._out_of_reach, key=lambda polygon: polygon.area)
            middle = part.point_on_surface()
            return Wait(middle.x, middle.y, part.area, self.longest_wait, self._last_round, never_seen=True)
        if not self.longest_wait:
            return None
        patch = self._lattice.patches(self._oldest_points)[0]
        return wait_in(self._lattice, patch, self._oldest_points, self.longest_wait, self._last_round, run_length)
