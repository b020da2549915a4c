"""Well-known text in tables."""

import pytest

from support.map_files import CAMERAS, GROUNDS, HALL, assert_whole_yard, features, projected, refusal, saved


def test_one_table_serves_each_purpose_in_the_system_of_its_cells(tmp_path):
    shapes = {**CAMERAS, "hall": HALL, "grounds": GROUNDS}
    rows = "".join(f'{name},"SRID=2056;{projected(shape, 2056).wkt}"\n' for name, shape in shapes.items())
    assert "not cameras: line 6, line 7" in assert_whole_yard(saved(tmp_path / "a.csv", f"Our yard\nname,wkt\n{rows}"))


def test_the_other_cells_are_properties(tmp_path):
    [wall] = features(saved(tmp_path / "a.csv", "Umriss;height\nLINESTRING Z (0 0 1, 5 0 1);2\n"))
    assert (wall.name, wall.properties) == ("line 2", {"height": "2"})


def test_two_systems_are_rejected(tmp_path):
    path = saved(tmp_path / "a.csv", "id,wkt\na,SRID=2056;POINT (1 2)\nb,SRID=3857;POINT (1 2)\n")
    assert "a.csv:3: is in EPSG:3857, and the rows above in EPSG:2056" in refusal(path)


@pytest.mark.parametrize(
    ("cell", "cause"),
    [("POLYGON ((0 0, 1", "is not WKT"), ("GEOMETRYCOLLECTION(" * 5000, "nested deeper")],
    ids=["cut", "deep"],
)
def test_a_bad_cell_is_named_with_its_line(tmp_path, cell, cause):
    with pytest.raises(ValueError, match=rf"a\.csv:2: .*{cause}"):
        features(saved(tmp_path / "a.csv", f'id,wkt\na,"{cell}"\n'))
