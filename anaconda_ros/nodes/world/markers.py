"""The scene as markers for rviz."""

import math
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import NamedTuple

import shapely
from geometry_msgs.msg import Point
from std_msgs.msg import ColorRGBA
from visualization_msgs.msg import Marker, MarkerArray

from anaconda_ros.site import Footprint, Site
from anaconda_ros.site.footprint import Shape, polygons_of

Colour = tuple[float, float, float, float]

_COLOURS: dict[str, Colour] = {
    "area": (0.9, 0.9, 0.9, 1.0),
    "obstacles": (0.55, 0.57, 0.6, 1.0),
    "zones": (0.3, 0.8, 0.4, 1.0),
    "targets": (1.0, 0.3, 0.4, 1.0),
    "footprints": (0.2, 0.55, 0.95, 0.4),
    "cameras": (1.0, 1.0, 1.0, 1.0),
    "links": (1.0, 0.6, 0.1, 1.0),
    "score": (1.0, 1.0, 1.0, 1.0),
}


class View(NamedTuple):
    """What is drawn of one camera."""

    position: tuple[float, float]
    footprint: Footprint
    listening: tuple[str, ...]


def triangles(shape: Shape) -> list[list[float]]:
    """The corners of triangles that tile the shape, anticlockwise so that they face up."""
    corners = []
    for polygon in polygons_of(shape):
        convex = polygon.convex_hull.area <= polygon.area * (1 + 1e-6)
        # No vertex lies inside a Delaunay triangle, so the polygon cuts each into convex pieces.
        cut = (
            [polygon]
            if convex
            else shapely.intersection(shapely.get_parts(shapely.delaunay_triangles(polygon)), polygon)
        )
        for piece in (piece for part in cut for piece in polygons_of(part)):
            ring = shapely.get_coordinates(shapely.geometry.polygon.orient(piece).exterior).tolist()
            corners += [corner for k in range(1, len(ring) - 2) for corner in (ring[0], ring[k], ring[k + 1])]
    return corners


def _points(corners: Iterable[Iterable[float]], z: float) -> list[Point]:
    return [Point(x=float(x), y=float(y), z=z) for x, y in corners]


class Painter:
    """Draws one site."""

    def __init__(self, site: Site, frame: str) -> None:
        self._frame, self._area = frame, site.area
        west, south, east, north = site.area.bounds
        self._size = max(east - west, north - south)
        self._unit = min(self._size / 100, math.sqrt(site.area.area / max(1, len(site.cameras))) / 12)
        self._caption_at = _points([((west + east) / 2, north + self._size / 25)], 0.0)[0]
        self._fill = lru_cache(maxsize=max(512, 2 * len(site.cameras)))(self._fill_of)
        outlines = {"area": [site.area], "zones": [zone.polygon for zone in site.zones]}
        self._fixed = [
            self._marker(name, Marker.LINE_STRIP, _points(ring.coords, 0.2 * self._unit), (0.3 * self._unit,) * 3, n)
            for name, polygons in outlines.items()
            if polygons
            for n, ring in enumerate(shapely.get_rings(polygons))
        ]
        if site.targets:
            places = _points((target.position for target in site.targets), 0.5 * self._unit)
            self._fixed.append(self._marker("targets", Marker.SPHERE_LIST, places, (1.6 * self._unit,) * 3))
        solid = [corner for obstacle in site.obstacles for corner in triangles(obstacle)]
        self._fixed += self._faces("obstacles", _points(solid, 0.1 * self._unit))

    def paint(self, views: Mapping[str, View], caption: str) -> MarkerArray:
        """The whole scene, in place of the last one. An arrow runs from a speaker to its listener."""
        unit = self._unit
        clear = self._marker("score", Marker.ARROW, [], (1.0, 1.0, 1.0))
        clear.ns, clear.action = "", Marker.DELETEALL
        markers = [clear, *self._fixed]
        markers += self._faces("footprints", [p for view in views.values() for p in self._fill(view.footprint)])
        if views:
            places = _points((view.position for view in views.values()), 0.5 * unit)
            markers.append(self._marker("cameras", Marker.SPHERE_LIST, places, (1.2 * unit,) * 3))
        links = [(views[n].position, view.position) for view in views.values() for n in view.listening if n in views]
        for n, (start, end) in enumerate(links):
            length = math.dist(start, end)
            if length > unit:
                scale = 0.2 * unit, 0.9 * unit, min(2.2 * unit, length / 2)
                markers.append(self._marker("links", Marker.ARROW, _points((start, end), 0.5 * unit), scale, n))
        score = self._marker("score", Marker.TEXT_VIEW_FACING, [], (self._size / 25,) * 3)
        score.text, score.pose.position = caption, self._caption_at
        return MarkerArray(markers=[*markers, score])

    def _fill_of(self, footprint: Footprint) -> list[Point]:
        return _points(triangles(footprint.shape.intersection(self._area)), 0.05 * self._unit)

    def _faces(self, name: str, points: list[Point]) -> list[Marker]:
        """rviz refuses an empty triangle list."""
        return [self._marker(name, Marker.TRIANGLE_LIST, points, (1.0, 1.0, 1.0))] if points else []

    def _marker(self, name: str, kind: int, points: list[Point], scale: tuple[float, ...], n: int = 0) -> Marker:
        colour = ColorRGBA(**dict(zip("rgba", _COLOURS[name], strict=True)))
        marker = Marker(ns=name, id=n, type=kind, action=Marker.ADD, points=points, color=colour)
        marker.header.frame_id = self._frame  # with no stamp, which rviz reads as "latest" on any clock
        marker.pose.orientation.w = 1.0
        marker.scale.x, marker.scale.y, marker.scale.z = scale
        return marker
