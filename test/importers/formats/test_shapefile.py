"""Shapefiles, loose and zipped."""

import sys

import numpy as np
import pytest

from support.map_files import (
    CAMERAS,
    GROUNDS,
    HALL,
    assert_cameras,
    assert_whole_yard,
    load,
    refusal,
    saved,
    write_layer,
    zipped,
)

# In feet, and in no register.
OWN_GRID = "+proj=tmerc +lat_0=47 +lon_0=8.3 +x_0=1000 +datum=WGS84 +units=us-ft"


@pytest.fixture
def shp(tmp_path):
    return write_layer(tmp_path / "poles.shp", CAMERAS)


@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:2056", "EPSG:3857", "ESRI:102013", OWN_GRID])
def test_the_prj_is_honoured(tmp_path, crs):
    site, _ = load(write_layer(tmp_path / "poles.shp", CAMERAS, crs))
    assert_cameras(site)
    assert (site.origin.latitude, site.origin.longitude) == pytest.approx((47.3707, 8.5401), abs=2e-5)


def test_a_zip_of_layers_serves_each_purpose(tmp_path, shp):
    write_layer(tmp_path / "buildings.shp", {"hall": HALL}, "EPSG:4326")
    write_layer(tmp_path / "boundary.shp", {"grounds": GROUNDS})
    members = {f"cctv/{path.stem}{path.suffix.upper()}": path.read_bytes() for path in tmp_path.iterdir()}
    assert_whole_yard(saved(tmp_path / "all.zip", zipped(members | {"__MACOSX/cctv/._poles.shp": b"\0\5"})))


def test_with_no_prj_the_system_is_not_guessed_in_silence(tmp_path, shp):
    shp.with_suffix(".prj").unlink()
    assert "--crs" in refusal(shp)
    assert_cameras(load(shp, crs="EPSG:32632")[0])
    assert "has no .prj" in load(write_layer(tmp_path / "other.shp", CAMERAS, crs=None))[1]


@pytest.mark.parametrize(
    ("name", "encoding", "cpg"), [("ворота", "cp1251", "ANSI 1251"), ("Přední", "iso-8859-2", "88592")]
)
def test_the_cpg_names_the_encoding(tmp_path, name, encoding, cpg):
    path = write_layer(tmp_path / "a.shp", {name: CAMERAS["gate"]}, encoding=encoding)
    path.with_suffix(".cpg").write_text(cpg)
    assert load(path)[0].cameras[0].label == name
    path.with_suffix(".cpg").unlink()
    assert "--encoding" in refusal(path)
    assert load(path, encoding=encoding)[0].cameras[0].label == name


def test_a_deleted_record_takes_its_own_shape_with_it(tmp_path):
    shapes = {"old": CAMERAS["dock"], **CAMERAS}
    path = write_layer(tmp_path / "a.shp", shapes, columns={"height": np.array([9, 1.234, 3, 4])})
    dbf = path.with_suffix(".dbf")
    dbf.write_bytes(dbf.read_bytes().replace(b" old", b"*old"))
    site, _ = load(path)
    assert_cameras(site)
    assert site.cameras[0].fov.height == 1.234


@pytest.mark.parametrize(("suffix", "keep"), [(".shp", 50), (".shp", 128), (".dbf", 20), (".dbf", 100), (".prj", 60)])
def test_a_part_that_is_cut_short_is_rejected(shp, suffix, keep):
    part = shp.with_suffix(suffix)
    part.write_bytes(part.read_bytes()[:keep])
    assert ("not a valid definition" if suffix == ".prj" else "the shapefile cannot be read") in refusal(shp)


def test_a_missing_library_is_named(shp, monkeypatch):
    monkeypatch.setitem(sys.modules, "shapefile", None)
    assert "pip install pyshp" in refusal(shp)


def test_a_part_that_is_a_link_is_not_followed(tmp_path):
    path = write_layer(tmp_path / "a.shp", CAMERAS)
    (tmp_path / "a.prj").rename(tmp_path / "other")
    (tmp_path / "a.prj").symlink_to(tmp_path / "other")
    assert "symbolic link" in refusal(path)
