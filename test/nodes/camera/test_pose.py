"""Cameras that ride on robots."""

import sys
from dataclasses import replace

import pytest
from geometry_msgs.msg import PoseStamped, PoseWithCovarianceStamped
from nav_msgs.msg import Odometry

from anaconda_ros.msg import CameraAction, Neighbors
from anaconda_ros.nodes.bringup.package_files import package_file
from anaconda_ros.nodes.messages.footprints import from_message
from anaconda_ros.site import Ptz

from support.fleet import QUICK
from support.ros import Healths
from support.scenes import ROOT, row, saved


@pytest.mark.parametrize(
    "kind", [Odometry, *(pytest.param(k, marks=pytest.mark.slow) for k in (PoseStamped, PoseWithCovarianceStamped))]
)
def test_a_camera_follows_its_robot_and_stops_claiming_when_lost(ros, tmp_path, kind):
    site = row(0, 100, fov=Ptz(pan_steps=1, tilt_steps=1))
    site = replace(site, cameras=(replace(site.cameras[0], pose_topic="pose", pose_timeout=1.0), site.cameras[1]))
    ros.run(saved(site, tmp_path), "--only", "a,b", *QUICK)
    health, actions, message = Healths(ros), ros.collect(CameraAction, "/a/action"), kind()
    ros.until(lambda: "no pose on /a/pose" in health["a"]["message"] and actions)
    assert not actions[-1].footprint.sizes

    pose, publisher = getattr(message.pose, "pose", message.pose), ros.node.create_publisher(kind, "/a/pose", 1)
    message.header.frame_id, pose.position.x, pose.orientation.z, pose.orientation.w = "map", 95.0, 0.5**0.5, 0.5**0.5
    timer = ros.node.create_timer(0.05, lambda: publisher.publish(message))
    ros.until(
        lambda: health["b"]["candidates"] == "a" and health["a"]["neighbors"] == "b" and actions[-1].footprint.sizes
    )
    centre = from_message(actions[-1].footprint).shape.centroid
    assert centre.x == pytest.approx(95, abs=0.01) and centre.y > 5  # the robot faces north

    if kind is Odometry:
        message.header.frame_id = "odom"
        ros.until(lambda: "wrong frame" in health["a"]["message"] and not actions[-1].footprint.sizes)
        message.header.frame_id = "map"
        ros.until(lambda: actions[-1].footprint.sizes)
        timer.cancel()
        ros.until(lambda: "stale pose" in health["a"]["message"] and not actions[-1].footprint.sizes)


@pytest.mark.slow
def test_the_patrol_example_moves_its_robots(ros):
    ros.start(sys.executable, ROOT / "examples/patrol/robots.py")
    ros.run(package_file("examples/patrol/site.yaml"), "--policy", "steady", "--rate", 5)
    reports = ros.collect(Neighbors, "/robot_0/neighbors")
    ros.until(lambda: len({tuple(report.position) for report in reports if report.heard}) > 8)
