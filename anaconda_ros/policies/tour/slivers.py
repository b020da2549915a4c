"""No sliver starves: all the ground of every action is seen again within so many stays, by this camera or another.

Sample points cannot promise that, since a sliver may lie between them, and would weigh too little if it did not. So
each action has a deadline, from the round since which all of its ground has been seen. That round is found with exact
polygons. The camera may take any action that leaves time to meet all deadlines by taking the earliest first:

    stays that each action can still wait, in order    1  1  4  5
    stays that it would wait, in that order            0  1  2  3      the second has none to spare, so one of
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

_SPECK = 1e-6  # of an action's ground: less is a rounding error


class Duty(NamedTuple):
    """What the slivers ask of the next stay."""

    allowed: Bools  # (actions,): those that may come next
    overdue: int = 0  # stays by which the earliest deadline is past


class Slivers:
    """With a `stretch` of 1, no ground waits longer than on a fixed tour. More leaves stays free for other ground."""

    def __init__(self, surroundings: LocalGround, stretch: float, first_round: int) -> None:
        """Waits count from `first_round`."""
        self.evaluations = 0  # of exact polygons, since this was last set to 0
        self._surroundings, self._stretch = surroundings, stretch
        with_ground = [action for action, ground in enumerate(surroundings.ground_of) if ground.area > 0]
        tour = max(len(surroundings.actions), math.ceil(stretch * len(with_ground)))
        self._patience = tour - 1  # the most stays for which any ground goes unseen
        self._seen_since = dict.fromkeys(with_ground, first_round - 1)  # it may really be later
        # For each action, a place that was last seen in that very round. While it stays unseen, the round is exact.
        self._witness: dict[int, tuple[float, float]] = {}
        self._stay_ends: deque[int] = deque(maxlen=4 * tour)  # the last round of each

    def end_stay(self, last_round: int) -> None:
        """The camera sets out for its next view."""
        self._stay_ends.append(last_round)

    def duty(self, present: int, last_round: int, held: Mapping[Footprint, int]) -> Duty:
        """For the stay after this one, which ends with `last_round`. `held` is until when others keep their views.

        The `present` action counts as seen even if the motor fails it, or it would be tried for ever.
        """
        if present in self._seen_since:
            self._seen_since[present] = last_round
            self._witness.pop(present, None)
        ends = [*self._stay_ends, last_round]
        sightings = {**self._surroundings.sightings, **held}
        newest_first = sorted(sightings.items(), key=lambda sighting: -sighting[1])

        exact = {present}
        while True:
            waited = {action: len(ends) - bisect_right(ends, since) for action, since in self._seen_since.items()}
            due = self._due(waited)
            if exact.issuperset(due):
                break
            for action in set(due) - exact:
                if waited[action]:
                    first_missed = ends[-waited[action]]
                    self._look_closely(action, [(view, round) for view, round in newest_first if round >= first_missed])
            exact.update(due)
        allowed = np.full(len(self._surroundings.actions), not due)
        allowed[due] = True
        return Duty(allowed, overdue=max(waited.values(), default=0) - self._patience)

    def _due(self, waited: dict[int, int]) -> list[int]:
        """Those of which one must come next; none if all have time. The stretch spreads the free stays evenly."""
        longest_first = sorted(waited, key=lambda action: -waited[action])
        for place, action in enumerate(longest_first):
            if waited[action] + self._stretch * place >= self._patience:
                return [other for other in longest_first if waited[other] >= waited[action]]
        return []

    def _look_closely(self, action: int, newer: list[tuple[Footprint, int]]) -> None:
        """Bring the action's round up to date, by taking away what has been seen since, the newest first."""
        shapes = np.array([footprint.shape for footprint, _ in newer], dtype=object)
        if not newer or (action in self._witness and not shapely.contains_xy(shapes, *self._witness[action]).any()):
            return
        self.evaluations += 1
        unseen = self._surroundings.ground_of[action]
        speck = _SPECK * unseen.area
        for n in np.flatnonzero(shapely.intersects(unseen, shapes)).tolist():
            rest = unseen.difference(shapes[n])
            if rest.area <= speck:
                self._seen_since[action] = newer[n][1]
                break
            unseen = rest
        largest = max(shapely.get_parts(unseen), key=lambda part: part.area)
        self._witness[action] = largest.representative_point().coords[0]
