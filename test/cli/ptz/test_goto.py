import os
import signal

import pytest

from anaconda_ros.ptz import Capabilities, Position
from anaconda_ros.ptz.motion import attempt
from anaconda_ros.ptz.simulated import SimulatedDriver

from support.devices.visca_device import FakeVisca

pytestmark = pytest.mark.usefixtures("simulated_time")


@pytest.fixture
def fake():
    with FakeVisca(speed=10_000) as device:
        yield device


def test_goto_waits_and_keeps_the_zoom(cli, fake):
    fake.mechanism.place(Position(0, 0, 0.5))
    assert cli("ptz", "goto", fake.url, "--pan", -30, "--tilt", 10, "--json")[1] == {
        "pan": -30,
        "tilt": 10,
        "zoom": 0.5,
    }
    assert fake.mechanism.position() == (-30, 10, 0.5) and not fake.zooms and not fake.stops
    assert cli("ptz", "goto", fake.url, "--preset", "1")[:2] == (0, "pan 45.0°, tilt 10.0°, zoom 0.50\n")


def test_goto_zooms(cli):
    code, out, _ = cli("ptz", "goto", "sim://?speed=1000", "--pan", 5, "--tilt", 0, "--zoom", 0.05, "--json")
    assert code == 0 and out == pytest.approx({"pan": 5, "tilt": 0, "zoom": 0.05}, abs=0.02)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--pan 171 --tilt 0", "-170° to 170°"),
        ("--pan 0 --tilt -31", "-30° to 90°"),
        ("--pan nan --tilt 0", "must be a number"),
        ("--pan 0 --tilt 0 --zoom 0.5", "has no zoom"),
        ("--pan 0", "both"),
        ("--preset 1 --zoom 0", "cannot go with"),
        ("--preset gate", "no preset"),
        ("--preset 1 --password-env ANACONDA_ROS_UNSET", "not set"),
    ],
)
def test_goto_refuses_before_moving(cli, fake, arguments, cause):
    code, out, err = cli("ptz", "goto", f"{fake.url}&zoom_max=0", *arguments.split())
    assert (code, out, err.count("\n")) == (2, "", 1) and cause in err and not fake.moves


def test_a_device_with_only_presets_takes_no_angles(cli, monkeypatch):
    monkeypatch.setattr(SimulatedDriver, "connect", lambda _: Capabilities("", (0, 9), (0, 9), absolute=False))
    code, _, err = cli("ptz", "goto", "sim://", "--pan", 1, "--tilt", 1)
    assert code == 2 and "--preset" in err


def test_goto_says_when_it_cannot_check(cli, fake):
    fake.faults.no_position = True
    assert cli("ptz", "goto", fake.url, "--pan", 9, "--tilt", 0)[0] == 2
    code, _, err = cli("ptz", "goto", fake.url, "--pan", 9, "--tilt", 0, "--zoom", 0)
    assert code == 0 and "cannot tell whether" in err and len(fake.moves) == 1


@pytest.mark.parametrize(
    ("wait", "cause"), [(0, "did not arrive"), (60, "absolute: accepted, but the position did not change; relative: ")]
)
def test_a_device_that_does_not_arrive_is_stopped(cli, fake, wait, cause):
    fake.faults.stuck = True
    code, out, err = cli("ptz", "goto", fake.url, "--pan", 90, "--tilt", 0, "--wait", wait, "--json")
    assert (code, out) == (1, "") and fake.stops and cause in err


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_a_signal_stops_the_motion(cli, monkeypatch, request, number):
    before = signal.signal(number, signal.default_int_handler if number == signal.SIGINT else signal.SIG_DFL)
    request.addfinalizer(lambda: signal.signal(number, before))  # a background job starts with some ignored
    monkeypatch.setattr(attempt, "change", lambda *_: os.kill(os.getpid(), number) or 90)
    with FakeVisca(speed=1) as fake:
        assert cli("ptz", "goto", fake.url, "--pan", 90, "--tilt", 0)[0] == 130
        assert fake.stops == 1 and fake.mechanism.position() == fake.mechanism.position()


def test_a_device_lost_during_a_move(cli, fake, monkeypatch):
    monkeypatch.setattr(attempt, "change", lambda *_: fake.unplug() or 90)
    code, _, err = cli("ptz", "goto", fake.url, "--pan", 90, "--tilt", 0)
    assert (code, err.count("\n")) == (1, 1) and "may still be moving" in err
