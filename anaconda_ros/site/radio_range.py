"""The warning about cameras that can watch the same ground, but are out of each other's radio range."""

import math
from collections.abc import Iterator
from functools import cache

import numpy as np
import shapely

from anaconda_ros.site.footprint import Shape
from anaconda_ros.site.model import Camera, Site

_MOST_NAMED = 12
_LEAST_OVERLAP = 0.01  # [m²] less may come from rounding


def range_warnings(site: Site) -> list[str]:
    """Return one line if some cameras cannot hear others whose views can overlap theirs, and otherwise none."""
    # Cameras on robots are left out, since their distances change.
    cameras = [camera for camera in site.cameras if not camera.is_mobile]

    @cache  # footprints are slow to work out, so only those that are needed are
    def visible_ground(i: int) -> Shape:
        shapes = [footprint.shape for footprint in site.footprints(cameras[i])]
        return shapely.union_all(shapes).intersection(site.area)

    pairs: dict[int, int] = {}  # for each listener, the farthest camera that it should hear and cannot
    for i, j in _unheard_pairs(cameras, site.subject_height):
        if i not in pairs and visible_ground(i).intersection(visible_ground(j)).area > _LEAST_OVERLAP:
            pairs[i] = j
        if len(pairs) > _MOST_NAMED:
            break
    if not pairs:
        return []

    listeners = [cameras[i] for i in pairs]
    names = ", ".join(sorted(camera.id for camera in listeners[:_MOST_NAMED]))
    if len(listeners) > _MOST_NAMED:
        names += " and others"
    farthest = cameras[next(iter(pairs.values()))]
    needed = math.ceil(listeners[0].distance(farthest.position))
    return [
        f"{names} cannot hear some cameras whose views can overlap theirs, so they may watch the same ground; "
        f"a range of {needed} m would do, if the network reaches that far"
    ]


def _unheard_pairs(cameras: list[Camera], subject_height: float) -> Iterator[tuple[int, int]]:
    """Yield each listener with each camera that is beyond its range but near enough to overlap, the farthest first."""
    if not cameras:
        return
    reach_of = {fov: fov.reach_for(subject_height) for fov in {camera.fov for camera in cameras}}
    reaches = np.array([reach_of[camera.fov] for camera in cameras])  # (cameras,)
    # A camera with no bandwidth listens to nobody, so its range is never too short.
    ranges = np.array([camera.range if camera.neighbors else np.inf for camera in cameras])  # (cameras,)
    positions = np.array([camera.position for camera in cameras], dtype=float)  # (cameras, 2)

    squares = shapely.box(*(positions - reaches[:, None]).T, *(positions + reaches[:, None]).T)
    listeners, others = shapely.STRtree(squares).query(squares)  # each (pairs,)
    distances = np.hypot(*(positions[listeners] - positions[others]).T)  # (pairs,)
    unheard = np.flatnonzero((ranges[listeners] < distances) & (distances < reaches[listeners] + reaches[others]))
    for pair in unheard[np.argsort(-distances[unheard], kind="stable")]:
        yield int(listeners[pair]), int(others[pair])
