"""A namespace for each robot."""

import time

import pytest

from anaconda_ros.msg import Coverage
from anaconda_ros.nodes.bringup.isolation import isolation_for
from anaconda_ros.nodes.bringup.processes import plan_processes
from anaconda_ros.nodes.options import Bringup, Options

from support.fleet import QUICK, after_rounds, alone, command, status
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

    for flags, ids in ((["--fleet", "/fleet"], ["a", "b"]), (["--namespace", "/robot_1"], ["b"])):
        code, found = status(ros, *flags)
        assert (code, [camera["id"] for camera in found["cameras"]]) == (0, ids)
    code, found = status(ros)
    assert (code, found["cameras"], found["problems"][-1]) == (
        1,
        [],
        "cameras run in another fleet: try --fleet /fleet",
    )

    assert command(ros, "hold", "--fleet", "/fleet", "a").wait() == 0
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
        "a: b is in range, but its topics are in the namespace /robot_1, not /robot_0; give both one --fleet"
    ]
    assert (health["a"]["candidates"], health["c"]["level"]) == ("", 0)
    assert runs[1].interrupt() == 0
    ros.until(lambda: health["a"]["level"] == 0)


@pytest.mark.slow
def test_two_runs_of_one_site_do_not_warn_of_each_other(ros, tmp_path):
    for name in ("one", "two"):
        ros.run(saved(row(0, 3), tmp_path), *QUICK, "--namespace", name)
    healths = [Healths(ros, f"/{name}/diagnostics") for name in ("one", "two")]
    for health in healths:
        after_rounds(ros, health, "a", 40)
    assert not any("is in range" in health.text for health in healths)


def test_simulations_are_kept_apart_by_where_their_topics_are(domain):
    def domain_of(namespace, fleet):
        options = Options(cameras=2, fleet=fleet)
        plan = plan_processes(options, Bringup(namespace=namespace))
        return int(isolation_for(options, plan, network=False).environment["ROS_DOMAIN_ID"])

    assert [domain_of("/p", ""), domain_of("/q", ""), domain_of("/p", "/r")] == [domain] * 3
    assert domain_of("/s", "/q") != domain
