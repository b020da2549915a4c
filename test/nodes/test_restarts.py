"""What holds, looks and motor limits come to when processes restart, freeze or disagree."""

import json
import os
import shutil
import signal
from dataclasses import replace

import pytest
import shapely
from geometry_msgs.msg import Point, PointStamped, PoseStamped
from std_msgs.msg import String
from std_srvs.srv import SetBool

from anaconda_ros.nodes.health import WORLD
from anaconda_ros.report import load_results
from anaconda_ros.site import Device, Disc, Zone
from anaconda_ros.srv import LookAt

from support.devices.onvif_device import FakeOnvif
from support.fleet import QUICK, after_rounds, alone, command, finished, hold, pose, riding, status
from support.ros import Healths
from support.scenes import row, saved

pytestmark = pytest.mark.slow


class Fleet:
    """One process for each camera, and one for the world node."""

    def __init__(self, ros, site, *flags):
        self.ros, self.flags, self.runs = ros, flags, {}
        self.site, self.health = saved(site, ros.folder), Healths(ros)

    def start(self, *names):
        for name in names:
            which = ["--world-only"] if name == WORLD else ["--only", name, *self.flags]
            self.runs[name] = self.ros.run(self.site, *which, *QUICK)
        for name in names:
            self.ros.until(lambda name=name: name in self.health)

    def stop(self, name):
        assert self.runs[name].interrupt() == 0, self.runs[name].log
        self.ros.until(lambda: not any(node.startswith(self.name_of(name)) for node in self.nodes()))
        for _ in range(200):  # its last diagnostics may still be queued
            self.ros.executor.spin_once(timeout_sec=0)
        self.health.pop(name)

    def restart(self, name):
        self.stop(name)
        self.start(name)
        if name != WORLD:
            after_rounds(self.ros, self.health, name, 10)

    def name_of(self, name):
        return "//world" if name == WORLD else f"/{name}/camera"

    def nodes(self):
        return [f"{namespace}/{name}" for name, namespace in self.ros.node.get_node_names_and_namespaces()]

    def order(self, *arguments):
        run = command(self.ros, *arguments)
        return finished(self.ros, run), run.log


def test_a_device_keeps_its_limits_across_restarts_and_a_simulation_does_not_touch_them(ros, state_home):
    with FakeOnvif(speed=1000) as device:
        site = riding(row(0, fov=Disc(7, 4)), device=Device(device.url, dwell=600, moves_per_hour=1))
        fleet = Fleet(ros, site, "--hardware", "--policy", "anaconda")
        fleet.start("a")
        ros.until(lambda: device.moves)
        fleet.stop("a")
        (file,) = state_home.rglob("*.json")
        before = file.read_text()

        simulation = ros.run(fleet.site, "--simulated-devices", *QUICK)
        assert "a is held" in hold(ros, "a")
        assert simulation.interrupt() == 0
        assert (list(state_home.rglob("*.json")), file.read_text()) == ([file], before)

        device.mechanism.place(device.mechanism.position()._replace(tilt=-10))  # so that it has reason to move
        fleet.runs["a"] = ros.run(fleet.site, "--only", "a", "--hardware", *QUICK)
        ros.until(lambda: "has used up its 1 moves" in fleet.health["a"]["message"])
        assert len(device.moves) == 1 and "hold" not in fleet.health["a"]


def test_holds_outlast_restarts_of_the_camera_and_of_the_world_node(ros):
    fleet = Fleet(ros, row(0, 5))
    fleet.start(WORLD, "a", "b")
    ros.until(lambda: fleet.health[WORLD]["cameras"] == "2")
    assert fleet.order("hold", "--release") == (0, "a is released\nb is released\n")
    hold(ros, "a")
    fleet.restart("a")  # it gets the release of all again, which is older than its own hold
    assert (fleet.health["a"]["message"], "a: held by an operator" in fleet.runs["a"].log) == (
        "held by an operator",
        True,
    )

    ros.call(SetBool, "/hold", data=False)  # the same order anew, through the world node alone
    ros.until(lambda: "hold" not in fleet.health["a"])

    assert fleet.order("hold") == (0, "a is held\nb is held\n")
    fleet.restart(WORLD)
    fleet.restart("b")
    assert fleet.health["b"]["hold"]

    fleet.stop("a")
    ros.until(lambda: fleet.health[WORLD]["silent"] == "a")
    code, log = fleet.order("hold", "--release")
    assert code == 1 and "b is released" in log and "no answer from a;" in log
    fleet.start("a")  # the world node passes on the release that it missed
    ros.until(lambda: fleet.health["a"]["level"] == 0)


def test_hold_says_that_the_world_node_has_not_taken_the_order(ros):
    fleet = Fleet(ros, row(0))
    fleet.start("a")
    code, log = fleet.order("hold")
    assert code == 0 and "a is held" in log and "no world node was found" in log
    fleet.start(WORLD)
    ros.until(lambda: fleet.health["a"]["sees_world"] == "True")
    (world,) = fleet.runs[WORLD].children()
    world.suspend()
    code, log = fleet.order("hold")
    world.resume()
    assert code == 1 and "a is held" in log and "no answer from the world node" in log


def order_a_look(ros, x, y):
    request = {"point": PointStamped(point=Point(x=x, y=y)), "seconds": 600.0}
    request["point"].header.frame_id = "/map"
    return ros.until(lambda: ros.call(LookAt, "/look_at", **request).camera_id)


def test_a_look_is_resumed_from_the_state_file_or_else_from_the_world_node(ros, state_home):
    fleet = Fleet(ros, row(0, fov=Disc(7, 4)))
    fleet.start(WORLD, "a")
    order_a_look(ros, -10.0, 0.0)
    ros.until(lambda: fleet.health["a"]["action"] == "2")
    fleet.stop("a")
    shutil.rmtree(state_home)
    fleet.start("a")
    ros.until(lambda: "look" in fleet.health["a"])
    fleet.stop(WORLD)
    fleet.restart("a")
    assert (fleet.health["a"]["action"], fleet.health["a"]["looking_at"]) == ("2", "-10,0")


def test_a_look_that_went_to_another_camera_is_not_resumed_for_long(ros):
    fleet = Fleet(ros, row(0, 3, fov=Disc(7, 4)))
    fleet.start(WORLD, "a", "b")
    ros.until(lambda: fleet.health[WORLD]["cameras"] == "2")
    assert order_a_look(ros, -8.0, 0.0) == "a"
    ros.until(lambda: "look" in fleet.health["a"])
    fleet.stop("a")
    ros.until(lambda: "look" in fleet.health["b"])
    fleet.start("a")
    ros.until(lambda: "its look order has ended" in fleet.runs["a"].log)
    assert "look" in fleet.health["b"]


def test_a_damaged_or_unwritable_state_file_does_not_stop_the_camera(ros, state_home):
    fleet = Fleet(ros, row(0))
    fleet.start("a")
    hold(ros, "a")
    (file,) = state_home.rglob("*.json")
    file.write_text("{")
    fleet.restart("a")
    assert "damaged, and not JSON" in fleet.health["a"]["message"] and fleet.health["a"]["level"] == 1
    shutil.rmtree(state_home)
    state_home.write_text("")
    assert "a is held, but cannot save that for a restart" in hold(ros, "a")
    ros.until(lambda: "cannot be written" in fleet.health["a"]["message"])


def test_hosts_that_disagree_are_named_with_what_differs(ros, tmp_path):
    garden = Zone(shapely.box(0, 40, 1, 41), 0, private=True)
    site = replace(row(0, 5, 10), zones=(garden,))
    ros.run(*alone(replace(site, zones=()), 0, tmp_path))
    ros.run(*alone(replace(site, cameras=(replace(site.cameras[1], position=(5, 15)),)), 0, tmp_path), "--rate", 5)
    ros.run(saved(site, tmp_path), "--only", "c", *QUICK)
    health = Healths(ros)
    ros.until(lambda: health["a"] and health["b"] and "b gives a position 15.0 m from" in health["c"]["message"])
    zones, rate = "private zones (0 instead of 1)", "rate (5 Hz instead of 10 Hz)"
    position = "position (5.0, 15.0 instead of 5.0, 0.0)"

    def disagreements(lines):
        return sorted((line[0], line.partition("about the ")[2]) for line in lines if "disagrees" in line)

    for arguments, of_b in (([], [rate]), (["site.yaml"], [position, rate])):
        code, found = status(ros, *arguments)
        assert (code, disagreements(found["problems"])) == (1, [("a", zones), *(("b", what) for what in of_b)])

    world = ros.run("site.yaml", "--world-only", *QUICK, "--out", "o")
    ros.until(lambda: health[WORLD]["message"].count("disagrees") == 2 and health[WORLD]["cameras"] == "3")
    assert [camera["state"] for camera in status(ros)[1]["cameras"][:2]] == ["error", "warning"]
    assert world.interrupt() == 0
    expected = [("a", zones), ("b", f"{rate}, {position}")]
    assert (
        disagreements(load_results(tmp_path / "o").notes)
        == disagreements(health[WORLD]["message"].split("; "))
        == expected
    )


def test_the_report_is_written_although_the_temporary_folder_has_failed(ros, tmp_path, monkeypatch):
    (tmp_path / "tmp").mkdir()
    monkeypatch.setenv("TMPDIR", str(tmp_path / "tmp"))
    run, health = ros.run(saved(row(0), tmp_path), *QUICK, "--out", "o", "--json"), Healths(ros)
    ros.until(lambda: health[WORLD]["cameras"] == "1")
    for folder in (tmp_path / "tmp").iterdir():  # no file can then take this name, as if the disk were full
        (folder / "results.json").mkdir()
    os.kill(run.process.pid, signal.SIGINT)
    assert run.wait() == 0, run.log
    assert run.json() == json.loads((tmp_path / "o/results.json").read_text()) and run.json()["coverage"]
    assert (tmp_path / "o/report.html").exists()


def test_a_wrong_type_is_named_and_a_robot_that_is_still_starting_is_no_error(ros, tmp_path):
    ros.node.create_publisher(String, "/a/detections", 1)
    site = riding(row(0), pose_topic="/pose")
    run = ros.run(saved(site, tmp_path), "--only", "a", "--policy", "follow", "--rate", 10, "--timeout", 600)
    health = Healths(ros)
    ros.until(lambda: "cannot read the std_msgs/msg/String on /a/detections" in health["a"]["message"])
    assert "still starting: no pose on /pose" in health["a"]["message"] and health["a"]["level"] == 1
    publisher = ros.node.create_publisher(PoseStamped, "/pose", 1)
    ros.repeat(lambda: publisher.publish(pose(0)), until=lambda: "no pose" not in health["a"]["message"])
    ros.until(lambda: "stale pose" in health["a"]["message"] and health["a"]["level"] == 2)
    assert "no pose" not in run.log
