"""The last round for other programs: aims as CSV, and footprints as GeoJSON."""

import json
from typing import Any

import numpy as np
import shapely
from shapely.affinity import translate
from shapely.geometry.polygon import orient

from anaconda_ros.report.scene import Scene, known, plain
from anaconda_ros.report.tables import to_csv
from anaconda_ros.site import Origin
from anaconda_ros.site.footprint import Array, Shape, join, polygons_of

_COLUMNS = ("id", "label", "x", "y", "longitude", "latitude", "action", "preset", "pan", "tilt", "zoom")
_DEGREE_DIGITS, _METRE_DIGITS = 8, 4  # about a millimetre, and finer


def aims_csv(scene: Scene) -> str:
    """One row for each camera."""
    return to_csv(_rows(scene)) or ",".join(_COLUMNS) + "\r\n"


def footprints_geojson(scene: Scene) -> str:
    """One feature for each camera, as RFC 7946 has it; but in the site's metres if that has no origin."""
    origin = scene.site.origin
    features = [
        {"type": "Feature", "id": row["id"], "properties": row, "geometry": _geometry(sight.footprint.shape, origin)}
        for row, sight in zip(_rows(scene), scene.last.values(), strict=True)
    ]
    content = {"type": "FeatureCollection", "units": "degrees" if origin else "metres", "features": features}
    return json.dumps(content, separators=(",", ":")) + "\n"


def _rows(scene: Scene) -> list[dict[str, Any]]:
    origin, rows = scene.site.origin, []
    positions = np.array([sight.position for sight in scene.last.values()], dtype=float).reshape(-1, 2)
    places = origin.to_earth(positions).round(_DEGREE_DIGITS).tolist() if origin else [(None, None)] * len(positions)
    for (name, sight), position, place in zip(scene.last.items(), positions.tolist(), places, strict=True):
        aim = known(sight.aim)
        pointing = (plain(aim.name), *(round(float(v), 6) + 0.0 for v in aim[:3])) if aim else ("", None, None, None)
        values = (plain(name), scene.labels.get(name, ""), *position, *place, int(sight.action), *pointing)
        rows.append(dict(zip(_COLUMNS, values, strict=True)))
    return rows


def _geometry(shape: Shape, origin: Origin | None) -> dict[str, Any] | None:
    digits = _DEGREE_DIGITS if origin else _METRE_DIGITS
    if origin and not shape.is_empty:
        shape = _on_earth(shape, origin)
    rounded = shapely.transform(shape, lambda points: points.round(digits))
    if not rounded.is_valid:  # a sliver of a shadow has closed
        rounded = shapely.set_precision(join(polygons_of(shapely.make_valid(shape))), 10.0**-digits)
    polygons = [
        [shapely.get_coordinates(ring).round(digits).tolist() for ring in shapely.get_rings(orient(polygon))]
        for polygon in polygons_of(rounded)
    ]
    if len(polygons) > 1:
        return {"type": "MultiPolygon", "coordinates": polygons}
    return {"type": "Polygon", "coordinates": polygons[0]} if polygons else None


def _on_earth(shape: Shape, origin: Origin) -> Shape:
    """In longitude and latitude, cut in two where it crosses the antimeridian."""

    def unwrapped(points: Array) -> Array:
        places = origin.to_earth(points)
        places[:, 0] -= 360 * np.round((places[:, 0] - places[0, 0]) / 360)
        return places

    shape = shapely.transform(shape, unwrapped)
    if shape.bounds[0] >= -180 and shape.bounds[2] <= 180:
        return shape
    shape, earth = shapely.make_valid(shape), shapely.box(-180, -90, 180, 90)
    return join(part for turn in (-360, 0, 360) for part in polygons_of(earth.intersection(translate(shape, turn))))
