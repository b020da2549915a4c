"""GeoJSON's geometries and its coordinate system."""

import math

import pyproj
import pytest

from anaconda_ros.errors import InputError
from anaconda_ros.importers import ImportOptions, import_site

from support.site_inputs import feature, square


def test_a_geometry_collection_gives_all_its_shapes_without_their_altitudes(obstacles_of):
    house = {"type": "Polygon", "coordinates": [[[x, y, 400] for x, y in square(0, 4, 2)]]}
    fences = {"type": "MultiLineString", "coordinates": [[[5, 0], [9, 0]], [[5, 3], [9, 3]]]}
    obstacles, _ = obstacles_of({"type": "GeometryCollection", "geometries": [house, fences]})
    assert [shape.bounds for shape in obstacles] == [(0, 4, 2, 6), (4.9, -0.1, 9.1, 0.1), (4.9, 2.9, 9.1, 3.1)]


def test_a_corner_that_is_not_finite_is_rejected(obstacles_of):
    with pytest.raises(InputError, match=r"features\[0\]: not a GeoJSON polygon, with finite numbers"):
        obstacles_of(feature("hall", "Polygon", [[[0, 0], [5, 0], [5, math.nan]]]))


@pytest.mark.parametrize("properties", [{"code": 32632}, {"name": "EPSG:32632"}])
def test_obstacles_are_in_the_system_that_their_file_declares(files, properties):
    x, y = pyproj.Transformer.from_crs(4326, 32632, always_xy=True).transform(8.54, 47.37)
    hall = feature("hall", "Polygon", [square(x + 2, y + 5, 4)])
    cameras, obstacles = files("lat,lon\n47.37,8.54\n", hall, crs={"properties": properties})
    site, _ = import_site(cameras, ImportOptions(obstacles=obstacles))
    assert site.obstacles[0].bounds == pytest.approx((2, 5, 6, 9), abs=0.1)  # the grid's north is a little off
