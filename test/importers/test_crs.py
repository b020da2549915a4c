"""Naming a coordinate system, and telling degrees from metres."""

import numpy as np
import pyproj
import pytest

from anaconda_ros.errors import InputError
from anaconda_ros.importers.crs import look_like_degrees, metres_per_unit, parse_crs


@pytest.mark.parametrize(
    ("name", "crs"),
    [
        ("Meters", "metres"),
        ("EPSG:4326", "degrees"),
        ("27700", "EPSG:27700"),
        ("urn:ogc:def:crs:ESRI::102013", "ESRI:102013"),
        ("EPSG:102718", "ESRI:102718"),
        (pyproj.CRS(4326).to_wkt("WKT1_ESRI"), "degrees"),
        (pyproj.CRS(3857).to_wkt("WKT1_GDAL"), "EPSG:3857"),
        ('LOCAL_CS["Plant",UNIT["metre",1]]', "metres"),
        ("http://www.opengis.net/def/crs/EPSG/0/3067", "EPSG:3067"),
    ],
)
def test_the_names_of_a_system(name, crs):
    assert parse_crs(name, "--crs") == crs


@pytest.mark.parametrize("name", ["furlongs", "EPSG:999999", "EPSG:5703"], ids=["no code", "unknown", "of heights"])
def test_what_is_no_system_for_a_map_is_rejected(name):
    with pytest.raises(InputError, match=r"--crs: .* is not metres, another unit, degrees or a known system"):
        parse_crs(name, "--crs")


@pytest.mark.parametrize(
    ("rows", "degrees"),
    [
        ([(8.5401, 47.3702)], True),
        ([(8.54, 47.37), (8.55, 47.38)], True),
        ([(8.5401, 47.3702), (9.1829, 48.7758)], True),
        ([(8.54, 47.37)], False),
        ([(8.54, 47.37), (10.25, 49.15)], False),
        ([(0.1234, 0.4321), (1.1234, 1.4321)], False),
        ([(120.5401, 147.3702)], False),
    ],
    ids=["a pole", "a town", "a region", "a pole in metres", "a room", "a robot's room", "beyond the poles"],
)
def test_what_looks_like_degrees(rows, degrees):
    assert look_like_degrees(np.array(rows)) == degrees


def test_a_system_with_no_code_is_shown_by_its_name():
    wkt = pyproj.CRS("+proj=tmerc +lon_0=8.3 +datum=WGS84 +units=ft").to_wkt().replace("unknown", "Plant grid", 1)
    crs = parse_crs(wkt, "--crs")
    assert f"{crs}" == "the system 'Plant grid'"
    assert metres_per_unit(crs) == pytest.approx(0.3048)


def test_a_definition_cannot_name_a_file(tmp_path):
    wkt = pyproj.CRS(3857).to_wkt("WKT1_GDAL").replace("@null", f"@null,{tmp_path}/shift.gsb")
    with pytest.raises(InputError, match="names another file"):
        parse_crs(wkt, "--crs")
