"""Cameras that know only themselves."""

import math
import signal
import sys
from dataclasses import replace

import numpy as np
import pytest
from geometry_msgs.msg import PoseStamped, PoseWithCovarianceStamped
from nav_msgs.msg import Odometry
from rcl_interfaces.srv import SetParameters
from rclpy.parameter import Parameter
from rosgraph_msgs.msg import Clock

from anaconda_ros.msg import Announcement, CameraAction, Coverage, Neighbors
from anaconda_ros.nodes.bringup.package_files import dds_profile, package_file
from anaconda_ros.nodes.camera.discovery.cells import SIZES, cell_topic, topics_around
from anaconda_ros.nodes.messages.footprints import from_message
from anaconda_ros.nodes.messages.qos import LATCHED
from anaconda_ros.report import load_results
from anaconda_ros.site import Ptz

from support import lan
from support.messages import BAD_FOOTPRINTS
from support.ros import Healths, launch, needs_launch
from support.scenes import ROOT, guarded, row, saved

needs_lan = pytest.mark.skipif(bool(lan.unavailable()), reason=str(lan.unavailable()))
QUICK = ["--policy", "steady", "--rate", 10, "--timeout", 2]


def alone(site, n, folder):
    """The arguments that start one camera from a file that holds nobody else."""
    name = site.cameras[n].id
    return [saved(replace(site, cameras=site.cameras[n : n + 1]), folder, f"{name}.yaml"), "--only", name, *QUICK]


def command(ros, *arguments):
    return ros.start(sys.executable, "-m", "anaconda_ros", *arguments)


def test_announcements_reach_all_in_range_through_a_few_cells():
    random = np.random.default_rng(0)
    for reach in 10 ** random.uniform(-1, 4, 500):
        here, angle = random.uniform(-5000, 5000, 2), random.uniform(0, math.tau)
        there = here + reach * random.random() ** 0.2 * np.array([math.cos(angle), math.sin(angle)])
        topics = topics_around(tuple(here), reach)
        assert len(topics & {cell_topic(size, tuple(there)) for size in SIZES}) == 1
        assert len(topics) <= (16 if reach < 6000 else 36)
    assert topics_around((-5, 40), 6) == {"announcements/s32_xm1_y1", "announcements/s32_x0_y1"}


@pytest.mark.slow
def test_strangers_meet_and_one_is_dropped_and_taken_back(ros, tmp_path):
    site = guarded(range=100)  # a range that needs the coarser grid
    ros.run(*alone(site, 0, tmp_path))
    (tmp_path / "map.yaml").write_text("{version: 1, area: [[-10, -30], [30, -30], [30, 30], [-10, 30]], cameras: []}")
    world = ros.run("map.yaml", "--world-only", "--rate", 5, "--out", "o")
    health, scores = Healths(ros), ros.collect(Coverage, "/coverage")
    ros.until(lambda: health["a"]["action"] == "0")
    for _ in range(2):
        b = ros.run(*alone(site, 1, tmp_path))
        ros.until(lambda: health["a"]["action"] == "1" and scores and scores[-1].cameras == 2)
        assert (health["a"]["candidates"], health["a"]["neighbors"]) == ("b", "b")
        ros.until(lambda: health["b"]["level"] == 0)
        b.ask_to_end(signal.SIGKILL)
        ros.until(lambda: not ros.listeners("/b/action") and health["a"]["action"] == "0", 15)
        assert health["a"]["candidates"] == ""
        ros.until(lambda: scores[-1].cameras == 1)
    assert world.interrupt() == 0, world.log
    assert load_results(tmp_path / "o/results.json").aims == {"a": 0}


@pytest.mark.slow
def test_status_names_twins_and_the_missing_and_alpha_can_change(ros, tmp_path):
    site = row(0, 5, 10, 900)
    ros.run(saved(site, tmp_path), "--only", "a,b,c", *QUICK)
    ros.run(*alone(replace(site, cameras=(replace(site.cameras[3], id="c"),)), 0, tmp_path))
    health, reports = Healths(ros), ros.collect(Neighbors, "/a/neighbors")
    ros.until(lambda: "duplicate id" in health["c"]["message"] and reports and len(reports[-1].listening) == 2)

    def set_alpha(value):
        parameters = [Parameter("neighbors", value=value).to_parameter_msg()]
        return ros.call(SetParameters, "/a/camera/set_parameters", parameters=parameters).results[0].successful

    assert not set_alpha(-1) and set_alpha(1)
    ros.until(lambda: len(reports[-1].listening) == 1)
    held = command(ros, "hold", "b")
    assert (held.wait(), held.log.splitlines()[-1]) == (0, "b is held")
    table, as_json = command(ros, "status", "site.yaml"), command(ros, "status", "site.yaml", "--json")
    assert (table.wait(), as_json.wait()) == (1, 1)
    for problem in ("b: held by an operator", "c: duplicate id", "d: silent"):
        assert problem in table.log and any(line.startswith(problem) for line in as_json.json()["problems"])
    assert (as_json.json()["cameras"][0]["state"], as_json.json()["cameras"][0]["bandwidth"]) == ("ok", "1")


@pytest.mark.slow
def test_bad_messages_and_floods_are_counted_and_survived(ros, tmp_path):
    site = row(5, 10)
    run = ros.run(saved(site, tmp_path), "--only", "a", "--policy", "steady", "--rate", 10, "--timeout", 60)
    health = Healths(ros)
    actions = ros.node.create_publisher(CameraAction, "/b/action", LATCHED)
    cell = ros.node.create_publisher(Announcement, cell_topic(32, (5, 0)), 10)
    ros.until(lambda: actions.get_subscription_count() and cell.get_subscription_count() > 0)

    def counted(key, publisher, message, copies=1):
        before = int(health["a"][key] or 0)

        def done():
            for _ in range(copies):
                publisher.publish(message)
            return int(health["a"][key] or 0) > before

        ros.until(done)

    counted("malformed", actions, CameraAction(camera_id="b", footprint=BAD_FOOTPRINTS[2]))
    counted("floods", actions, CameraAction(camera_id="b"), 50)
    cell.publish(Announcement(camera_id="../x"))
    cell.publish(Announcement(camera_id="x", position=[math.nan, 0.0]))
    names = iter(range(10**9))
    ros.until(
        lambda: cell.publish(Announcement(camera_id=f"n{next(names)}")) or "more than 256" in health["a"]["message"]
    )
    candidates, round = health["a"]["candidates"].split(","), int(health["a"]["round"])
    assert len(candidates) <= 256 and not {"x", "../x"} & set(candidates)
    ros.until(lambda: int(health["a"]["round"]) > round + 10)
    assert run.interrupt() == 0 and "Traceback" not in run.log


@pytest.mark.parametrize(
    "kind", [Odometry, *(pytest.param(k, marks=pytest.mark.slow) for k in (PoseStamped, PoseWithCovarianceStamped))]
)
def test_a_camera_follows_its_robot_and_stops_claiming_when_lost(ros, tmp_path, kind):
    site = row(0, 100, fov=Ptz(pan_steps=1, tilt_steps=1))
    site = replace(site, cameras=(replace(site.cameras[0], pose_topic="pose", pose_timeout=1.0), site.cameras[1]))
    ros.run(saved(site, tmp_path), "--only", "a,b", *QUICK)
    health, actions, message = Healths(ros), ros.collect(CameraAction, "/a/action"), kind()
    ros.until(lambda: "no pose on /a/pose" in health["a"]["message"] and actions)
    assert not actions[-1].footprint.sizes

    pose, publisher = getattr(message.pose, "pose", message.pose), ros.node.create_publisher(kind, "/a/pose", 1)
    message.header.frame_id, pose.position.x, pose.orientation.z, pose.orientation.w = "map", 95.0, 0.5**0.5, 0.5**0.5
    timer = ros.node.create_timer(0.05, lambda: publisher.publish(message))
    ros.until(
        lambda: health["b"]["candidates"] == "a" and health["a"]["neighbors"] == "b" and actions[-1].footprint.sizes
    )
    centre = from_message(actions[-1].footprint).shape.centroid
    assert centre.x == pytest.approx(95, abs=0.01) and centre.y > 5  # the robot faces north

    if kind is Odometry:
        message.header.frame_id = "odom"
        ros.until(lambda: "wrong frame" in health["a"]["message"] and not actions[-1].footprint.sizes)
        message.header.frame_id = "map"
        ros.until(lambda: actions[-1].footprint.sizes)
        timer.cancel()
        ros.until(lambda: "stale pose" in health["a"]["message"] and not actions[-1].footprint.sizes)


def test_rounds_follow_simulated_time(ros, tmp_path):
    ros.run(*alone(row(0), 0, tmp_path), "--use-sim-time")
    health, actions = Healths(ros), ros.collect(CameraAction, "/a/action")
    ros.until(lambda: "no time has come" in health["a"]["message"])
    assert not actions
    clock = ros.node.create_publisher(Clock, "/clock", 1)
    ros.until(clock.get_subscription_count)
    for tenths in range(1, 9):
        message = Clock()
        message.clock.nanosec = tenths * 10**8 + 10**7
        ros.until(lambda message=message, tenths=tenths: clock.publish(message) or len(actions) >= tenths)
    ros.until(lambda: health["a"]["round"] == "7")
    assert [action.round for action in actions] == list(range(8))


@needs_lan
@pytest.mark.slow
def test_two_hosts_ride_out_loss_and_a_partition(tmp_path):
    site = guarded()
    with lan.Lan(2, tmp_path, loss=0.1, delay=0.02) as net:
        for n in range(2):
            net.run(n, *alone(site, n, tmp_path))
        heard = net.probe(0)
        for side, action, candidates in ((0, "1", "b"), (1, "0", ""), (0, "1", "b")):
            net.hosts[1].side = side
            net.until(
                lambda wanted=(action, candidates): (
                    tuple(map(heard().get("a", {}).get, ("action", "candidates"))) == wanted
                )
            )


@needs_lan
@pytest.mark.slow
def test_static_peers_need_no_multicast(tmp_path):
    with lan.Lan(2, tmp_path, multicast=False) as net:
        ((variable, file),) = ((key, value) for key, value in dds_profile("static_peers").items() if value)
        with open(file) as shipped:
            (tmp_path / "peers.xml").write_text(shipped.read().replace("192.0.2.", "10.77.0."))
        settings = {variable: tmp_path / "peers.xml", "ROS_AUTOMATIC_DISCOVERY_RANGE": "SYSTEM_DEFAULT"}
        runs = [net.run(n, *alone(guarded(), n, tmp_path), **settings) for n in range(2)]
        heard = net.probe(0, **settings)
        net.until(lambda: heard().get("a", {}).get("action") == "1" and "b" in heard())
        assert "XMLPARSER" not in runs[0].log


@needs_lan
@pytest.mark.parametrize("profile", ["default", "one_host"])
def test_a_simulation_sends_nothing_to_the_network(tmp_path, profile):
    with lan.Lan(1, tmp_path) as net:
        # The second is what a simulation of many processes uses.
        settings = {key: value for key, value in dds_profile(profile).items() if value}
        flags = ["--network"] if profile == "one_host" else []
        settings["ROS_AUTOMATIC_DISCOVERY_RANGE"] = "SYSTEM_DEFAULT" if flags else "SUBNET"
        run = net.run(
            0, "--cameras", 3, "--rounds", 5, "--namespace", f"n{net.hosts[0].keeper.pid}", *flags, **settings
        )
        assert run.wait() == 0, run.log
        assert "XMLPARSER" not in run.log
        assert net.hosts[0].sent_ipv4 == 0


@pytest.mark.slow
def test_the_patrol_example_moves_its_robots(ros):
    ros.start(sys.executable, ROOT / "examples/patrol/robots.py")
    ros.run(package_file("examples/patrol/site.yaml"), "--policy", "steady", "--rate", 5)
    reports = ros.collect(Neighbors, "/robot_0/neighbors")
    ros.until(lambda: len({tuple(report.position) for report in reports if report.heard}) > 8)


@needs_launch
def test_robot_and_world_launch_files_find_each_other(ros, tmp_path):
    site = saved(guarded(), tmp_path)
    runs = [launch(ros, "robot", f"site:={site}", f"id:={name}") for name in "ab"]
    runs.append(launch(ros, "world", f"site:={site}", "rviz:=false"))
    scores, actions = ros.collect(Coverage, "/coverage"), ros.collect(CameraAction, "/a/action")
    ros.until(lambda: scores and scores[-1].cameras == 2 and actions and actions[-1].action == 1)
    assert [run.interrupt() for run in runs] == [0, 0, 0]
    assert not any("ERROR" in run.log for run in runs)


@needs_launch
def test_the_patrol_launch_file_runs_to_its_end(ros):
    run, health = launch(ros, "patrol", "rounds:=30"), Healths(ros)
    ros.until(lambda: health["robot_1"]["level"] == 0 and health["robot_1"]["neighbors"])
    assert run.wait() == 0, run.log
