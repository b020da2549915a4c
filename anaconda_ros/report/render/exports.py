"""The last round for other programs: aims as CSV, and footprints as GeoJSON."""

import json
from typing import Any, NamedTuple

import numpy as np
import shapely
from shapely.affinity import translate
from shapely.geometry import mapping
from shapely.geometry.polygon import orient

from anaconda_ros.arrays import Floats
from anaconda_ros.report.answers.compass import bearing_of
from anaconda_ros.report.render.scene import Scene
from anaconda_ros.report.render.values import encodable, rounded_aim
from anaconda_ros.report.tables import to_csv
from anaconda_ros.site import Origin
from anaconda_ros.site.footprint import Shape, join, polygons_of

_DEGREE_DIGITS = 8  # about a millimetre
_METRE_DIGITS = 4
_AIM_DIGITS = 6


class _Row(NamedTuple):
    """The columns of aims.csv, and the properties of a feature."""

    id: str
    label: str
    x: float
    y: float
    longitude: float | None
    latitude: float | None
    action: int
    preset: str = ""
    pan: float | None = None
    tilt: float | None = None
    zoom: float | None = None
    bearing: float | None = None


def aims_csv(scene: Scene) -> str:
    """Return aims.csv, with one row for each camera."""
    rows = _rows(scene)
    if not rows:
        return ",".join(_Row._fields) + "\r\n"
    return to_csv(row._asdict() for row in rows)


def footprints_geojson(scene: Scene) -> str:
    """Return GeoJSON with one feature for each camera. Without an origin, its coordinates are the site's metres."""
    origin = scene.site.origin
    features = []
    for row, view in zip(_rows(scene), scene.last_views.values(), strict=True):
        geometry = _geometry(view.footprint.shape, origin)
        features.append({"type": "Feature", "id": row.id, "properties": row._asdict(), "geometry": geometry})
    content = {"type": "FeatureCollection", "units": "degrees" if origin else "metres", "features": features}
    return json.dumps(content, separators=(",", ":")) + "\n"


def _rows(scene: Scene) -> list[_Row]:
    views = scene.last_views
    positions = np.array([view.position for view in views.values()], dtype=float).reshape(-1, 2)  # (cameras, 2)
    if scene.site.origin:
        on_earth = scene.site.origin.to_earth(positions).round(_DEGREE_DIGITS).tolist()
    else:
        on_earth = [(None, None)] * len(views)

    rows = []
    for name, (x, y), (longitude, latitude) in zip(views, positions.tolist(), on_earth, strict=True):
        row = _Row(
            id=encodable(name),
            label=scene.labels.get(name, ""),  # a camera that joined has none
            x=x,
            y=y,
            longitude=longitude,
            latitude=latitude,
            action=int(views[name].action),
        )
        aim = rounded_aim(views[name].aim, _AIM_DIGITS)
        if aim is not None:
            # Adding 0.0 turns -0.0 into 0.0.
            row = row._replace(preset=aim.name, pan=aim.pan + 0.0, tilt=aim.tilt + 0.0, zoom=aim.zoom + 0.0)
            row = row._replace(bearing=bearing_of(scene.cameras.get(name), aim, _AIM_DIGITS))
        rows.append(row)
    return rows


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
