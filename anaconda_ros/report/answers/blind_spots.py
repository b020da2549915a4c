"""The largest patches of ground that count, and that no camera sees."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from anaconda_ros.arrays import Shapes
from anaconda_ros.report.answers.ground import SiteGround, common, without
from anaconda_ros.site.footprint import Shape, polygons_of

_SPOTS_PER_KIND = 5
_LEAST_SIDE = 25  # in minimum widths, so usually 0.5 m: a patch smaller than such a square is not reported
_TRIES_ACROSS = 24  # places tried for a spot's middle, each way
_MOST_VIEWS = 20  # for one spot, which on a large site can run past thousands of cameras


class BestView(NamedTuple):
    """The most that one camera could see of a blind spot at a time."""

    camera: str
    area: float  # [m²]


class BlindSpot(NamedTuple):
    """One connected patch, all of it within reach or all of it out of reach."""

    shape: Shape
    position: tuple[float, float]  # well inside it
    reachable: bool
    cameras: list[str]  # those with an action that sees `position`
    views: list[BestView]  # of the nearest cameras that could see some of it, the largest first


def largest_blind_spots(ground: SiteGround, seen: Shape) -> list[BlindSpot]:
    """Return the largest few spots within reach and the largest few out of reach, sorted by falling area."""
    spots = []
    for reachable, kind in ((True, ground.reachable), (False, ground.unreachable)):
        for patch in _largest_patches(without(kind, seen), ground.min_width):
            position = _middle(patch)
            cameras = _could_see(ground, position) if reachable else []
            views = _best_views(ground, patch, position) if reachable else []
            spots.append(BlindSpot(shape=patch, position=position, reachable=reachable, cameras=cameras, views=views))
    return sorted(spots, key=lambda spot: -spot.shape.area)


def _largest_patches(blind: Shape, min_width: float) -> list[Shape]:
    """Return the largest connected patches. Shrinking and then growing removes strips thinner than `min_width`."""
    patches: list[Shape] = []
    for piece in _largest_first(polygons_of(blind)):
        if len(patches) == _SPOTS_PER_KIND and piece.area <= patches[-1].area:
            break
        cores = _largest_first(polygons_of(piece.buffer(-min_width / 2, join_style="mitre")))
        for core in cores[:_SPOTS_PER_KIND]:
            patches += polygons_of(core.buffer(min_width / 2, join_style="mitre"))
        patches = _largest_first(patches)[:_SPOTS_PER_KIND]
    return [patch for patch in patches if patch.area >= _least_area(min_width)]


def _least_area(min_width: float) -> float:
    return (_LEAST_SIDE * min_width) ** 2


def _largest_first(polygons: list[Shape]) -> list[Shape]:
    return sorted(polygons, key=lambda polygon: -polygon.area)


def _middle(patch: Shape) -> tuple[float, float]:
    """Return a place far from the patch's edges. The centroid will not do: that of a ring lies outside it."""
    west, south, east, north = patch.bounds
    x, y = np.meshgrid(np.linspace(west, east, _TRIES_ACROSS + 1), np.linspace(south, north, _TRIES_ACROSS + 1))
    inside = shapely.contains_xy(patch, x, y)
    places = [*shapely.points(x[inside], y[inside]), patch.point_on_surface()]  # the grid may miss a thin patch
    edges = shapely.STRtree(shapely.get_rings(patch))
    _, clearances = edges.query_nearest(places, return_distance=True, all_matches=False)  # (places,)
    middle = places[int(clearances.argmax())]
    return middle.x, middle.y


def _could_see(ground: SiteGround, position: tuple[float, float]) -> list[str]:
    """Return the ids of the cameras with an action that sees the position, the nearest first."""
    point = shapely.Point(position)
    return [name for name, shapes in _nearest_first(ground, position) if shapely.intersects(shapes, point).any()]


def _best_views(ground: SiteGround, patch: Shape, position: tuple[float, float]) -> list[BestView]:
    shapely.prepare(patch)
    views = []
    for name, shapes in _nearest_first(ground, position):
        touching = shapes[shapely.intersects(patch, shapes)]
        if not len(touching):
            continue
        near = common(patch, shapely.box(*shapely.total_bounds(touching)))  # cut once, and not for each action
        area = float(shapely.area(shapely.intersection(near, touching)).max())
        if area >= _least_area(ground.min_width):
            views.append(BestView(name, area))
        if len(views) == _MOST_VIEWS:
            break
    return sorted(views, key=lambda view: -view.area)


def _nearest_first(ground: SiteGround, position: tuple[float, float]) -> Iterator[tuple[str, Shapes]]:
    """Yield the id and the actions' footprints of each camera that stays in one place."""
    site = ground.site
    cameras = sorted(zip(site.cameras, site.actions, strict=True), key=lambda pair: pair[0].distance(position))
    for camera, own in cameras:
        if camera.id not in ground.robots:
            yield camera.id, np.array([footprint.shape for footprint in own], dtype=object)
