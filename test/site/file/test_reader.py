"""Reading a site file."""

import pytest

from anaconda_ros.errors import InputError
from anaconda_ros.site import Disc, Target

from support.site_inputs import SITE_FILE, load_text


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
def test_own_keys_override_defaults(tmp_path, encoding):
    site = load_text(tmp_path, SITE_FILE.replace("\n", "\r\n"), encoding)
    first, second = site.cameras
    assert (first.range, first.fov, second.range, second.fov) == (17.2, Disc(7, 8), 18, Disc(5, 8))
    assert (second.id, second.position) == ("no", (30, 40))
    assert site.candidates == [[], [0]]  # 17.5 m apart, so the link runs one way
    assert site.ground.area == 9900


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("range: 17.2", "rnage: 17.2", r":10: cameras\[0\].rnage: unknown key; did you mean 'range'"),
        ("id: no", "id: cam_00", r":11: cameras\[1\].id: duplicate id 'cam_00'"),
        ("id: no", "id: cam-1", r":11: cameras\[1\].id: must be a ROS name"),
        ("id: no", "id: 007", "ROS name.*'007'"),
        ("id: no", 'id: "a\\n"', "ROS name"),
        ("12.5", ".nan", r":10: cameras\[0\].position\[0\]: must be a finite number"),
        ("12.5", "1e999", "finite number"),
        ("12.5, ", "", "position: must have exactly 2 entries"),
        ("range: 18", "range: 18,5", ":7: defaults.range: must be a number.*decimal point"),
        ("neighbors: 3", "neighbors: true", "must be a whole number"),
        ("radius: 7", "radius: -7", ":6: defaults.fov.radius: must be at least"),
        ("[100, 0], [100, 100]", "[100, 100], [100, 0]", ":2: area: .*Self-intersection"),
        ("[50, 40], [50, 50], [40, 50]", "[41, 41], [42, 42]", r":4: obstacles\[0\]: .*one line"),
        ("[40, 40], [50, 40], [50, 50], [40, 50]", "[-1, -1], [300, -1], [-1, 300]", "no ground"),
        ("version: 1", "version: 4", ":1: version: this release reads up to version 3"),
        ("version: 1\n", "", "'version' is missing"),
        ("  range: 18", "  range: 18\n  range: 19", ":8: defaults.range: this key is given twice"),
        ("  range: 18", "\trange: 18", ":7: not valid YAML"),
        ("range: 18", "range: !!python/name:os.system", "tag"),
        ("range: 18", "range: " + "[" * 50, "nested deeper"),
        ("range: 18", "range: &a [*a]", "anchor"),
        (SITE_FILE, "", "empty"),
        (SITE_FILE[SITE_FILE.index("cameras:") :], "cameras: []", ":9: cameras: must have at least 1"),
        (SITE_FILE, "\0\0\0", "not valid YAML"),
    ],
    ids=lambda text: ascii(text[:24]),
)
def test_errors_name_the_place_and_the_cause(tmp_path, old, new, message):
    with pytest.raises(InputError, match=f"site.yaml.*{message}"):
        load_text(tmp_path, SITE_FILE.replace(old, new))


def test_a_target_weighs_one_unless_it_says_otherwise(tmp_path):
    site = load_text(tmp_path, SITE_FILE + "targets: [{position: [1, 2]}, {position: [3, 4], weight: 5}]\n")
    assert site.targets == (Target((1, 2), 1), Target((3, 4), 5))


def test_a_site_where_nothing_counts_is_rejected(tmp_path):
    with pytest.raises(InputError, match="all the ground has the weight 0"):
        load_text(tmp_path, SITE_FILE + "ground_weight: 0\n")


def test_a_message_does_not_repeat_what_may_hold_a_password(tmp_path):
    with pytest.raises(InputError, match=r"range: must be a number, not what is given$"):
        load_text(tmp_path, SITE_FILE.replace("range: 18", "range: onvif://admin:secret@camera"))


def with_direction(own, defaults="", version=3):
    head = f"version: {version}\narea: [[-50, -50], [50, -50], [50, 50], [-50, 50]]\ndefaults: {{{defaults}}}\n"
    return head + f"cameras:\n- {{id: a, position: [0, 0], fov: {{model: fixed}}, {own}}}"


@pytest.mark.parametrize(
    "text",
    [
        with_direction("bearing: 315"),
        with_direction("bearing: 315", version=1),
        with_direction("bearing: -45", defaults="heading: 10"),
        with_direction("", defaults="bearing: 315"),
        with_direction("heading: 135", defaults="bearing: 10"),
    ],
)
def test_a_bearing_of_315_looks_north_west(tmp_path, text):
    [[view]] = load_text(tmp_path, text).actions
    centre = view.shape.centroid
    assert centre.y > 5 and centre.x == pytest.approx(-centre.y, abs=0.01)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (with_direction("bearing: 1, heading: 2"), r":5: cameras\[0\].bearing: give heading or bearing, not both"),
        (with_direction("", defaults="bearing: 1, heading: 2"), ":3: defaults.bearing: give heading or bearing"),
        (with_direction("bearing: 1, pose_topic: odom"), "on a robot has no fixed bearing"),
        (with_direction("baering: 1"), "did you mean 'bearing'"),
    ],
)
def test_a_bearing_that_cannot_be_meant_is_rejected(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        load_text(tmp_path, text)
