"""What the zones' `max_wait` ask of the next stay: which views leave time for them, and which ground is due first."""

from typing import NamedTuple

import numpy as np

from anaconda_ros.arrays import Bools, Floats
from anaconda_ros.coverage.dynamic.local_ground import LocalGround
from anaconda_ros.policies.tour.travel import TravelTimes

_LOOK_AHEAD = 8  # views


class Urgency(NamedTuple):
    """If no action that the camera may take is `affordable`, it must see the `first_due` next."""

    affordable: Bools  # (actions,): the way there, a stay and the way on to the zones would miss no limit
    first_due: Bools  # (points,)


def urgency(
    surroundings: LocalGround, travel_times: TravelTimes, present: int, start: int, stay: int, rate: float
) -> Urgency:
    """For a camera that leaves the `present` action in the round `start`.

    Each move is charged its own travel. Charged that of the slowest, a zone would take nearly every stay.
    """
    latest_round = surroundings.last_seen + np.floor(surroundings.max_wait * rate) + 1  # inf where there is no limit
    rounds_to_spare = latest_round - start
    is_due_soon = rounds_to_spare < _LOOK_AHEAD * (stay + travel_times.longest)
    if not is_due_soon.any():
        return Urgency(affordable=np.ones(len(surroundings.actions), dtype=bool), first_due=is_due_soon)

    first_view, slack = _plan(surroundings, travel_times, np.where(is_due_soon, rounds_to_spare, np.inf), stay)
    there = np.ceil(travel_times.rounds_from(present))  # (actions,)
    onward = np.ceil(travel_times.rounds_from(first_view))  # (actions,): a move takes as long either way
    stays_to_spare = np.floor(rounds_to_spare / stay)
    return Urgency(affordable=there + stay + onward <= slack, first_due=stays_to_spare <= max(0, stays_to_spare.min()))


def _plan(surroundings: LocalGround, travel_times: TravelTimes, to_spare: Floats, stay: int) -> tuple[int, float]:
    """The views that the zones need, earliest deadline first. `to_spare` is (points,), in rounds.

    Returns the first view, and the rounds within which it must begin for all of them to be in time.
    """
    stays_to_spare = np.floor(to_spare / stay)
    unplanned = np.isfinite(to_spare)
    views: list[int] = []
    after_the_first = 0.0  # [rounds] from when the first view begins until the latest one does
    slack = np.inf
    while unplanned.any() and len(views) < _LOOK_AHEAD:
        # The view that takes the most of the soonest, and of those the one that takes the most of the rest.
        worth = np.where(stays_to_spare == stays_to_spare[unplanned].min(), len(unplanned), 1.0)
        worth[~unplanned] = 0
        action = int(surroundings.gains(worth).argmax())
        if views:
            after_the_first += stay + np.ceil(travel_times.rounds_from(views[-1])[action])
        views.append(action)
        slack = min(slack, to_spare[unplanned].min() - after_the_first)
        unplanned[surroundings.points.inside(surroundings.actions[action])] = False
    return views[0], slack
