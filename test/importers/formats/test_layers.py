"""Choosing among layers."""

import pytest

from support.map_files import (
    CAMERAS,
    GROUNDS,
    HALL,
    PINS,
    assert_cameras,
    features,
    folder,
    kml,
    load,
    placemark,
    refusal,
    saved,
)
from support.site_inputs import PLACES, collection, feature

TREES = folder("Trees", placemark("oak", CAMERAS["gate"]))


@pytest.mark.parametrize("names", [("North", "South"), ("Building A", "Car park"), ("Old cameras", "New cameras")])
def test_folders_that_could_each_be_the_cameras_are_rejected_until_named(tmp_path, names):
    first, second = names
    path = saved(tmp_path / "a.kml", kml(folder(first, PINS[0]), folder(second, *PINS[1:])))
    assert f"each of '{first}', '{second}' could hold the cameras; say which with --records" in refusal(path)
    assert len(load(path, records=second.lower())[0].cameras) == 2
    assert_cameras(load(path, records=f"{first},{second}")[0])
    assert f"there is no 'West', only '{first}'" in refusal(path, records="West")


def test_the_folders_within_the_cameras_folder_add_up(tmp_path):
    path = saved(tmp_path / "a.kml", kml(folder("CCTV", folder("North", PINS[0]), folder("South", *PINS[1:])), TREES))
    site, notes = load(path)
    assert_cameras(site)
    assert "and not from 'Trees'" in notes


def test_buildings_and_walls_add_up_and_unknown_layers_are_rejected(tmp_path):
    def with_folders(*names):
        return saved(tmp_path / "a.kml", kml(*PINS, *(folder(name, placemark(name[0], HALL)) for name in names)))

    taken = features(with_folders("site_buildings", "Walls", "Roads"))
    assert [each.properties["folder"] for each in taken] == ["site_buildings", "Walls"]
    path = with_folders("Lawns", "Roads")
    assert "each of 'Lawns', 'Roads' could hold the obstacles" in refusal(path, obstacles=path)


def test_one_geojson_file_holds_a_whole_site(tmp_path):
    shapes = {"hall": HALL, "area": GROUNDS}
    polygons = [feature(name, "Polygon", shape.__geo_interface__["coordinates"]) for name, shape in shapes.items()]
    path = saved(
        tmp_path / "a.json", collection(*(feature(name, "Point", at) for name, at in PLACES.items()), *polygons)
    )
    site, notes = load(path, obstacles=path)
    assert_cameras(site)
    assert len(site.obstacles) == 1 and "not cameras: hall, area" in notes


def test_a_numbered_area_and_a_tagged_building_stay_obstacles(tmp_path):
    tagged = '<ExtendedData><Data name="building"><value>yes</value></Data></ExtendedData>'
    content = kml(placemark("hall", HALL), placemark("Area 5", HALL), placemark("Premises", HALL, tagged))
    assert len(features(saved(tmp_path / "a.kml", content))) == 3
