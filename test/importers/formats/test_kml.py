"""KML and KMZ."""

import pytest

from anaconda_ros.site.fov import Ptz

from support.map_files import (
    CAMERAS,
    GROUNDS,
    HALL,
    PINS,
    assert_cameras,
    assert_whole_yard,
    features,
    folder,
    kml,
    load,
    placemark,
    refusal,
    saved,
    zipped,
)

YARD = kml(
    folder("Cameras", *PINS),
    folder("Buildings", placemark("hall", HALL)),
    folder("Site", placemark("grounds", GROUNDS)),
)
LINK = "<NetworkLink><Link><href>more.kml</href></Link></NetworkLink>"


@pytest.mark.parametrize("content", [YARD, zipped({"a.kml": kml(), "doc.kml": YARD})], ids=["kml", "kmz"])
def test_folders_serve_each_purpose_whatever_the_suffix(tmp_path, content):
    notes = assert_whole_yard(saved(tmp_path / "yard.dat", content))
    assert "took the cameras from 'Cameras', and not from 'Buildings', 'Site'" in notes


def test_with_no_folders_the_outline_is_told_by_its_name(tmp_path):
    path = saved(tmp_path / "yard.kml", kml(*PINS, placemark("hall", HALL), placemark("Site boundary", GROUNDS)))
    assert "lines and polygons are not cameras: 'hall' at line 5" in assert_whole_yard(path)


def test_data_and_the_folder_are_properties_and_styling_is_not(tmp_path):
    data = """<ExtendedData><Data name="height"><value>7</value></Data>
        <SchemaData><SimpleData name="building:levels">2</SimpleData></SchemaData></ExtendedData>"""
    [hall] = features(saved(tmp_path / "a.kml", kml(folder("North", placemark("hall", HALL, data)))))
    assert hall.properties == {"name": "hall", "height": "7", "building:levels": "2", "folder": "North"}


@pytest.mark.parametrize(("mode", "height"), [("relativeToGround", 8), ("absolute", 5), ("clampToGround", 5)])
def test_only_an_altitude_above_the_ground_is_a_height(tmp_path, mode, height):
    point = f"<Point><altitudeMode>{mode}</altitudeMode><coordinates>8.5401, 47.3702, 8</coordinates></Point>"
    site, notes = load(saved(tmp_path / "a.kml", kml(f"<Placemark>{point}</Placemark>")), fov=Ptz(height=5))
    assert site.cameras[0].fov.height == height
    assert ("taken as heights" in notes) == (height == 8)


def test_a_link_is_named_and_not_followed(tmp_path):
    saved(tmp_path / "more.kml", kml(placemark("other", CAMERAS["gate"])))
    site, notes = load(saved(tmp_path / "a.kml", kml(*PINS, LINK)))
    assert_cameras(site)
    assert "not followed: NetworkLink 'more.kml'" in notes
    assert "holds only links" in refusal(saved(tmp_path / "b.kml", kml(LINK)))


def test_bad_coordinates_are_named_with_their_line(tmp_path):
    path = saved(tmp_path / "a.kml", kml(*PINS).replace("8.5412,", "8.5412;"))
    assert "a.kml:3: '8.5412;47.3707,0' is not longitude,latitude" in refusal(path)


def test_folders_may_tell_types_and_statuses(tmp_path):
    inner = [folder(name, pin) for name, pin in zip(("Fixed", "PTZ", "Removed"), PINS, strict=True)]
    site, _ = load(saved(tmp_path / "a.kml", kml(folder("Cameras", *inner))))
    assert {camera.id: len(camera.aims) for camera in site.cameras} == {"gate": 1, "yard": 8}
    assert "--records" in refusal(saved(tmp_path / "b.kml", kml(*inner)))


def test_the_buildings_of_a_whole_site_are_not_its_area(tmp_path):
    path = saved(tmp_path / "a.kml", kml(folder("Cameras", *PINS), folder("Buildings", placemark("hall", HALL))))
    assert "needs a polygon" in refusal(path, area=path)


def test_too_many_coordinates_are_rejected_before_they_are_read(tmp_path, monkeypatch):
    monkeypatch.setattr("anaconda_ros.importers.formats.kml.MAX_COMMAS", 5)
    assert "limit of 5 commas" in refusal(saved(tmp_path / "a.kml", kml(*PINS)))
