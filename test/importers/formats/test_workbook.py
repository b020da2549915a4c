"""Workbooks."""

import datetime
import sys
import tracemalloc
import zipfile
import zlib

import pytest

from anaconda_ros.importers.formats import read_records
from anaconda_ros.importers.input_file import InputFile

from support.map_files import GROUNDS, HALL, assert_cameras, assert_whole_yard, load, refusal, saved, zipped
from support.site_inputs import PLACES, positions_of

openpyxl = pytest.importorskip("openpyxl")

ROWS = [["name", "lon", "lat"], *([name, *place] for name, place in PLACES.items())]
SHEET = "xl/worksheets/sheet1.xml"


def workbook(tmp_path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(tmp_path / "a.xlsx")
    return tmp_path / "a.xlsx"


def patched(path, old, new, more=None):
    """With a change in the first sheet's XML."""
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    sheet = members[SHEET].replace(b"<v />", b"<v></v>").replace(b"<v/>", b"<v></v>")  # lxml or not
    assert old.encode() in sheet
    members[SHEET] = sheet.replace(old.encode(), new.encode())
    return saved(path, zipped(members | (more or {})))


def test_its_sheets_serve_each_purpose(tmp_path):
    shapes = {"Buildings": [["name", "WKT"], ["hall", HALL.wkt]], "Area": [["name", "WKT"], ["grounds", GROUNDS.wkt]]}
    notes = assert_whole_yard(workbook(tmp_path, Cover=[["Our yard"]], List=[["CCTV", 2024], [], *ROWS], **shapes))
    assert "took the cameras from 'List'" in notes and "header: 'List' row 1" in notes


def test_two_lists_are_rejected_until_one_is_named(tmp_path):
    path = workbook(tmp_path, Old=ROWS[:2], New=ROWS)
    assert "each of 'Old', 'New' could hold the cameras" in refusal(path)
    assert_cameras(load(path, records="new")[0])


def test_typed_cells_need_no_decimal_mark(tmp_path):
    path = workbook(tmp_path, A=[["id", "x", "y", "since"], [101.0, 1.234, "20,5", datetime.date(2020, 3, 1)]])
    assert positions_of(load(path)[0]) == [(1.234, 20.5)]
    [row] = read_records(InputFile(path, []), lambda cells: "x" in cells, None).rows
    assert (row.cells[0], row.cells[3]) == ("101", "2020-03-01")


def test_a_formula_gives_its_saved_value_or_a_note(tmp_path):
    path = workbook(tmp_path, A=[["x", "y", "height"], [1, 2, "=A2+B2"]])
    assert "formulas with no saved value are empty (open the workbook and save it): C2" in load(path)[1]
    site, notes = load(patched(path, "<v></v>", "<v>3</v>"))
    assert site.cameras[0].fov.height == 3 and "formulas" not in notes


def test_hidden_rows_merged_cells_and_links_are_noted(tmp_path):
    path = patched(workbook(tmp_path, A=ROWS), '<row r="3"', '<row hidden="1" r="3"')
    link = {"xl/externalLinks/_rels/link.xml.rels": '<Relationships><Relationship Target="b.xlsx"/></Relationships>'}
    merged = '</sheetData><mergeCells><mergeCell ref="D1:XFD1048576"/></mergeCells>'
    site, notes = load(patched(path, "</sheetData>", merged, link))
    assert_cameras(site)
    assert "hidden rows were read too: 3" in notes and "D1:XFD1048576" in notes and "'b.xlsx'" in notes


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("<worksheet", '<!DOCTYPE a [<!ENTITY e "x">]><worksheet', "has a DOCTYPE"),
        ('<row r="4"', '<row r="999999999"', "more than the limit"),
        ('<row r="4"', '<row r="2"', "row 2 comes after row 3"),
        ("8.5412", "east", "'A': a damaged workbook"),
        ("<v>8.5412</v>", "", "'A' row 3: no position"),
    ],
)
def test_a_bad_sheet_is_rejected(tmp_path, old, new, cause):
    assert cause in refusal(patched(workbook(tmp_path, A=ROWS), old, new))


def test_a_part_is_not_inflated_beyond_the_size_that_it_states(tmp_path):
    path = workbook(tmp_path, A=ROWS)
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    styles = members.pop("xl/styles.xml")
    with zipfile.ZipFile(saved(path, zipped(members)), "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/styles.xml", styles + bytes(60 * 2**20))
        entry = archive.getinfo("xl/styles.xml")
        entry.file_size, entry.CRC = len(styles), zlib.crc32(styles)
    tracemalloc.start()
    try:
        assert_cameras(load(path)[0])
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak < 50 * 2**20  # reading any file takes a buffer of 32 MiB


def test_a_missing_library_is_named(tmp_path, monkeypatch):
    path = workbook(tmp_path, A=ROWS)
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    assert "pip install openpyxl" in refusal(path)


def test_a_text_counts_once_for_each_cell_that_shows_it(tmp_path, monkeypatch):
    monkeypatch.setattr("anaconda_ros.importers.formats.workbook.MAX_BYTES", 20_000)
    book = openpyxl.Workbook()
    for row in [["x", "y", "remark"], *([n, 0, "a" * 1000] for n in range(30))]:
        book.active.append(row)
    book.save(tmp_path / "a.xlsx")
    assert "MiB of text" in refusal(tmp_path / "a.xlsx")
