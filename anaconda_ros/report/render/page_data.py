"""The JSON that the page's scripts show.

A replay repeats itself: a camera has few views, and cameras that are alike have the same outlines around themselves.
So each of these is listed once, and referred to by its index:

    frames     [round, [[view, camera heard, camera heard, …], …]]
    views      [camera, x, y, outline, [targets seen], action, pan, tilt, zoom, preset, bearing, compass point, ranges];
               those from the pan on if the aim is known.
    ranges     in a view: how far each band from "detect" on goes, in `unit`s; null with no known lens
    outlines   [ring, …], around the camera
    cameras    [id, label, moves, view status, whether it is fixed]
    tour       null, or its figures, and `visits`: [view, the last round in which it was held], in order
    following  null, or its counts, and `targets`: for each frame, [x, y, 1 if in view, …] in `unit`s from `corner`

`blindSpots` has the outline of each blind spot of the answers, which page.py adds as answers.json has them.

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
from anaconda_ros.report.result import Plan, Result
from anaconda_ros.site import Footprint
from anaconda_ros.site.footprint import Shape, polygons_of
from anaconda_ros.site.view import View

_LARGEST_UNIT = 0.01  # [m]
_LEAST_UNITS_ACROSS = 2000  # a site on a table top gets a smaller unit
_AIM_DIGITS = 2
_BEARING_DIGITS = 1
_METRE_DIGITS = 4
_COVERAGE_DIGITS = 6

_Position = tuple[float, float]
_Rings = tuple[tuple[int, ...], ...]
_Key = TypeVar("_Key")


def page_data(scene: Scene) -> dict[str, Any]:
    """Return all that the page shows, except its title and the answers."""
    site, result = scene.site, scene.result
    packer = _Packer(scene)
    frames = [packer.frame(frame) for frame in scene.frames]  # this fills the packer's lists
    tour = _tour(result, packer)  # and so does this

    if isinstance(result, Plan):
        coverage, bound, moves, trust = [result.coverage], result.upper_bound, {}, {}
    else:
        coverage, bound, moves, trust = result.coverage, None, result.moves, result.trust
    labels = {camera.id: camera.label for camera in site.cameras}
    fixed = {camera.id for camera, own in zip(site.cameras, site.actions, strict=True) if len(own) == 1}
    return {
        "facts": list(_facts(scene).items()),
        "notes": list(dict.fromkeys(scene.notes + site.warnings())),  # each once
        "coverage": [round(float(share), _COVERAGE_DIGITS) for share in coverage],
        "bound": bound,
        "unit": packer.unit,
        "corner": packer.corner,
        "area": packer.rings(site.area, packer.corner),
        "hasOrigin": site.origin is not None,
        "parts": _parts(site.area),
        "obstacles": [
            [obstacle.height, obstacle.is_low, rings]
            for obstacle in scene.obstacles
            for rings in packer.polygons([obstacle.outline])
        ],
        "blindSpots": [packer.rings(spot.shape, packer.corner) for spot in scene.blind_spots],
        "ignored": packer.polygons([scene.ground.ignored]),
        "unreachable": packer.polygons([scene.ground.unreachable]),
        "zones": [
            [zone.name, zone.weight, packer.rings(zone.polygon, packer.corner), zone.private] for zone in site.zones
        ],
        "targets": [[target.name, target.weight, *target.position] for target in site.targets],
        "cameras": [
            [name, labels.get(name, ""), moves.get(name), trust.get(name), name in fixed] for name in packer.cameras
        ],
        "outlines": list(packer.outlines),
        "views": list(packer.views),
        "frames": frames,
        "tour": tour,
        "following": _following(result, packer),
    }


def _following(result: Result | Plan, packer: "_Packer") -> dict[str, Any] | None:
    if isinstance(result, Plan) or result.following is None:
        return None
    frames = []
    for positions, seen in result.crowds:
        units = np.rint((positions - packer.corner) / packer.unit)
        frames.append(np.column_stack([units, seen]).astype(int).ravel().tolist())
    return {**result.following._asdict(), "targets": frames}


def _tour(result: Result | Plan, packer: "_Packer") -> dict[str, Any] | None:
    """Return the `tour` entry. A result that was read from a file has the figures, but no visits."""
    if isinstance(result, Plan) or result.staleness is None:
        return None
    staleness, trail = result.staleness, result.trail
    return {
        "isScore": result.is_about_ages,
        "firstRound": staleness.first_round,
        "meanAge": staleness.mean_age,
        "longest": staleness.longest_wait,
        "inView": staleness.in_view,
        "rate": staleness.rate,
        "zones": staleness.zones,
        "visits": trail and [[packer.view_index(name, view), last_round] for name, view, last_round in trail.visits],
        "stride": trail and trail.stride,
    }


def _parts(area: Shape) -> list[list[float]]:
    """Return the west, south, east and north of each separate part of the area, the largest first."""
    parts = sorted(polygons_of(area), key=lambda part: -part.area)
    return [[round(edge, _METRE_DIGITS) for edge in part.bounds] for part in parts]


def _facts(scene: Scene) -> dict[str, str]:
    """Return the run's figures, each under the words that follow it on the page."""
    result = scene.result
    facts = {
        "cameras": f"{len(scene.last_views):,}",
        "ground": f"{scene.site.ground.area:,.0f} m²",
        "of the ground out of reach": f"{100 * scene.unreachable_share:.1f} %",
    }
    if isinstance(result, Plan):
        facts["at most below the best possible"] = f"{100 * result.gap:.1f} %"
    else:
        mean_moves = sum(result.moves.values()) / max(1, len(result.moves))
        facts["rounds"] = f"{len(result.coverage):,}"
        facts["moves per camera"] = f"{mean_moves:.1f}"
        if result.accounts:
            facts["messages"] = f"{result.accounts.messages:,}"
    facts["seed"] = str(result.seed)
    return facts


class _Packer:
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
