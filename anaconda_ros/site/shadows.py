r"""What obstacles hide from a camera.

Sight is worked out on the plan, in two dimensions: an obstacle hides all that lies behind it, whatever the camera's
height. Each wall that faces the eye casts a shadow, between the two rays from the eye through the wall's ends:

                      . far corner
                  .     \
        start +          \
          .   |           \
    eye *     |  shadow    + far corner
          .   |           /
          end +          /
                  .     /
                      . far corner

The visible ground is a square window around the eye, less the obstacles and all these shadows. Walls that face away
need no shadow of their own, since they stand in that of the walls in front.

Most cameras hang on a wall, and maps put them on it or a little inside. From there they would see nothing, so such a
camera looks from the nearest point just outside. That point is its eye.
"""

import numpy as np
import shapely

from anaconda_ros.arrays import Floats, Shapes
from anaconda_ros.site.footprint import Shape, polygons_of

WALL_DEPTH = 1.0  # [m] a camera mapped at most this far inside an obstacle hangs on its wall
_CLEARANCE = 0.01  # [m] how far from the wall such a camera's eye is put
_EDGE_ON = 1e-12  # [m²] a wall that spans less with the eye is seen edge on, and casts no shadow
_SHADOW_LENGTH = 4  # in half-widths of the window


def eye_of(position: Floats, obstacles: Shape) -> Floats | None:
    """Where the camera looks from, as (2,): its position, or just outside its wall. None if it is walled in."""
    point = shapely.Point(position)
    if not shapely.dwithin(obstacles, point, _CLEARANCE / 2):
        return position
    surroundings = point.buffer(2 * WALL_DEPTH)
    blocked = obstacles.intersection(surroundings).buffer(_CLEARANCE)
    free = surroundings.difference(blocked)
    if free.is_empty or free.distance(point) > WALL_DEPTH + 2 * _CLEARANCE:
        return None
    nearest_free, _ = shapely.get_coordinates(shapely.shortest_line(free, point))
    return nearest_free


def visible(eye: Floats, obstacles: Shape, reach: float) -> Shape:
    """The ground that can be seen from `eye`, out to a square of half-width `reach`."""
    window = shapely.box(*(eye - reach), *(eye + reach))
    within_window = polygons_of(obstacles.intersection(window))
    if not within_window:
        return window
    oriented = [shapely.geometry.polygon.orient(polygon) for polygon in within_window]
    starts, ends = _walls_facing(eye, oriented)
    shadows = _shadows(eye, starts, ends, _SHADOW_LENGTH * reach)
    hidden = shapely.union_all([*shadows, *oriented])
    parts = polygons_of(window.difference(hidden))
    return min(parts, key=shapely.Point(eye).distance)  # any other part is a sliver left by rounding


def _walls_facing(eye: Floats, polygons: list[Shape]) -> tuple[Floats, Floats]:
    """The starts and the ends, each (walls, 2), of the walls whose outer face the eye sees.

    The polygons are oriented: each wall, of a courtyard too, has the obstacle on its left.
    """
    corners, ring = shapely.get_coordinates(shapely.get_rings(polygons), return_index=True)  # (corners, 2), (corners,)
    is_wall = ring[:-1] == ring[1:]  # no wall joins the last corner of one ring to the first of the next
    starts = corners[:-1][is_wall]
    ends = corners[1:][is_wall]

    to_start = starts - eye
    to_end = ends - eye
    cross_product = to_start[:, 0] * to_end[:, 1] - to_start[:, 1] * to_end[:, 0]  # negative if the eye is on the right
    facing = cross_product < -_EDGE_ON
    return starts[facing], ends[facing]


def _shadows(eye: Floats, starts: Floats, ends: Floats, length: float) -> Shapes:
    """For each wall, the pentagon from the wall out to `length` from the eye."""
    past_start = _unit(starts - eye)  # (walls, 2)
    past_end = _unit(ends - eye)
    # A near wall fills almost half the view. With two far corners alone, its shadow's far side would cross the window.
    past_middle = _unit(past_start + past_end)
    far_corners = [eye + length * direction for direction in (past_end, past_middle, past_start)]
    pentagons = np.stack([starts, ends, *far_corners], axis=1)  # (walls, 5, 2)
    return shapely.make_valid(shapely.polygons(pentagons))


def _unit(vectors: Floats) -> Floats:
    lengths = np.hypot(*vectors.T)
    return vectors / lengths[:, None]
