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
def test_a_value_that_a_site_cannot_hold_is_refused_at_its_line(imported, column, cell, cause):
    assert f":2: {column}: '{cell}' {cause}" in imported(f"x,y,{column}\n1,2,{cell}\n")[1]
