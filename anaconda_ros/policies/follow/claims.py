"""Which of one camera's ground the others see already, or have said that they will see next."""

from typing import NamedTuple

import numpy as np

from anaconda_ros.arrays import Floats
from anaconda_ros.coverage.dynamic.lattice import Lattice
from anaconda_ros.coverage.probabilities import SHARES
from anaconda_ros.policies.interface import NEVER, Inclination

_INTENTION = 0.6  # the chance that a camera makes the move that it has announced
_JUNIOR_STAYS = 0.1  # with a target that a senior camera has too
_FIXED_VIEW = 2 / 3  # what a fixed camera's sight of a target counts, so that an idle camera takes a closer look


class Rank(NamedTuple):
    """Of two cameras on one target, the junior gives way. If each left it to the other, it would be lost."""

    targets: int  # in its latest scan; the camera with more has more to lose by turning
    id: str


class Unclaimed(NamedTuple):
    """(points,) each: the share that is left to us of what is there."""

    ground: Floats  # of targets that nobody has found
    target: Floats  # of a target that we do not see
    own_target: Floats  # of one that we see now


def unclaimed(points: Lattice, reports: list[Inclination], own_rank: Rank) -> Unclaimed:
    """Given these reports of other cameras."""
    ground, target, own_target = np.ones((3, len(points)))
    for report in reports:
        seen = _chance_seen(points, report)
        ground *= 1 - seen
        if report.scan and report.due == NEVER:
            seen *= _FIXED_VIEW
        target *= 1 - seen
        if report.scan and report.due != NEVER and Rank(len(report.scan.targets), report.id) < own_rank:
            seen *= _JUNIOR_STAYS
        own_target *= 1 - seen
    return Unclaimed(ground=ground, target=target, own_target=own_target)


def _chance_seen(points: Lattice, report: Inclination) -> Floats:
    """(points,). Its view stays claimed beside the next, since the move may not be made."""
    seen = np.zeros(len(points))
    if report.due <= 1:
        goes = _INTENTION if report.due else 1.0
        for footprint, share in zip(*report.chances, strict=True):
            seen[points.inside(footprint)] += goes * share / SHARES
    if report.view:
        seen[points.inside(report.view)] = 1.0
    return seen
