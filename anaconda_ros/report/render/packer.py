"""Packing the map's shapes and the replay's views for the page.

A replay repeats itself: a camera has few views, and cameras that are alike have the same outlines around themselves.
So each of these is listed once, and referred to by its index:

    frames     [index in the coverage, [[view, camera heard, camera heard, …], …]]
    views      [camera, x, y, outline, [targets seen], action, pan, tilt, zoom, preset, bearing, compass point, ranges];
               those from the pan on if the aim is known.
    ranges     in a view: how far each band from "detect" on goes, in `unit`s; null with no known lens
    outlines   [ring, …], around the camera

A ring is x, y, x, y, … in whole `unit`s, each corner from the one before, which keeps the numbers short. The first is
from the camera, or for a shape of the map from the site's south-west `corner`. With a unit of 1 m, a square of 2 m
that starts 5 m east of there is [5, 0, 2, 0, 0, 2, -2, 0].
"""

import math
from collections.abc import Iterable
from typing import Any, TypeVar

import numpy as np
import shapely

from anaconda_ros.report.answers.compass import bearing_of, compass_point
from anaconda_ros.report.answers.density import band_ranges
from anaconda_ros.report.render.scene import Scene
from anaconda_ros.report.render.slits import without_slits
from anaconda_ros.report.render.values import rounded_aim
from anaconda_ros.report.replay import Frame
from anaconda_ros.site import Footprint
from anaconda_ros.site.footprint import Shape, polygons_of
from anaconda_ros.site.view import View

_LARGEST_UNIT = 0.01  # [m]
_LEAST_UNITS_ACROSS = 2000  # a site on a table top gets a smaller unit
_AIM_DIGITS = 2
_BEARING_DIGITS = 1
_METRE_DIGITS = 4

_Position = tuple[float, float]
_Rings = tuple[tuple[int, ...], ...]
_Key = TypeVar("_Key")


class Packer:
    """A builder of the lists of distinct cameras, outlines and views. Each is a dict from an entry to its index."""

    def __init__(self, scene: Scene) -> None:
        self._scene = scene
        west, south, east, north = scene.site.area.bounds
        self.corner = (west, south)
        fine_enough = max(east - west, north - south) / _LEAST_UNITS_ACROSS
        self.unit = min(_LARGEST_UNIT, 10.0 ** math.floor(math.log10(fine_enough)))  # [m] a power of ten

        self.cameras = {camera.id: index for index, camera in enumerate(scene.site.cameras)}
        self.outlines: dict[_Rings, int] = {}
        self.views: dict[tuple[Any, ...], int] = {}

        # Packing is slow, so these remember what has been packed.
        self._view_indices: dict[tuple[Any, ...], int] = {}
        self._footprints: dict[tuple[Footprint, _Position], tuple[int, tuple[int, ...]]] = {}

    def frame(self, frame: Frame) -> list[Any]:
        """Return an entry of `frames`."""
        cameras = []
        for name, view in frame.cameras.items():
            view_index = self.view_index(name, view)
            heard = [_index_in(self.cameras, other) for other in view.heard]
            cameras.append([view_index, *heard])
        return [frame.round, cameras]

    def rings(self, shape: Shape, anchor: _Position) -> _Rings:
        """Return the outlines and the holes of a shape, each starting from `anchor`."""
        rings = []
        for polygon in polygons_of(shape):
            for ring in shapely.get_rings(polygon):
                corners = shapely.get_coordinates(ring)[:-1]  # (corners, 2), without the first one again
                units = np.rint((corners - anchor) / self.unit).astype(int)  # rounded first, so that no error adds up
                steps = np.diff(units, axis=0, prepend=0)
                rings.append(tuple(steps.ravel().tolist()))
        return tuple(rings)

    def polygons(self, shapes: Iterable[Shape]) -> list[_Rings]:
        """Return the rings of each polygon that is large enough to show."""
        polygons = [polygon for shape in shapes for polygon in polygons_of(shape)]
        return [self.rings(polygon, self.corner) for polygon in polygons if polygon.area > self.unit**2]

    def view_index(self, name: str, view: View) -> int:
        """Return the view's index in `views`, adding it if it is new."""
        key = name, view.position, view.action, view.aim, view.footprint  # all but whom it heard
        if key not in self._view_indices:
            self._view_indices[key] = _index_in(self.views, self._pack_view(name, view))
        return self._view_indices[key]

    def _pack_view(self, name: str, view: View) -> tuple[Any, ...]:
        camera = _index_in(self.cameras, name)
        x, y = (round(float(metres), _METRE_DIGITS) for metres in view.position)
        outline, targets = self._pack_footprint(view.footprint, view.position)
        packed = camera, x, y, outline, targets, int(view.action)
        aim = rounded_aim(view.aim, _AIM_DIGITS)
        if aim is None:
            return packed
        site_camera = self._scene.cameras.get(name)  # None for a camera that joined during the run
        bearing = bearing_of(site_camera, view.aim, _BEARING_DIGITS)
        point = None if bearing is None else compass_point(bearing)
        ranges = band_ranges(site_camera, view, self._scene.site.subject_height)
        packed_ranges = None if ranges is None else tuple(round(distance / self.unit) for distance in ranges)
        return *packed, aim.pan, aim.tilt, aim.zoom, aim.name, bearing, point, packed_ranges

    def _pack_footprint(self, footprint: Footprint, position: _Position) -> tuple[int, tuple[int, ...]]:
        """Return the index of the footprint's outline, and the indices of the targets within it."""
        key = footprint, position
        if key not in self._footprints:
            shape = without_slits(footprint.shape, self._scene.ground.min_width)
            outline = _index_in(self.outlines, self.rings(shape, position))
            self._footprints[key] = outline, tuple(self._scene.ground.targets_in(footprint.shape))
        return self._footprints[key]


def _index_in(listed: dict[_Key, int], entry: _Key) -> int:
    """Return the entry's index. A new entry is added at the end."""
    return listed.setdefault(entry, len(listed))
