"""Gimbals and joint states, beside a robot's own nodes."""

import math
import sys
import time

import pytest
from geometry_msgs.msg import PoseStamped
from sensor_msgs.msg import JointState
from trajectory_msgs.msg import JointTrajectory

from anaconda_ros.coverage import Coverage
from anaconda_ros.msg import Neighbors
from anaconda_ros.nodes.camera.agent import Agent
from anaconda_ros.nodes.options import Options
from anaconda_ros.site import Device, Disc

from support.fleet import QUICK, after_rounds, pose, riding
from support.ros import Healths
from support.scenes import ROOT, row, saved


class Gimbal:
    """A driver that is at once where it is sent."""

    def __init__(self, ros, state, joints=("pan_joint", "tilt_joint")):
        self.angles, self.commands = [0.0, 0.0], []
        publisher = ros.node.create_publisher(JointState, state, 1)
        ros.node.create_subscription(JointTrajectory, "/a/gimbal/joint_trajectory", self.follow, 5)
        self.timer = ros.node.create_timer(
            0.05, lambda: publisher.publish(JointState(name=joints, position=self.angles))
        )

    def follow(self, trajectory):
        self.angles = list(trajectory.points[-1].positions)
        self.commands.append(self.angles)


def publishers(ros, topic):
    return sorted(info.node_name for info in ros.node.get_publishers_info_by_topic(topic))


def with_device(url, **keys):
    return riding(row(0), device=Device(url, dwell=0.3, moves_per_hour=10_000), **keys)


def test_an_action_out_of_reach_gives_way_to_the_nearest_and_the_policy_goes_on():
    site = row(0, fov=Disc(7, 8))
    agent, taken = Agent(site.cameras[0], {}, site, Coverage(site), Options()), set()
    for reachable in ([0, 1, 7], [2, 3]):
        agent.restrict(dict.fromkeys(reachable, 0.0))
        for _ in range(60):
            action = agent.choose().action
            agent.learn({})
            assert action in reachable
            taken.add(action)
    assert (taken, agent.rounds) == ({0, 1, 2, 3, 7}, 120)


@pytest.mark.slow
def test_a_robot_that_keeps_turning_aims_its_limited_gimbal(ros, tmp_path):
    gimbal, publisher = Gimbal(ros, "/a/gimbal/joint_states"), ros.node.create_publisher(PoseStamped, "/pose", 1)
    ros.node.create_timer(0.02, lambda: publisher.publish(pose(0, yaw=150 * time.monotonic())))
    site = with_device("joints://?pan_limits=-90,90", pose_topic="/pose")
    run = ros.run(saved(site, tmp_path), "--hardware", "--only", "a", *QUICK)
    ros.until(lambda: len(gimbal.commands) >= 4)
    assert max(abs(pan) for pan, _ in gimbal.commands) <= math.pi / 2 + 1e-9
    assert run.log.count("actions left out") == 1


@pytest.mark.slow
@pytest.mark.parametrize("state", ["joint_states", "camera/joint_states"])
def test_a_gimbal_never_hears_itself(ros, tmp_path, state):
    gimbal = Gimbal(ros, f"/a/{state}", joints=("a_pan", "a_tilt"))
    site = with_device(f"joints://?state={state}&pan=a_pan&tilt=a_tilt")
    ros.run(saved(site, tmp_path), "--hardware", "--only", "a", *QUICK)
    health = Healths(ros)
    ros.until(lambda: health["a"]["device"] == "resting")
    after_rounds(ros, health, "a", 25)  # longer than the wait for other publishers
    assert "camera" not in publishers(ros, f"/a/{state}") + publishers(ros, "/a/joint_states")
    gimbal.timer.cancel()
    ros.until(lambda: health["a"]["level"] == 2 and "no recent state" in health["a"]["message"], 10)


@pytest.mark.slow
def test_a_mast_leaves_its_joint_states_to_any_other_publisher(ros, tmp_path):
    ros.node.create_publisher(JointState, "/b/joint_states", 1)
    ros.run(saved(row(0, 5), tmp_path), "--simulated-devices", *QUICK)
    topics = ("/a/joint_states", "/b/joint_states", "/b/camera/joint_states")
    a, b, b_private = (ros.collect(JointState, topic, 10) for topic in topics)
    ros.until(lambda: len(a) > 5 and b_private)
    assert (b, a[-1].name) == ([], ["a_pan", "a_tilt"])
    ros.node.create_publisher(JointState, "/a/joint_states", 1)
    ros.until(lambda: publishers(ros, "/a/joint_states") == ["observer"])


@pytest.mark.slow
def test_the_two_robots_example_without_launch(ros):
    example = ROOT / "examples/two_robots"
    for n, path in ((1, (5, 18)), (2, (35, 22))):
        ros.start(sys.executable, example / "robot.py", *path, "--ros-args", "-r", f"__ns:=/robot_{n}")
        names = "--only", f"cam_{n}", "--namespace", f"robot_{n}", "--fleet", "fleet"
        ros.run(example / "site.yaml", "--hardware", *names)
    health, reports = Healths(ros), ros.collect(Neighbors, "/fleet/cam_1/neighbors")
    ros.until(lambda: reports and reports[-1].heard == ["cam_2"] and reports[-1].position[0] > 17.8)
    ros.until(lambda: all(health[name]["action"] not in ("", "-1") for name in ("cam_1", "cam_2")))
    ros.until(lambda: "robot" in publishers(ros, "/robot_1/joint_states"))
    assert publishers(ros, "/robot_1/joint_states") == ["robot"]
