"""Heights of obstacles, and what is no obstacle."""

import pytest

from anaconda_ros.importers import ImportOptions, import_site

from support.site_inputs import feature, square


@pytest.fixture
def house(files):
    """Imports a house with these properties beside a plain one: (its height or "left out", the notes)."""

    def read(properties):
        features = feature("h", "Polygon", [square(0, 0, 5)], **properties), feature("p", "Polygon", [square(9, 0, 5)])
        cameras, obstacles = files("x,y\n-1,-1\n", *features)
        site, notes = import_site(cameras, ImportOptions(obstacles=obstacles))
        return "left out" if len(site.obstacles) == 1 else (*site.obstacle_heights, None)[0], "\n".join(notes)

    return read


@pytest.mark.parametrize(
    ("properties", "height"),
    [
        ({"height": 12.125}, 12.125),
        ({"height": "12.13 m"}, 12.13),
        ({"height": "2,5"}, 2.5),
        ({"height": "10 ft"}, 3.048),
        ({"HEIGHT_FT": 10}, 3.048),
        ({"Höhe": "4"}, 4),
        ({"tags": {"height": "7"}}, 7),
        ({"height": "18", "building:levels": "2"}, 18),
        ({"building:levels": "3.5"}, 10.5),
        ({"building:levels": "2;4", "roof:levels": "1"}, 15),
        ({"building_l": 2}, 6),
        ({"height": None, "building:levels": 2}, 6),
        ({"min_height": "16", "height": "18"}, 18),
        ({"layer": "-1", "building:levels": "2"}, 6),
        ({"building": "apartments", "parking": "underground", "height": 18}, 18),
        ({"layer": "1"}, None),
        ({"level": "-1;0"}, None),
        ({"tunnel": "building_passage"}, None),
    ],
    ids=str,
)
def test_the_height_comes_from_the_height_or_else_the_levels(house, properties, height):
    found, notes = house(properties)
    assert found == height and "with no height, which block all sight" in notes
    assert ("3 m a level" in notes) == (height in (6, 10.5, 15))
    assert ("taken to stand on it" in notes) == ("min_height" in properties)


@pytest.mark.parametrize("properties", [{"height": 0}, {"height": "tall"}, {"height": 12000}, {"floors": -2}], ids=str)
def test_a_height_that_cannot_be_right_is_named_and_blocks_all_sight(house, properties):
    found, notes = house(properties)
    assert found is None and "cannot be right were not used: h (" in notes


@pytest.mark.parametrize(
    "properties",
    [
        {"building": "parking", "parking": "underground", "building:levels": "2"},
        {"location": "Underground"},
        {"layer": -1},
        {"level": "-2;-1"},
        {"tunnel": "yes"},
        {"building:levels": "0", "building:levels:underground": "2"},
    ],
    ids=str,
)
def test_what_is_underground_is_left_out_and_named(house, properties):
    found, notes = house(properties)
    assert found == "left out" and "since they are underground: h" in notes


def test_properties_that_were_not_used_are_named(house):
    assert "not used: 'TOP_ELEV'" in house({"building": "yes", "TOP_ELEV": 45})[1]


def test_each_part_and_each_wall_keeps_its_features_height(files):
    block = feature("block", "MultiPolygon", [[square(0, 0, 5)], [square(9, 0, 5)]], height=8)
    cameras, obstacles = files("x,y\n-1,-1\n", block, feature("wall", "LineString", [[0, 9], [9, 9]], height=1.2))
    site, notes = import_site(cameras, ImportOptions(obstacles=obstacles, subject_height=1.6))
    assert (site.obstacle_heights, site.subject_height) == ((8, 8, 1.2), 1.6) and "with a height: 2" in " ".join(notes)


def test_a_camera_that_is_taken_to_be_on_a_roof_is_named(files):
    cameras, obstacles = files(
        "id,x,y,height\nup,2,2,5\ndown,3,3,2\n", feature("h", "Polygon", [square(0, 0, 5)], height=3)
    )
    assert import_site(cameras, ImportOptions(obstacles=obstacles))[1][-1].endswith("on its roof: up")
