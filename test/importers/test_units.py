"""A unit, wherever a file states it, and a note where it only hints at one."""

import json

import numpy as np
import openpyxl
import pytest
import shapely

from support.map_files import load, saved, write_layer
from support.site_inputs import positions_of

PTZ = ("--model", "ptz")


def assert_in_feet(site):
    assert positions_of(site) == [(0, 0), (pytest.approx(30.48), 0)]
    assert [camera.fov.height for camera in site.cameras] == pytest.approx([3.048, 6.096])


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("id,x,y,height\n,ft,ft,ft\na,0,0,10\nb,100,0,20\n", ()),
        ("id,x,y,height\n,[ft],[ft],(in)\na,0,0,120\nb,100,0,240\n", ()),
        ("x (ft),y (ft),Height (')\n0,0,10\n100,0,20\n", ()),
        ("x,y,height\n0,0,10\n100,0,20\n", ("--crs", "ft", "--height-unit", "ft")),
        (json.dumps({"units": "feet", "cameras": [{"x": x, "y": 0, "height": 10 + x / 10} for x in (0, 100)]}), ()),
    ],
)
def test_feet_are_feet(imported, content, options):
    site, said = imported(content, *PTZ, *options)
    assert_in_feet(site)
    assert "read as metres" not in said


def test_a_number_format_states_a_unit(tmp_path):
    book = openpyxl.Workbook()
    for row in (["x", "y", "height"], [0, 0, 10], [100, 0, 20]):
        book.active.append(row)
    for row in book.active["A2:C3"]:
        for cell in row:
            cell.number_format = '0.0 "ft"'
    book.save(tmp_path / "a.xlsx")
    assert_in_feet(load(tmp_path / "a.xlsx")[0])


def test_units_that_change_half_way_are_rejected(imported):
    assert "right below the header" in imported("x,y\n0,0\nft,ft\n100,0\n")[1]


@pytest.mark.parametrize(
    ("content", "doubt"),
    [
        ("x (ft),y (ft),height\n0,0,10\n", "the positions are in feet"),
        (
            json.dumps({"epsg": 2263, "cameras": [{"x": 987000, "y": 210000, "height": 10}]}),
            "the positions are in feet",
        ),
        ("x,y,height\n0,0,12'\n9,0,10\n", "others have another unit"),
        ("x,y,height (cubits)\n0,0,10\n", "its name may hold a unit"),
        ("x,y,height\n0,0,3 m\n9,0,10\n", None),
    ],
)
def test_a_bare_height_is_metres_and_any_hint_otherwise_is_noted(imported, content, doubt):
    site, said = imported(content, *PTZ)
    assert site.cameras[-1].fov.height == 10
    assert f"though {doubt}" in said if doubt else "bare numbers" not in said


@pytest.mark.parametrize(("unit", "height"), [(None, 30), ("ft", 9.144)])
def test_the_heights_of_buildings_on_a_plan_in_feet(tmp_path, unit, height):
    columns = {"heightroof": np.array([30.0])}
    write_layer(tmp_path / "b.gpkg", {"h": shapely.box(-74, 40.7, -73.999, 40.701)}, "EPSG:2263", columns)
    cameras = saved(tmp_path / "a.csv", "lon,lat\n-74.001,40.7\n")
    site, notes = load(cameras, obstacles=tmp_path / "b.gpkg", height_unit=unit)
    assert site.obstacle_heights == (height,) and ("its plan is in feet" in notes) == (unit is None)


def test_a_local_grid_in_another_unit(tmp_path):
    grid = 'LOCAL_CS["Yard",LOCAL_DATUM["Yard",0],UNIT["Foot",0.3048],AXIS["X",EAST],AXIS["Y",NORTH]]'
    cameras = saved(tmp_path / "a.json", json.dumps({"crs": grid, "cameras": [{"x": 0, "y": 0}, {"x": 100, "y": 0}]}))
    wall = saved(tmp_path / "b.csv", 'name,wkt (mm)\nw,"POLYGON((1000 1000,3000 1000,3000 3000,1000 1000))"\n')
    site, _ = load(cameras, obstacles=wall)
    assert positions_of(site) == [(0, 0), (pytest.approx(30.48), 0)] and site.obstacles[0].bounds == (1, 1, 3, 3)
