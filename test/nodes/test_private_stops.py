"""Real processes and a test device beside a private zone, judged by where its motor really points."""

import json
import math
import signal
import time
from dataclasses import replace

import pytest
from geometry_msgs.msg import Point, PointStamped, PoseStamped
from std_srvs.srv import SetBool

from anaconda_ros.nodes.health import WORLD
from anaconda_ros.ptz import Position
from anaconda_ros.report import load_results
from anaconda_ros.site import Camera, Device, Disc
from anaconda_ros.srv import LookAt

from support.devices.onvif_device import FakeOnvif
from support.devices.vapix_device import FakeVapix
from support.fleet import QUICK, hold, pose, status
from support.mast import garden_site, metres_from_garden
from support.ros import Healths
from support.scenes import saved

pytestmark = pytest.mark.slow
LEFT, RIGHT = Point(x=6.0, y=10.4), Point(x=6.0, y=-10.4)  # seen only at -60° and at 60°
FAILS_ON_A = """
from anaconda_ros.policies import Steady

class Bad(Steady):
    def choose(self, round):
        assert "a" not in self.team.ids
        return super().choose(round)
"""


def start(ros, device, *flags, options="", **limits):
    wiring = Device(device.url + options, **{"dwell": 0.2, "moves_per_hour": 1000} | limits)
    return ros.run(saved(garden_site(device=wiring), ros.folder), "--hardware", *QUICK, *flags)


def look(ros, point):
    ros.until(lambda: ros.call(LookAt, "/look_at", point=PointStamped(point=point), seconds=600.0).success)


def send_across(ros, device):
    """Rest at -60°, and return once the camera is well into the garden on its way to 60°."""
    look(ros, LEFT)
    ros.until(lambda: abs(device.mechanism.position().pan + 60) < 1)
    device.mechanism.speed = 30
    look(ros, RIGHT)
    ros.until(lambda: device.mechanism.position().pan > -30)


def logged(folder):
    return [json.loads(line) for line in (folder / "o/event_log.jsonl").read_text().splitlines()]


@pytest.mark.parametrize("how", ["hold", signal.SIGINT, signal.SIGTERM])
def test_a_stop_in_mid_move_ends_on_an_allowed_view(ros, tmp_path, how):
    with FakeOnvif(speed=400) as device:
        run = start(ros, device, "--out", "o")
        send_across(ros, device)
        if how == "hold":
            ros.call(SetBool, "/a/hold", data=True)
            ros.until(lambda: not device.mechanism.is_moving)
        run.ask_to_end(signal.SIGINT if how == "hold" else how)
        assert run.wait() == 0, run.log
        assert device.mechanism.position().pan == pytest.approx(60, abs=1) and not device.mechanism.is_moving
    assert "no camera was seen to rest on a private zone" in run.log


def test_a_motor_that_cannot_be_turned_away_fails_the_run_and_is_named(ros, tmp_path):
    with FakeOnvif(speed=400) as device:
        run = start(ros, device, "--out", "o", stall_time=1)
        send_across(ros, device)
        device.mechanism.speed = 0
        device.mechanism.place(Position(0, -45))
        assert run.interrupt() == 1
    assert "camera a could not be turned away from a private zone" in run.log and "no camera was seen" not in run.log
    assert any("and still did when last heard" in note for note in load_results(tmp_path / "o").notes)


def test_orders_a_hand_and_a_fault_reach_status_the_log_and_the_results(ros, tmp_path):
    with FakeOnvif(speed=400) as device:
        run, health = start(ros, device, "--out", "o"), Healths(ros)
        look(ros, LEFT)
        ros.until(lambda: health["a"]["action"] == "1" and health["a"]["device"] == "resting")
        for held in (True, False):  # quicker than diagnostics are sent
            ros.call(SetBool, "/a/hold", data=held)
        device.mechanism.place(Position(0, -45))
        began = time.monotonic()
        ros.until(lambda: any(entry["kind"] == "private" for entry in logged(tmp_path)))  # while it still runs
        code, found = status(ros)
        assert code == 1 and "private zone, since someone else has turned it" in found["problems"][0]
        device.mechanism.place(Position(120, -45))
        ros.until(lambda: health["a"]["level"] == 1)
        seconds = time.monotonic() - began
        device.unplug()
        ros.until(lambda: any(entry["kind"] == "fault" for entry in logged(tmp_path)))
        assert run.interrupt() == 0, run.log

    result = load_results(tmp_path / "o")
    assert [{"version": 1, **entry._asdict()} for entry in result.event_log] == logged(tmp_path)
    kinds = [(entry.kind, entry.duration is not None) for entry in result.event_log]
    assert kinds[:4] == [("run", False), ("look", False), ("hold", False), ("hold", True)]
    assert {("manual", False), ("private", False), ("fault", False), ("run", True)} <= set(kinds)
    (duration,) = (entry.duration for entry in result.event_log if entry.kind == "private" and entry.duration)
    assert 0.5 < duration <= seconds + 1 and f"a showed a private zone for at least {duration:.1f} s" in result.notes
    assert "no camera was seen" not in run.log


def test_a_dry_run_says_where_the_real_camera_points(ros):
    with FakeOnvif() as device:
        device.mechanism.place(Position(0, -45))
        run = ros.run(saved(garden_site(device=Device(device.url)), ros.folder), "--dry-run", *QUICK)
        health = Healths(ros)
        ros.until(lambda: health["a"]["action"] not in ("", "-1"))
        assert health["a"]["private"] == "sees a private zone, and a dry run does not move it"
        assert (run.interrupt(), device.moves) == (0, [])


def test_a_run_that_ends_in_mid_move_does_not_vouch_for_the_end(ros):
    with FakeOnvif(speed=1) as device:
        device.mechanism.place(Position(-170, -45))
        run = start(ros, device, "--rounds", 40, "--json")
        assert run.wait() == 0, run.log
    assert "we could not check for the whole run whether a showed a private zone" in run.json()["notes"]


def test_a_robot_whose_policy_has_failed_still_keeps_off_the_garden(ros, tmp_path):
    (tmp_path / "bad.py").write_text(FAILS_ON_A)
    with FakeOnvif(speed=400) as device:
        device.mechanism.place(Position(90, -45))
        site = garden_site(device=Device(device.url), pose_topic="/pose")
        site = replace(site, cameras=(*site.cameras, Camera("b", (-15, 0), Disc(2, 1))))
        ros.run(saved(site, tmp_path), "--hardware", "--rate", 10, "--policy", "bad.py:Bad", "--processes", 1)
        health, publisher = Healths(ros), ros.node.create_publisher(PoseStamped, "/pose", 1)
        ros.until(lambda: "has failed" in health["a"]["message"])
        ros.repeat(lambda: publisher.publish(pose(0, yaw=90)), until=lambda: device.moves)
        ros.until(lambda: metres_from_garden(device.mechanism.position(), 90) > 0)


def test_a_pulse_that_a_kill_left_running_is_stopped(ros):
    with FakeVapix(speed=40, head={"pan_stops": None}) as device:
        device.mechanism.place(Position(-100, -45))
        arguments = {"options": "?mode=continuous", "moves_per_hour": 1}
        run = start(ros, device, "--only", "a", **arguments)
        (worker,) = ros.until(run.children)
        carry_out = device.mechanism.run

        def kill_and_run(*pulse):
            worker.kill()
            carry_out(*pulse)

        device.mechanism.run = kill_and_run
        assert run.wait() == 1 and device.mechanism.is_moving
        device.mechanism.run = carry_out
        start(ros, device, "--only", "a", **arguments)
        health = Healths(ros)
        ros.until(lambda: health["a"]["device"] == "resting" and not device.mechanism.is_moving)
        assert device.stops


def test_a_camera_that_turns_by_itself_is_reported_and_a_hold_stops_it(ros):
    with FakeOnvif(speed=30, head={"pan_stops": None}) as device:
        device.mechanism.place(Position(0, -45))
        device.mechanism.run(Position(1, 0, 0))
        start(ros, device)
        health = Healths(ros)
        ros.until(lambda: health["a"]["device"] == "manual" and health[WORLD]["cameras"] == "1")
        assert (device.stops, device.moves) == (0, [])
        hold(ros, "a")
        ros.until(lambda: not device.mechanism.is_moving and metres_from_garden(device.mechanism.position()) > 0)


def test_a_tour_on_a_turning_robot_keeps_off_the_garden_with_no_moves_left(ros):
    with FakeOnvif(speed=300) as device:
        publisher, began, samples = ros.node.create_publisher(PoseStamped, "/pose", 1), time.monotonic(), []

        def turn():
            yaw = math.remainder(30 * (time.monotonic() - began), 360)
            publisher.publish(pose(0, yaw=yaw))
            if device.moves and not device.mechanism.is_moving:
                samples.append(metres_from_garden(device.mechanism.position(), yaw) == 0)

        ros.node.create_timer(0.05, turn)
        site = garden_site(device=Device(device.url, moves_per_hour=1), pose_topic="/pose")
        run = ros.run(saved(site, ros.folder), "--hardware", "--policy", "tour", "--rate", 5)
        ros.until(lambda: run.log.count("to keep off a private zone") >= 2 and len(samples) > 250)
    assert sum(samples) < 0.05 * len(samples)  # a camera that stood still would show it in a fifth of them
