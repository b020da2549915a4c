"""What obstacles hide from a camera."""

import numpy as np
import shapely

from anaconda_ros.site.footprint import Array, Shape, polygons_of

WALL_DEPTH = 1.0  # [m] a camera mapped at most this far inside an obstacle hangs on its wall
_CLEARANCE = 0.01  # [m] how far from the wall such a camera's eye is put


def eye_of(position: Array, solid: Shape) -> Array | None:
    """Where the camera looks from: its position, or just outside its wall. None if it is walled in."""
    point = shapely.Point(position)
    if not shapely.dwithin(solid, point, _CLEARANCE / 2):
        return position
    around = point.buffer(2 * WALL_DEPTH)
    free = around.difference(solid.intersection(around).buffer(_CLEARANCE))
    if free.is_empty or free.distance(point) > WALL_DEPTH + 2 * _CLEARANCE:
        return None
    eye: Array = shapely.get_coordinates(shapely.shortest_line(free, point))[0]
    return eye


def visible(eye: Array, solid: Shape, reach: float) -> Shape:
    """The ground that can be seen from `eye`, out to a square of half-width `reach`."""
    window = shapely.box(*(eye - reach), *(eye + reach))
    walls = [shapely.geometry.polygon.orient(p) for p in polygons_of(solid.intersection(window))]
    if not walls:
        return window
    points, ring = shapely.get_coordinates(shapely.get_rings(walls), return_index=True)
    same = ring[1:] == ring[:-1]
    start, end = points[:-1][same], points[1:][same]
    a, b = start - eye, end - eye
    facing = a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0] < -1e-12
    start, end, a, b = start[facing], end[facing], _unit(a[facing]), _unit(b[facing])
    # The third far corner keeps the shadow's far side outside the window, however wide the wall looks.
    far = [eye + 4 * reach * direction for direction in (b, _unit(a + b), a)]
    shadows = shapely.make_valid(shapely.polygons(np.stack([start, end, *far], axis=1)))
    seen = polygons_of(window.difference(shapely.union_all([*shadows, *walls])))
    return min(seen, key=shapely.Point(eye).distance)  # any other part is a sliver left by rounding


def _unit(vectors: Array) -> Array:
    unit: Array = vectors / np.hypot(*vectors.T)[:, None]
    return unit
