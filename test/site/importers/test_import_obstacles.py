"""`anaconda-ros import --obstacles`: GeoJSON and ROS maps."""

import json
import math

import numpy as np
import pyproj
import pytest
import shapely
from PIL import Image

from anaconda_ros.errors import InputError
from anaconda_ros.site.importers import ImportOptions, import_site
from anaconda_ros.site.importers.formats import outlines


def square(x, y, side):
    return [[x, y], [x + side, y], [x + side, y + side], [x, y + side], [x, y]]


def feature(name, kind, coordinates, **properties):
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "id": name, "properties": properties, "geometry": geometry}


@pytest.fixture
def files(tmp_path):
    def write(cameras, *features):
        (tmp_path / "cameras.csv").write_text(cameras)
        (tmp_path / "map.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": features}))
        return tmp_path / "cameras.csv", tmp_path / "map.geojson"

    return write


@pytest.fixture
def on_map(tmp_path):
    def read(pixels, image="map.png", blocks=False, **keys):
        Image.fromarray(pixels).save(tmp_path / image)
        usual = {"resolution": 1, "origin": [0, 0, 0], "negate": 0, "occupied_thresh": 0.65, "free_thresh": 0.196}
        (tmp_path / "map.yaml").write_text(json.dumps({"image": image} | usual | keys))
        (tmp_path / "cameras.csv").write_text("x,y\n0,0\n")
        options = ImportOptions(obstacles=tmp_path / "map.yaml", unknown_blocks=blocks)
        return import_site(tmp_path / "cameras.csv", options)

    return read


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


@pytest.mark.parametrize(
    ("cameras", "rings", "cause"),
    [
        ("lat,lon\n8.54,47.37\n", [square(8.5401, 47.3701, 0.0004)], "--swap-axes"),
        ("x,y\n1,2\n", [square(8.5401, 47.3701, 0.0004)], "--origin"),
        ("lat,lon\n47.37,8.54\n", [square(465_000, 5_246_000, 10)], "--obstacles-crs"),
        ("x,y\n1,2\n", [square(-99, -99, 200)], "no ground"),
        ("x,y\n1,2\n", square(0, 0, 5), r"features\[0\]: not a GeoJSON polygon"),
    ],
)
def test_files_that_do_not_fit_are_refused(files, cameras, rings, cause):
    cameras, obstacles = files(cameras, feature("hall", "Polygon", rings))
    with pytest.raises(InputError, match=cause):
        import_site(cameras, ImportOptions(obstacles=obstacles))


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({}, "###...."),
        ({"image": "map.pgm", "blocks": True}, "######."),
        ({"blocks": True, "free_thresh": 0.25}, "#####.."),
        ({"blocks": True, "mode": "Scale"}, "###...."),
        ({"negate": True}, ".....##"),
        ({"mode": "raw", "negate": 1}, "..###.."),
        ({"mode": "raw", "blocks": True}, "..#####"),
    ],
)
def test_greys_mean_what_they_mean_to_nav2(on_map, keys, expected):
    site, _ = on_map(np.array([[0, 50, 89, 90, 100, 205, 254]], np.uint8), **keys)
    assert "".join(".#"[not site.ground.contains(shapely.Point(k + 0.5, 0.5))] for k in range(7)) == expected


def test_transparent_cells_are_unknown_and_deep_greys_are_scaled(on_map):
    site, notes = on_map(np.array([[[0, 0, 0, 255], [0, 0, 0, 254], [255] * 4]], np.uint8))
    assert [shape.bounds for shape in site.obstacles] == [(0, 0, 1, 1)]
    assert any("1 unknown cells" in note for note in notes)
    assert on_map(np.array([[20_000, 65_535]], np.uint16))[0].obstacles[0].bounds == (0, 0, 1, 1)


def test_the_origin_is_the_pose_of_the_lower_left_corner(on_map):
    pixels = np.full((4, 6), 254, np.uint8)
    pixels[0, 5] = 0  # the top right
    site, _ = on_map(pixels, resolution=0.5, origin=[1, 2, math.pi / 2])
    assert (site.area.bounds, site.obstacles[0].bounds) == ((-1, 2, 1, 5), (-1, 4.5, -0.5, 5))
    with pytest.raises(InputError, match=r"map\.yaml:1: origin: must have exactly 3"):
        on_map(pixels, origin=[0, 0])
    assert on_map(np.full((4, 6), 254, np.uint8))[0].obstacles == ()


@pytest.mark.parametrize("boxes", [30_000, 300])
def test_simplified_walls_have_no_gaps(monkeypatch, boxes):
    monkeypatch.setattr(outlines, "EXACT_CORNERS", 100)
    monkeypatch.setattr(outlines, "_MAX_BOXES", boxes)
    blocked = np.abs(np.hypot(*(np.indices((201, 201)) - 100)) - 90) < 0.5
    shapes, growth = outlines.outlines(blocked)
    rows, columns = np.nonzero(blocked)
    cells = shapely.union_all(shapely.box(columns, rows, columns + 1, rows + 1))
    (wall,) = shapes
    assert wall.buffer(1e-6).covers(cells) and cells.buffer(growth).covers(wall) and wall.interiors
    assert shapely.get_num_coordinates(wall) < shapely.get_num_coordinates(cells) / 3
