"""Directions as words, ranges and lists."""

import pytest


@pytest.mark.parametrize(
    ("cell", "bearings"),
    [
        ("Westbound", [270]),
        ("S/B", [180]),
        ("facing north-east", [45]),
        ("Sud-Ouest", [225]),
        ("Nordost", [45]),
        ("남동", [135]),
        ("22,5", [22.5]),
        ("-45", [315]),
        ("100-160", [130]),
        ("340-40", [10]),
        ("SE-NE", [90]),
        ("45;200", [45, 200]),
        ("90,270", [90, 270]),
        ("0,120,240", [0, 120, 240]),
        ("E-W", [90, 270]),
        ("NB/SB", [0, 180]),
        ("0-20;180-200", [10, 190]),
    ],
)
def test_each_direction_gives_a_fixed_camera(imported, cell, bearings):
    site, _ = imported(f'x,y,direction\n1,2,"{cell}"\n', "--model", "fixed")
    assert [(90 - camera.heading) % 360 for camera in site.cameras] == bearings


def test_a_steerable_camera_stays_one(imported):
    site, said = imported("id,x,y,direction\nmast,1,2,180;0\n", "--model", "ptz")
    assert [camera.heading for camera in site.cameras] == [-90] and "the first as its heading: mast" in said


def test_the_rows_after_a_list_keep_their_own_values(imported):
    site, _ = imported("id,x,y,direction,range\na,1,2,0;180,7\nb,9,2,90,8\n", "--model", "fixed")
    values = [(camera.id, camera.position, camera.range) for camera in site.cameras]
    assert values == [("a", (1, 2), 7), ("a_2", (1, 2), 7), ("b", (9, 2), 8)]


def test_a_range_is_the_lens_angle_of_a_fixed_camera_that_gives_none(imported):
    site, _ = imported("x,y,direction,fov\n0,0,350-30,\n9,0,350-30,75\n", "--model", "fixed")
    assert [camera.fov.lens_angle for camera in site.cameras] == [40, 75]


@pytest.mark.parametrize("cell", ["Both directions", "0-360"])
def test_no_one_direction_is_noted(imported, cell):
    site, said = imported(f"x,y,direction\n1,2,{cell}\n")
    assert site.cameras[0].heading == 0 and f"no one bearing: line 2 ('{cell}')" in said


def test_openstreetmaps_two_keys_fill_in_for_each_other(imported):
    site, _ = imported("x,y,camera:direction,direction\n0,0,180,10\n9,0,,0\n")
    assert [camera.heading for camera in site.cameras] == [-90, 90]


def test_o_is_east_under_a_german_name(imported):
    site, _ = imported("x;y;Richtung\n0;0;O\n9;0;NO\n0;9;SSO\n")
    assert [camera.heading for camera in site.cameras] == [0, 45, -67.5]


@pytest.mark.parametrize("header", ["name,camera:direction", "man_made,direction"])
@pytest.mark.parametrize(
    ("cell", "bearing"),
    [("E-W", 180), ("W-E", 0), ("N-W", 135), ("N-E", 45), ("SE-NE", 270), ("NW", 315), ("north-west", 315)],
)
def test_openstreetmaps_ranges_run_clockwise(imported, header, cell, bearing):
    site, _ = imported(f"x,y,{header}\n1,2,surveillance,{cell}\n", "--model", "fixed")
    assert [(90 - camera.heading) % 360 for camera in site.cameras] == [bearing]
