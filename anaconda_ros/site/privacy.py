"""Which aims would show a private zone.

A footprint is the ground that a camera sees well enough to count. Its picture shows more: all that lies beyond the
cut-off, and all that stands above the ground. So privacy is judged on the whole pyramid of the view, out to any
distance. It must miss the zone from the ground up to the subject's height, and any obstacle in the zone up to its top.

The geometry is done in plan view, that is, seen from above. What hides a point also hides all below it, so shadows are
worked out only at the highest level of a volume that the picture can show. In doubt, the aim is excluded.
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

_MARGIN = 0.001  # [m] around a zone, so that a view which only touches it, or its wall, overlaps some area
_LEAST_AREA = 1e-9  # [m²] less is a rounding error between two shadows
_SKY = 1000.0  # [m] the top of an obstacle with no height


class _Volume(NamedTuple):
    """A piece of space that no camera may see: a plan, from the ground up to `top`."""

    plan: Shape
    top: float  # [m]


class _Viewpoint(NamedTuple):
    """The facts about a camera that the privacy check needs."""

    fov: Disc | Ptz
    heading: float
    position: Floats  # (2,) where it is mapped; its footprints start there
    eye: Floats  # (2,) where it looks from: outside its wall, if it is mapped within one
    is_walled_in: bool


class PrivateSpace:
    """The volumes that no camera may see: a site's private zones, and the obstacles in them."""

    def __init__(self, zones: Sequence[Shape], obstacles: Obstacles, subject_height: float) -> None:
        self._obstacles = obstacles
        self._volumes = []
        for zone in zones:
            self._volumes.append(_Volume(_with_margin(zone), subject_height))
            for outline, height in obstacles.touching(zone):
                within = outline.intersection(zone)
                if within.area > 0 and height > subject_height:
                    self._volumes.append(_Volume(_with_margin(within), min(height, _SKY)))
        self._plans = shapely.STRtree([volume.plan for volume in self._volumes])
        self._highest = max((volume.top for volume in self._volumes), default=0.0)

    def shown_by(self, fov: Disc | Ptz, aims: Sequence[Aim], heading: float, position: Floats) -> Bools:
        """Return whether each aim shows any private volume, as (aims,)."""
        shows = np.zeros(len(aims), dtype=bool)
        if not self._volumes:
            return shows
        # A walled-in camera is checked too: it is probably misplaced on the map, and can see in reality.
        eye = self._obstacles.eye_of(position, fov.eye_height)
        camera = _Viewpoint(fov, heading, position, eye=position if eye is None else eye, is_walled_in=eye is None)
        corners = shapely.total_bounds(self._plans.geometries).reshape(2, 2)
        distance = float(np.hypot(*np.abs(corners - position).max(axis=0))) + 2

        # One query rules out most volumes, since they are far outside every picture.
        pictures = _plans_of_pictures(camera, aims, self._highest, distance, from_the_eye_only=False)
        aim_of_pair, volume_of_pair = self._plans.query(pictures, "intersects")
        for index in np.unique(volume_of_pair):
            undecided = [aim for aim in aim_of_pair[volume_of_pair == index] if not shows[aim]]
            if undecided:
                shows[undecided] = self._sees(camera, [aims[aim] for aim in undecided], self._volumes[index], distance)
        return shows

    def _sees(self, camera: _Viewpoint, aims: list[Aim], volume: _Volume, distance: float) -> Bools:
        is_within = volume.plan.contains(shapely.Point(camera.position))  # as on the wall of a private house
        pictures = _plans_of_pictures(camera, aims, volume.top, distance, from_the_eye_only=is_within)
        pieces = shapely.intersection(pictures, volume.plan)  # (aims,)
        pairs = zip(aims, pieces, strict=True)
        return np.array([self._is_in_sight(camera, aim, piece, volume.top) for aim, piece in pairs])

    def _is_in_sight(self, camera: _Viewpoint, aim: Aim, piece: Shape, top: float) -> bool:
        """Return whether obstacles leave any of `piece` visible. It is the part of a volume's plan in the picture."""
        if piece.area <= _LEAST_AREA:
            return False
        eye = shapely.Point(camera.eye)
        corners = shapely.get_coordinates(piece)
        farthest = float(np.hypot(*(corners - camera.eye).T).max())
        slope = camera.fov.steepest_rise(aim)
        highest_in_picture = camera.fov.eye_height + slope * (farthest if slope > 0 else piece.distance(eye))
        sight = Sight(camera.fov.eye_height, subject=max(0.0, min(top, highest_in_picture)))

        between = self._obstacles.touching(shapely.multipoints([camera.eye, *corners]).convex_hull)
        if camera.is_walled_in:
            between = [obstacle for obstacle in between if not obstacle.outline.intersects(eye)]
        # Nearest first: those hide the most, so the loop often ends early.
        between.sort(key=lambda obstacle: obstacle.outline.distance(eye))
        for obstacle in between:
            piece = piece.difference(hidden(camera.eye, [obstacle], sight, reach=farthest))
            if piece.area <= _LEAST_AREA:
                return False
        return True


def _with_margin(shape: Shape) -> Shape:
    return shape.buffer(_MARGIN, join_style="mitre")


def _plans_of_pictures(
    camera: _Viewpoint, aims: Sequence[Aim], top: float, distance: float, from_the_eye_only: bool
) -> Shapes:
    """Return, for each aim, the plan view of what its picture shows below the height `top`."""
    lenses = [camera.eye] if from_the_eye_only else [camera.eye, camera.position]
    outlines = [camera.fov.whole_view(aim, camera.heading, top, distance) for aim in aims]
    corners = [np.concatenate([outline + lens for lens in lenses]) for outline in outlines]
    return shapely.convex_hull([shapely.multipoints(points) for points in corners])
