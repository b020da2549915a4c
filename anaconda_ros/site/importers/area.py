"""The area to cover, and the cameras that stand far from it."""

from collections.abc import Sequence

import numpy as np
import shapely

from anaconda_ros.errors import InputError
from anaconda_ros.site.footprint import Array, Shape, polygons_of
from anaconda_ros.site.importers import frames
from anaconda_ros.site.importers.options import Bounds
from anaconda_ros.site.importers.positions import MAX_COORDINATE, Positions
from anaconda_ros.site.importers.shapes import rounded
from anaconda_ros.site.importers.source import Source, named
from anaconda_ros.site.model import Camera


def find_outliers(source: Source, cameras: Sequence[Camera], positions: Positions, reach: float) -> Array:
    """Name the cameras that are 8 times as far from the middle as nine in ten are, and return which they are."""
    count = len(cameras)
    centre = np.median(positions.points, axis=0)
    distances = np.hypot(*(positions.points - centre).T)
    usual = np.sort(distances)[max(0, count - 1 - max(1, count // 10))]
    limit = max(8 * usual, 20 * reach)
    far: Array = distances > limit
    for k in np.flatnonzero(far).tolist():
        swapped = frames.to_site(positions.given[k : k + 1, ::-1], positions.crs, positions.origin)[0]
        hint = "its two coordinates look swapped" if np.hypot(*(swapped - centre)) <= limit else "check its position"
        camera = f"{cameras[k].id} ({named(positions.rows[k].where)})"
        source.note(f"{camera} is a far outlier, {distances[k] / 1000:,.1f} km from the others; {hint}")
    return far


def area_around(points: Array, reach: float) -> Shape:
    """The rectangle, on whole metres, that holds all that cameras at these points can see."""
    return shapely.box(*np.floor(points.min(axis=0) - reach), *np.ceil(points.max(axis=0) + reach))


def area_of_bounds(bounds: Bounds, crs: str, positions: Positions) -> Shape:
    """The area between two corners, which are given in `crs`."""
    if bounds[0] >= bounds[2] or bounds[1] >= bounds[3]:
        raise InputError("--area: the bounds are WEST,SOUTH,EAST,NORTH, with the lower values first")
    if crs != frames.METRES and not positions.origin:
        raise InputError(f"--area-crs: bounds in {crs} need --origin, since the cameras are in plain metres")
    corners = frames.to_site(shapely.get_coordinates(shapely.box(*bounds)), crs, positions.origin)
    area = shapely.Polygon(corners) if (np.abs(corners) <= MAX_COORDINATE).all() else None
    if area is None or not area.is_valid or len(rounded(area)) != 1:
        raise InputError(f"--area: these are no bounds in {crs}; --area-crs names their system")
    return rounded(area)[0]


def area_of_shapes(source: Source, shapes: list[Shape]) -> Shape:
    """The one polygon that the shapes make up."""
    parts = polygons_of(shapely.union_all(shapes, grid_size=0.001))
    if len(parts) != 1:
        raise source.error("", f"--area needs one connected polygon, and this has {len(parts)}")
    return parts[0]
