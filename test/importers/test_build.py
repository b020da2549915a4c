"""Whole imports: files as people save them, what is refused, and files that do not fit together."""

import json

import pytest

from anaconda_ros.errors import InputError
from anaconda_ros.importers import ImportOptions, build, import_site
from anaconda_ros.study import simulate

from support.site_inputs import (
    CLEAN,
    PLACES,
    RECORDS,
    feature,
    points,
    square,
)


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(",", ";").replace(".", ","),
        "sep=|\n" + CLEAN.replace(",", "|"),
        "Cameras, north site\n\n" + CLEAN.replace("\n", ",,\n,,,,\n"),
        CLEAN.replace("id,lon,lat", " Camera ID , LONGITUDE (deg),GPS_Latitude"),
        CLEAN.replace("\n", ",Северные ворота\n").encode("cp1251"),
        "lat,id,lon\n47°22'12.72\"N,gate,8°32'24.36\"E\n47.3707 N,yard,E 8.5412\n47 22.266,dock,8.5395°\n",
        json.dumps(RECORDS),
        json.dumps([record | {"note": "表"} for record in RECORDS], ensure_ascii=False).encode("shift_jis"),
        json.dumps({"count": 3, "items": [{"id": r["id"], "gps": r | {"id": 0}} for r in RECORDS]}),
        "\n".join(map(json.dumps, RECORDS)),
        points(PLACES),
        points(PLACES, crs={"type": "name", "properties": {"name": "urn:ogc:def:crs:OGC:1.3:CRS84"}}),
    ],
    ids=lambda content: "",
)
def test_files_as_people_save_them_give_the_same_site(imported, content):
    clean, (site, said) = imported(CLEAN)[0], imported(content)
    assert site, said
    assert (site.cameras, site.origin, site.area) == (clean.cameras, clean.origin, clean.area)


@pytest.mark.parametrize(
    ("content", "cause", "options"),
    [
        (CLEAN.replace("lon,lat", "x,y"), ":2: positions such as", ("--crs", "degrees")),
        ("lat,lon\n139.7001,35.6001\n139.7003,35.6004\n", "swapped", ("--swap-axes",)),
        ("id,u,v\na,1,2\n", "'u', 'v'", ("--x-column", "U", "--y-column", "v")),
        ('x,y\n"1,234",5\n', ":2: x: '1,234'", ("--decimal", "comma")),
        ("x;y\n1.234;5,5\n", ":2: x: '1.234'", ("--decimal", "comma")),
        (CLEAN + "lost,,\n", ":5: no position", ("--skip-bad-rows",)),
        (CLEAN + "lost,8,54,47,37\n", ":5: 5 cells", ("--skip-bad-rows",)),
        ("id,x,y\na,1,2\nTotal,1,2\n", ":3: looks like a row of totals", ("--skip-bad-rows",)),
        (CLEAN + "lost,8.54,473.7\n", ":5: (8.54, 473.7)", ("--skip-bad-rows",)),
        ("id,x,y\nВорота,1,2\n".encode("cp1251"), ":2:", ("--encoding", "cp1251")),
        ("id,x,y\nWjazd główny,1,2\n".encode("cp1250"), ":2:", ("--encoding", "cp1250")),
        ("x,y,height\n1,2,tall\n", ":2: height: 'tall'", ("--ignore-column", "height")),
        ("x,y,heading,bearing\n1,2,3,4\n", "a heading and a bearing", ("--bearing-column", "bearing")),
        (points({"a": [10, 20], "b": [30, 25]}), "too round", ("--crs", "metres")),
        (json.dumps({"new": RECORDS, "old": RECORDS}), "new, old", ("--records", "new")),
    ],
    ids=lambda value: "",
)
def test_what_is_ambiguous_names_the_option_that_settles_it(imported, content, cause, options):
    site, said = imported(content)
    assert site is None and cause in said and options[0] in said
    site, said = imported(content, *options)
    assert site and ("skipped line" in said) == (options == ("--skip-bad-rows",))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        ("id,x,y\n", "no cameras"),
        ("[" * 100_000, "nested deeper"),
        ('[{"x": 1,\n "y": }]', ":2: not valid JSON"),
        ('[{"x": 1, "y": 2}, {"x": NaN, "y": 2}]', "[1]: no position"),
        ('x,y,note\n1,2,"open\n3,4,next\n', ":2: a quote"),
        ("x,y,x\n1,2,3\n", "both"),
        ("x,y\n1e300,2\n", "limit"),
        (b"PK\x03\x04", "workbook"),
    ],
    ids=lambda value: "",
)
def test_bad_files_are_rejected(imported, content, cause):
    site, said = imported(content)
    assert site is None and cause in said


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
def test_files_that_do_not_fit_are_rejected(files, cameras, rings, cause):
    cameras, obstacles = files(cameras, feature("hall", "Polygon", rings))
    with pytest.raises(InputError, match=cause):
        import_site(cameras, ImportOptions(obstacles=obstacles))


def test_an_area_away_from_all_cameras_is_rejected(imported):
    assert imported("x,y\n0,0\n", "--area", "14,-5,30,5")[0]  # just within the reach of a disc
    assert "every camera is 15 m or more from the area" in imported("x,y\n0,0\n", "--area", "15,-5,30,5")[1]


def test_a_file_with_no_obstacles_gets_a_note(obstacles_of):
    obstacles, notes = obstacles_of()
    assert obstacles == () and "map.geojson: holds no obstacles" in notes


def test_of_too_many_obstacles_those_within_reach_of_the_area_stay(obstacles_of, monkeypatch):
    houses = [feature(x, "Polygon", [square(x, 0, 2)]) for x in (5, 20, 200)]  # the area ends at 13; the reach is 14
    monkeypatch.setattr(build, "MAX_CORNERS", 10)
    obstacles, notes = obstacles_of(*houses)
    assert [shape.bounds[0] for shape in obstacles] == [5, 20] and "left out 1 obstacles" in notes
    monkeypatch.setattr(build, "MAX_CORNERS", 9)
    with pytest.raises(InputError, match="give a smaller --area"):
        obstacles_of(*houses)


def test_a_steerable_camera_fills_what_the_fixed_ones_leave(imported):
    fixed = "".join(f"f{bearing},0,0,fixed,{bearing},-20\n" for bearing in (0, 60, 120, 240, 300))
    site, _ = imported(f"id,x,y,type,bearing,tilt\nmast,0,0,PTZ,0,\n{fixed}", "--model", "ptz")
    mast = site.cameras[0]
    for seed in range(3):
        aim = mast.aims[simulate(site, "steady", rounds=100, seed=seed).aims["mast"]]
        assert abs(aim.pan) == 180
