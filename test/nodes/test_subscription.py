"""A latched message reaches a new subscription, even if it wakes nobody."""

import re

import pytest
from rclpy.duration import Duration
from std_msgs.msg import Bool

from anaconda_ros.nodes.messages.qos import LATCHED
from anaconda_ros.nodes.subscription import GuardedSubscription, Refusals, own_group, subscribe

from support.scenes import ROOT


def bare(node, kind, topic, callback, qos):
    return node.create_subscription(kind, topic, callback, qos, callback_group=own_group())


def guarded(node, kind, topic, callback, qos):
    GuardedSubscription(node, kind=kind, topic=topic, callback=callback, qos=qos, limit=9, refusals=Refusals()).open()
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


def test_no_node_subscribes_to_a_latched_topic_in_any_other_way():
    sources = {path: path.read_text() for path in (ROOT / "anaconda_ros/nodes").rglob("*.py")}
    assert sum("LATCHED" in source for source in sources.values()) > 5
    assert [path for path, text in sources.items() if re.search(r"create_subscription\(.*\n?.*LATCHED", text)] == []
