"""Formats that are not read."""

import pytest

from support.map_files import load, refusal, saved
from support.site_inputs import CLEAN


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"  0\r\nSECTION\r\n  2\r\nHEADER\r\n", "is a DXF drawing; export"),
        (b"999\nmade by hand\n0\nSECTION\n2\nENTITIES\n", "is a DXF drawing"),
        (b"AC1032\0\0\0", "is a DWG drawing"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "save it as .xlsx"),
        (b"%PDF-1.7\n", "is a PDF"),
        (b"\x1f\x8b\x08", "unpack it"),
    ],
)
def test_each_is_named_for_cameras_and_for_obstacles(tmp_path, content, cause):
    path = saved(tmp_path / "plan.txt", content)
    assert cause in refusal(path)
    with pytest.raises(ValueError, match=cause):
        load(saved(tmp_path / "a.csv", CLEAN), obstacles=path)


@pytest.mark.parametrize("suffix", [".shp", ".gpkg", ".kml", ".osm"])
def test_a_virtual_layer_is_not_opened_under_any_name(tmp_path, suffix):
    target = saved(tmp_path / "a.csv", CLEAN)
    layer = f'<OGRVRTLayer name="a"><SrcDataSource>{target}</SrcDataSource></OGRVRTLayer>'
    path = saved(tmp_path / f"yard{suffix}", f"<OGRVRTDataSource>{layer}</OGRVRTDataSource>")
    assert "is XML of the kind 'OGRVRTDataSource'" in refusal(path)
