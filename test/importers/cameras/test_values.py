"""What a row says of its camera besides its position."""

import pytest


def test_a_cameras_own_values_override_the_options(imported):
    rows = "x,y,Azimuth,Height (ft),range,neighbours\n0,0,0,10,12,1\n9,0,SW,4 m,,\n9,9,,,,\n"
    site, _ = imported(rows, "--model", "ptz", "--height", 6, "--distance", 25, "--neighbors", 2)
    values = [(c.heading, c.fov.height, c.range, c.neighbors) for c in site.cameras]
    assert values == [(90, 3.048, 12, 1), (-135, 4, 50, 2), (0, 6, 50, 2)]
    assert "--model ptz" in imported(rows, "--distance", 25)[1]


def test_a_heading_in_radians(imported):
    site, _ = imported("x,y,yaw (rad)\n1,2,1.5708\n")
    assert site.cameras[0].heading == pytest.approx(90, abs=0.001)


@pytest.mark.parametrize(
    ("column", "cell", "cause"),
    [("height", "0", "must be from 0.01 to 2000"), ("neighbors", "2.5", "must be a whole number")],
)
def test_a_value_that_a_site_cannot_hold_is_rejected_at_its_line(imported, column, cell, cause):
    assert f":2: {column}: '{cell}' {cause}" in imported(f"x,y,{column}\n1,2,{cell}\n")[1]


@pytest.mark.parametrize(
    ("column", "cell", "metres"),
    [
        ("height_cm", "420", 4.2),
        ("heightCm", "420", 4.2),
        ("Height [mm]", "4200", 4.2),
        ("Höhe in cm", "420", 4.2),
        ("height_in", "100", 2.54),
        ("height (yd)", "5", 4.572),
        ("height (US survey feet)", "39.37", 12),
        ("height (cm)", "4 m", 4),
        ("height", "420cm", 4.2),
        ("height", "11'6\"", 3.5052),
        ("height", "11 ft 6 in", 3.5052),
        ("height", "10'", 3.048),
        ("height", '100"', 2.54),
        ("est_height", "7", 7),
    ],
)
def test_a_height_in_any_unit(imported, column, cell, metres):
    site, _ = imported(f"x,y,{column}\n1,2,{cell}\n")
    assert site.cameras[0].fov.height == pytest.approx(metres, abs=1e-6)


@pytest.mark.parametrize("column", ["image.height", "video.size.height", "Height (px)", "height (m ASL)", "altitude"])
def test_other_heights_do_not_mount_a_camera(imported, column):
    site, said = imported(f"x,y,{column}\n1,2,32\n", "--model", "ptz")
    assert site.cameras[0].fov.height == 5 and f"not used: '{column}'" in said


def test_an_implausible_height_is_named_and_taken_only_on_request(imported):
    rows = "id,x,y,height\na,0,0,720\nb,9,0,60\nc,0,9,4\n"
    site, said = imported(rows, "--model", "ptz")
    assert [camera.fov.height for camera in site.cameras] == [5, 60, 4]
    assert "takes them): a ('720')\n" in said and "its unit: b ('60')\n" in said
    site, said = imported(rows, "--model", "ptz", "--height-column", "height")
    assert site.cameras[0].fov.height == 720 and "a ('720')" in said


@pytest.mark.parametrize(
    ("column", "cells", "tilts"),
    [
        ("tilt", ["-10", "0"], [-10, 0]),
        ("tilt", ["10", "30"], [-10, -30]),
        ("tilt", ["5", "-30"], [5, -30]),
        ("camera:angle", ["25", "-5"], [-25, 5]),
        ("Downtilt", ["-10", "-30"], [-10, -30]),
        ("tilt", ["10° down", "5 up"], [-10, 5]),
        ("pitch_rad", ["-0.5236", "-1.5708"], [-30, -90]),
        ("tilt", ["steep", "120"], [-20, -20]),
    ],
)
def test_a_tilt_below_the_horizon_is_negative(imported, column, cells, tilts):
    site, _ = imported(f"x,y,{column}\n0,0,{cells[0]}\n9,0,{cells[1]}\n", "--model", "fixed")
    assert [camera.aims[0].tilt for camera in site.cameras] == pytest.approx(tilts, abs=0.001)


def test_what_was_made_of_the_sign_of_tilts_is_noted(imported):
    assert "took 'tilt' as degrees down" in imported("x,y,tilt\n0,0,10\n")[1]
    assert "above the horizon: line 2 ('5')\n" in imported("x,y,tilt\n0,0,5\n9,0,-9\n")[1]


@pytest.mark.parametrize(
    ("column", "cell", "angle"),
    [("HFOV", "87°", 87), ("Field of view", "32-104", 104), ("fov", "90x50", 90), ("lens", "75 deg", 75)],
)
def test_a_lens_angle(imported, column, cell, angle):
    assert imported(f"x,y,{column}\n1,2,{cell}\n", "--model", "ptz")[0].cameras[0].fov.lens_angle == angle


@pytest.mark.parametrize(
    ("column", "cell", "cause"),
    [
        ("lens", "25", "is a focal length"),
        ("fov", "12mm", "is a focal length"),
        ("Focal length (mm)", "16", "is a focal length"),
        ("fov", "360", "is not from 0.1° to 170°"),
        ("fov", "2.8", "has no unit"),
    ],
)
def test_what_is_no_lens_angle_is_named_and_not_used(imported, column, cell, cause):
    site, said = imported(f"x,y,{column}\n1,2,{cell}\n", "--model", "ptz")
    assert site.cameras[0].fov.lens_angle == 60 and f"was not used where it {cause}" in said


def test_angles_that_could_be_radians_are_noted(imported):
    assert "if it is in radians" in imported("x,y,yaw\n0,0,1.57\n9,0,-3.14\n")[1]
    assert "radians" not in imported("x,y,yaw\n0,0,1.57\n9,0,90\n")[1]
