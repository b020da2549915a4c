"""Cameras on several floors."""

import pytest

HOUSE = "id,x,y,Floor\nporch,0,0,G\nyard,9,0,\nstair,0,9,0;1\noffice,9,9,1st floor\ncellar,5,5,B1\n"


def test_several_floors_are_noted_and_one_is_not(imported):
    site, said = imported(HOUSE)
    assert len(site.cameras) == 5 and "'0' (3 cameras), '1' (2 cameras), '-1' (1 camera)" in said
    assert "different floors" not in imported("x,y,level\n0,0,2\n9,0,L2\n0,9,2.0\n")[1]


@pytest.mark.parametrize(
    ("level", "ids"), [("ground", ["porch", "yard", "stair"]), ("1", ["stair", "office"]), ("-1", ["cellar"])]
)
def test_one_floor_can_be_kept(imported, level, ids):
    site, said = imported(HOUSE, "--level", level)
    assert [camera.id for camera in site.cameras] == ids and f"left out, as not on --level {level}: " in said


def test_a_floor_that_is_not_there_is_rejected(imported):
    assert "no camera is on --level 7; the floors are '0'" in imported(HOUSE, "--level", 7)[1]
    assert "name it with --level-column" in imported("x,y\n1,2\n", "--level", 7)[1]
