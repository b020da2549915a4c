"""Simulated time that never comes, runs slowly, pauses and jumps back."""

import pytest
import rclpy
from rclpy.parameter import Parameter
from rclpy.time import Time
from rosgraph_msgs.msg import Clock

from anaconda_ros.msg import CameraAction, Coverage
from anaconda_ros.nodes.clock import RoundClock
from anaconda_ros.nodes.messages.qos import LATCHED

from support.fleet import QUICK, after_rounds, alone, pose, riding, status
from support.ros import Healths
from support.scenes import row, saved


class Simulator:
    """Publishes /clock twenty times a real second, also while it is paused."""

    def __init__(self, ros, start):
        self.time, self.speed = start, 1.0
        self.publisher = ros.node.create_publisher(Clock, "/clock", 1)
        ros.node.create_timer(0.05, self.tick)

    def tick(self):
        self.time += 0.05 * self.speed
        message = Clock()
        message.clock.sec, message.clock.nanosec = divmod(round(self.time * 1e9), 10**9)
        self.publisher.publish(message)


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


@pytest.mark.slow
def test_a_paused_clock_shows_and_a_slow_one_or_a_jump_back_does_no_harm(ros, tmp_path):
    # The robot parked before any time came, and time then starts far from 0.
    parked = pose(1)
    ros.node.create_publisher(type(parked), "/pose", LATCHED).publish(parked)
    site = riding(row(0, 5), pose_topic="/pose", pose_timeout=3600.0)
    ros.run(saved(site, tmp_path), *QUICK, "--use-sim-time")
    health, scores = Healths(ros), ros.collect(Coverage, "/coverage")
    ros.until(lambda: all("no time has come" in health[name]["message"] for name in ("a", "(world)")))

    def all_is_well():
        after_rounds(ros, health, "a", 5)
        ros.until(lambda: [health[name]["level"] for name in ("a", "b", "(world)")] == [0, 0, 0])
        ros.until(lambda: health["a"]["neighbors"] == "b")
        scored = scores[-1].round
        ros.until(lambda: scores[-1].round > scored and scores[-1].cameras == 2)

    simulator = Simulator(ros, start=1e6)
    ros.until(lambda: scores)
    all_is_well()

    simulator.speed = 0.0
    ros.until(lambda: all("stood still" in health[name]["message"] for name in ("a", "(world)")), 15)
    code, found = status(ros)
    assert (code, health["a"]["level"]) == (1, 1)
    assert any(problem.startswith("a: /clock has stood still") for problem in found["problems"])

    simulator.speed = 0.1
    all_is_well()

    simulator.time, simulator.speed = 50.0, 1.0
    all_is_well()


def test_only_time_that_runs_forward_counts(ros):
    node = rclpy.create_node("timed", context=ros.context, parameter_overrides=[Parameter("use_sim_time", value=True)])
    clock, ages = RoundClock(node), []
    for seconds in (1000, 1002, 5, 6):
        node.get_clock().set_ros_time_override(Time(seconds=seconds))
        ages.append(clock.now())
    node.destroy_node()
    assert ages == [0, 2, 2, 3]
