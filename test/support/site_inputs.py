"""Camera lists, GeoJSON and site files that the tests of the site package share."""

import json

import pyproj
import shapely

from anaconda_ros.site import Camera, Site, load_site

PLACES = {"gate": (8.5401, 47.3702), "yard": (8.5412, 47.3707), "dock": (8.5395, 47.3711)}
CLEAN = "id,lon,lat\n" + "".join(f"{name},{lon},{lat}\n" for name, (lon, lat) in PLACES.items())
RECORDS = [{"id": name, "lon": lon, "lat": lat} for name, (lon, lat) in PLACES.items()]
GEOD = pyproj.Geod(ellps="WGS84")
FIELD = shapely.box(-500, -500, 500, 500)
SITE_FILE = """\
version: 1
area: [[0, 0], [100, 0], [100, 100], [0, 100]]
obstacles:
  - [[40, 40], [50, 40], [50, 50], [40, 50]]
defaults:
  fov: {model: disc, radius: 7, directions: 8}
  range: 18
  neighbors: 3
cameras:
  - {id: cam_00, position: [12.5, 40.0], range: 17.2}
  - {id: no, position: [3e1, 40.0], fov: {radius: 5}}
"""


def square(x, y, side):
    return [[x, y], [x + side, y], [x + side, y + side], [x, y + side], [x, y]]


def feature(name, kind, coordinates, **properties):
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "id": name, "properties": properties, "geometry": geometry}


def collection(*features, **members):
    return json.dumps({"type": "FeatureCollection", "features": features, **members})


def points(places, **members):
    return collection(*(feature(name, "Point", place) for name, place in places.items()), **members)


def positions_of(site):
    return [camera.position for camera in site.cameras]


def load_text(tmp_path, text, encoding="utf-8"):
    (tmp_path / "site.yaml").write_bytes(text.encode(encoding))
    return load_site(tmp_path / "site.yaml")


def lone_camera(fov, obstacles=(), position=(0.0, 0.0), heading=0.0):
    return Site(FIELD, (Camera("a", position, fov, heading=heading),), tuple(obstacles))
