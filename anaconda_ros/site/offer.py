"""The actions that a camera may choose from, which may be fewer than it has.

An action keeps its index in the camera's whole list, in messages and in results. A policy or a planner is handed only
those that show no private zone, and counts them from 0: these are the *entries* of its offer.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from anaconda_ros.site.footprint import WITHHELD, Footprint
from anaconda_ros.site.fov import Aim, wrap
from anaconda_ros.site.view import NO_ACTION


class Offer(NamedTuple):
    """One entry for each action offered. A camera with none left has one entry, which holds NO_ACTION."""

    actions: tuple[int, ...]
    footprints: tuple[Footprint, ...]


def allowed(footprints: Sequence[Footprint]) -> list[int]:
    """The actions that are not withheld."""
    return [action for action, footprint in enumerate(footprints) if footprint is not WITHHELD]


def offer(footprints: Sequence[Footprint]) -> Offer:
    """For a camera that stays where it is."""
    return _of_actions(allowed(footprints) or [NO_ACTION], footprints)


def offer_with_stand_ins(
    entries: Sequence[int], available: Sequence[int], aims: Sequence[Aim], footprints: Sequence[Footprint]
) -> Offer:
    """For a camera whose available actions change, as it is carried or as its device answers.

    Its policy must keep its entries, and what it has learnt of them. So each entry stands for one action, and while
    that is not available, the nearest that is stands in.
    """
    if not available:
        return _of_actions([NO_ACTION] * len(entries), footprints)
    at_hand = set(available)
    actions = [action if action in at_hand else _nearest(aims[action], available, aims) for action in entries]
    return _of_actions(actions, footprints)


def offer_on_the_move(aims: Sequence[Aim], footprints: Sequence[Footprint]) -> Offer:
    """For a camera that may be carried elsewhere: an entry for every action."""
    return offer_with_stand_ins(range(len(aims)), allowed(footprints), aims, footprints)


def _of_actions(actions: Sequence[int], footprints: Sequence[Footprint]) -> Offer:
    return Offer(tuple(actions), tuple(WITHHELD if action == NO_ACTION else footprints[action] for action in actions))


def _nearest(wanted: Aim, available: Sequence[int], aims: Sequence[Aim]) -> int:
    def difference(action: int) -> tuple[float, float]:
        aim = aims[action]
        return math.hypot(wrap(aim.pan - wanted.pan), aim.tilt - wanted.tilt), abs(aim.zoom - wanted.zoom)

    return min(available, key=difference)
