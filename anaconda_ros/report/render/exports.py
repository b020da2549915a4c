"""The last round for other programs: aims as CSV, and footprints as GeoJSON."""

import json
from typing import Any

import numpy as np
import shapely
from shapely.affinity import translate
from shapely.geometry import mapping
from shapely.geometry.polygon import orient

from anaconda_ros.arrays import Floats
from anaconda_ros.report.answers.compass import bearing_of
from anaconda_ros.report.render.scene import Scene
from anaconda_ros.report.render.values import encodable, place_on_earth, rounded_aim
from anaconda_ros.report.tables import to_csv
from anaconda_ros.site import Origin
from anaconda_ros.site.footprint import Shape, join, polygons_of
from anaconda_ros.site.view import View

_DEGREE_DIGITS = 8  # about a millimetre
_METRE_DIGITS = 4
_AIM_DIGITS = 6
# The columns of aims.csv, which are also the properties of a feature.
_COLUMNS = ("id", "label", "x", "y", "longitude", "latitude", "action", "preset", "pan", "tilt", "zoom", "bearing")


def aims_csv(scene: Scene) -> str:
    """Return aims.csv, with one row for each camera."""
    rows = [_row(scene, name, view) for name, view in scene.last_views.items()]
    return to_csv(rows) if rows else ",".join(_COLUMNS) + "\r\n"


def footprints_geojson(scene: Scene) -> str:
    """Return GeoJSON with one feature for each camera. Without an origin, its coordinates are the site's metres."""
    origin = scene.site.origin
    features = []
    for name, view in scene.last_views.items():
        row = _row(scene, name, view)
        geometry = _geometry(view.footprint.shape, origin)
        features.append({"type": "Feature", "id": row["id"], "properties": row, "geometry": geometry})
    content = {"type": "FeatureCollection", "units": "degrees" if origin else "metres", "features": features}
    return json.dumps(content, separators=(",", ":")) + "\n"


def _row(scene: Scene, name: str, view: View) -> dict[str, Any]:
    camera = scene.cameras.get(name)  # None for a camera that joined during the run
    x, y = view.position
    row: dict[str, Any] = dict.fromkeys(_COLUMNS)
    row.update(id=name, label=camera.label if camera else "", action=int(view.action), preset="")
    row.update(x=float(x), y=float(y), **place_on_earth(view.position, scene.site.origin, _DEGREE_DIGITS))
    aim = rounded_aim(view.aim, _AIM_DIGITS)
    if aim is not None:
        row.update(pan=aim.pan + 0.0, tilt=aim.tilt + 0.0, zoom=aim.zoom + 0.0)  # adding 0.0 turns -0.0 into 0.0
        row.update(preset=aim.name, bearing=bearing_of(camera, aim, _AIM_DIGITS))
    return encodable(row)


def _geometry(shape: Shape, origin: Origin | None) -> dict[str, Any] | None:
    digits = _DEGREE_DIGITS if origin else _METRE_DIGITS
    if origin and not shape.is_empty:
        shape = _on_earth(shape, origin)
    polygons = [orient(polygon) for polygon in polygons_of(_rounded(shape, digits))]  # outlines run anticlockwise
    return mapping(join(polygons)) if polygons else None


def _rounded(shape: Shape, digits: int) -> Shape:
    """Round the coordinates to this many digits, keeping the shape valid."""
    rounded = shapely.transform(shape, lambda points: points.round(digits))
    if rounded.is_valid:
        return rounded
    # Rounding has closed a very thin shadow. `set_precision` handles that, but is slower.
    valid = join(polygons_of(shapely.make_valid(shape)))
    return shapely.transform(shapely.set_precision(valid, 10.0**-digits), lambda points: points.round(digits))


def _on_earth(shape: Shape, origin: Origin) -> Shape:
    """Convert the shape to longitude and latitude, and cut it in two where it crosses the antimeridian."""

    def unwrapped(points: Floats) -> Floats:
        """Let longitudes run on past ±180°, so that the outline stays in one piece."""
        places = origin.to_earth(points)  # (points, 2)
        longitude = places[:, 0]
        turns_from_first = np.round((longitude - longitude[0]) / 360)
        places[:, 0] -= 360 * turns_from_first
        return places

    shape = shapely.transform(shape, unwrapped)
    west, _, east, _ = shape.bounds
    if west >= -180 and east <= 180:
        return shape
    shape = shapely.make_valid(shape)
    earth = shapely.box(-180, -90, 180, 90)
    parts = [earth.intersection(translate(shape, turn)) for turn in (-360, 0, 360)]
    return join(polygon for part in parts for polygon in polygons_of(part))
