"""What the zones' `max_wait` means for a camera's next view."""

from typing import NamedTuple

import numpy as np

from anaconda_ros.arrays import Bools, Floats
from anaconda_ros.coverage.dynamic.local_ground import LocalGround
from anaconda_ros.policies.shared.touring.travel_times import TravelTimes

_LOOK_AHEAD = 8  # views


class ZoneDeadlines(NamedTuple):
    """The zones' demands on the next view. If no action is `in_time`, the camera must see the `first_due` next."""

    in_time: Bools  # (actions,): going there, dwelling, and going on to the zones would miss no deadline
    first_due: Bools  # (points,)


def zone_deadlines(
    ground: LocalGround, travel_times: TravelTimes, present: int, start: int, dwell: int, rate: float
) -> ZoneDeadlines:
    """Work out the deadlines for a camera that leaves the `present` action in the round `start`.

    Each move counts with its own travel time. With that of the slowest move, a zone would take nearly every visit.
    """
    latest_round = ground.last_seen + np.floor(ground.max_wait * rate) + 1  # inf where there is no limit
    rounds_to_spare = latest_round - start
    is_due_soon = rounds_to_spare < _LOOK_AHEAD * (dwell + travel_times.longest)
    if not is_due_soon.any():
        return ZoneDeadlines(in_time=np.ones(len(ground.actions), dtype=bool), first_due=is_due_soon)

    first_view, slack = _plan(ground, travel_times, np.where(is_due_soon, rounds_to_spare, np.inf), dwell)
    there = np.ceil(travel_times.rounds_from(present))  # (actions,)
    onward = np.ceil(travel_times.rounds_from(first_view))  # (actions,): a move takes as long either way
    visits_to_spare = np.floor(rounds_to_spare / dwell)
    return ZoneDeadlines(
        in_time=there + dwell + onward <= slack, first_due=visits_to_spare <= max(0, visits_to_spare.min())
    )


def _plan(ground: LocalGround, travel_times: TravelTimes, rounds_to_spare: Floats, dwell: int) -> tuple[int, float]:
    """Plan the views that the zones need, earliest deadline first. `rounds_to_spare` is (points,).

    Return the first view, and the rounds within which it must begin for all of them to be in time.
    """
    visits_to_spare = np.floor(rounds_to_spare / dwell)
    unplanned = np.isfinite(rounds_to_spare)
    views: list[int] = []
    after_the_first = 0.0  # [rounds] from the start of the first view to the start of the latest
    slack = np.inf
    while unplanned.any() and len(views) < _LOOK_AHEAD:
        # Take the view with the most points that are due first. The other points only break ties.
        weights = np.where(visits_to_spare == visits_to_spare[unplanned].min(), len(unplanned), 1.0)
        weights[~unplanned] = 0
        action = int(ground.gains(weights).argmax())
        if views:
            after_the_first += dwell + np.ceil(travel_times.rounds_from(views[-1])[action])
        views.append(action)
        slack = min(slack, rounds_to_spare[unplanned].min() - after_the_first)
        unplanned[ground.points.inside(ground.actions[action])] = False
    return views[0], slack
