"""One small yard in each format of maps, and ways to import it. GDAL writes the binary ones, as it does for users."""

import io
import math
import warnings
import zipfile
from pathlib import Path

import numpy as np
import pyproj
import pytest
import shapely

from anaconda_ros.errors import InputError
from anaconda_ros.importers import ImportOptions, import_site
from anaconda_ros.importers.formats import read_layer
from anaconda_ros.importers.input_file import InputFile

from support.site_inputs import GEOD, PLACES

CAMERAS = {name: shapely.Point(place) for name, place in PLACES.items()}
HALL = shapely.box(8.5403, 47.3703, 8.5409, 47.3707).difference(shapely.box(8.5405, 47.3704, 8.5407, 47.3706))
GROUNDS = shapely.box(8.539, 47.370, 8.542, 47.372)


def ground_area(shape):
    """Square metres, on the ellipsoid."""
    return GEOD.geometry_area_perimeter(shapely.geometry.polygon.orient(shape))[0]


def projected(shape, crs):
    transformer = pyproj.Transformer.from_crs(4326, crs, always_xy=True)
    return shapely.transform(shape, lambda points: np.column_stack(transformer.transform(*points.T.tolist())))


def assert_cameras(site):
    assert [camera.id for camera in site.cameras] == list(PLACES)
    gate = site.cameras[0]
    for camera in site.cameras[1:]:
        azimuth, _, distance = GEOD.inv(*PLACES["gate"], *PLACES[camera.id])
        offset = distance * math.sin(math.radians(azimuth)), distance * math.cos(math.radians(azimuth))
        assert np.subtract(camera.position, gate.position) == pytest.approx(offset, abs=0.01)


def assert_whole_yard(path):
    """The one file serves as cameras, obstacles and area. Returns the notes on the cameras and obstacles."""
    site, notes = load(path, obstacles=path)
    assert_cameras(site)
    assert [shape.area for shape in site.obstacles] == pytest.approx([ground_area(HALL)], rel=1e-3)
    [area] = [each for each in features(path, "area") if not each.geometry["type"].endswith("Point")]
    assert area.properties["name"] in ("grounds", "Site boundary")
    return notes


def load(path, **options):
    site, notes = import_site(path, ImportOptions(**options))
    return site, "\n".join(notes)


def refusal(path, **options):
    with pytest.raises(InputError) as error:
        load(path, **options)
    message = str(error.value)
    assert Path(path).name in message and "\n" not in message
    return message


def features(path, purpose="obstacles"):
    return read_layer(InputFile(path, []), purpose).features


def saved(path, content):
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def zipped(members, method=zipfile.ZIP_DEFLATED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", method) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def write_layer(path, shapes, crs="EPSG:32632", columns=None, **options):
    """A shapefile or a layer of a GeoPackage, from shapes in degrees by their names."""
    raw = pytest.importorskip("pyogrio.raw")
    geometries = [projected(shape, crs or 4326) for shape in shapes.values()]
    columns = {"name": np.array(list(shapes), dtype=object), **(columns or {})}
    kind = geometries[0].geom_type
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about a layer with no system
        wkb = shapely.to_wkb(geometries)
        raw.write(str(path), wkb, list(columns.values()), list(columns), geometry_type=kind, crs=crs, **options)
    return path


def placemark(name, shape, extra=""):
    def coordinates(line):
        return f"<coordinates>{' '.join(f'{x},{y},0' for x, y in line.coords)}</coordinates>"

    if shape.geom_type == "Point":
        geometry = f"<Point>{coordinates(shape)}</Point>"
    else:
        rings = [("outer", shape.exterior), *(("inner", ring) for ring in shape.interiors)]
        boundaries = [
            f"<{side}BoundaryIs><LinearRing>{coordinates(ring)}</LinearRing></{side}BoundaryIs>" for side, ring in rings
        ]
        geometry = f"<Polygon><tessellate>1</tessellate>{''.join(boundaries)}</Polygon>"
    return f"<Placemark><name>{name}</name><visibility>1</visibility>{extra}{geometry}</Placemark>\n"


def folder(name, *content):
    return f"<Folder><name>{name}</name>\n{''.join(content)}</Folder>\n"


def kml(*content):
    return (
        f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document><name>Map</name>\n{"".join(content)}</Document></kml>'
    )


PINS = [placemark(name, point) for name, point in CAMERAS.items()]
