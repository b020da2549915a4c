"""The actions that a camera may choose from: all but those that a private zone excludes.

In messages and results, an action is its index in the camera's whole list. A policy or a planner is given only the
allowed actions, and chooses an index into that shorter list.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from anaconda_ros.site.footprint import EXCLUDED, Footprint
from anaconda_ros.site.fov import Aim, wrap
from anaconda_ros.site.view import NO_ACTION


class AllowedActions(NamedTuple):
    """The actions that one camera may choose from. If it has none left, the list holds `NO_ACTION` (-1).

    Attributes:
        actions: The index of each in the camera's whole list of actions.
        footprints: The footprint of each.
    """

    actions: tuple[int, ...]
    footprints: tuple[Footprint, ...]


def allowed_indices(footprints: Sequence[Footprint]) -> list[int]:
    """Return the actions that no private zone excludes."""
    return [action for action, footprint in enumerate(footprints) if footprint is not EXCLUDED]


def allowed_when_stationary(footprints: Sequence[Footprint]) -> AllowedActions:
    """Return the allowed actions of a camera that stays in one place."""
    return _with_footprints(allowed_indices(footprints) or [NO_ACTION], footprints)


def allowed_when_mobile(aims: Sequence[Aim], footprints: Sequence[Footprint]) -> AllowedActions:
    """Return the allowed actions of a camera that may be carried elsewhere, with a substitute for each excluded one."""
    return allowed_with_substitutes(range(len(aims)), allowed_indices(footprints), aims, footprints)


def allowed_with_substitutes(
    wanted: Sequence[int], available: Sequence[int], aims: Sequence[Aim], footprints: Sequence[Footprint]
) -> AllowedActions:
    """Return the `wanted` actions, with the nearest available action in place of each that is not available.

    What is available changes as a camera is carried, or as its device fails. Substitutes keep the list's length and
    order, so that what a policy has learnt about each index stays valid.
    """
    if not available:
        return _with_footprints([NO_ACTION] * len(wanted), footprints)
    usable = set(available)
    actions = [action if action in usable else _nearest(aims[action], available, aims) for action in wanted]
    return _with_footprints(actions, footprints)


def _with_footprints(actions: Sequence[int], footprints: Sequence[Footprint]) -> AllowedActions:
    chosen = tuple(EXCLUDED if action == NO_ACTION else footprints[action] for action in actions)
    return AllowedActions(tuple(actions), chosen)


def _nearest(wanted: Aim, available: Sequence[int], aims: Sequence[Aim]) -> int:
    def difference(action: int) -> tuple[float, float]:
        aim = aims[action]
        return math.hypot(wrap(aim.pan - wanted.pan), aim.tilt - wanted.tilt), abs(aim.zoom - wanted.zoom)

    return min(available, key=difference)
