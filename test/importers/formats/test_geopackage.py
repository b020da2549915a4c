"""GeoPackage."""

import sqlite3
import struct
from contextlib import closing

import pytest

from support.map_files import (
    CAMERAS,
    GROUNDS,
    HALL,
    assert_cameras,
    assert_whole_yard,
    features,
    load,
    refusal,
    write_layer,
)


@pytest.fixture
def gpkg(tmp_path):
    return write_layer(tmp_path / "a.gpkg", CAMERAS, layer="poles", layer_options={"SPATIAL_INDEX": "NO"})


def change(path, script):
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript(script)


def test_its_layers_serve_each_purpose(gpkg):
    write_layer(gpkg, {"hall": HALL}, "+proj=tmerc +lon_0=8.3 +datum=WGS84 +units=ft", layer="footprints")
    write_layer(gpkg, {"grounds": GROUNDS}, layer="site_area")
    assert "took the cameras from 'poles'" in assert_whole_yard(gpkg)
    assert features(gpkg)[0].properties == {"name": "hall"}


def test_an_undefined_system_is_noted(tmp_path):
    assert "declares no coordinate system" in load(write_layer(tmp_path / "a.gpkg", CAMERAS, crs=None))[1]


@pytest.mark.parametrize(
    "definition",
    [
        "VIEW cameras AS WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT max(i) FROM n",
        "VIRTUAL TABLE cameras USING rtree(id, x, y)",
    ],
    ids=["endless view", "virtual table"],
)
def test_what_is_no_plain_table_is_named_and_not_run(gpkg, definition):
    change(
        gpkg, f"CREATE {definition}; INSERT INTO gpkg_contents (table_name, data_type) VALUES ('cameras', 'features')"
    )
    site, notes = load(gpkg)
    assert_cameras(site)
    assert "are not read: 'cameras'" in notes


def test_a_computed_column_is_not_run(gpkg):
    change(gpkg, "ALTER TABLE poles ADD COLUMN height AS (length(hex(zeroblob(500000000))))")
    assert_cameras(load(gpkg)[0])


@pytest.mark.parametrize(
    ("wkb", "cause"),
    [
        (struct.pack("<BII", 1, 7, 1) * 50_000, "nested deeper"),
        (struct.pack("<BII", 1, 10, 0), "has curves"),
        (struct.pack("<BII", 1, 3, 2**31), "damaged"),
    ],
    ids=["deep", "curved", "cut short"],
)
def test_a_bad_geometry_is_named_with_its_row(gpkg, wkb, cause):
    change(gpkg, f"UPDATE poles SET geom = x'4750000100000000{wkb.hex()}' WHERE fid = 2")
    message = refusal(gpkg)
    assert "'poles' row 2: " in message and cause in message


def test_a_file_that_is_cut_short_is_rejected(gpkg):
    gpkg.write_bytes(gpkg.read_bytes()[:5000])
    assert "a damaged GeoPackage" in refusal(gpkg)
