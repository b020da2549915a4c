"""The area to cover, and the cameras that stand far from the rest."""

from collections.abc import Sequence

import numpy as np
import shapely

from anaconda_ros.arrays import Bools
from anaconda_ros.errors import InputError
from anaconda_ros.site.footprint import Shape, polygons_of
from anaconda_ros.site.importers.crs import METRES, parse_crs, to_site, within_limit
from anaconda_ros.site.importers.formats.source import Source, named
from anaconda_ros.site.importers.options import Bounds, ImportOptions
from anaconda_ros.site.importers.positions import Positions
from anaconda_ros.site.importers.shapes import MILLIMETRE, read_shapes, rounded
from anaconda_ros.site.model import Camera

# An outlier is farther from the middle than both of these.
_TIMES_THE_USUAL_DISTANCE = 8
_TIMES_THE_REACH = 20


def find_outliers(source: Source, cameras: Sequence[Camera], positions: Positions, reach: float) -> Bools:
    """Name the cameras that are far from the others, and return which they are, as (cameras,)."""
    centre = np.median(positions.points, axis=0)  # (2,)
    distances = np.hypot(*(positions.points - centre).T)  # (cameras,)
    # The usual distance is the longest that is left without the farthest tenth, which is at least one camera.
    set_aside = max(1, len(cameras) // 10)
    usual_count = max(1, len(cameras) - set_aside)
    usual_distance = np.sort(distances)[usual_count - 1]
    limit = max(_TIMES_THE_USUAL_DISTANCE * usual_distance, _TIMES_THE_REACH * reach)
    is_outlier: Bools = distances > limit

    if_swapped = positions.points_if_swapped()  # (cameras, 2)
    for k in np.flatnonzero(is_outlier).tolist():
        near_if_swapped = np.hypot(*(if_swapped[k] - centre)) <= limit
        hint = "its two coordinates look swapped" if near_if_swapped else "check its position"
        camera = f"{cameras[k].id} ({named(positions.rows[k].where)})"
        source.note(f"{camera} is a far outlier, {distances[k] / 1000:,.1f} km from the others; {hint}")
    return is_outlier


def area_around(positions: Positions, is_outlier: Bools, reach: float, notes: list[str]) -> Shape:
    """The rectangle, on whole metres, that holds all that the cameras other than the outliers can see."""
    points = positions.points[~is_outlier]
    west, south = np.floor(points.min(axis=0) - reach)
    east, north = np.ceil(points.max(axis=0) + reach)
    size = f"{east - west:,.0f} × {north - south:,.0f} m"
    without = ", without the far outliers" if is_outlier.any() else ""
    notes.append(f"the area is the rectangle around what the cameras can reach, {size}{without}; --area sets another")
    return shapely.box(west, south, east, north)


def area_of_bounds(bounds: Bounds, options: ImportOptions, positions: Positions) -> Shape:
    """The area between two corners, which are in the cameras' system unless the options name another."""
    crs = parse_crs(options.area_crs, "--area-crs") if options.area_crs else positions.crs
    west, south, east, north = bounds
    if west >= east or south >= north:
        raise InputError("--area: the bounds are WEST,SOUTH,EAST,NORTH, with the lower values first")
    if crs != METRES and not positions.origin:
        raise InputError(f"--area-crs: bounds in {crs} need --origin, since the cameras are in plain metres")

    given = shapely.get_coordinates(shapely.box(west, south, east, north))  # (5, 2), the first corner twice
    corners = to_site(given, crs, positions.origin)
    polygons = []
    if within_limit(corners).all():
        area = shapely.Polygon(corners)
        polygons = rounded(area) if area.is_valid else []
    if len(polygons) != 1:
        raise InputError(f"--area: these are no bounds in {crs}; --area-crs names their system")
    return polygons[0]


def area_of_file(source: Source, options: ImportOptions, positions: Positions) -> Shape:
    """The one polygon that the file's shapes make up."""
    shapes = read_shapes(source, "area", options.area_crs, positions)
    polygons = polygons_of(shapely.union_all(shapes, grid_size=MILLIMETRE))
    if len(polygons) != 1:
        raise source.error("", f"--area needs one connected polygon, and this has {len(polygons)}")
    return polygons[0]
