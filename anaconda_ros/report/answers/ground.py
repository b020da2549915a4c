"""The ground that counts, and the part of it that any camera could see."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np
import shapely
from shapely.affinity import translate

from anaconda_ros.arrays import Floats
from anaconda_ros.report.robots import reach_with_robots
from anaconda_ros.site import Camera, Disc, Ptz, Site
from anaconda_ros.site.allowed_actions import allowed_indices
from anaconda_ros.site.footprint import Shape, join, polygons_of
from anaconda_ros.site.model import private_ground

_REACH_MARGIN = 1.01  # a footprint's corners are rounded, and may lie just beyond its camera's reach
_MIN_WIDTH = 0.02  # [m] thinner ground is ignored; this is wider than any slit that `snap` cuts into a footprint
_WIDTHS_ACROSS = 1000  # a site is at least this many such widths across, so a table-top site gets a smaller one


class SiteGround:
    """The kinds of ground that a site has, wherever its cameras point."""

    def __init__(self, site: Site, robots_move: bool = False) -> None:
        self.site = site
        # The ids of the cameras whose places in the site file say nothing about what they can see.
        self.robots = {camera.id for camera in site.cameras if robots_move and camera.is_mobile}
        self.min_width = min(_MIN_WIDTH, math.sqrt(site.area.area) / _WIDTHS_ACROSS)  # [m]
        self.target_index = shapely.STRtree([shapely.Point(target.position) for target in site.targets])

    @cached_property
    def private(self) -> Shape:
        """All private zones."""
        return _polygons_only(private_ground(self.site))

    @cached_property
    def counted(self) -> Shape:
        """The ground whose weight is above 0, and that is not private."""
        return self._counted_of(self.site)

    @cached_property
    def ignored(self) -> Shape:
        """The ground of weight 0 that is not private. It is never a blind spot."""
        site = self.site
        if site.ground_weight > 0 and all(zone.weight > 0 or zone.private for zone in site.zones):
            return united([])
        return without(without(site.ground, self.counted), self.private)

    @cached_property
    def reach(self) -> Shape:
        """All that any allowed action can see, whether it counts or not. Robots are assumed to drive anywhere."""
        return reach_with_robots(self.site) if self.robots else _within_reach(self.site)

    @cached_property
    def reachable(self) -> Shape:
        """The ground that counts, and is within reach."""
        return common(self.counted, self.reach)

    @cached_property
    def unreachable(self) -> Shape:
        """The ground that counts, but is out of reach."""
        return united([]) if self.robots else without(self.counted, self.reach)

    def targets_in(self, shape: Shape) -> list[int]:
        """Return the indices of the site's targets within the shape."""
        return sorted(self.target_index.query(shape, "intersects").tolist()) if self.site.targets else []

    def counted_areas(self, footprints: Sequence[Shape]) -> Floats:
        """Return the area of ground that counts within each footprint, as (footprints,)."""
        # A footprint has no obstacle in it, and a site without them is far quicker to cut.
        parts = shapely.get_parts(self._counted_of(replace(self.site, obstacles=(), obstacle_heights=())))
        shapely.prepare(parts)
        shapes = np.array(footprints, dtype=object)  # (footprints,)
        footprint, part = shapely.STRtree(parts).query(shapes)  # each (pairs,)
        pieces = shapes[footprint]
        crossing = ~shapely.covers(parts[part], pieces)
        pieces[crossing] = shapely.intersection(pieces[crossing], parts[part[crossing]])
        areas = np.zeros(len(shapes))
        np.add.at(areas, footprint, shapely.area(pieces))
        return areas

    def _counted_of(self, site: Site) -> Shape:
        layers = list(site.layers.values())
        weighted = layers[0] if len(layers) == 1 else united(layers)
        return without(weighted, self.private)


def united(shapes: Sequence[Shape]) -> Shape:
    """Return the union of the shapes, without points or lines."""
    return _polygons_only(shapely.union_all(shapes))


def common(shape: Shape, other: Shape) -> Shape:
    """Return the intersection of two shapes, without points or lines."""
    return _polygons_only(shape.intersection(other))


def without(shape: Shape, other: Shape) -> Shape:
    """Return the first shape minus the second, without points or lines."""
    return shape if other.is_empty else _polygons_only(shape.difference(other))


def _polygons_only(shape: Shape) -> Shape:
    if shape.geom_type in ("Polygon", "MultiPolygon"):
        return shape
    return join(polygons_of(shape))


def _within_reach(site: Site) -> Shape:
    """Return all that any action of any camera sees.

    Unions are slow, and most cameras of a large site are alike. Those with no obstacle near share one union of their
    actions, which is moved to each of them.
    """
    obstacles = shapely.STRtree(site.obstacles)
    around_origin: dict[tuple[Disc | Ptz, float, tuple[int, ...]], Shape] = {}
    reaches = []
    for camera, own in zip(site.cameras, site.actions, strict=True):
        shapes = [footprint.shape for footprint in own]
        if len(obstacles.query(_surroundings(camera))):
            reaches.append(shapely.union_all(shapes))
            continue
        x, y = camera.position
        kind = camera.fov, camera.heading, tuple(allowed_indices(own))  # private zones affect each camera differently
        if kind not in around_origin:
            around_origin[kind] = translate(shapely.union_all(shapes), -x, -y)
        moved = translate(around_origin[kind], x, y)
        reaches.append(moved if moved.is_valid else shapely.union_all(shapes))  # rounding can make an outline cross
    return united(reaches)


def _surroundings(camera: Camera) -> Shape:
    """Return a square that holds all that the camera could see."""
    x, y = camera.position
    # A pixel density ends at a slant distance, so a subject above the ground is in reach from farther away.
    reach = _REACH_MARGIN * math.hypot(camera.fov.reach, camera.fov.eye_height)
    return shapely.box(x - reach, y - reach, x + reach, y + reach)
