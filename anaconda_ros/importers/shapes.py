"""From a file's features to valid polygons in the site's metres, for the obstacles or for the area."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np
import shapely

from anaconda_ros.arrays import Floats
from anaconda_ros.importers.crs import (
    DEGREES,
    is_local,
    look_like_degrees,
    metres_per_unit,
    middle,
    on_earth,
    parse_crs,
    point_text,
    to_site,
    within_limit,
)
from anaconda_ros.importers.formats import read_features
from anaconda_ros.importers.formats.geojson import Feature, Part, parts_of
from anaconda_ros.importers.formats.source import Source, listed
from anaconda_ros.importers.positions import Positions
from anaconda_ros.importers.structures import Structures
from anaconda_ros.site.footprint import Shape, polygons_of

MAX_SHAPES = 100_000
WALL_THICKNESS = 0.2  # [m] of an obstacle that is drawn as a line
MILLIMETRE = 0.001  # [m] the grid of every imported corner

Purpose = Literal["obstacles", "area"]  # also the name of the option that gave the file


class Drawn(NamedTuple):
    """One polygon of a file."""

    outline: Shape
    height: float | None = None  # [m] of an obstacle, if it is known


@dataclass
class _Changes:
    """The names of the features that were not taken as they are."""

    repaired: list[str] = field(default_factory=list)
    walls: list[str] = field(default_factory=list)
    empty: list[str] = field(default_factory=list)

    def note(self, source: Source) -> None:
        for names, what in (
            (self.repaired, "broken polygons, repaired"),
            (self.walls, f"lines, taken as walls {WALL_THICKNESS:g} m thick"),
            (self.empty, "left out, since they enclose no area"),
        ):
            if names:
                each_once = list(dict.fromkeys(names))  # a feature may have several parts
                source.note(f"{what}: {listed(each_once)}")


def read_shapes(
    source: Source, purpose: Purpose, stated_crs: str | None, cameras: Positions, height_unit: str | None = None
) -> list[Drawn]:
    """The file's polygons, around the cameras' origin. `stated_crs` is --obstacles-crs or --area-crs."""
    collection = read_features(source, purpose)
    if collection is None:
        formats = "GeoJSON, KML, OSM XML, a shapefile, a GeoPackage or a table of WKT"
        also = ", or a ROS map.yaml" if purpose == "obstacles" else ""
        raise source.error("", f"holds no shapes; --{purpose} takes {formats}{also}")
    changes = _Changes()
    structures = Structures(collection.features, height_unit)
    features = [feature for feature in collection.features if purpose == "area" or structures.is_obstacle(feature)]
    parts = _parts(source, features, changes)

    shapes: list[Drawn] = []
    heights: dict[int, float | None] = {}  # by feature, which may have several parts
    if parts:
        crs = _crs_of(source, parts, f"--{purpose}-crs", stated_crs, collection.crs, cameras)
        structures.plan_unit = metres_per_unit(crs)
        for part in parts:
            rings = [to_site(ring, crs, cameras.origin) for ring in part.rings]
            if not all(within_limit(ring).all() for ring in rings):
                cause = f"its coordinates are out of bounds as {crs}; see --{purpose}-crs"
                raise source.error(part.feature.where, cause)
            encloses = purpose == "area" or bool(structures.building(part.feature))
            polygons = _polygons(part, rings, _is_filled(part, encloses), purpose, changes)
            if polygons and purpose == "obstacles" and id(part.feature) not in heights:
                heights[id(part.feature)] = structures.height(part.feature)
            shapes += [Drawn(polygon, heights.get(id(part.feature))) for polygon in polygons]
    if purpose == "obstacles":
        structures.note(source)
    changes.note(source)
    return shapes


def rounded(shape: Shape) -> list[Shape]:
    """The polygons of a valid shape, still valid with their corners on millimetres."""
    return polygons_of(shapely.set_precision(shape, MILLIMETRE))


def _parts(source: Source, features: list[Feature], changes: _Changes) -> list[Part]:
    parts: list[Part] = []
    for feature in features:
        own_parts = parts_of(source, feature)
        if not own_parts:
            changes.empty.append(feature.name)
        parts += own_parts
        if len(parts) > MAX_SHAPES:
            raise source.error(feature.where, f"more than the limit of {MAX_SHAPES:,} shapes")
    return parts


def _polygons(part: Part, rings: list[Floats], is_filled: bool, purpose: Purpose, changes: _Changes) -> list[Shape]:
    """What one part covers. `rings` are its own, in the site's metres."""
    name = part.feature.name
    outline = rings[0]
    shape = shapely.Polygon()
    if is_filled:
        if len(outline) >= 3:
            holes = [ring for ring in rings[1:] if len(ring) >= 3]
            shape = shapely.Polygon(outline, holes)
            if not shape.is_valid:
                shape = _repaired(outline, holes)
                changes.repaired.append(name)
    elif purpose == "obstacles" and len(outline) >= 2:
        shape = shapely.LineString(outline).buffer(WALL_THICKNESS / 2, cap_style="square", join_style="mitre")
        changes.walls.append(name)

    polygons = rounded(shape)
    if not polygons:
        changes.empty.append(name)
    return polygons


def _is_filled(part: Part, closed_line_encloses: bool) -> bool:
    """Whether the part stands for all that it encloses. A closed line does for an area or a building, not a fence."""
    if part.is_polygon:
        return True
    line = part.rings[0]
    is_closed = np.array_equal(line[0], line[-1])
    return is_closed and closed_line_encloses


def _repaired(outline: Floats, holes: list[Floats]) -> Shape:
    return _enclosed_by(outline).difference(shapely.union_all([_enclosed_by(hole) for hole in holes]))


def _enclosed_by(ring: Floats) -> Shape:
    """All that a ring encloses, even if it crosses itself. `make_valid` alone leaves a hole where it winds twice."""
    pieces = polygons_of(shapely.make_valid(shapely.Polygon(ring)))
    return shapely.union_all([shapely.Polygon(piece.exterior) for piece in pieces])


def _crs_of(
    source: Source, parts: list[Part], option: str, stated: str | None, declared: str | None, cameras: Positions
) -> str:
    """The system that `option` has stated, or else the file has declared, or else the coordinates suggest."""
    corners = np.concatenate([part.rings[0] for part in parts])  # (corners, 2)
    if stated:
        crs = parse_crs(stated, option)
    elif declared:
        crs = parse_crs(declared, f"{source.place('crs')} ({option} overrides it)")
    elif cameras.crs == DEGREES or look_like_degrees(corners):
        crs = DEGREES
    else:
        crs = cameras.crs
        source.note(f"the coordinates do not look like degrees, so they are taken as {crs}; {option} names a system")

    if not is_local(crs) and not cameras.origin:
        hint = f"give the cameras' system with --crs, the place of their (0, 0) with --origin, or {option} metres"
        raise source.error("", f"its coordinates are {crs}, but the cameras' are plain metres; {hint}")
    if crs == DEGREES and not on_earth(middle(corners)):
        cause = f"{point_text(corners[0])} is not a longitude and a latitude"
        raise source.error(parts[0].feature.where, f"{cause}; give the system, as in {option} EPSG:27700")
    return crs
