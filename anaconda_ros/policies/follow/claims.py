"""Claims: the parts of one camera's ground that other cameras see already, or have said that they will see next."""

from typing import NamedTuple

import numpy as np

from anaconda_ros.arrays import Floats
from anaconda_ros.coverage.dynamic.lattice import Lattice
from anaconda_ros.coverage.probabilities import SHARES
from anaconda_ros.policies.messages import FollowReport, TourReport

_ANNOUNCED_MOVE_CHANCE = 0.6  # that a camera makes the move that it has announced
_LOWER_PRIORITY_STAYS = 0.1  # the chance that it keeps a target which a camera of higher priority sees too
_FIXED_VIEW_WEIGHT = 2 / 3  # of a fixed camera's claim, so that an idle camera takes a closer look


class Priority(NamedTuple):
    """The order that decides which of two cameras keeps a target. If each left it to the other, it would be lost."""

    targets: int  # in its latest scan; the camera with more has more to lose by turning
    id: str


class Unclaimed(NamedTuple):
    """The shares, from 0 to 1, that other cameras leave to us at each point. Each array is (points,)."""

    ground: Floats  # of targets that nobody has found
    target: Floats  # of a target that we do not see
    own_target: Floats  # of a target that we see now


def unclaimed(points: Lattice, reports: list[TourReport], own_priority: Priority) -> Unclaimed:
    """Work out what the cameras of these reports leave to us."""
    ground, target, own_target = np.ones((3, len(points)))
    for report in reports:
        seen = _chance_seen(points, report)
        ground *= 1 - seen
        is_fixed = report.moves_in is None
        if isinstance(report, FollowReport) and is_fixed:
            seen *= _FIXED_VIEW_WEIGHT
        target *= 1 - seen
        if isinstance(report, FollowReport) and not is_fixed:
            will_give_way = Priority(len(report.scan.targets), report.id) < own_priority
            if will_give_way:
                seen *= _LOWER_PRIORITY_STAYS
        own_target *= 1 - seen
    return Unclaimed(ground=ground, target=target, own_target=own_target)


def _chance_seen(points: Lattice, report: TourReport) -> Floats:
    """Return the (points,) chance that this camera sees each. Its present view counts too, since it may not move."""
    seen = np.zeros(len(points))
    if report.moves_in in (0, 1):
        move_chance = _ANNOUNCED_MOVE_CHANCE if report.moves_in else 1.0
        for footprint, share in zip(*report.probabilities, strict=True):
            seen[points.inside(footprint)] += move_chance * share / SHARES
    if report.view:
        seen[points.inside(report.view)] = 1.0
    return seen
