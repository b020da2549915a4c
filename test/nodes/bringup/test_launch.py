"""The launch files under the real `ros2 launch`, and the list of processes that they start."""

import json
import os
import signal

import pytest

from anaconda_ros.errors import InputError
from anaconda_ros.msg import CameraAction, Coverage, Neighbors
from anaconda_ros.nodes.bringup.isolation import isolate
from anaconda_ros.nodes.bringup.processes import plan_processes
from anaconda_ros.nodes.health import WORLD
from anaconda_ros.nodes.options import Bringup, Options
from anaconda_ros.site import paper_scene
from anaconda_ros.study import simulate

from support.fleet import status
from support.ros import Healths, launch, needs_launch
from support.scenes import ROOT, guarded, row, saved


def test_every_camera_is_in_exactly_one_process():
    world, *hosts = plan_processes(Options(), Bringup(processes=7, namespace="site_a/"))
    shares = [host.parameters["only"].split(",") for host in hosts]
    assert (world.executable, {p.namespace for p in hosts}) == ("world", {"/site_a"})
    assert sorted(name for share in shares for name in share) == [f"cam_{i:02}" for i in range(60)]
    assert sorted(map(len, shares)) == [8, 8, 8, 9, 9, 9, 9]


@pytest.mark.parametrize(
    ("options", "others", "cause"),
    [
        ({"only": "cam_00"}, {}, "needs a rate"),
        ({"only": "cam_99", "rate": 1.0}, {}, "no camera with the id 'cam_99'"),
        ({"rate": float("nan")}, {}, "rate: must be"),
        ({}, {"namespace": "my-fleet"}, "not a ROS name"),
    ],
)
def test_a_bad_plan_is_refused(options, others, cause):
    with pytest.raises(InputError, match=cause):
        plan_processes(Options(**options), Bringup(**others))


def test_a_simulation_stays_on_localhost_unless_asked(domain):
    isolations = isolate("/a", network=False), isolate("/b", network=True)
    for isolation in isolations:
        os.close(isolation.lock)  # or a later test would find this domain taken
    local, open_ = (isolation.environment for isolation in isolations)
    assert (local["ROS_AUTOMATIC_DISCOVERY_RANGE"], local["ROS_STATIC_PEERS"]) == ("LOCALHOST", None)
    assert "ROS_AUTOMATIC_DISCOVERY_RANGE" not in open_
    assert local["ROS_DOMAIN_ID"] == open_["ROS_DOMAIN_ID"] == str(domain)


@needs_launch
def test_arguments_are_described(ros):
    shown = launch(ros, "simulation", "--show-args")
    assert shown.wait() == 0
    for name in [
        "site",
        "cameras",
        "policy",
        "neighbors",
        "rounds",
        "rate",
        "seed",
        "processes",
        "namespace",
        "rviz",
    ]:
        assert f"'{name}':" in shown.log
    assert "no description given" not in shown.log


@needs_launch
def test_the_launched_simulation_gives_the_aims_of_simulate(ros, tmp_path):
    run = launch(ros, "simulation", "rounds:=10", "seed:=2", "neighbors:=1", "namespace:=f", "out:=123")
    assert run.wait() == 0, run.log
    found = json.loads((tmp_path / "123/results.json").read_text())
    assert found["aims"] == simulate(paper_scene(2), rounds=10, seed=2, neighbors=1).aims
    assert "ERROR" not in run.log


@needs_launch
def test_ctrl_c_ends_a_launch_cleanly(ros, tmp_path):
    run = launch(ros, "simulation", "cameras:=5", "rate:=5", "out:=o")
    scores = ros.collect(Coverage, "/coverage")
    ros.until(lambda: len(scores) > 3)
    assert run.interrupt() == 0
    assert len(json.loads((tmp_path / "o/results.json").read_text())["coverage"]) > 3
    assert "Traceback" not in run.log and "ERROR" not in run.log


@needs_launch
def test_a_dead_worker_ends_a_launch(ros):
    run = launch(ros, "simulation", "cameras:=5", "rounds:=1000000")
    scores = ros.collect(Coverage, "/coverage")
    ros.until(lambda: scores)
    run.children("anaconda_ros/cameras")[0].kill()
    assert run.wait(30) != 0
    assert "cannot go on without it" in run.log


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


@needs_launch
def test_the_tour_launch_file_turns_simulated_motors(ros):
    run, health = launch(ros, "tour", "rounds:=30"), Healths(ros)
    ros.until(lambda: int(health["gate"]["moves"] or 0) and health[WORLD].get("mean_age"))
    assert run.wait() == 0, run.log


@needs_launch
def test_the_follow_launch_file_plays_its_walks(ros):
    run, health = launch(ros, "follow", "rounds:=40"), Healths(ros)
    ros.until(lambda: float(health[WORLD].get("targets_in_view") or 0) and int(health["cam_0"]["detections"] or 0))
    assert run.wait() == 0, run.log


@needs_launch
def test_a_camera_that_cannot_start_fails_its_launch_even_with_respawn(ros, tmp_path):
    (tmp_path / "p.yaml").write_text("/a/camera: {ros__parameters: {neighbors: many}}")
    arguments = f"site:={saved(row(0), tmp_path)}", "id:=a", "params_file:=p.yaml"
    for run in [launch(ros, "robot", *arguments, f"use_respawn:={respawn}") for respawn in (False, True)]:
        assert run.wait(40) == 1
        assert "p.yaml: /a/camera: neighbors: must be a whole number" in run.log


@needs_launch
def test_a_camera_that_dies_is_respawned_or_fails_its_launch(ros, tmp_path):
    site = saved(row(0, 100), tmp_path)
    (tmp_path / "p.yaml").write_text(f"/**: {{ros__parameters: {{site: {site}, rate: 10}}}}")
    kept = launch(ros, "robot", "params_file:=p.yaml", "id:=a", "use_respawn:=true", "log_level:=warn")
    lost = launch(ros, "robot", "params_file:=p.yaml", "id:=b")
    a, b = ros.collect(Neighbors, "/a/neighbors"), ros.collect(Neighbors, "/b/neighbors")
    ros.until(lambda: a and b)
    first = a[-1].session
    (process,) = kept.children("anaconda_ros/cameras")
    assert "--log-level warn" in " ".join(process.cmdline())
    for run in (kept, lost):
        run.children("anaconda_ros/cameras")[0].send_signal(signal.SIGKILL)
    assert lost.wait(30) == 1
    ros.until(lambda: a[-1].session != first)
    assert kept.interrupt() == 0


@needs_launch
@pytest.mark.parametrize("arguments", [["id:=a,b"], ["id:=a", "use_respawn:=true"]])
def test_a_launch_in_which_a_camera_failed_ends_non_zero(ros, tmp_path, arguments):
    (tmp_path / "f.py").write_text(
        "from anaconda_ros.policies import Steady\n"
        "class F(Steady):\n"
        "    def choose(self, round):\n"
        "        assert self.team.ids != ['a']\n"
        "        return super().choose(round)\n"
    )
    run = launch(ros, "robot", f"site:={saved(row(0, 5), tmp_path)}", "policy:=f.py:F", *arguments)
    ros.until(lambda: "AssertionError" in run.log)
    assert run.interrupt() == 1


@needs_launch
def test_simulations_in_pushed_namespaces_run_in_one_domain(ros, tmp_path):
    arguments = [("cameras", "2"), ("rate", "5")]
    include = f"IncludeLaunchDescription('{ROOT}/launch/simulation.launch.py', launch_arguments={arguments})"
    (tmp_path / "two.launch.py").write_text(
        "from launch import LaunchDescription\n"
        "from launch.actions import GroupAction, IncludeLaunchDescription\n"
        "from launch_ros.actions import PushRosNamespace\n"
        "def generate_launch_description():\n"
        f"    return LaunchDescription([GroupAction([PushRosNamespace(name), {include}]) for name in 'pq'])\n"
    )
    run = ros.start("ros2", "launch", "two.launch.py")
    p, q = ros.collect(Coverage, "/p/coverage"), ros.collect(Coverage, "/q/coverage")
    ros.until(lambda: p and q)
    assert run.interrupt() == 0
    assert "another simulation" not in run.log


@needs_launch
def test_the_two_robots_example_under_launch(ros):
    run = ros.start("ros2", "launch", ROOT / "examples/two_robots/two_robots.launch.py")
    scores = ros.collect(Coverage, "/fleet/coverage")
    ros.until(lambda: scores and scores[-1].covered == pytest.approx(2 * 25 * 3.1416, rel=0.01), 60)
    code, found = status(ros, "--fleet", "/fleet")
    assert (code, found["problems"]) == (0, [])
    assert [camera["neighbors"] for camera in found["cameras"]] == ["cam_2", "cam_1"]
    assert run.interrupt() == 0
    assert "assumed" not in run.log  # the observer is told the robots' policy
