"""ROS occupancy maps."""

import json
import math

import numpy as np
import pytest
import shapely
from PIL import Image

from anaconda_ros.errors import InputError
from anaconda_ros.importers import ImportOptions, import_site
from anaconda_ros.importers.maps import outlines, ros_map

from support.site_inputs import (
    CLEAN,
)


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


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({}, "###...."),
        ({"image": "map.pgm", "blocks": True}, "######."),
        ({"blocks": True, "mode": "Scale"}, "###...."),
        ({"negate": True}, ".....##"),
        ({"mode": "raw", "negate": 1}, "..###.."),
        ({"mode": "raw", "blocks": True}, "..#####"),
    ],
)
def test_greys_mean_what_they_mean_to_nav2(on_map, keys, expected):
    site, _ = on_map(np.array([[0, 50, 89, 90, 100, 205, 254]], np.uint8), **keys)
    assert "".join(".#"[not site.ground.contains(shapely.Point(k + 0.5, 0.5))] for k in range(7)) == expected


@pytest.mark.parametrize(("negate", "greys"), [(0, [0, 205, 204, 254]), (1, [255, 50, 51, 1])])
def test_unmapped_cells_are_no_ground_even_if_the_threshold_calls_them_free(on_map, negate, greys):
    site, notes = on_map(np.array([greys], np.uint8), blocks=True, free_thresh=0.25, negate=negate)
    assert site.ground.bounds == (2, 0, 4, 1) and any("grey of unmapped cells" in note for note in notes)
    assert on_map(np.array([greys], np.uint8), blocks=False, free_thresh=0.25, negate=negate)[0].ground.area == 3


def test_a_floor_that_is_drawn_in_that_grey_alone_stays_ground(on_map):
    assert on_map(np.array([[0, 205, 205]], np.uint8), blocks=True, free_thresh=0.25)[0].ground.area == 2


def test_unknown_cells_are_no_ground_by_default(on_map, tmp_path):
    on_map(np.array([[254, 205, 205]], np.uint8))
    assert import_site(tmp_path / "cameras.csv", ImportOptions(obstacles=tmp_path / "map.yaml"))[0].ground.area == 1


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


def test_a_grey_right_on_a_threshold_is_not_unknown(on_map):
    site, _ = on_map(np.array([[0, 255]], np.uint8), occupied_thresh=1, free_thresh=0)
    assert [shape.bounds for shape in site.obstacles] == [(0, 0, 1, 1)]
    site, _ = on_map(np.array([[0, 255]], np.uint8), occupied_thresh=1, free_thresh=0, blocks=True)
    assert [shape.bounds for shape in site.obstacles] == [(0, 0, 1, 1)]


def test_the_high_byte_of_a_deep_grey_decides(on_map):
    site, _ = on_map(np.array([[0x00FF, 0xFF00]], np.uint16))
    assert [shape.bounds for shape in site.obstacles] == [(0, 0, 1, 1)]


def test_a_raw_map_ignores_transparency(on_map):
    site, _ = on_map(np.array([[[100, 100, 100, 0], [0, 0, 0, 255]]], np.uint8), mode="raw")
    assert [shape.bounds for shape in site.obstacles] == [(0, 0, 1, 1)]


def test_a_simplified_map_says_how_much_its_walls_grew(on_map, monkeypatch):
    monkeypatch.setattr(outlines, "EXACT_CORNERS", 10)
    _, notes = on_map(np.where(np.eye(20), 0, 254).astype(np.uint8), resolution=0.1)
    assert any("obstacles grew by up to 0.18 m" in note for note in notes)


def test_the_cells_are_limited(on_map, monkeypatch):
    monkeypatch.setattr(ros_map, "MAX_CELLS", 399)
    with pytest.raises(InputError, match="more than the limit of 399 cells"):
        on_map(np.full((20, 20), 254, np.uint8))


def test_cameras_in_degrees_need_the_place_of_the_map(imported):
    assert "a ROS map does not say where on Earth it is" in imported(CLEAN, "--obstacles", "map.yaml")[1]


@pytest.mark.parametrize(("grey", "keys", "noted"), [(204, {}, True), (205, {"mode": "scale"}, True), (250, {}, False)])
def test_light_grey_that_is_taken_as_ground_is_noted(on_map, grey, keys, noted):
    _, notes = on_map(np.array([[254, grey]], np.uint8), blocks=True, free_thresh=0.25, **keys)
    assert any("50 % of the cells are light grey" in note for note in notes) == noted
