"""From the simulator's arrays to each camera's `View`."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from anaconda_ros.arrays import Ints
from anaconda_ros.site import Aim, Camera, Disc, Ptz
from anaconda_ros.site.allowed_actions import AllowedActions
from anaconda_ros.site.view import NO_ACTION, View


def views_of(
    cameras: Sequence[Camera], allowed: Sequence[AllowedActions], aims: Ints, heard: list[list[int]]
) -> dict[str, View]:
    """Return the view of each camera that is present. `aims` holds indices into the allowed actions."""
    views = {}
    for camera, own, index, senders in zip(cameras, allowed, aims.tolist(), heard, strict=True):
        if index != NO_ACTION:
            action = own.actions[index]
            views[camera.id] = View(
                position=camera.position,
                action=action,
                aim=None if action == NO_ACTION else _aims_of(camera.fov, camera.heading)[action],
                footprint=own.footprints[index],
                heard=tuple(sorted(cameras[j].id for j in senders)),
            )
    return views


def action_table(allowed: Sequence[AllowedActions]) -> Ints:
    """Return (cameras, indices + 1): the action behind each index. NO_ACTION, which is -1, reads the last column."""
    table = np.full((len(allowed), max(len(own.actions) for own in allowed) + 1), NO_ACTION)
    for row, own in zip(table, allowed, strict=True):
        row[: len(own.actions)] = own.actions
    return table


@lru_cache(maxsize=4096)
def _aims_of(fov: Disc | Ptz, heading: float) -> list[Aim]:
    return fov.aims(heading)
