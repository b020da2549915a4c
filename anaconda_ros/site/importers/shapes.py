"""Obstacles and areas from GeoJSON."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely

from anaconda_ros.site.footprint import Array, Shape, polygons_of
from anaconda_ros.site.importers import frames
from anaconda_ros.site.importers.frames import DEGREES, METRES
from anaconda_ros.site.importers.geojson import Feature, crs_of, features_of, kind_of, member
from anaconda_ros.site.importers.json_text import is_json, read_json
from anaconda_ros.site.importers.positions import MAX_COORDINATE, Positions
from anaconda_ros.site.importers.source import Source, listed

MAX_SHAPES = 100_000
MAX_RING = 100_000
WALL = 0.2  # [m] the thickness of an obstacle drawn as a line

Part = tuple[Feature, bool, list[Array]]  # whether it is a polygon, and its rings or its one line


def read_shapes(source: Source, role: str, stated: str | None, cameras: Positions) -> list[Shape]:
    """Valid polygons in the site's metres. `role` is "obstacles" or "area", and `stated` its --ROLE-crs."""
    data = read_json(source) if is_json(source) else None
    features = features_of(source, data)
    if features is None:
        raise source.error("", f"--{role} takes GeoJSON{' or a ROS map.yaml' if role == 'obstacles' else ''}")
    parts: list[Part] = []
    roofs, empty, repaired, walls = [], [], [], []
    for feature in features:
        building = str(member(feature.properties, "building") or "").strip().lower()
        if role == "obstacles" and building == "roof":
            roofs.append(feature.name)
            continue
        own = list(_parts(source, feature, feature.geometry, role == "area" or bool(building)))
        parts += own
        if not own:
            empty.append(feature.name)
        if len(parts) > MAX_SHAPES:
            raise source.error(feature.where, f"more than the limit of {MAX_SHAPES:,} shapes")

    shapes: list[Shape] = []
    crs = _crs(source, role, stated, crs_of(data), parts, cameras) if parts else METRES
    for feature, filled, rings in parts:
        rings = [frames.to_site(ring, crs, cameras.origin) for ring in rings]
        if not all((np.abs(ring) <= MAX_COORDINATE).all() for ring in rings):
            raise source.error(feature.where, f"its coordinates are out of bounds as {crs}; see --{role}-crs")
        shape = shapely.Polygon()
        if filled and len(rings[0]) > 2:
            outline, *holes = (shapely.Polygon(ring) for ring in rings if len(ring) > 2)
            shape = shapely.Polygon(outline.exterior, [hole.exterior for hole in holes])
            if not shape.is_valid:
                shape = _filled(outline).difference(shapely.union_all([_filled(hole) for hole in holes]))
                repaired.append(feature.name)
        elif not filled and role == "obstacles" and len(rings[0]) > 1:
            shape = shapely.LineString(rings[0]).buffer(WALL / 2, cap_style="square", join_style="mitre")
            walls.append(feature.name)
        shapes += (polygons := rounded(shape))
        if not polygons:
            empty.append(feature.name)
    for names, what in (
        (roofs, "left out, since one can see under a building=roof"),
        (repaired, "broken polygons, repaired"),
        (walls, f"lines, taken as walls {WALL:g} m thick"),
        (empty, "left out, since they enclose no area"),
    ):
        if names:
            source.note(f"{what}: {listed(list(dict.fromkeys(names)))}")
    return shapes


def rounded(shape: Shape) -> list[Shape]:
    """The polygons of a valid shape, still valid with their corners on millimetres."""
    return polygons_of(shapely.set_precision(shape, 0.001))


def _filled(ring: Shape) -> Shape:
    return shapely.union_all([shapely.Polygon(part.exterior) for part in polygons_of(shapely.make_valid(ring))])


def _parts(source: Source, feature: Feature, geometry: Any, fill_loops: bool) -> Iterator[Part]:
    kind = kind_of(geometry)
    content = member(geometry, "geometries" if kind == "geometrycollection" else "coordinates")
    if geometry is None or kind in ("point", "multipoint") or content == []:
        return
    try:
        if kind == "geometrycollection":
            items, content = list(content), []
        elif kind.removeprefix("multi") not in ("polygon", "linestring"):
            raise ValueError
        else:
            items, content = [], list(content) if kind.startswith("multi") else [content]
        polygon = kind.endswith("polygon")
        found = [[_ring(ring) for ring in (part if polygon else [part]) if ring != []] for part in content]
    except (TypeError, ValueError):
        cause = f"not a GeoJSON {kind or 'geometry':.30}, with finite numbers and at most {MAX_RING:,} corners a ring"
        raise source.error(feature.where, cause) from None
    for item in items:
        yield from _parts(source, feature, item, fill_loops)
    for rings in filter(None, found):
        yield feature, polygon or (fill_loops and bool((rings[0][0] == rings[0][-1]).all())), rings


def _ring(points: Any) -> Array:
    if not all(isinstance(point, list) for point in points) or len(points) > MAX_RING:
        raise ValueError
    ring = np.array([point[:2] for point in points], dtype=float)
    if ring.shape[1:] != (2,) or not np.isfinite(ring).all():
        raise ValueError
    return ring


def _crs(
    source: Source, role: str, stated: str | None, declared: str | None, parts: list[Part], cameras: Positions
) -> str:
    option = f"--{role}-crs"
    points = np.concatenate([rings[0] for _, _, rings in parts])
    if stated or declared:
        place = option if stated else f"{source.place('crs')} ({option} overrides it)"
        crs = frames.parse_crs(stated or declared or "", place)
    elif cameras.crs == DEGREES or frames.look_like_degrees(points):
        crs = DEGREES
    else:
        crs = cameras.crs
        source.note(f"the coordinates do not look like degrees, so they are taken as {crs}; {option} names a system")
    if crs != METRES and not cameras.origin:
        hint = f"give the cameras' system with --crs, the place of their (0, 0) with --origin, or {option} metres"
        raise source.error("", f"its coordinates are {crs}, but the cameras' are plain metres; {hint}")
    if crs == DEGREES and not frames.on_earth(frames.middle(points)[None])[0]:
        cause = f"({points[0, 0]:.10g}, {points[0, 1]:.10g}) is not a longitude and a latitude"
        raise source.error(parts[0][0].where, f"{cause}; give the system, as in {option} EPSG:27700")
    return crs
