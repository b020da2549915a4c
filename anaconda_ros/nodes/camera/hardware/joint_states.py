"""A device's real pan and tilt, published as joint states."""

import time

from rclpy.node import Node
from rclpy.publisher import Publisher
from sensor_msgs.msg import JointState

from anaconda_ros.nodes.endpoints import advertise
from anaconda_ros.ptz import Driver
from anaconda_ros.ptz.gimbal import GimbalDriver, to_joints
from anaconda_ros.site import Aim, Camera

_PRIVATE, _PLAIN = "~/joint_states", "joint_states"


class JointStates:
    """The publishers of joint states: on the node's private topic, and for a stationary camera on `<id>/joint_states`.

    The second topic belongs to a robot if one has the camera's name. So a camera on a robot or a gimbal never uses it.
    Any other camera first waits to see whether another node publishes there, and stops using it if one ever does.
    """

    def __init__(self, node: Node, camera: Camera, driver: Driver, wait: float) -> None:
        self._node = node
        self._names = [f"{camera.id}_pan", f"{camera.id}_tilt"]
        self._publishers: dict[str, Publisher] = {}
        self._may_use_plain = not camera.is_mobile and not isinstance(driver, GimbalDriver)
        self._plain_from = time.monotonic() + wait

        # A gimbal that read our own message would seem alive when its driver had died.
        read_topic = node.resolve_topic_name(driver.state_topic) if isinstance(driver, GimbalDriver) else None
        if read_topic != node.resolve_topic_name(_PRIVATE):
            self._publishers[_PRIVATE] = advertise(node, JointState, _PRIVATE, 1)

    def publish(self, aim: Aim) -> None:
        """Publish the aim. Call it in each round in which the aim is known."""
        if self._may_use_plain:
            self._check_plain_topic()
        message = JointState(name=self._names, position=to_joints(aim.pan, aim.tilt))
        message.header.stamp = self._node.get_clock().now().to_msg()
        for publisher in self._publishers.values():
            publisher.publish(message)

    def _check_plain_topic(self) -> None:
        node = self._node
        ours = node.get_name(), node.get_namespace()  # DDS may also remember us from before a crash
        publishers = node.get_publishers_info_by_topic(node.resolve_topic_name(_PLAIN))
        if any((publisher.node_name, publisher.node_namespace) != ours for publisher in publishers):
            self._may_use_plain = False
            if _PLAIN in self._publishers:
                node.destroy_publisher(self._publishers.pop(_PLAIN))
            node.get_logger().info(f"another node publishes {_PLAIN}, so ours are only on camera/{_PLAIN}")
        elif _PLAIN not in self._publishers and time.monotonic() >= self._plain_from:
            self._publishers[_PLAIN] = advertise(node, JointState, _PLAIN, 1)
