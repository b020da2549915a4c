"""From a box in a camera's picture to a place on the site."""

import math
from enum import Enum

import shapely

from anaconda_ros.nodes.frigate.events import Box
from anaconda_ros.nodes.frigate.sources import Source
from anaconda_ros.site import Aim, Site
from anaconda_ros.site.footprint import Shape

Place = tuple[float, float]  # [m] in the site's frame

_EDGE = 2  # [px] Frigate clips a box to the last row, and its tracker may then move it by one
_TALLEST = 2.0  # [m] of what a cut-off box is taken to show


class NoPlace(Enum):
    """Why a box gives none. Each value names a count in diagnostics."""

    ABOVE_HORIZON = "above_horizon"
    TOO_FAR = "too_far"
    PRIVATE = "private"


class Ground:
    """The site as one camera sees it."""

    def __init__(self, site: Site, source: Source) -> None:
        self._source = source
        self._private_zones = [zone.polygon for zone in site.zones if zone.private]

    def is_cut_off(self, box: Box) -> bool:
        """Whether the box ends at the picture's lower edge, so that its object's foot may be below that."""
        return box.bottom >= self._source.size.height - _EDGE

    def is_private(self, shape: Shape) -> bool:
        """Whether any of it is."""
        return any(zone.intersects(shape) for zone in self._private_zones)

    def place_of(self, box: Box, aim: Aim) -> Place | NoPlace:
        """Where the ray through the middle of the box's lower edge lands.

        For a cut-off box that is the edge of the view. It is kept, since what comes near a camera is worth following.
        """
        camera, lens, size = self._source.camera, self._source.lens, self._source.size
        offset = lens.ground_at(aim, camera.heading, across=box.middle / size.width, down=box.bottom / size.height)
        if offset is None:
            return NoPlace.ABOVE_HORIZON
        if math.hypot(*offset) > lens.distance:
            return NoPlace.TOO_FAR

        place = self._towards(offset, share=1.0)
        may_stand_on = shapely.Point(place)
        if self.is_cut_off(box):  # at worst the ray only grazes its head, and it stands under that point of the ray
            nearest = self._towards(offset, share=max(0.0, 1 - _TALLEST / lens.height))
            may_stand_on = shapely.MultiPoint([nearest, place]).convex_hull
        if self.is_private(may_stand_on):
            return NoPlace.PRIVATE
        return place

    def _towards(self, offset: tuple[float, float], share: float) -> Place:
        x, y = self._source.camera.position
        return x + share * offset[0], y + share * offset[1]
