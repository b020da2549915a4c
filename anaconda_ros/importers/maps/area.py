"""The area to cover: from a file, from bounds, or from the cameras' reach."""

import math
from collections.abc import Sequence

import numpy as np
import shapely

from anaconda_ros.errors import InputError
from anaconda_ros.importers.cameras.positions import Positions
from anaconda_ros.importers.crs import is_local, parse_crs, to_site, within_limit
from anaconda_ros.importers.formats import read_layer
from anaconda_ros.importers.input_file import InputFile
from anaconda_ros.importers.maps.shapes import MILLIMETRE, read_polygons, rounded
from anaconda_ros.importers.options import Bounds, ImportOptions
from anaconda_ros.site.footprint import Shape, join, polygons_of
from anaconda_ros.site.model import Camera

_QUARTER_CIRCLE = 16  # sides
_MOST_CORNERS = 160_000  # of the discs around all cameras together, unless they are squares


def area_around(cameras: Sequence[Camera], subject_height: float, notes: list[str]) -> Shape:
    """Return the ground that the cameras could see if nothing were in the way."""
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
    """Return the area between two corners, which are in the cameras' system unless the options name another."""
    crs = parse_crs(options.area_crs, "--area-crs") if options.area_crs else positions.system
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
        raise InputError(f"--area: these are not bounds in {crs}; --area-crs names their system")
    return polygons[0]


def area_of_file(source: InputFile, options: ImportOptions, positions: Positions) -> Shape:
    """Return all that the file's shapes cover."""
    drawn, _ = read_polygons(source, read_layer(source, "area"), "area", options.area_crs, positions)
    outlines = [polygon for _, polygons in drawn for polygon in polygons]
    polygons = polygons_of(shapely.union_all(outlines, grid_size=MILLIMETRE))
    if not polygons:
        raise source.error("", "--area needs a polygon, and this has none")
    if len(polygons) > 1:
        source.note(f"the area has {len(polygons):,} parts, which lie apart")
    return join(polygons)
