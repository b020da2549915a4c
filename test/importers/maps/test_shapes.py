"""Obstacles and areas from features."""

import pyproj
import pytest

from anaconda_ros.importers import ImportOptions, import_site

from support.site_inputs import feature, square


def test_every_kind_of_feature_is_used_or_named(cli, files, tmp_path):
    cameras, obstacles = files(
        "id,x,y\ncourt,15,15\ncellar,5,5\n",
        feature("block", "MultiPolygon", [[square(0, 0, 30), square(10, 10, 10)], [square(40, 0, 5)]]),
        feature("bow", "Polygon", [[[50, 0], [60, 10], [60, 0], [50, 10]]]),
        feature("canopy", "Polygon", [square(10, 10, 10)], building="roof"),
        feature("fence", "LineString", [[0, 40], [10, 40]]),
        feature("tree", "Point", [1, 1]),
    )
    code, out, _ = cli("import", cameras, "--obstacles", obstacles, "-o", tmp_path / "site.yaml", "--json")
    assert code == 0 and [line.split()[0] for line in out["warnings"]] == ["cellar"]
    site, notes = import_site(cameras, ImportOptions(obstacles=obstacles))
    assert sum(shape.area for shape in site.obstacles) == pytest.approx(800 + 25 + 50 + 10.2 * 0.2)
    assert all(any(note.endswith(name) for note in notes) for name in ("bow", "canopy", "fence", "tree"))


def test_degrees_keep_their_geodesic_area(files):
    ring = square(8.5401, 47.3701, 0.0004)
    cameras, shapes = files("lat,lon\n47.37,8.54\n", feature("hall", "Polygon", [ring]))
    truth = pyproj.Geod(ellps="WGS84").polygon_area_perimeter(*zip(*ring, strict=True))[0]
    assert import_site(cameras, ImportOptions(obstacles=shapes))[0].obstacles[0].area == pytest.approx(truth, rel=1e-4)
    assert import_site(cameras, ImportOptions(area=shapes))[0].area.area == pytest.approx(truth, rel=1e-4)


def test_a_closed_line_is_filled_for_a_building_and_not_for_a_fence(obstacles_of):
    (house,), _ = obstacles_of(feature("house", "LineString", square(0, 0, 5), building="yes"))
    (fence,), _ = obstacles_of(feature("fence", "LineString", square(0, 0, 5)))
    assert (house.area, fence.area) == pytest.approx((25, 20 * 0.2))


@pytest.mark.parametrize(
    "outline",
    [feature("plot", "LineString", square(0, 0, 5)), feature("plot", "Polygon", [square(0, 0, 5)], building="roof")],
    ids=["a closed line", "a roof"],
)
def test_any_outline_can_be_the_area(files, outline):
    cameras, area = files("x,y\n1,2\n", outline)
    assert import_site(cameras, ImportOptions(area=area))[0].area.area == 25


def test_a_repaired_polygon_keeps_its_courtyard(obstacles_of):
    obstacles, notes = obstacles_of(feature("block", "Polygon", [square(0, 0, 10), square(0, 2, 3)]))
    assert sum(shape.area for shape in obstacles) == 91 and "repaired: block" in notes


def test_plain_coordinates_are_taken_as_metres_with_a_note_and_rounded_to_millimetres(obstacles_of):
    (house,), notes = obstacles_of(feature("house", "Polygon", [square(1.2344, 0, 5)]))
    assert house.bounds == (1.234, 0, 6.234, 5) and "so they are taken as metres" in notes
