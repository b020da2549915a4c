"""Deadlines that bring a camera back to all of its ground, even to patches that are too small to weigh much.

Time is counted in visits here: a visit is one dwell time on one view. Sample points cannot guarantee a return, because
a small patch may lie between them. So each action has a deadline, which runs from the round since which all of its
ground has been seen by some camera. That round is found with exact polygons. The camera may take any action that
leaves time to meet all deadlines by serving the earliest first:

    visits that each action can still wait, in order    1  1  4  5
    visits that it would wait, in that order            0  1  2  3      the second has none to spare, so one of
                                                                        the first two must come next
"""

import math
from bisect import bisect_right
from collections import deque
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import shapely

from anaconda_ros.arrays import Bools
from anaconda_ros.coverage.dynamic.local_ground import LocalGround
from anaconda_ros.site import Footprint

_ROUNDING = 1e-6  # of an action's area


class NextVisit(NamedTuple):
    """What the revisit deadlines allow for the next visit."""

    allowed: Bools  # (actions,)
    overdue: int = 0  # visits by which the earliest deadline has passed


class RevisitDeadlines:
    """The revisit deadlines of one camera's actions.

    With a `stretch` of 1, no ground waits longer than on a fixed tour. A larger one leaves visits free for other
    ground. Waits count from `first_round`.
    """

    def __init__(self, ground: LocalGround, stretch: float, first_round: int) -> None:
        self.evaluations = 0  # of exact polygons, since this was last set to 0
        self._ground, self._stretch = ground, stretch
        with_ground = [action for action, shape in enumerate(ground.ground_of) if shape.area > 0]
        tour_length = max(len(ground.actions), math.ceil(stretch * len(with_ground)))
        self._max_wait = tour_length - 1  # [visits]
        self._seen_since = dict.fromkeys(with_ground, first_round - 1)  # a lower bound for each action
        # For each action, a point that was last seen in exactly that round. While it stays unseen, the bound is exact.
        self._oldest_point: dict[int, tuple[float, float]] = {}
        self._visit_ends: deque[int] = deque(maxlen=4 * tour_length)  # the last round of each

    def end_visit(self, last_round: int) -> None:
        """Record that the camera has left a view."""
        self._visit_ends.append(last_round)

    def next_visit(self, present: int, last_round: int, kept_until: Mapping[Footprint, int]) -> NextVisit:
        """Work out what may follow the present visit, which ends with `last_round`.

        `kept_until` says how long other cameras keep their views. The `present` action counts as seen even if the
        motor failed to reach it, or it would be tried for ever.
        """
        if present in self._seen_since:
            self._seen_since[present] = last_round
            self._oldest_point.pop(present, None)
        ends = [*self._visit_ends, last_round]
        sightings = {**self._ground.sightings, **kept_until}
        newest_first = sorted(sightings.items(), key=lambda sighting: -sighting[1])

        # Polygons are slow, so only the bounds of the actions that seem due are made exact.
        exact = {present}
        while True:
            waited = {action: len(ends) - bisect_right(ends, since) for action, since in self._seen_since.items()}
            due = self._due(waited)
            if exact.issuperset(due):
                break
            for action in set(due) - exact:
                if waited[action]:
                    first_missed = ends[-waited[action]]
                    self._make_exact(action, [(view, round) for view, round in newest_first if round >= first_missed])
            exact.update(due)
        allowed = np.full(len(self._ground.actions), not due)
        allowed[due] = True
        return NextVisit(allowed, overdue=max(waited.values(), default=0) - self._max_wait)

    def _due(self, waited: dict[int, int]) -> list[int]:
        """Return the actions of which one must come next, or none if all have time."""
        longest_first = sorted(waited, key=lambda action: -waited[action])
        for place, action in enumerate(longest_first):
            if waited[action] + self._stretch * place >= self._max_wait:  # the stretch spreads free visits evenly
                return [other for other in longest_first if waited[other] >= waited[action]]
        return []

    def _make_exact(self, action: int, newer: list[tuple[Footprint, int]]) -> None:
        """Update an action's round, by subtracting the `newer` views from its ground until nothing is left."""
        shapes = np.array([footprint.shape for footprint, _ in newer], dtype=object)
        oldest_point = self._oldest_point.get(action)
        if not newer or (oldest_point and not shapely.contains_xy(shapes, *oldest_point).any()):
            return
        self.evaluations += 1
        unseen = self._ground.ground_of[action]
        negligible = _ROUNDING * unseen.area
        for n in np.flatnonzero(shapely.intersects(unseen, shapes)).tolist():
            rest = unseen.difference(shapes[n])
            if rest.area <= negligible:
                self._seen_since[action] = newer[n][1]
                break
            unseen = rest
        largest = max(shapely.get_parts(unseen), key=lambda part: part.area)
        self._oldest_point[action] = largest.representative_point().coords[0]
