"""The area to cover, and the cameras that stand far from the rest."""

import math
from collections.abc import Sequence

import numpy as np
import shapely

from anaconda_ros.errors import InputError
from anaconda_ros.importers.crs import is_local, parse_crs, to_site, within_limit
from anaconda_ros.importers.formats.source import Source, named
from anaconda_ros.importers.options import Bounds, ImportOptions
from anaconda_ros.importers.positions import Positions
from anaconda_ros.importers.shapes import MILLIMETRE, read_shapes, rounded
from anaconda_ros.site.footprint import Shape, join, polygons_of
from anaconda_ros.site.model import Camera

# An outlier is farther from the middle than both of these.
_TIMES_THE_USUAL_DISTANCE = 8
_TIMES_THE_REACH = 20

_QUARTER_CIRCLE = 16  # sides
_MOST_CORNERS = 160_000  # of the discs around all cameras together, unless they are squares


def note_outliers(source: Source, cameras: Sequence[Camera], positions: Positions, reach: float) -> None:
    """Name the cameras that are far from the others."""
    centre = np.median(positions.points, axis=0)  # (2,)
    distances = np.hypot(*(positions.points - centre).T)  # (cameras,)
    # The usual distance is the longest that is left without the farthest tenth, which is at least one camera.
    set_aside = max(1, len(cameras) // 10)
    usual_count = max(1, len(cameras) - set_aside)
    usual_distance = np.sort(distances)[usual_count - 1]
    limit = max(_TIMES_THE_USUAL_DISTANCE * usual_distance, _TIMES_THE_REACH * reach)

    if_swapped = positions.points_if_swapped()  # (cameras, 2)
    for k in np.flatnonzero(distances > limit).tolist():
        near_if_swapped = np.hypot(*(if_swapped[k] - centre)) <= limit
        hint = "its two coordinates look swapped" if near_if_swapped else "check its position"
        camera = f"{cameras[k].id} ({named(positions.rows[k].where)})"
        source.note(f"{camera} is a far outlier, {distances[k] / 1000:,.1f} km from the others; {hint}")


def area_around(cameras: Sequence[Camera], subject_height: float, notes: list[str]) -> Shape:
    """The ground that is near enough to a camera to be seen, were nothing in the way."""
    reach_of = {fov: fov.reach_for(subject_height) for fov in {camera.fov for camera in cameras}}
    reaches = np.array([max(reach_of[camera.fov], 1.0) for camera in cameras])  # (cameras,)
    sides = max(1, min(_QUARTER_CIRCLE, _MOST_CORNERS // (4 * len(cameras))))
    to_corners = reaches / math.cos(math.pi / (4 * sides))  # so that the sides lie outside the circle
    discs = shapely.buffer(shapely.points([camera.position for camera in cameras]), to_corners, quad_segs=sides)
    area = join(rounded(shapely.union_all(discs)))
    within = f"{reaches.max():.4g} m" if reaches.min() == reaches.max() else "reach"
    notes.append(f"the area is the ground within {within} of a camera, {area.area:,.0f} m²; --area sets another")
    return area


def area_of_bounds(bounds: Bounds, options: ImportOptions, positions: Positions) -> Shape:
    """The area between two corners, which are in the cameras' system unless the options name another."""
    crs = parse_crs(options.area_crs, "--area-crs") if options.area_crs else positions.crs
    west, south, east, north = bounds
    if west >= east or south >= north:
        raise InputError("--area: the bounds are WEST,SOUTH,EAST,NORTH, with the lower values first")
    if not is_local(crs) and not positions.origin:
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
    """All that the file's shapes cover."""
    outlines = [drawn.outline for drawn in read_shapes(source, "area", options.area_crs, positions)]
    polygons = polygons_of(shapely.union_all(outlines, grid_size=MILLIMETRE))
    if not polygons:
        raise source.error("", "--area needs a polygon, and this has none")
    if len(polygons) > 1:
        source.note(f"the area has {len(polygons):,} parts, which lie apart")
    return join(polygons)
