"""The launch files under the real `ros2 launch`, and the list of processes that they start."""

import json

import pytest

from anaconda_ros.errors import InputError
from anaconda_ros.msg import CameraAction, Coverage
from anaconda_ros.nodes.bringup.isolation import isolate
from anaconda_ros.nodes.bringup.processes import plan_processes
from anaconda_ros.nodes.options import Bringup, Options
from anaconda_ros.site import paper_scene
from anaconda_ros.study import simulate

from support.ros import Healths, launch, needs_launch
from support.scenes import guarded, saved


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
    local, open_ = isolate("/a", network=False).environment, isolate("/b", network=True).environment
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
