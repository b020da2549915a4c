"""Cameras that know only themselves."""

import math
import signal
from dataclasses import replace

import pytest
from rcl_interfaces.srv import SetParameters
from rclpy.parameter import Parameter

from anaconda_ros.msg import Announcement, CameraAction, Coverage, Neighbors
from anaconda_ros.nodes.camera.discovery.cells import cell_topic
from anaconda_ros.nodes.messages.qos import LATCHED
from anaconda_ros.report import load_results

from support.fleet import QUICK, alone, command, flood_until_counted, hold, send_until_counted
from support.messages import BAD_FOOTPRINTS
from support.ros import Healths
from support.scenes import guarded, row, saved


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
        ros.until(lambda: (health["a"]["candidates"], health["a"]["neighbors"]) == ("b", "b"))
        ros.until(lambda: health["b"]["level"] == 0)
        b.ask_to_end(signal.SIGKILL)
        ros.until(lambda: not ros.listeners("/b/action") and health["a"]["action"] == "0", 15)
        ros.until(lambda: health["a"]["candidates"] == "", 5)  # diagnostics come only once a second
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
    assert hold(ros, "b").splitlines()[-1] == "b is held"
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
    ros.until(actions.get_subscription_count)

    send_until_counted(ros, health, "malformed", actions, CameraAction(camera_id="b", footprint=BAD_FOOTPRINTS[2]))
    flood_until_counted(ros, health, actions, CameraAction(camera_id="b"))
    ros.until(cell.get_subscription_count)
    cell.publish(Announcement(camera_id="../x"))
    cell.publish(Announcement(camera_id="x", position=[math.nan, 0.0]))
    names = iter(range(10**9))
    ros.repeat(
        lambda: [cell.publish(Announcement(camera_id=f"n{next(names)}")) for _ in range(10)],
        until=lambda: "more than 256" in health["a"]["message"],
    )
    candidates, round = health["a"]["candidates"].split(","), int(health["a"]["round"])
    assert len(candidates) <= 256 and not {"x", "../x"} & set(candidates)
    ros.until(lambda: int(health["a"]["round"]) > round + 10)
    assert run.interrupt() == 0 and "Traceback" not in run.log
