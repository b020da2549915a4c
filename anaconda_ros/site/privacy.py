"""Which aims would show a private zone.

A footprint is the ground that a camera sees well enough to count. Its picture shows more: all that lies beyond the
cut-off, and all that stands above the ground. So privacy is judged on the whole pyramid of the view, out to any
distance. It must miss the zone from the ground up to the subject's height, and any obstacle in the zone up to its top.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from anaconda_ros.arrays import Bools, Floats, Shapes
from anaconda_ros.site.footprint import Shape
from anaconda_ros.site.fov import Aim, Disc, Ptz
from anaconda_ros.site.obstacles import Obstacles
from anaconda_ros.site.shadows import Sight, hidden

_MARGIN = 0.001  # [m] around a zone, so that to touch it, or to see its wall, is to see some area of it
_LEAST_AREA = 1e-9  # [m²] less is a rounding error between two shadows
_SKY = 1000.0  # [m] the top of an obstacle with no height


class Volume(NamedTuple):
    """A piece of space that no camera may see: a plan, from the ground up to `top`."""

    plan: Shape
    top: float  # [m]


def private_volumes(zones: Sequence[Shape], obstacles: Obstacles, subject_height: float) -> list[Volume]:
    """For each zone its ground, and each obstacle that stands in it."""
    volumes = []
    for zone in zones:
        volumes.append(Volume(_with_margin(zone), subject_height))
        for outline, height in obstacles.touching(zone):
            within = outline.intersection(zone)
            if within.area > 0 and height > subject_height:
                volumes.append(Volume(_with_margin(within), min(height, _SKY)))
    return volumes


def intruding(
    fov: Disc | Ptz,
    aims: Sequence[Aim],
    heading: float,
    position: Floats,
    volumes: Sequence[Volume],
    obstacles: Obstacles,
) -> Bools:
    """(aims,): whether each shows any part of any volume."""
    intrudes = np.zeros(len(aims), dtype=bool)
    eye = obstacles.eye_of(position, fov.eye_height)
    if eye is None:
        return intrudes
    for volume in volumes:
        farthest = float(np.hypot(*(shapely.get_coordinates(volume.plan) - eye).T).max())
        outlines = [fov.whole_view(aim, heading, volume.top, farthest + 1) for aim in aims]
        # A camera that is mapped within its wall looks from outside it, but its footprints start from where it is.
        lenses = [eye] if volume.plan.contains(shapely.Point(position)) else np.unique([eye, position], axis=0)
        for lens in lenses:
            in_view = shapely.intersection(_hulls(outlines, lens), volume.plan)  # (aims,)
            intrudes |= _any_in_sight(in_view, eye, Sight(fov.eye_height, volume.top), obstacles)
    return intrudes


def _with_margin(shape: Shape) -> Shape:
    return shape.buffer(_MARGIN, join_style="mitre")


def _hulls(outlines: list[Floats], lens: Floats) -> Shapes:
    return shapely.convex_hull([shapely.multipoints(corners + lens) for corners in outlines])


def _any_in_sight(shapes: Shapes, eye: Floats, sight: Sight, obstacles: Obstacles) -> Bools:
    """Whether some of each shape is in no shadow. What hides the top of a volume hides all below it."""
    is_there: Bools = shapely.area(shapes) > _LEAST_AREA
    if not is_there.any():
        return is_there
    corners = shapely.get_coordinates(shapes[is_there])
    between = shapely.multipoints([eye, *corners]).convex_hull
    shadows = hidden(eye, obstacles.touching(between), sight, reach=float(np.abs(corners - eye).max()))
    is_there[is_there] = shapely.area(shapely.difference(shapes[is_there], shadows)) > _LEAST_AREA
    return is_there
