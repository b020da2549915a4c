"""Turning a map's features into valid polygons in the site's metres."""

from typing import NamedTuple

import numpy as np
import shapely

from anaconda_ros.arrays import Floats
from anaconda_ros.importers import crs
from anaconda_ros.importers.cameras.positions import Positions
from anaconda_ros.importers.formats import read_layer
from anaconda_ros.importers.formats.features import Feature, Layer, Part, Purpose, parts_of
from anaconda_ros.importers.input_file import InputFile
from anaconda_ros.importers.maps.buildings import Building, blocks_sight, read_heights
from anaconda_ros.importers.options import ImportOptions
from anaconda_ros.site.footprint import Shape, polygons_of

MAX_SHAPES = 100_000
WALL_THICKNESS = 0.2  # [m] of an obstacle that is drawn as a line
MILLIMETRE = 0.001  # [m] the grid of every imported corner

_EMPTY = "left out, since they enclose no area"


class ImportedObstacle(NamedTuple):
    """One polygon that blocks sight."""

    outline: Shape
    height: float | None = None  # [m], if it is known


def read_obstacles(source: InputFile, options: ImportOptions, cameras: Positions) -> list[ImportedObstacle]:
    """Return the file's obstacles, around the cameras' origin."""
    layer = read_layer(source, "obstacles")
    standing = Layer([feature for feature in layer.features if blocks_sight(source, feature)], layer.crs)
    drawn, system = read_polygons(source, standing, "obstacles", options.obstacles_crs, cameras)
    heights = read_heights(source, [feature for feature, _ in drawn], layer.features, options.height_unit, system)
    return [
        ImportedObstacle(polygon, height)
        for (_, polygons), height in zip(drawn, heights, strict=True)
        for polygon in polygons
    ]


def read_polygons(
    source: InputFile, layer: Layer, purpose: Purpose, stated_system: str | None, cameras: Positions
) -> tuple[list[tuple[Feature, list[Shape]]], str]:
    """Return each feature that covers some ground with its polygons, and the file's coordinate system."""
    parts_by_feature = []
    count = 0
    for feature in layer.features:
        try:
            parts = list(parts_of(feature.geometry))
        except ValueError as error:
            raise source.error(feature.where, str(error)) from None
        count += len(parts)
        if count > MAX_SHAPES:
            raise source.error(feature.where, f"more than the limit of {MAX_SHAPES:,} shapes")
        if parts:
            parts_by_feature.append((feature, parts))
        else:
            source.note_item(_EMPTY, feature.name)
    if not parts_by_feature:
        return [], crs.METRES

    option = f"--{purpose}-crs"
    corners = np.concatenate([part.rings[0] for _, parts in parts_by_feature for part in parts])  # (corners, 2)
    system = _choose_system(source, corners, option, stated_system, layer.crs, cameras)
    if system == crs.DEGREES and not crs.on_earth(crs.middle(corners)):
        cause = f"{crs.point_text(corners[0])} is not a longitude and a latitude"
        raise source.error(parts_by_feature[0][0].where, f"{cause}; give the system, as in {option} EPSG:27700")

    drawn = []
    for feature, parts in parts_by_feature:
        # A closed line stands for all that it encloses if it is the area or a building, but not if it is a fence.
        fill_closed_lines = purpose == "area" or bool(Building(feature).text("building"))
        polygons: list[Shape] = []
        changes: list[str] = []
        for part in parts:
            rings = [crs.to_site(ring, system, cameras.origin) for ring in part.rings]
            if not all(crs.within_limit(ring).all() for ring in rings):
                raise source.error(feature.where, f"its coordinates are out of bounds as {system}; see {option}")
            is_closed = np.array_equal(part.rings[0][0], part.rings[0][-1])
            is_filled = part.is_polygon or (is_closed and fill_closed_lines)
            polygons += _polygons(Part(is_filled, rings), purpose, changes)
        for change in dict.fromkeys(changes):
            source.note_item(change, feature.name)
        if polygons:
            drawn.append((feature, polygons))
    return drawn, system


def rounded(shape: Shape) -> list[Shape]:
    """Return the polygons of a valid shape, still valid with their corners on whole millimetres."""
    return polygons_of(shapely.set_precision(shape, MILLIMETRE))


def _choose_system(
    source: InputFile, corners: Floats, option: str, stated: str | None, declared: str | None, cameras: Positions
) -> str:
    """Return the system that `option` has stated, or else the file has declared, or else the corners suggest."""
    if stated:
        system = crs.parse_crs(stated, option)
    elif declared:
        system = crs.parse_crs(declared, f"{source.path}: crs ({option} overrides it)")
    elif cameras.system == crs.DEGREES or crs.look_like_degrees(corners):
        system = crs.DEGREES
    else:
        system = cameras.system
        source.note(f"the coordinates do not look like degrees, so they are taken as {system}; {option} names a system")
    if not crs.is_local(system) and not cameras.origin:
        hint = f"give the cameras' system with --crs, the place of their (0, 0) with --origin, or {option} metres"
        raise source.error("", f"its coordinates are {system}, but the cameras' are plain metres; {hint}")
    return system


def _polygons(part: Part, purpose: Purpose, changes: list[str]) -> list[Shape]:
    """Return what one part covers, and append to `changes` what had to be done to it."""
    outline = part.rings[0]
    shape = shapely.Polygon()
    if part.is_polygon and len(outline) >= 3:
        holes = [ring for ring in part.rings[1:] if len(ring) >= 3]
        shape = shapely.Polygon(outline, holes)
        if not shape.is_valid:
            shape = _enclosed_by(outline).difference(shapely.union_all([_enclosed_by(hole) for hole in holes]))
            changes.append("broken polygons, repaired")
    elif not part.is_polygon and purpose == "obstacles" and len(outline) >= 2:
        shape = shapely.LineString(outline).buffer(WALL_THICKNESS / 2, cap_style="square", join_style="mitre")
        changes.append(f"lines, taken as walls {WALL_THICKNESS:g} m thick")
    polygons = rounded(shape)
    if not polygons:
        changes.append(_EMPTY)
    return polygons


def _enclosed_by(ring: Floats) -> Shape:
    """Return all that a ring encloses. `make_valid` alone would leave a hole where the ring winds twice."""
    pieces = polygons_of(shapely.make_valid(shapely.Polygon(ring)))
    return shapely.union_all([shapely.Polygon(piece.exterior) for piece in pieces])
