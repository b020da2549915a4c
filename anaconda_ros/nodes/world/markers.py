"""The scene as markers for rviz."""

import math
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property, lru_cache

import shapely
from geometry_msgs.msg import Point
from std_msgs.msg import ColorRGBA
from visualization_msgs.msg import Marker, MarkerArray

from anaconda_ros.report.following import TargetPositions
from anaconda_ros.site import Footprint, Site
from anaconda_ros.site.footprint import Shape, polygons_of
from anaconda_ros.site.view import View

# For each marker namespace.
_COLOURS = {
    "area": ColorRGBA(r=0.9, g=0.9, b=0.9, a=1.0),
    "obstacles": ColorRGBA(r=0.55, g=0.57, b=0.6, a=1.0),
    "zones": ColorRGBA(r=0.3, g=0.8, b=0.4, a=1.0),
    "private": ColorRGBA(r=0.75, g=0.3, b=0.85, a=1.0),
    "targets": ColorRGBA(r=1.0, g=0.3, b=0.4, a=1.0),
    "tracks_seen": ColorRGBA(r=0.2, g=0.95, b=0.4, a=1.0),
    "tracks_unseen": ColorRGBA(r=1.0, g=0.25, b=0.2, a=1.0),
    "footprints": ColorRGBA(r=0.2, g=0.55, b=0.95, a=0.4),
    "cameras": ColorRGBA(r=1.0, g=1.0, b=1.0, a=1.0),
    "links": ColorRGBA(r=1.0, g=0.6, b=0.1, a=1.0),
    "score": ColorRGBA(r=1.0, g=1.0, b=1.0, a=1.0),
}
# Heights in units of `MarkerBuilder._unit`, so that what matters more is drawn over the rest.
_FOOTPRINT_HEIGHT, _OBSTACLE_HEIGHT, _OUTLINE_HEIGHT, _TOP = 0.05, 0.1, 0.2, 0.5


def triangles(shape: Shape) -> list[list[float]]:
    """Return the corners of triangles that tile the shape, anticlockwise so that they face up."""
    corners = []
    for piece in _convex_pieces(shape):
        ring = shapely.get_coordinates(shapely.geometry.polygon.orient(piece).exterior).tolist()
        for k in range(1, len(ring) - 2):  # a fan from the first corner, which the ring repeats at its end
            corners += [ring[0], ring[k], ring[k + 1]]
    return corners


def _convex_pieces(shape: Shape) -> list[Shape]:
    pieces = []
    for polygon in polygons_of(shape):
        if polygon.convex_hull.area <= polygon.area * (1 + 1e-6):
            pieces.append(polygon)
            continue
        # No vertex lies inside a Delaunay triangle, so the polygon cuts each into convex pieces.
        delaunay = shapely.get_parts(shapely.delaunay_triangles(polygon))
        for part in shapely.intersection(delaunay, polygon):
            pieces += polygons_of(part)
    return pieces


class MarkerBuilder:
    """A builder of the rviz markers for one site."""

    def __init__(self, site: Site, frame: str) -> None:
        self._site, self._frame = site, frame
        west, south, east, north = site.area.bounds
        size = max(east - west, north - south)
        camera_spacing = math.sqrt(site.area.area / max(1, len(site.cameras)))
        self._unit = min(size / 100, camera_spacing / 12)  # [m] scales all markers to suit the site
        self._text_height = size / 25
        self._caption_at = Point(x=(west + east) / 2, y=north + self._text_height)
        self._footprint_points = lru_cache(maxsize=max(512, 2 * len(site.cameras)))(self._triangulate)

    @cached_property
    def _fixed(self) -> list[Marker]:
        """The markers of the map. They are built on first use, since many buildings take seconds."""
        site = self._site
        obstacle_corners = [corner for obstacle in site.obstacles for corner in triangles(obstacle)]
        return [
            *self._outlines("area", polygons_of(site.area)),
            *self._outlines("zones", [zone.polygon for zone in site.zones if not zone.private]),
            *self._outlines("private", [zone.polygon for zone in site.zones if zone.private]),
            *self._spheres("targets", [target.position for target in site.targets], diameter=1.6),
            *self._faces("obstacles", self._points(obstacle_corners, _OBSTACLE_HEIGHT)),
        ]

    def build(
        self,
        views: Mapping[str, View],
        listening: Mapping[str, Sequence[str]],
        caption: str,
        targets: TargetPositions | None = None,
    ) -> MarkerArray:
        """Return markers that replace the whole scene. `listening` maps each camera to its neighbours."""
        footprint_points = [point for view in views.values() for point in self._footprint_points(view.footprint)]
        markers = [
            self._delete_all(),
            *self._fixed,
            *self._faces("footprints", footprint_points),
            *self._spheres("cameras", [view.position for view in views.values()], diameter=1.2),
            *self._arrows(views, listening),
            self._caption(caption),
        ]
        if targets:
            markers += self._spheres("tracks_seen", targets.positions[targets.seen].tolist(), diameter=2.0)
            markers += self._spheres("tracks_unseen", targets.positions[~targets.seen].tolist(), diameter=2.0)
        return MarkerArray(markers=markers)

    def _delete_all(self) -> Marker:
        marker = self._marker("score", Marker.ARROW, [], size=1.0)
        marker.action = Marker.DELETEALL
        marker.ns = ""  # rviz rejects a repeated namespace and id even here
        return marker

    def _outlines(self, name: str, polygons: list[Shape]) -> list[Marker]:
        rings = shapely.get_rings(polygons) if polygons else []
        return [
            self._marker(name, Marker.LINE_STRIP, self._points(ring.coords, _OUTLINE_HEIGHT), 0.3 * self._unit, n)
            for n, ring in enumerate(rings)
        ]

    def _spheres(self, name: str, places: list[tuple[float, float]], diameter: float) -> list[Marker]:
        points = self._points(places, _TOP)
        return [self._marker(name, Marker.SPHERE_LIST, points, diameter * self._unit)] if points else []

    def _faces(self, name: str, points: list[Point]) -> list[Marker]:
        # rviz rejects an empty triangle list.
        return [self._marker(name, Marker.TRIANGLE_LIST, points, size=1.0)] if points else []

    def _arrows(self, views: Mapping[str, View], listening: Mapping[str, Sequence[str]]) -> list[Marker]:
        """Return an arrow from each neighbour to the camera that listens to it."""
        unit, arrows = self._unit, []
        links = [(speaker, listener) for listener in views for speaker in listening[listener] if speaker in views]
        for n, (speaker, listener) in enumerate(links):
            ends = views[speaker].position, views[listener].position
            length = math.dist(*ends)
            if length > unit:
                shaft_width = 0.2 * unit
                arrow = self._marker("links", Marker.ARROW, self._points(ends, _TOP), shaft_width, n)
                arrow.scale.y = 0.9 * unit  # the head's width
                arrow.scale.z = min(2.2 * unit, length / 2)  # the head's length
                arrows.append(arrow)
        return arrows

    def _caption(self, text: str) -> Marker:
        marker = self._marker("score", Marker.TEXT_VIEW_FACING, [], self._text_height)
        marker.text = text
        marker.pose.position = self._caption_at
        return marker

    def _triangulate(self, footprint: Footprint) -> list[Point]:
        return self._points(triangles(footprint.shape.intersection(self._site.area)), _FOOTPRINT_HEIGHT)

    def _points(self, corners: Iterable[Iterable[float]], height: float) -> list[Point]:
        return [Point(x=float(x), y=float(y), z=height * self._unit) for x, y in corners]

    def _marker(self, name: str, kind: int, points: list[Point], size: float, n: int = 0) -> Marker:
        marker = Marker(ns=name, id=n, type=kind, action=Marker.ADD, points=points, color=_COLOURS[name])
        marker.header.frame_id = self._frame  # with no stamp, which rviz reads as "latest" on any clock
        marker.pose.orientation.w = 1.0
        marker.scale.x = marker.scale.y = marker.scale.z = size
        return marker
