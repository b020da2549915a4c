"""OpenStreetMap's XML."""

import pytest

from support.map_files import GROUNDS, HALL, assert_whole_yard, features, load, refusal, saved
from support.site_inputs import PLACES


def tags(**values):
    return "".join(f'<tag k="{key}" v="{value}"/>' for key, value in values.items())


def way(number, corners, **values):
    nodes = "".join(f'<node id="{number}0{n}" lon="{x}" lat="{y}"/>' for n, (x, y) in enumerate(corners))
    references = "".join(f'<nd ref="{number}0{n}"/>' for n in range(len(corners)))
    return f'{nodes}<way id="{number}">{references}{tags(**values)}</way>\n'


def osm(tmp_path, *content):
    cameras = [
        f'<node id="{n}" lon="{x}" lat="{y}">{tags(man_made="surveillance", name=name)}</node>\n'
        for n, (name, (x, y)) in enumerate(PLACES.items(), start=1)
    ]
    return saved(tmp_path / "map.xml", f"<osm>\n{''.join([*cameras, *content])}</osm>")


OUTLINE = list(HALL.exterior.coords)
MEMBERS = "".join(
    f'<member type="way" ref="{n}" role="{role}"/>' for n, role in ((1, "outer"), (2, "outer"), (3, "inner"))
)
RELATION = f'<relation id="9">{MEMBERS}{tags(type="multipolygon", building="yes")}</relation>'
HALVES = way(1, OUTLINE[:3]), way(2, OUTLINE[2:][::-1]), way(3, HALL.interiors[0].coords)


def test_one_extract_serves_each_purpose(tmp_path):
    bench = f'<node id="7" lon="8.54" lat="47.37">{tags(amenity="bench")}</node>'
    deleted = f'<node id="8" action="delete" lon="8.54" lat="47.37">{tags(man_made="surveillance")}</node>'
    grounds = way(4, GROUNDS.exterior.coords, landuse="industrial", name="grounds")
    lawn = way(5, HALL.interiors[0].coords, landuse="grass")
    notes = assert_whole_yard(osm(tmp_path, bench, deleted, *HALVES, RELATION, grounds, lawn))
    assert "left out 4 that are not surveillance nodes: 1 amenity=bench" in notes


def test_a_closed_wall_is_not_filled_and_tags_pass_as_they_are(tmp_path):
    house = {"building": "house", "building:levels": "2", "layer": "-1"}
    ways = way(1, OUTLINE, barrier="wall"), way(2, OUTLINE, **house), way(3, OUTLINE, building="no")
    taken = [(each.name, each.geometry["type"], each.properties) for each in features(osm(tmp_path, *ways))]
    assert taken == [("way/1", "LineString", {"barrier": "wall"}), ("way/2", "Polygon", house)]


def test_overpass_writes_the_corners_in_place(tmp_path):
    corners = "".join(f'<nd ref="0" lon="{x}" lat="{y}"/>' for x, y in OUTLINE)
    [hall] = features(osm(tmp_path, f'<way id="1">{corners}{tags(building="yes")}</way>'))
    assert hall.geometry["coordinates"] == [[list(corner) for corner in OUTLINE]]


def test_what_an_extract_has_cut_is_named(tmp_path):
    path = osm(tmp_path, *HALVES[1:], RELATION)
    site, notes = load(path, obstacles=path)
    assert not site.obstacles and "not in the file: relation/9" in notes


def test_two_grounds_around_the_cameras_are_rejected(tmp_path):
    path = osm(tmp_path, *(way(n, GROUNDS.exterior.coords, landuse="industrial") for n in (1, 2)))
    with pytest.raises(ValueError, match="each of way/1, way/2 could be the area"):
        features(path, "area")


def test_a_map_with_no_cameras_names_their_tag(tmp_path):
    assert "man_made=surveillance" in refusal(saved(tmp_path / "a.osm", "<osm></osm>"))
