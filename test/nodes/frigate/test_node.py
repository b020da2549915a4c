"""The command, between a real broker and real ROS."""

import sys
import time

import pytest
from diagnostic_msgs.msg import DiagnosticArray
from geometry_msgs.msg import PoseArray
from rclpy.qos import DurabilityPolicy, ReliabilityPolicy

from anaconda_ros.msg import CameraAction
from anaconda_ros.nodes.diagnostics import healths_in
from anaconda_ros.nodes.graph import cameras_in_graph
from anaconda_ros.nodes.messages.qos import LATCHED
from anaconda_ros.site import save_site

from support.frigate import event, yard
from support.mosquitto import Mosquitto, needs_mosquitto
from support.ros import Healths

pytestmark = needs_mosquitto
BRIDGE = "anaconda_ros_frigate"


def start(ros, broker, *arguments):
    save_site(yard(), ros.folder / "site.yaml")
    return ros.start(sys.executable, "-m", "anaconda_ros", "frigate", "site.yaml", "--broker", broker.url, *arguments)


def places(messages):
    return messages and [(round(pose.position.x, 3), round(pose.position.y, 3)) for pose in messages[-1].poses]


def test_events_become_detections(ros, tmp_path):
    (tmp_path / "password").write_text("hunter2\n")
    door, mast = (ros.collect(PoseArray, f"/yard/{name}/detections", 10) for name in ("door", "mast"))
    healths, arrays = Healths(ros), ros.collect(DiagnosticArray, "/yard/diagnostics", 10)

    with Mosquitto(tmp_path, ("me", "hunter2")) as broker:
        broker.publish("nvr/1/available", "online", retain=True)
        broker.publish("nvr/1/front/detect/state", "ON", retain=True)
        broker.publish("nvr/1/mast/ptz_autotracker/state", "ON", retain=True)
        options = "--username me --password-file password --prefix nvr/1 --camera front=door --fleet yard"
        bridge = start(ros, broker, *options.split(), "--frame", "/site", "--rate", 20, "--latency", 0.1)

        # A fixed camera, among bad events.
        assert ros.until(lambda: door)[0].poses == []
        broker.publish("nvr/1/events", b"[" * 100_000, b" " * 2**22, event("front", time.time()))
        ros.until(lambda: places(door) == [(110, 200)])
        assert door[-1].header.frame_id == "site" and door[-1].poses[0].position.z == 0
        assert door[-1].header.stamp.sec == pytest.approx(time.time(), abs=10)
        (publisher,) = ros.node.get_publishers_info_by_topic("/yard/door/detections")
        assert publisher.qos_profile.reliability == ReliabilityPolicy.RELIABLE
        assert publisher.qos_profile.durability == DurabilityPolicy.VOLATILE

        # `status` must find no camera in the bridge's diagnostics, nor in its subscriptions.
        ros.until(lambda: arrays and healths[BRIDGE]["malformed"] == "2")
        assert "autotracker" in healths[BRIDGE]["message"]
        assert not healths_in(arrays[-1]) and not cameras_in_graph(ros.node, "/yard") and not mast

        # A steerable camera: at rest, and then on its way.
        action = CameraAction(camera_id="mast", action=1, pan=90.0, tilt=-45.0, zoom=1.0)
        actions = ros.node.create_publisher(CameraAction, "/yard/mast/action", LATCHED)
        ros.node.create_timer(0.05, lambda: actions.publish(action))
        ros.until(lambda: mast)
        broker.publish("nvr/1/events", event("mast", time.time()))
        ros.until(lambda: places(mast) == [(0, -10)])
        action.action = CameraAction.NO_ACTION
        ros.until(lambda: seconds(door[-1]) > seconds(mast[-1]) + 0.5)

    ros.until(lambda: healths[BRIDGE]["level"] == 2 and seconds(arrays[-1]) > seconds(door[-1]) + 0.5)
    assert bridge.interrupt() == 0
    assert bridge.log.count("autotracker") == 1 and "Traceback" not in bridge.log
    assert not [secret for secret in ("hunter2", "Ada", "17.5-abc") if secret in bridge.log + healths.text]


def test_a_refused_login_is_logged_once(ros, tmp_path, monkeypatch):
    monkeypatch.setenv("ANACONDA_ROS_PASSWORD", "hunter2")
    healths = Healths(ros)
    with Mosquitto(tmp_path, ("me", "other")) as broker:
        bridge = start(ros, broker, "--username", "me")
        ros.until(lambda: healths.text.count("refused the login") >= 2 and broker.log.count("New connection") >= 3)
        assert bridge.interrupt() == 0
    assert bridge.log.count("refused the login") == 1 and "hunter2" not in bridge.log + healths.text


def seconds(message):
    return message.header.stamp.sec + message.header.stamp.nanosec / 1e9
