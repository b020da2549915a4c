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


@pytest.mark.parametrize("header", ["Numéro,lat,lon", "N°,lat,lon", "Nummer,lat,lon", "관리번호,위도,경도"])
def test_names_in_other_languages(imported, header):
    site, _ = imported(f"{header}\nK9,47.37,8.54\n")
    assert (site.cameras[0].id, site.origin) == ("K9", Origin(47.37, 8.54))


def test_every_column_that_was_not_used_is_in_one_note(imported):
    names = [f"extra{n}" for n in range(60)]
    _, said = imported(f"x,y,{','.join(names)}\n1,2\n")
    assert f"columns that were not used: {', '.join(map(repr, names))}\n" in said


@pytest.mark.parametrize(
    ("names", "cells"),
    [
        ("hauteur", "haute"),
        ("height_cm,height_mm", "300,3000"),
        ("Numéro,Nummer", "1,2"),
        ("type,kind,tilt,pitch,fov", "fixed,ptz,?!,3,wide"),
        ("heading,facing", "10,street"),
        ("위도,경도", ","),
    ],
)
def test_a_guessed_column_never_costs_the_import(imported, names, cells):
    site, said = imported(f"x,y,{names}\n1,2,{cells}\n")
    assert positions_of(site) == [(1, 2)] and "not used" in said


def test_a_guess_does_not_override_a_usual_name(imported):
    site, said = imported("x,y,bearing,yaw_rad\n1,2,180,1\n")
    assert site.cameras[0].heading == -90 and "not used: 'yaw_rad'" in said
