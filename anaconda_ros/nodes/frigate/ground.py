"""Projection of a box in a camera's picture onto the site."""

import math
from enum import Enum

import shapely

from anaconda_ros.nodes.frigate.events import Box
from anaconda_ros.nodes.frigate.sources import BridgedCamera
from anaconda_ros.site import Aim, Site
from anaconda_ros.site.footprint import Shape

Place = tuple[float, float]  # [m] in the site's frame

_EDGE = 2  # [px] Frigate clips a box to the last row, and its tracker may then move it by one
_TALLEST = 2.0  # [m] the greatest height assumed for an object whose box is cut off


class NoPlace(Enum):
    """The reason why a box has no position. Each value names a count in diagnostics."""

    ABOVE_HORIZON = "above_horizon"
    TOO_FAR = "too_far"
    PRIVATE = "private"


class GroundProjector:
    """A projection from one camera's pictures onto the ground."""

    def __init__(self, site: Site, source: BridgedCamera) -> None:
        self._source = source
        self._private_zones = [zone.polygon for zone in site.zones if zone.private]

    def is_cut_off(self, box: Box) -> bool:
        """Return whether the box touches the picture's lower edge, so that the object's feet may be hidden."""
        return box.bottom >= self._source.size.height - _EDGE

    def is_private(self, shape: Shape) -> bool:
        """Return whether the shape touches a private zone."""
        return any(zone.intersects(shape) for zone in self._private_zones)

    def place_of(self, box: Box, aim: Aim) -> Place | NoPlace:
        """Return where the ray through the middle of the box's lower edge hits the ground.

        For a cut-off box this is the edge of the view. We keep it, since an object near a camera is worth following.
        """
        camera, lens, size = self._source.camera, self._source.lens, self._source.size
        offset = lens.ground_at(aim, camera.heading, across=box.middle / size.width, down=box.bottom / size.height)
        if offset is None:
            return NoPlace.ABOVE_HORIZON
        if math.hypot(*offset) > lens.distance:
            return NoPlace.TOO_FAR

        place = self._towards(offset, share=1.0)
        may_stand_on = shapely.Point(place)
        if self.is_cut_off(box):  # at worst the ray grazes the object's head, so it may stand nearer the camera
            nearest = self._towards(offset, share=max(0.0, 1 - _TALLEST / lens.height))
            may_stand_on = shapely.MultiPoint([nearest, place]).convex_hull
        if self.is_private(may_stand_on):
            return NoPlace.PRIVATE
        return place

    def _towards(self, offset: tuple[float, float], share: float) -> Place:
        x, y = self._source.camera.position
        return x + share * offset[0], y + share * offset[1]
