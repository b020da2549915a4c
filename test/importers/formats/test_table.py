"""CSV and TSV."""

import pytest

from anaconda_ros.importers.formats import table

from support.site_inputs import positions_of


@pytest.mark.parametrize("content", ["id x y\ngate 1  2\n", "x|y\n1|2\n", "sep=:\nx:y\n1:2\n"])
def test_the_delimiter_is_found_or_declared(imported, content):
    site, _ = imported(content)
    assert positions_of(site) == [(1, 2)]


def test_lines_that_are_no_cameras_are_passed_over_and_named(imported):
    site, said = imported("North site\nx,y\n1,2\n# the annex\nx,y\n(m),(m)\n3,4\n")
    assert positions_of(site) == [(1, 2), (3, 4)]
    assert "a repeated header: line 1, 4, 5, 6\n" in said


def test_a_title_that_names_a_position_is_not_the_header(imported):
    site, _ = imported("Cameras by,x,y,and name\nid,y,x\ngate,2,1\n")
    assert [(camera.id, camera.position) for camera in site.cameras] == [("gate", (1, 2))]


def test_one_cell_too_many_is_rejected(imported):
    assert ":2: 3 cells under 2 column names" in imported("x,y\n1,5,2\n")[1]


def test_the_rows_are_limited(imported, monkeypatch):
    monkeypatch.setattr(table, "MAX_ROWS", 2)
    assert imported("x,y\n1,2\n3,4\n")[0]
    assert ":4: more than the limit of 2 cameras" in imported("x,y\n1,2\n3,4\n5,6\n")[1]


@pytest.mark.parametrize("remark", ["(m),(m)", "# the yard"])
def test_a_remark_below_the_header_does_not_make_a_repeated_header_the_first(imported, remark):
    site, _ = imported(f"x,y\n{remark}\n1,2\nx,y\n3,4\n")
    assert positions_of(site) == [(1, 2), (3, 4)]


@pytest.mark.parametrize(("header", "encoding"), [("名前,北,東", "cp932"), ("nazwa,szerokość,długość", "cp1250")])
def test_a_header_that_is_not_found_in_an_old_code_page_names_the_option(imported, header, encoding):
    content = f"{header}\na,47.37,8.54\n".encode(encoding)
    assert "--encoding" in imported(content)[1]
    _, latitude, longitude = header.split(",")
    assert imported(content, "--encoding", encoding, "--lat-column", latitude, "--lon-column", longitude)[0]


@pytest.mark.parametrize("row", ['WEST POINT RD,"(47.3702, 8.5401)"', "Point,47.3702 8.5401", "The Point Inn,4 2"])
def test_a_row_with_the_word_point_is_not_the_header(imported, row):
    _, said = imported(f"street,where\n{row}\nHigh St 2,5 6\n")
    assert ":1: no header with the columns of a position; the columns are 'street', 'where'" in said
