"""Links by request, between real nodes."""

import json
import os
import signal
from collections import Counter
from dataclasses import replace
from pathlib import Path

import pytest
from rclpy.qos import QoSProfile, ReliabilityPolicy

from anaconda_ros.msg import CameraAction, LinkMessage, Neighbors, Request
from anaconda_ros.nodes.bringup.isolation import isolation_for
from anaconda_ros.nodes.bringup.package_files import PROFILE_VARIABLES
from anaconda_ros.nodes.bringup.processes import plan_processes
from anaconda_ros.nodes.camera.discovery.cells import cell_topic, topics_around
from anaconda_ros.nodes.options import Bringup, Options
from anaconda_ros.site import paper_scene
from anaconda_ros.study import simulate

from support.fleet import after_rounds, alone, flood_until_counted, same_as_simulated, send_until_counted, status
from support.messages import BAD_FOOTPRINTS
from support.ros import Healths
from support.scenes import guarded, mixed, row, saved

REQUESTS = ["--links", "requests"]
LOSSY = QoSProfile(depth=500, reliability=ReliabilityPolicy.BEST_EFFORT)


def endpoints(ros):
    """Return all camera nodes' endpoints, except ROS's own. The id tells each from one made later in its place."""
    node = ros.node
    return {
        (topic, role, info.node_namespace, bytes(info.endpoint_gid))
        for topic, _ in node.get_topic_names_and_types()
        for role, ask in (
            ("writes", node.get_publishers_info_by_topic),
            ("reads", node.get_subscriptions_info_by_topic),
        )
        for info in ask(topic)
        if info.node_name == "camera" and topic not in ("/rosout", "/parameter_events")
    }


def request(name, answers=30):
    return LinkMessage(camera_id=name, request=[Request(answers=answers)])


@pytest.mark.parametrize("policy", ["anaconda", pytest.param("steady,relay=4,rehearse=10", marks=pytest.mark.slow)])
def test_lockstep_gives_the_aims_of_simulate(ros, tmp_path, policy):
    site = mixed(1)  # ranges differ, so some are asked by cameras that they cannot hear
    run = ros.run(saved(site, tmp_path), *REQUESTS, "--policy", policy, "--rounds", 70, "--processes", 3, "--json")
    assert run.wait() == 0, run.log
    same_as_simulated(run.json(), simulate(site, policy, rounds=70))


@pytest.mark.slow
def test_lockstep_may_mix_the_two_kinds(ros, tmp_path):
    site = mixed(1)
    entries = {f"/c{n}/camera": {"ros__parameters": {"links": "subscriptions"}} for n in range(0, 9, 2)}
    (tmp_path / "mixed.yaml").write_text(json.dumps(entries))
    run = ros.run(saved(site, tmp_path), *REQUESTS, "--params-file", "mixed.yaml", "--rounds", 30, "--json")
    assert run.wait() == 0, run.log
    same_as_simulated(run.json(), simulate(site, rounds=30))


@pytest.mark.slow
def test_a_large_lockstep_run_says_that_its_cameras_serve_no_parameters(ros):
    run = ros.run("--cameras", 101, *REQUESTS, "--rounds", 3, "--json")
    assert run.wait() == 0, run.log
    assert "their nodes serve no parameters" in run.log
    same_as_simulated(run.json(), simulate(paper_scene(0, 101), rounds=3))


def expected_endpoints(site, free_running):
    """Return the topic, role and namespace of every endpoint that cameras with links by request end up with."""
    expected = set()
    for i, camera in enumerate(site.cameras):
        linked = [other for j, other in enumerate(site.cameras) if j in site.candidates[i] or i in site.candidates[j]]
        writes = [f"{camera.id}/action", f"{camera.id}/neighbors", *(f"{other.id}/inbox" for other in linked)]
        reads = [f"{camera.id}/inbox"]
        if free_running:
            writes += [cell_topic(32, camera.position)]
            reads += ["holding", "looking", *topics_around(camera.position, camera.range)]
        expected |= {(f"/{topic}", "writes", f"/{camera.id}") for topic in writes}
        expected |= {(f"/{topic}", "reads", f"/{camera.id}") for topic in reads}
    return expected


@pytest.mark.parametrize("pacing", [[], pytest.param(["--rate", 10], marks=pytest.mark.slow)])
def test_endpoints_stay_while_neighbours_change(ros, pacing):
    ros.run("--cameras", 6, "--seed", 3, "--neighbors", 1, "--rounds", 10**6, *REQUESTS, *pacing)
    reports = ros.collect(Neighbors, "/cam_00/neighbors")
    expected = expected_endpoints(paper_scene(3, 6), free_running=bool(pacing))

    def once_all_are_discovered():
        found = endpoints(ros)
        return found if {end[:3] for end in found} == expected else None

    before = ros.until(once_all_are_discovered)
    reports.clear()
    ros.until(lambda: len(reports) > 30 and len({tuple(report.heard) for report in reports if report.heard}) > 1)
    assert endpoints(ros) == before


def test_only_the_picked_answer_and_a_settled_camera_seldom_asks(ros, tmp_path):
    options = ["--policy", "steady-nearest", "--neighbors", 1, "--rate", 10, "--only", "a,b,c"]
    ros.run(saved(row(0, 3, 10), tmp_path), *options, *REQUESTS)
    health = Healths(ros)
    to_a, to_c = (ros.collect(LinkMessage, f"/{name}/inbox", LOSSY) for name in "ac")
    ros.until(lambda: sum(bool(message.answer) for message in to_a) >= 50)
    assert {message.camera_id for message in to_a + to_c if message.answer} == {"b"}  # the nearest of both
    assert not any(message.request for message in to_c)
    assert 0 < sum(bool(message.request) for message in to_a) < 25
    ros.until(lambda: [health[name]["answering"] for name in "abc"] == ["b", "a,c", ""])
    ros.until(lambda: (health["a"]["links"], health["a"]["message"]) == ("requests", "ok"))


@pytest.mark.slow
def test_a_stranger_with_a_longer_range_is_answered_and_forgotten(ros, tmp_path):
    site = guarded()
    site = replace(site, cameras=(site.cameras[0], replace(site.cameras[1], range=0.1)))
    b, health = ros.run(*alone(site, 1, tmp_path), *REQUESTS), Healths(ros)
    a = ros.run(*alone(site, 0, tmp_path), *REQUESTS)
    ros.until(lambda: health["a"]["action"] == "1" and health["b"]["answering"] == "a")
    assert health["b"]["candidates"] == "" and not ros.listeners("/b/action")

    b.ask_to_end(signal.SIGKILL)
    ros.until(lambda: health["a"]["action"] == "0")
    ros.run(*alone(site, 1, tmp_path), *REQUESTS, "--namespace", "again", "--fleet", "/")
    ros.until(lambda: health["a"]["action"] == "1")

    assert a.interrupt() == 0
    ros.until(lambda: not [end for end in endpoints(ros) if end[:3] == ("/a/inbox", "writes", "/again/b")])
    ros.until(lambda: health["b"]["answering"] == "")


@pytest.mark.slow
def test_a_fleet_that_mixes_the_two_kinds_works_and_says_so(ros, tmp_path):
    site = guarded()
    ros.run(*alone(site, 0, tmp_path), *REQUESTS)
    b, health = ros.run(*alone(site, 1, tmp_path)), Healths(ros)
    reports = ros.collect(Neighbors, "/b/neighbors")
    ros.until(lambda: health["a"]["action"] == "1" and reports and reports[-1].heard == ["a"])
    ros.until(lambda: "no requests are taken by b" in health["a"]["message"])
    code, found = status(ros)
    assert code == 0 and [camera["links"] for camera in found["cameras"]] == ["requests", "subscriptions"]

    assert b.interrupt() == 0
    ros.run(*alone(site, 1, tmp_path), *REQUESTS)
    ros.until(lambda: health["b"].get("answering") == "a" and health["a"]["message"] == "ok")
    ros.until(lambda: not ros.listeners("/b/action"))


def test_requests_are_input(ros, tmp_path):
    site = row(0, 5, 900)
    options = ["--policy", "steady", "--rate", 5, "--timeout", 60, "--only", "a"]
    run, health = ros.run(saved(site, tmp_path), *options, *REQUESTS), Healths(ros)
    to_b, to_c = (ros.collect(LinkMessage, f"/{name}/inbox", LOSSY) for name in "bc")
    inbox = ros.node.create_publisher(LinkMessage, "/a/inbox", LOSSY)

    def counted(key, message):
        send_until_counted(ros, health, key, inbox, message)
        after_rounds(ros, health, "a", 1)  # so that this message's last copies do not count for the next

    counted("refused_requests", request("c"))  # it has an inbox, but is far away and has not asked
    counted("unasked_answers", LinkMessage(camera_id="c", answer=[CameraAction(camera_id="c")]))
    counted("malformed", request("b", answers=31))
    counted("malformed", request("../b"))
    counted("malformed", request("a"))
    counted("malformed", LinkMessage(camera_id="b", answer=[CameraAction(camera_id="b", footprint=BAD_FOOTPRINTS[0])]))
    assert not [message for message in to_b if message.answer]

    def answered_rounds():
        return [message.answer[0].round for message in to_b if message.answer]

    ros.repeat(lambda: [inbox.publish(request("b")) for _ in range(10)], lambda: len(set(answered_rounds())) > 2)
    flood_until_counted(ros, health, inbox, LinkMessage(camera_id="b"), burst=15)  # empty ones are quick to read
    assert max(Counter(answered_rounds()).values()) <= 3
    counted("requests", request("b"))  # the inbox opens again
    assert not to_c and not ros.node.count_publishers("/c/inbox")
    assert run.interrupt() == 0 and "Traceback" not in run.log


@pytest.mark.slow
def test_a_camera_that_keeps_refusing_requests_says_so(ros, tmp_path):
    ros.run(*alone(guarded(), 0, tmp_path), *REQUESTS)
    health = Healths(ros)
    inbox = ros.node.create_publisher(LinkMessage, "/a/inbox", LOSSY)
    ros.node.create_timer(0.1, lambda: inbox.publish(request("ghost")))
    ros.until(lambda: "requests in the name of ghost are refused: DDS shows no such" in health["a"]["message"])
    ros.node.create_timer(0.05, lambda: [inbox.publish(request("ghost")) for _ in range(10)])
    ros.until(lambda: "too many unknown cameras ask at once" in health["a"]["message"])
    assert not ros.node.count_publishers("/ghost/inbox")


def test_only_lockstep_that_is_all_by_request_has_few_heartbeats(domain, tmp_path):
    def profile(params_file="", **options):
        options = Options(cameras=2, **options)
        isolation = isolation_for(options, plan_processes(options, Bringup(params_file=params_file)), network=False)
        os.close(isolation.lock)
        return [Path(file).stem for name in PROFILE_VARIABLES if (file := isolation.environment[name])]

    (tmp_path / "p.yaml").write_text("/cam_00/camera: {ros__parameters: {links: subscriptions}}")
    assert profile(links="requests") == ["lockstep"]
    assert profile() == profile(links="requests", rate=2.0) == ["default"]
    assert profile(str(tmp_path / "p.yaml"), links="requests") == ["default"]


def test_an_unknown_kind_is_refused(cli):
    code, _, errors = cli("run", "--links", "request")
    assert code == 2 and "links: must be subscriptions or requests, not 'request'" in errors
