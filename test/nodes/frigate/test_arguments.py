"""What `anaconda-ros frigate` makes of its arguments, before it connects to anything."""

import sys
from dataclasses import replace

import pytest

from anaconda_ros.errors import InputError
from anaconda_ros.nodes.frigate.broker import read_broker
from anaconda_ros.nodes.frigate.sources import choose_sources
from anaconda_ros.site import Camera, Device, save_site

from support.frigate import DOOR, MAST, yard

DISC = Camera("disc", (5.0, 5.0))
ROVER = replace(MAST, id="rover", pose_topic="/rover/pose")


@pytest.fixture
def frigate(cli, tmp_path, monkeypatch):
    """With no paho, so that even arguments that are wrongly accepted connect to nothing."""
    monkeypatch.setitem(sys.modules, "paho.mqtt", None)
    save_site(yard(DOOR, MAST, DISC, ROVER), tmp_path / "site.yaml")
    return lambda *arguments: cli("frigate", tmp_path / "site.yaml", "--broker", "mqtt://127.0.0.1", *arguments)


def test_a_missing_paho_is_named(frigate):
    code, _, errors = frigate()
    assert code == 1 and "python3-paho-mqtt" in errors and errors.count("\n") == 1


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ("--broker mqtt://me:hunter2@127.0.0.1", "take the password out"),
        ("--broker mqtt://me:hunter2/#@127.0.0.1", "take the password out"),
        ("--broker mqtt://127.0.0.1?password=hunter2", "take the password out"),
        ("--broker mqtt://me:hunter2", "must be mqtt://"),
        ("--broker me:hunter2@127.0.0.1", "must be mqtt://"),
        ("--broker http://127.0.0.1", "must be mqtt://"),
        ("--broker mqtt://127.0.0.1/frigate", "must be mqtt://"),
        ("--broker mqtt://a..b", "must be mqtt://"),
        ("--password=hunter2", "--password"),
        ("--password hunter2", "--password"),
        ("--password-env HOME", "needs --username"),
        ("--username me --password-env NOT_SET_ANYWHERE", "is not set"),
        ("--ca-file ca.pem", "only a broker at mqtts://"),
        ("--broker mqtts://127.0.0.1 --ca-file absent.pem", "No such file"),
        ("--camera front", "must be NAME=ID"),
        ("--camera front=nobody", "no camera 'nobody'"),
        ("--camera a=door --camera a=mast", "only once"),
        ("--camera a=disc", "has no lens"),
        ("--camera a=rover", "a robot's camera"),
        ("--detect-size 0x720", "must be like"),
        ("--detect-size shed=640x360", "'shed'"),
        ("--prefix a/#", "no + or #"),
        ("--labels ,", "at least one"),
        ("--fleet a-b", "not a ROS name"),
        ("--frame /", "a frame's name"),
        ("--rate nan", "must be a number"),
    ],
)
def test_bad_arguments_get_one_line_with_no_password(frigate, arguments, complaint):
    code, _, errors = frigate(*arguments.split())
    assert code == 2 and complaint in errors and errors.count("\n") == 1 and "hunter2" not in errors


def test_a_broker_has_a_usual_port_and_does_not_show_its_password(monkeypatch):
    monkeypatch.setenv("ANACONDA_ROS_PASSWORD", "hunter2")
    anonymous, known = read_broker("mqtt://[::1]"), read_broker("mqtts://me@localhost/")
    assert (str(anonymous), anonymous.password) == ("mqtt://[::1]:1883", "")
    assert (str(known), known.username, known.password) == ("mqtts://localhost:8883", "me", "hunter2")
    assert "hunter2" not in repr(known)


def test_names_and_sizes_are_given_for_all_or_for_each():
    site = yard(DOOR, MAST, DISC, ROVER)
    sources, notes = choose_sources(site, ["front-door=door"], ["front-door=640x480", "640x360"])
    found = [(source.name, source.camera.id, source.size, source.is_fixed) for source in sources]
    assert found == [("front-door", "door", (640, 480), True), ("mast", "mast", (640, 360), False)]
    assert [note.partition(":")[0] for note in notes] == ["left out disc", "left out rover", "front-door"]


def test_a_name_that_is_given_away_is_no_longer_its_namesakes():
    (source,), notes = choose_sources(yard(), ["mast=door"], [])
    assert source.camera.id == "door" and "left out mast" in notes[0] and "1280x720" in notes[1]


def test_a_device_is_never_taken_for_fixed():
    (source,), _ = choose_sources(yard(replace(DOOR, device=Device(url="onvif://127.0.0.1"))), [], [])
    assert not source.is_fixed


def test_a_site_with_nothing_to_bridge_is_refused():
    with pytest.raises(InputError, match=r"no camera .* has no lens"):
        choose_sources(yard(DISC), [], [])
