"""Where a camera that rides on a robot is."""

import math
from collections.abc import Callable
from typing import Any

from geometry_msgs.msg import PoseStamped, PoseWithCovarianceStamped, Quaternion
from nav_msgs.msg import Odometry
from rclpy.node import Node

from anaconda_ros.nodes.camera.agent import Agent
from anaconda_ros.nodes.messages.checks import MAX_COORDINATE
from anaconda_ros.nodes.messages.qos import BEST_EFFORT
from anaconda_ros.site.fov import wrap

_TYPES = {
    "nav_msgs/msg/Odometry": Odometry,
    "geometry_msgs/msg/PoseStamped": PoseStamped,
    "geometry_msgs/msg/PoseWithCovarianceStamped": PoseWithCovarianceStamped,
}
# A smaller change than both of these is the noise of localisation.
_LEAST_STEP = 0.01  # of the camera's reach
_LEAST_TURN = 1.0  # [deg]
_NO_STAMP = (0, 0)


class PoseSource:
    """Follows the camera's pose topic, whichever of the three types it has. Age is judged by arrival."""

    def __init__(self, node: Node, agent: Agent, frame: str, now: Callable[[], float]) -> None:
        self._node, self._agent, self._now = node, agent, now
        self._frame = frame.strip("/")
        self._topic = node.resolve_topic_name(agent.camera.pose_topic)
        self._heading_on_robot = agent.camera.heading
        self._least_step = _LEAST_STEP * agent.camera.fov.reach
        self._subscribed = False

        self._fault = f"no pose on {self._topic}"  # until a good one has come, the next four mean nothing
        self._position, self._heading = agent.camera.position, agent.camera.heading
        self._stamp = _NO_STAMP
        self._arrival = 0.0

    def problem(self) -> str:
        """Why the camera does not know where it is; empty if it does."""
        if self._fault:
            return self._fault
        age = abs(self._now() - self._arrival)
        if age > self._agent.camera.pose_timeout:
            return f"stale pose: nothing new on {self._topic} for {age:.0f} s"
        return ""

    def follow(self) -> bool:
        """Between rounds: move the camera to its latest pose, and say whether that can be trusted."""
        if not self._subscribed:
            self._subscribe()
        if self.problem():
            return False
        camera = self._agent.camera
        stepped = camera.distance(self._position) > self._least_step
        turned = abs(wrap(self._heading - camera.heading)) > _LEAST_TURN
        if stepped or turned:
            self._agent.place(self._position, self._heading)
        return True

    def _subscribe(self) -> None:
        """Only a publisher can tell us the topic's type, so this waits for one."""
        for publisher in self._node.get_publishers_info_by_topic(self._topic):
            if publisher.topic_type in _TYPES:
                self._node.create_subscription(_TYPES[publisher.topic_type], self._topic, self._receive, BEST_EFFORT)
                self._subscribed = True
                return
            self._fault = f"{self._topic} is {publisher.topic_type}, not one of {', '.join(_TYPES)}"

    def _receive(self, message: Any) -> None:
        frame = message.header.frame_id
        if frame.strip("/") != self._frame:
            self._fault = f"wrong frame: poses on {self._topic} are in {frame[:64]!r}, not {self._frame!r}"
            return
        pose = message.pose if isinstance(message, PoseStamped) else message.pose.pose
        x, y = pose.position.x, pose.position.y
        if not (abs(x) < MAX_COORDINATE and abs(y) < MAX_COORDINATE and _is_unit(pose.orientation)):
            self._fault = f"bad pose on {self._topic}: NaN, a huge position or no unit quaternion"
            return
        stamp = message.header.stamp.sec, message.header.stamp.nanosec
        if stamp == self._stamp and stamp != _NO_STAMP:  # an old pose, repeated
            return
        self._fault = ""
        self._position = x, y
        self._heading = wrap(_yaw(pose.orientation) + self._heading_on_robot)
        self._stamp, self._arrival = stamp, self._now()


def _is_unit(q: Quaternion) -> bool:
    return 0.9 < math.hypot(q.x, q.y, q.z, q.w) < 1.1


def _yaw(q: Quaternion) -> float:
    """In degrees from +x towards +y."""
    return math.degrees(math.atan2(2 * (q.w * q.z + q.x * q.y), q.w**2 + q.x**2 - q.y**2 - q.z**2))
