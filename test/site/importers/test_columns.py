"""Which column holds what."""

import pytest

from anaconda_ros.site import Disc, Origin, Ptz

from support.site_inputs import positions_of


def test_a_note_says_which_columns_were_taken(imported):
    _, said = imported("Name,Easting,Northing,Azimuth\ngate,1,2,90\n")
    assert "took x from 'Easting', y from 'Northing', id from 'Name', label from 'Name', compass bearing from" in said


def test_latitudes_win_over_x_and_y_unless_a_system_is_given(imported):
    content = "x,y,lat,lon\n1,2,47.37,8.54\n"
    assert imported(content)[0].origin == Origin(47.37, 8.54)
    assert positions_of(imported(content, "--crs", "metres")[0]) == [(1, 2)]


@pytest.mark.parametrize(("role", "heading"), [("heading", 10), ("bearing", 70)])
def test_of_a_heading_and_a_bearing_the_chosen_one_counts(imported, role, heading):
    site, _ = imported("x,y,heading,bearing\n1,2,10,20\n", f"--{role}-column", role)
    assert site.cameras[0].heading == heading


def test_only_a_disc_takes_a_radius(imported):
    assert imported("x,y,radius\n1,2,3\n")[0].cameras[0].fov == Disc(3)
    site, said = imported("x,y,radius\n1,2,3\n", "--model", "ptz")
    assert site.cameras[0].fov == Ptz() and "the column 'radius' is not used" in said
