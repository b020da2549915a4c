"""Where cameras stand, against geodesic distances."""

import itertools
import json
import math

import pyproj
import pytest

from anaconda_ros.site import Origin

from support.site_inputs import (
    CLEAN,
    GEOD,
    PLACES,
    RECORDS,
    points,
    positions_of,
)


def test_degrees_keep_geodesic_distances_and_directions(imported):
    site, said = imported(CLEAN)
    for a, b in itertools.combinations(site.cameras, 2):
        azimuth, _, distance = GEOD.inv(*PLACES[a.id], *PLACES[b.id])
        east, north = (q - p for p, q in zip(a.position, b.position, strict=True))
        assert math.hypot(east, north) == pytest.approx(distance, abs=0.002)
        assert math.degrees(math.atan2(east, north)) == pytest.approx(azimuth, abs=0.01)
    assert site.cameras[0].range == 28
    assert "--range" in said and "--area" in said and not site.warnings()


def test_a_site_across_the_180th_meridian(imported):
    site, _ = imported("lat,lon\n-16.8001,179.9995\n-16.8001,-179.9995\n")
    distance = GEOD.inv(179.9995, -16.8001, -179.9995, -16.8001)[2]
    assert site.cameras[0].distance(site.cameras[1].position) == pytest.approx(distance, abs=0.002)


def test_a_named_crs(imported):
    project = pyproj.Transformer.from_crs(4326, 32632, always_xy=True).transform
    crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::32632"}}
    site, _ = imported(points({name: project(*place) for name, place in PLACES.items()}, crs=crs))
    assert site.cameras == imported(CLEAN)[0].cameras


def test_the_origin_is_amid_the_cameras_unless_it_is_given(imported):
    assert imported(CLEAN)[0].origin == Origin(47.3707, 8.5401)
    site, _ = imported(CLEAN, "--origin", "47.3702,8.5401")
    assert site.origin == Origin(47.3702, 8.5401) and site.cameras[0].position == (0, 0)


@pytest.mark.parametrize("content", ['latlon\n"47.3702, 8.5401"\n', "lat,lon\n47.3702,8.5401\n"])
def test_the_latitude_is_where_the_columns_name_puts_it(imported, content):
    assert imported(content)[0].origin == Origin(47.3702, 8.5401)


def test_latitudes_are_degrees_whatever_the_file_declares(imported):
    site, _ = imported(json.dumps({"crs": "EPSG:32632", "cameras": RECORDS}))
    assert site.cameras == imported(CLEAN)[0].cameras


def test_positions_in_feet(imported):
    assert positions_of(imported("x (ft),y (ft)\n100,2 m\n")[0]) == [(30.48, 2)]


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        (CLEAN, ("--origin", "8.54,47.37"), "km from the site's origin; check --origin"),
        ("lat,lon\n5246000,465000\n", (), "are not longitude and latitude"),
        ('x,y\n1,2\n"1,234",5\n', ("--skip-bad-rows",), "say which mark with --decimal"),
    ],
    ids=["origin", "no degrees", "a doubtful number is not skipped"],
)
def test_positions_that_cannot_be_right_are_rejected(imported, content, options, cause):
    site, said = imported(content, *options)
    assert site is None and cause in said


@pytest.mark.parametrize(
    ("header", "cells"), [("x_mm,y_mm", "2500,4000"), ("X [cm],Y [cm]", "250,400"), ("x,y", "0.0025 km,4000mm")]
)
def test_positions_in_other_units(imported, header, cells):
    assert positions_of(imported(f"{header}\n{cells}\n")[0]) == [pytest.approx((2.5, 4))]


@pytest.mark.parametrize(("unit", "step"), [("ft", 100), ("m", 30.48)])
def test_a_stated_unit_within_a_system_that_counts_in_feet(imported, unit, step):
    x, y = 9880 * step, 2120 * step  # in Manhattan
    site, _ = imported(f"x ({unit}),y ({unit})\n{x},{y}\n{x + step},{y}\n", "--crs", "EPSG:2263")
    assert site.cameras[0].distance(site.cameras[1].position) == pytest.approx(30.48, abs=0.005)
    assert site.origin.latitude == pytest.approx(40.75, abs=0.01)


def test_a_site_that_may_lack_its_unit_is_noted(imported):
    assert "most cameras are 6,000 m or more from the next" in imported("x,y\n0,0\n6000,0\n0,8000\n")[1]
    assert "from the next" not in imported("x (m),y (m)\n0,0\n6000,0\n0,8000\n")[1]
    assert "'x (px)' names no known unit" in imported("x (px),y (px)\n0,0\n60,0\n")[1]


def test_many_skipped_rows_share_a_note(imported):
    _, said = imported("x,y\n1,2\n" + "here,there\n" * 500, "--skip-bad-rows")
    assert said.count(" skipped") == 11 and "and 478 more" in said


def test_an_area_does_not_take_the_unit_of_the_positions(imported):
    site, said = imported("x_mm,y_mm\n1000,2000\n", "--area", "0,0,10,5")
    assert site.area.area == 50 and "must be in metres already" in said


def test_a_site_that_is_too_small_for_its_unit_is_noted(imported):
    assert "all cameras stand within 0.012 m" in imported("x (mm);y (mm)\n1.000;2.000\n13.000;2.000\n")[1]


def test_degrees_over_a_whole_country_are_not_taken_as_metres(imported):
    content = "X,Y\n9.99368,53.55108\n11.58198,48.13512\n6.96028,50.93753\n13.40495,52.52001\n"
    site, said = imported(content)
    assert site is None and "look like degrees" in said
    hamburg, munich, *_ = positions_of(imported(content, "--crs", "degrees")[0])
    assert math.dist(hamburg, munich) == pytest.approx(GEOD.inv(9.99368, 53.55108, 11.58198, 48.13512)[2], rel=2e-3)
    assert positions_of(imported(content.replace("X,Y", "x_m,y_m"))[0])[0] == (9.99368, 53.55108)


def test_numbers_that_could_be_degrees_are_read_as_metres_with_a_note(imported):
    site, said = imported("x,y\n-122.33,47.61\n-80.19,25.76\n-71.06,42.36\n")
    assert site.cameras[0].position == (-122.33, 47.61) and "give --crs degrees" in said
