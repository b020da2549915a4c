"""Cameras that ride on robots."""

import importlib.util
import sys
import time
from dataclasses import replace

import pytest
from geometry_msgs.msg import PoseStamped, PoseWithCovarianceStamped, TransformStamped
from nav_msgs.msg import Odometry
from rclpy.qos import qos_profile_sensor_data

from anaconda_ros.errors import InputError
from anaconda_ros.msg import CameraAction, Neighbors
from anaconda_ros.nodes.bringup.package_files import package_file
from anaconda_ros.nodes.camera.pose.rigid import FramedPose
from anaconda_ros.nodes.camera.pose.topic import PoseTopic
from anaconda_ros.nodes.messages.footprints import from_message
from anaconda_ros.nodes.messages.qos import LATCHED
from anaconda_ros.site import Ptz, load_site

from support.fleet import QUICK, after_rounds, alone, pose, riding
from support.ros import Healths
from support.scenes import ROOT, row, saved

HAS_TF2 = importlib.util.find_spec("tf2_ros") is not None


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


def stands_at(reports, x):
    return reports and reports[-1].position[0] == pytest.approx(x, abs=1e-3)


def test_poses_come_from_publishers_of_any_qos(ros, tmp_path):
    ros.node.create_publisher(PoseStamped, "/pose", LATCHED).publish(pose(3, stamp=10))  # before the camera starts
    ros.run(*alone(riding(row(0), pose_topic="/pose", pose_timeout=3600.0), 0, tmp_path))
    health, reports = Healths(ros), ros.collect(Neighbors, "/a/neighbors")
    ros.until(lambda: stands_at(reports, 3) and health["a"]["level"] == 0)

    for x, qos in ((4, qos_profile_sensor_data), (5, 1)):
        publisher = ros.node.create_publisher(PoseStamped, "/pose", qos)
        ros.until(lambda x=x, p=publisher: p.publish(pose(x, stamp=10 + x)) or stands_at(reports, x))


def test_an_old_latched_pose_does_not_replace_a_newer_one(ros):
    live = ros.node.create_publisher(PoseStamped, "/pose", 1)
    topic = PoseTopic(ros.node, "/pose", now=time.monotonic)
    ros.until(lambda: topic.update_subscriptions() or live.publish(pose(5, stamp=15)) or topic.arrival)

    ros.node.create_publisher(PoseStamped, "/pose", LATCHED)  # so that the latched subscription is made
    ros.until(lambda: topic.update_subscriptions() or ros.node.count_subscribers("/pose") == 2)
    (latched,) = [s for s in ros.node.subscriptions if s.qos_profile.durability == LATCHED.durability]
    ros.until(lambda: live.publish(pose(5, stamp=16)) or topic.latest().stamp == 16 * 10**9)
    for stamp, x in ((10, 5), (20, 3)):  # as DDS delivers a publisher's history, to that subscription alone
        latched.callback(pose(3, stamp=stamp))
        assert topic.latest().position[0] == x


@pytest.mark.slow
def test_a_localiser_that_restarts_with_an_earlier_clock_is_believed(ros, tmp_path):
    first = ros.node.create_publisher(PoseStamped, "/pose", LATCHED)
    first.publish(pose(3, stamp=1000))
    ros.run(*alone(riding(row(0), pose_topic="/pose", pose_timeout=3600.0), 0, tmp_path))
    health, reports = Healths(ros), ros.collect(Neighbors, "/a/neighbors")
    ros.until(lambda: stands_at(reports, 3))
    ros.node.destroy_publisher(first)
    after_rounds(ros, health, "a", 30)
    # From a new process, which publishes before it is found, so that only the latched subscription gets the pose.
    code = (
        "import rclpy, time; from support.fleet import pose; from anaconda_ros.nodes.messages.qos import LATCHED;"
        "rclpy.init(signal_handler_options=rclpy.SignalHandlerOptions.NO);"  # or SIGTERM would not end the sleep
        "node = rclpy.create_node('localiser'); message = pose(9, stamp=5);"
        "node.create_publisher(type(message), '/pose', LATCHED).publish(message); time.sleep(60)"
    )
    ros.start(sys.executable, "-c", f"import sys; sys.path.append('{ROOT}/test'); {code}")
    ros.until(lambda: stands_at(reports, 9))


@pytest.mark.slow
def test_a_robot_that_jumps_out_of_range_is_dropped_and_taken_back(ros, tmp_path):
    site = riding(row(0, 5), pose_topic="/pose")
    ros.run(saved(site, tmp_path), "--only", "a,b", *QUICK)
    health, place = Healths(ros), [0]
    publisher = ros.node.create_publisher(PoseStamped, "/pose", 1)
    ros.node.create_timer(0.05, lambda: publisher.publish(pose(*place)))
    for _ in range(2):
        place[0] = 0
        ros.until(lambda: health["b"]["neighbors"] == "a" and health["a"]["neighbors"] == "b")
        place[0] = 500  # its announcements now go to a cell that b does not hear, while its actions still arrive
        ros.until(lambda: health["a"]["candidates"] == health["b"]["candidates"] == "", 10)
        ros.until(lambda: not ros.listeners("/a/action") and not ros.listeners("/b/action"), 10)


def test_a_pose_through_a_transform_by_hand():
    quarter = (0.0, 0.0, 0.5**0.5, 0.5**0.5)
    moved = FramedPose("odom", (2.0, 0.0, 0.0), quarter, stamp=7).transformed_by(
        FramedPose("map", (10.0, 1.0, 0.0), quarter)
    )
    assert (moved.frame, moved.stamp) == ("map", 7)
    assert (*moved.position, abs(moved.yaw)) == pytest.approx((10, 3, 0, 180))


@pytest.mark.skipif(HAS_TF2, reason="tf2 is installed")
def test_without_tf2_a_foreign_frame_is_refused_by_name(ros, tmp_path):
    ros.node.create_publisher(PoseStamped, "/pose", LATCHED).publish(pose(3, frame="robot_1/odom"))
    site = riding(row(0, 5), pose_topic="/pose", pose_timeout=3600.0)
    site = replace(site, cameras=(site.cameras[0], replace(site.cameras[1], pose_frame="base_link")))
    ros.run(saved(site, tmp_path), "--only", "a,b", *QUICK)
    health = Healths(ros)
    ros.until(lambda: "are in 'robot_1/odom', not 'map', and tf2 is not installed" in health["a"]["message"])
    ros.until(lambda: "no pose of 'base_link' in 'map', and tf2 is not installed" in health["b"]["message"])


@pytest.mark.skipif(not HAS_TF2, reason="needs tf2_ros from a ROS 2 install; it is not on PyPI")
def test_poses_come_from_tf2_and_through_it_until_the_localiser_dies(ros, tmp_path):
    from tf2_ros import StaticTransformBroadcaster, TransformBroadcaster

    def transform(parent, child, x, yaw=0.0):
        message = TransformStamped(child_frame_id=child)
        message.header.frame_id, message.header.stamp = parent, ros.node.get_clock().now().to_msg()
        message.transform.translation.x, message.transform.rotation = float(x), pose(0, yaw=yaw).pose.orientation
        return message

    StaticTransformBroadcaster(ros.node).sendTransform(transform("robot_1/odom", "robot_1/base_link", 2))
    ros.node.create_publisher(PoseStamped, "/pose", LATCHED).publish(pose(0, 3, frame="robot_1/odom"))
    site = riding(row(0, 5), pose_topic="/pose", pose_timeout=3600.0)
    site = replace(site, cameras=(site.cameras[0], replace(site.cameras[1], pose_frame="robot_1/base_link")))
    ros.run(saved(site, tmp_path), "--only", "a,b", *QUICK)
    health, a, b = Healths(ros), ros.collect(Neighbors, "/a/neighbors"), ros.collect(Neighbors, "/b/neighbors")
    ros.until(lambda: all("tf2 has no transform" in health[name]["message"] for name in "ab"))

    broadcaster = TransformBroadcaster(ros.node)
    localiser = ros.node.create_timer(0.05, lambda: broadcaster.sendTransform(transform("map", "robot_1/odom", 10, 90)))
    ros.until(lambda: stands_at(a, 7) and stands_at(b, 10) and health["a"]["neighbors"] == "b")
    assert (a[-1].position[1], b[-1].position[1]) == pytest.approx((0, 2), abs=1e-6)
    localiser.cancel()

    def replayed():
        message = transform("map", "robot_1/odom", 12, 90)
        message.header.stamp.sec -= 1000
        broadcaster.sendTransform(message)

    localiser = ros.node.create_timer(0.05, replayed)
    ros.until(lambda: stands_at(b, 12) and health["b"]["level"] == 0)
    localiser.cancel()
    ros.until(lambda: "stale pose: no new transform" in health["b"]["message"])


def test_a_camera_has_one_source_of_poses(tmp_path):
    site = riding(row(0), pose_frame="base_link")
    assert load_site(saved(site, tmp_path)).cameras == site.cameras
    with pytest.raises(InputError, match=r"cameras\[0\]: give pose_topic or pose_frame, not both"):
        load_site(saved(riding(site, pose_topic="pose"), tmp_path))
