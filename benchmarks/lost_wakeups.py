"""How often a new subscription misses its latched message: with bare rclpy, and with our `subscribe`, in one run.

A second process holds latched topics. This one subscribes to a batch of them, waits, unsubscribes, and starts again.
When a message is overdue, it looks whether that was there to be taken, which means that only the wake-up was lost.
"""

import argparse
import os
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Callable

import rclpy
from rclpy.callback_groups import MutuallyExclusiveCallbackGroup
from rclpy.node import Node
from std_msgs.msg import Bool

from anaconda_ros.nodes.bringup.isolation import isolate
from anaconda_ros.nodes.endpoints import subscribe
from anaconda_ros.nodes.messages.qos import LATCHED
from anaconda_ros.nodes.runtime import Executor

TOPICS = [f"latched_{n}" for n in range(30)]
OVERDUE = 2.0  # [s]


def bare(node: Node, kind: type, topic: str, callback: Callable, qos: object) -> object:
    return node.create_subscription(kind, topic, callback, qos, callback_group=MutuallyExclusiveCallbackGroup())


def publish() -> None:
    rclpy.init()
    node = Node("publisher")
    for topic in TOPICS:
        node.create_publisher(Bool, topic, LATCHED).publish(Bool())
    sys.stdin.read()  # until the other process ends


def one_batch(node: Node, way: Callable) -> Counter:
    heard = set()
    subscriptions = {
        topic: way(node, Bool, topic, lambda _, topic=topic: heard.add(topic), LATCHED) for topic in TOPICS
    }
    deadline = time.monotonic() + OVERDUE
    while len(heard) < len(TOPICS) and time.monotonic() < deadline:
        node.executor.spin_once(timeout_sec=0.05)
    outcomes = Counter(subscriptions=len(TOPICS))
    for topic, subscription in subscriptions.items():
        if topic not in heard:
            with subscription.handle:
                was_there = subscription.handle.take_message(Bool, False)
            outcomes["lost" if was_there else "late"] += 1
        node.destroy_subscription(subscription)
    return outcomes


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=300)
    parser.add_argument("--publish", action="store_true", help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.publish:
        publish()
        return
    for name, value in isolate("/", network=False).environment.items():
        os.environ.pop(name, None)
        if value is not None:
            os.environ[name] = value
    with subprocess.Popen([sys.executable, __file__, "--publish"], stdin=subprocess.PIPE):
        rclpy.init()
        executor, node = Executor(), Node("subscriber")
        executor.add_node(node)
        while one_batch(node, bare)["late"]:  # until the two have found each other
            pass
        totals = {bare: Counter(), subscribe: Counter()}
        end = time.monotonic() + arguments.seconds
        while time.monotonic() < end:
            for way, total in totals.items():
                total.update(one_batch(node, way))
        executor.shutdown()
    for way, total in totals.items():
        print(
            f"{way.__name__}: of {total['subscriptions']:,} subscriptions, {total['lost']} lost their wake-up, "
            f"and {total['late']} had no message within {OVERDUE:g} s"
        )


if __name__ == "__main__":
    main()
