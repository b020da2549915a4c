"""Runs on a host of a Lan, and keeps the fleet's latest diagnostics in a file for the test outside."""

import contextlib
import json
import os
import time
from pathlib import Path

import rclpy
from diagnostic_msgs.msg import DiagnosticArray
from rclpy.executors import ExternalShutdownException

latest = {}


def take(array):
    for status in array.status:
        values = {pair.key: pair.value for pair in status.values}
        latest[status.hardware_id] = values | {
            "level": ord(status.level),
            "message": status.message,
            "time": time.monotonic(),
        }


def save():
    Path(f".{os.getpid()}").write_text(json.dumps(latest))
    os.replace(f".{os.getpid()}", f"probe-{os.getpid()}.json")


rclpy.init()
node = rclpy.create_node("probe")
node.create_subscription(DiagnosticArray, "diagnostics", take, 200)
node.create_timer(0.25, save)
with contextlib.suppress(KeyboardInterrupt, ExternalShutdownException):
    rclpy.spin(node)
