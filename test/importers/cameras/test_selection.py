"""Which rows are cameras that stand there today."""

from datetime import date, timedelta

import pytest


def two_rows(column, cell):
    return f"id,x,y,{column}\nstays,0,0,\nother,9,0,{cell}\n"


@pytest.mark.parametrize(
    ("column", "cell", "why"),
    [
        ("surveillance:type", "guard", "no camera"),
        ("type", "Dummy dome", "no camera"),
        ("Status", "Removed 2021", "removed"),
        ("status", "Removed on 3rd March 2021", "removed"),
        ("status", "2021-03-04: decommissioned", "removed"),
        ("status", "Removed 4/3/21", "removed"),
        ("status", "Planned for Q3 2040", "not yet installed"),
        ("status", "Not yet installed", "not yet installed"),
        ("date_removed", "2020-01-31T10:00:00Z", "removed"),
        ("État", "déposée", "removed"),
        ("status", "Proposed", "not yet installed"),
        ("removed", "yes", "removed"),
        ("Removal date", "31/01/2020", "removed"),
        ("date_removed", "20200131", "removed"),
        ("date_removed", "43861", "removed"),
        ("date_removed", "1580428800000", "removed"),
        ("end_date", str(date.today() - timedelta(days=1)), "removed"),
        ("disused:man_made", "surveillance", "removed"),
        ("proposed:man_made", "surveillance", "not yet installed"),
    ],
)
def test_what_is_no_camera_today_is_left_out_and_named(imported, column, cell, why):
    site, said = imported(two_rows(column, cell))
    assert [camera.id for camera in site.cameras] == ["stays"]
    assert f"left out as {why} (--ignore-column '{column}' keeps them): other ('{cell}')" in said
    assert len(imported(two_rows(column, cell), "--ignore-column", column)[0].cameras) == 2


@pytest.mark.parametrize(
    ("column", "cell"),
    [
        ("surveillance:type", "camera;guard"),
        ("removed", "no"),
        ("removal date", str(date.today() + timedelta(days=2))),
        ("removal date", "1900-01-01"),
    ],
)
def test_what_stands_is_kept(imported, column, cell):
    site, said = imported(two_rows(column, cell))
    assert len(site.cameras) == 2 and f"from '{column}'" in said and "kept, though" not in said


@pytest.mark.parametrize("status", ["offline", "Out of order", "planned maintenance", "to be removed", "B7"])
def test_a_faulty_or_doubtful_camera_is_kept_and_named(imported, status):
    site, said = imported(f"id,x,y,status\na,0,0,active\nb,9,0,{status}\n")
    assert len(site.cameras) == 2 and f": b ('{status}')\n" in said


def test_a_live_tag_wins_over_a_former_one(imported):
    site, _ = imported("id,x,y,man_made,was:man_made\na,0,0,surveillance,mast\nb,9,0,,surveillance\n")
    assert [camera.id for camera in site.cameras] == ["a"]


def test_a_removed_camera_needs_no_position(imported):
    assert len(imported("x,y,status\n0,0,active\n,,removed\n")[0].cameras) == 1


def test_a_design_keeps_its_planned_cameras(imported):
    site, said = imported("x,y,status\n0,0,planned\n9,0,planned\n")
    assert len(site.cameras) == 2 and "since no camera would be left" in said


@pytest.mark.parametrize(
    ("column", "cell"),
    [
        *(("status", cell) for cell in ("In use - replacement planned", "OK - old unit removed", "To be dismantled")),
        ("status", "Installed (planned upgrade)"),
        ("type", "Guard tour PTZ"),
    ],
)
def test_a_camera_that_still_stands_is_kept(imported, column, cell):
    site, _ = imported(f"id,x,y,{column}\na,0,0,{cell}\nb,9,0,\n")
    assert [camera.id for camera in site.cameras] == ["a", "b"]


def test_a_guard_is_known_under_a_name_that_a_shapefile_has_cut(imported):
    site, _ = imported("id,x,y,surveillan,surveill_1\na,0,0,public,guard\nb,9,0,public,camera\n")
    assert [camera.id for camera in site.cameras] == ["b"]


FREE_TEXT = (
    *("Not in use", "Never installed", "No longer in service", "Not yet removed", "Not active since 2020"),
    *(
        "Removed?",
        "Removed 2199",
        "Removed 2 of 3",
        "Was planned",
        "Not a dummy",
        "nicht in Betrieb",
        "Active until 2020",
        "Installed 2199",
        "!active",
        "Active ✗",
    ),
)


@pytest.mark.parametrize("other", ["active", ""])
@pytest.mark.parametrize("status", FREE_TEXT)
def test_free_text_is_kept_and_quoted(imported, status, other):
    site, said = imported(f"id,x,y,status\na,0,0,{other}\nb,9,0,{status}\n")
    assert len(site.cameras) == 2 and f"not understood: b ('{status}')\n" in said


def test_free_text_with_a_year_is_no_date_of_removal(imported):
    site, said = imported(two_rows("removed", "postponed from 2020"))
    assert len(site.cameras) == 2 and "other ('postponed from 2020')" in said


def test_a_common_status_does_not_crowd_a_rare_one_out_of_the_note(imported):
    statuses = ["Not in use"] * 20 + ["Never installed"]
    _, said = imported("x,y,status\n" + "".join(f"{9 * n},0,{status}\n" for n, status in enumerate(statuses)))
    assert "'Not in use'" in said and "'Never installed'" in said


def test_a_column_of_american_states_is_no_status(imported):
    assert "not used: 'State'" in imported("x,y,State\n0,0,Ohio\n")[1]


@pytest.mark.parametrize(
    ("row", "option"), [("shed,,,offline,0", "--skip-bad-rows"), ("shed,9,0,offline,1", "--level=0")]
)
def test_a_row_that_is_left_out_is_not_called_kept(imported, row, option):
    site, said = imported(f"id,x,y,status,floor\ngate,0,0,live,0\n{row}\n", option)
    assert len(site.cameras) == 1 and "shed" in said and "kept" not in said
