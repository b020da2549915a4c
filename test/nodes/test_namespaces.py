"""A namespace for each robot."""

import os
import time

import pytest

from anaconda_ros.msg import Coverage
from anaconda_ros.nodes.bringup.isolation import isolation_for
from anaconda_ros.nodes.bringup.processes import plan_processes
from anaconda_ros.nodes.options import Bringup, Options

from support.fleet import QUICK, after_rounds, alone, command, finished, hold, status
from support.ros import Healths
from support.scenes import row, saved


@pytest.mark.slow
def test_robots_in_their_own_namespaces_meet_in_one_fleet(ros, tmp_path):
    site = row(0, 3)
    for n in range(2):
        ros.run(*alone(site, n, tmp_path), "--namespace", f"/robot_{n}", "--fleet", "/fleet")
    ros.run(saved(site, tmp_path), "--world-only", "--rate", 5, "--namespace", "desk", "--fleet", "fleet")
    health, scores = Healths(ros, "/diagnostics"), ros.collect(Coverage, "/fleet/coverage")
    ros.until(lambda: (health["a"]["neighbors"], health["b"]["neighbors"]) == ("b", "a"))
    ros.until(lambda: scores and scores[-1].cameras == 2 and health["a"]["level"] == health["b"]["level"] == 0)
    assert (health["a"]["namespace"], health["a"]["fleet"]) == ("/robot_0", "/fleet")
    ours = [topic for topic, (kind, *_) in ros.node.get_topic_names_and_types() if kind.startswith("anaconda_ros")]
    assert ours and all(topic.startswith("/fleet/") for topic in ours)

    searches = ["--fleet", "/fleet"], ["--namespace", "/robot_1"], []
    runs = [command(ros, "status", "--json", *flags) for flags in searches]
    assert [finished(ros, run) for run in runs] == [0, 0, 1]
    assert [[camera["id"] for camera in run.json()["cameras"]] for run in runs] == [["a", "b"], ["b"], []]
    assert runs[-1].json()["problems"][-1] == "cameras run in another fleet: try --fleet /fleet"

    hold(ros, "--fleet", "/fleet", "a")
    ros.until(lambda: "held" in health["a"]["message"])


@pytest.mark.slow
def test_status_listens_twice_as_long_before_it_says_that_there_is_no_camera(ros):
    started = time.monotonic()
    code, found = status(ros, "--wait", 3)
    assert time.monotonic() - started >= 6
    assert (code, found["cameras"]) == (1, []) and found["problems"][0].startswith("no camera was found")


@pytest.mark.slow
def test_cameras_that_are_split_by_namespace_say_so_while_they_are_in_range(ros, tmp_path):
    site = row(0, 3, 25)  # c is in their cell, but out of their range
    runs = [ros.run(*alone(site, n, tmp_path), "--namespace", f"/robot_{n}") for n in range(3)]
    health = Healths(ros)
    ros.until(lambda: "b is in range" in health["a"]["message"] and "a is in range" in health["b"]["message"])
    _, found = status(ros, "--namespace", "/robot_0")
    assert found["problems"] == [
        "a: b is in range, but its topics are in the namespace /robot_1, not /robot_0; give both the same --fleet"
    ]
    after_rounds(ros, health, "c", 1)
    assert (health["a"]["candidates"], health["c"]["level"]) == ("", 0)
    assert runs[1].interrupt() == 0
    ros.until(lambda: health["a"]["level"] == 0)


@pytest.mark.slow
def test_two_runs_of_one_site_do_not_warn_of_each_other(ros, tmp_path):
    for name in ("one", "two"):
        ros.run(saved(row(0, 3), tmp_path), *QUICK, "--namespace", name)
    healths = [Healths(ros, f"/{name}/diagnostics") for name in ("one", "two")]
    ros.until(lambda: all("a" in health for health in healths))
    goals = [health.count("a", "round") + 40 for health in healths]
    ros.until(lambda: all(health.count("a", "round") >= goal for health, goal in zip(healths, goals, strict=True)))
    assert not any("is in range" in health.text for health in healths)


def test_simulations_are_kept_apart_by_where_their_topics_are(domain, request):
    def domain_of(namespace, fleet):
        options = Options(cameras=2, fleet=fleet)
        plan = plan_processes(options, Bringup(namespace=namespace))
        isolation = isolation_for(options, plan, network=False)
        request.addfinalizer(lambda: os.close(isolation.lock))  # or a later test would find this domain taken
        return int(isolation.environment["ROS_DOMAIN_ID"])

    assert [domain_of("/p", ""), domain_of("/q", ""), domain_of("/p", "/r")] == [domain] * 3
    assert domain_of("/s", "/q") != domain
