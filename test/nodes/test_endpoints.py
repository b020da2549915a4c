"""A latched message reaches a new subscription even if it wakes nobody, and no stranger can end a camera."""

import re

import pytest
from rclpy.callback_groups import MutuallyExclusiveCallbackGroup
from rclpy.duration import Duration
from rclpy.qos import QoSProfile, qos_profile_sensor_data
from std_msgs.msg import Bool

from anaconda_ros.msg import Announcement, CameraAction, Neighbors
from anaconda_ros.nodes.camera.discovery.cells import cell_topic
from anaconda_ros.nodes.endpoints import advertise, subscribe
from anaconda_ros.nodes.guarded_subscription import SubscriptionGuard
from anaconda_ros.nodes.messages.qos import LATCHED

from support.ros import Healths
from support.scenes import ROOT, row, saved


def bare(node, kind, topic, callback, qos):
    return node.create_subscription(kind, topic, callback, qos, callback_group=MutuallyExclusiveCallbackGroup())


def guarded(node, kind, topic, callback, qos):
    SubscriptionGuard(node, limit=9).subscription(kind, topic, callback, qos).open()
    return list(node.subscriptions)[-1]


def with_a_message_waiting(ros, way, received):
    """A new subscription that DDS has delivered to, while the executor has not run."""
    publisher = ros.node.create_publisher(Bool, "latched", LATCHED)
    publisher.publish(Bool(data=True))
    subscription = way(ros.node, Bool, "latched", received.append, LATCHED)
    ros.until(publisher.get_subscription_count, spin=False)
    assert publisher.wait_for_all_acked(Duration(seconds=10))
    return subscription


def run_queued_work(ros):
    ros.until(ros.executor.create_task(lambda: None).done)
    ros.executor.spin_once(timeout_sec=0)


@pytest.mark.parametrize(
    ("way", "expected"), [(bare, []), (subscribe, [Bool(data=True)]), (guarded, [Bool(data=True)])]
)
def test_a_message_that_wakes_nobody_is_taken(ros, way, expected):
    received = []
    subscription = with_a_message_waiting(ros, way, received)
    # The real race is rare (see benchmarks/lost_wakeups.py). An executor likewise overlooks a group that is busy.
    assert subscription.callback_group.beginning_execution(subscription)
    run_queued_work(ros)
    assert received == expected


def test_a_message_that_does_wake_the_executor_comes_once(ros):
    received = []
    with_a_message_waiting(ros, subscribe, received)
    run_queued_work(ros)
    assert received == [Bool(data=True)]


def test_a_subscription_that_is_destroyed_at_once_delivers_nothing(ros):
    received = []
    ros.node.destroy_subscription(with_a_message_waiting(ros, subscribe, received))
    run_queued_work(ros)
    assert received == []


def test_no_endpoint_is_made_in_any_other_way():
    sources = (ROOT / "anaconda_ros/nodes").rglob("*.py")
    makers = [path.name for path in sources if re.search(r"create_(subscription|publisher)\(", path.read_text())]
    assert makers == ["endpoints.py"]


@pytest.mark.slow
def test_strangers_of_any_qos_come_and_go_and_end_no_camera(ros, tmp_path):
    run = ros.run(saved(row(0, 3, 6), tmp_path), "--rate", 20, "--neighbors", 1, "--only", "a,b,c")
    health, reports = Healths(ros), ros.collect(Neighbors, "/a/neighbors")
    demanding = QoSProfile(depth=1, deadline=Duration(seconds=0.01))
    profiles = [QoSProfile(depth=1), qos_profile_sensor_data, demanding]
    topics = {f"/{name}/action": CameraAction for name in "abc"} | {cell_topic(32, (0, 0)): Announcement}
    strangers = []

    def come_and_go():
        for publisher, subscription in strangers:
            ros.node.destroy_publisher(publisher)
            ros.node.destroy_subscription(subscription)
        profiles.append(profiles.pop(0))
        strangers[:] = [
            (advertise(ros.node, kind, topic, profiles[0]), subscribe(ros.node, kind, topic, id, profiles[0]))
            for topic, kind in topics.items()
        ]

    ros.node.create_timer(0.1, come_and_go)
    ros.until(lambda: run.process.poll() is not None or (reports and reports[-1].round > 250), 90)
    assert run.process.poll() is None, run.log
    ros.until(lambda: "a" in health)
    assert any(report.heard for report in reports[-50:]) and health["a"]["level"] < 2
    assert run.interrupt() == 0
