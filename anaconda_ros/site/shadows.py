r"""What obstacles hide from a camera.

Sight is worked out as seen from above. An obstacle that is as high as the camera and the subject hides all behind
it. Each of its walls that faces the eye casts a shadow, between the two rays from the eye through the wall's ends:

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

A camera above an obstacle sees the ground again some way behind it. By similar triangles, the shadow of the top is the
outline enlarged about the eye, by (eye - subject) / (eye - top) in heights; the walls' shadows end there. That holds on
a roof too. And a camera below the subject's height sees over an obstacle between the two, but only nearby: there the
enlarged outline is where the shadows begin.

Most cameras hang on a wall, and maps put them on it or a little inside. From there they would see nothing, so such a
camera looks from the nearest point just outside. That point is its eye.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from anaconda_ros.arrays import Floats, Shapes
from anaconda_ros.site.footprint import Shape, polygons_of

WALL_DEPTH = 1.0  # [m] a camera mapped at most this far inside an obstacle hangs on its wall
EYE_MARGIN = 2 * WALL_DEPTH  # [m] more than a camera's eye can be from its position
_CLEARANCE = 0.01  # [m] how far from the wall such a camera's eye is put
_EDGE_ON = 1e-12  # [m²] a wall whose triangle with the eye is smaller is seen edge on, and casts no shadow
_SHADOW_LENGTH = 4  # in half-widths of the window


class Obstacle(NamedTuple):
    """A building or other thing that blocks sight."""

    outline: Shape
    height: float  # [m] infinite if it is not known


class Sight(NamedTuple):
    """The heights of the two ends of a line of sight, in metres."""

    eye: float
    subject: float


def in_sight(position: Floats, obstacles: list[Obstacle], sight: Sight, reach: float) -> Shape:
    """Return the ground on which no obstacle hides the subject from a camera at `position`."""
    high = [outline for outline, height in obstacles if height >= max(sight)]
    low = [obstacle for obstacle in obstacles if obstacle.height < max(sight)]
    walls = as_one(high)
    as_high_as_the_eye = [outline for outline, height in low if height >= sight.eye]
    eye = eye_of(position, as_one([walls, *as_high_as_the_eye]) if as_high_as_the_eye else walls)
    if eye is None:
        return shapely.Polygon()
    between_walls = visible(eye, walls, reach)
    if not low:
        return between_walls
    outlines = [outline for outline, _ in low]
    return between_walls.difference(shapely.union_all([hidden(eye, low, sight, reach), *outlines]))


def as_one(outlines: Sequence[Shape]) -> Shape:
    """Merge the outlines, so that houses that touch have no wall between them."""
    return shapely.MultiPolygon(polygons_of(shapely.union_all(outlines)))


def eye_of(position: Floats, obstacles: Shape) -> Floats | None:
    """Return the point that a camera looks from: its position, or just outside its wall. None if it is walled in."""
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
    """Return the ground visible from `eye` between obstacles that block all sight, within `reach` along each axis."""
    window = shapely.box(*(eye - reach), *(eye + reach))
    within_window = polygons_of(obstacles.intersection(window))
    if not within_window:
        return window
    oriented = [shapely.geometry.polygon.orient(polygon) for polygon in within_window]
    starts, ends = _walls_facing(eye, oriented)
    shadows = _shadows(eye, starts, ends, _SHADOW_LENGTH * reach)
    hidden = shapely.union_all([*shadows, *oriented])
    parts = polygons_of(window.difference(hidden))
    return min(parts, key=shapely.Point(eye).distance)  # any other part is only left by rounding


def hidden(eye: Floats, obstacles: Sequence[Obstacle], sight: Sight, reach: float) -> Shape:
    """Return the ground on which obstacles of any height hide the subject, to at least `reach` along each axis."""
    return shapely.union_all([part for obstacle in obstacles for part in _hidden_by(eye, obstacle, sight, reach)])


def _hidden_by(eye: Floats, obstacle: Obstacle, sight: Sight, reach: float) -> list[Shape]:
    # A point is hidden if it lies in the outline enlarged by any factor from `near` to `far`.
    near, far = 1.0, math.inf
    if obstacle.height <= min(sight):
        return []
    if obstacle.height < sight.eye:
        far = (sight.eye - sight.subject) / (sight.eye - obstacle.height)
    elif obstacle.height < sight.subject:
        near = (sight.subject - sight.eye) / (obstacle.height - sight.eye)

    oriented = [shapely.geometry.polygon.orient(polygon) for polygon in polygons_of(obstacle.outline)]
    starts, ends = _walls_facing(eye, oriented)
    inner = [_enlarged(polygon, eye, near) for polygon in oriented]
    near_starts, near_ends = eye + near * (starts - eye), eye + near * (ends - eye)
    if far == math.inf:
        length = _SHADOW_LENGTH * max(reach, float(np.abs(shapely.get_coordinates(inner) - eye).max()))
        return [*inner, *_shadows(eye, near_starts, near_ends, length)]
    quadrilaterals = np.stack([near_starts, near_ends, eye + far * (ends - eye), eye + far * (starts - eye)], axis=1)
    outer = [_enlarged(polygon, eye, far) for polygon in oriented]
    return [*inner, *outer, *shapely.make_valid(shapely.polygons(quadrilaterals))]


def _enlarged(polygon: Shape, eye: Floats, factor: float) -> Shape:
    return shapely.make_valid(shapely.transform(polygon, lambda corners: eye + factor * (corners - eye)))


def _walls_facing(eye: Floats, polygons: list[Shape]) -> tuple[Floats, Floats]:
    """Return the starts and the ends, each (walls, 2), of the walls whose outer face the eye sees.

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
    """Return each wall's shadow: a pentagon from the wall out to `length` from the eye."""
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
