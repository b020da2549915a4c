"""Where a camera that rides on a robot is."""

import math
from collections.abc import Callable
from typing import Any

from geometry_msgs.msg import PoseStamped, PoseWithCovarianceStamped
from nav_msgs.msg import Odometry
from rclpy.node import Node
from rclpy.qos import QoSProfile, ReliabilityPolicy

from anaconda_ros.nodes.camera.agent import Agent
from anaconda_ros.nodes.messages import MAX_COORDINATE
from anaconda_ros.site.fov import wrap

_TYPES = {
    "nav_msgs/msg/Odometry": Odometry,
    "geometry_msgs/msg/PoseStamped": PoseStamped,
    "geometry_msgs/msg/PoseWithCovarianceStamped": PoseWithCovarianceStamped,
}
_ANY_PUBLISHER = QoSProfile(depth=1, reliability=ReliabilityPolicy.BEST_EFFORT)
_STEP = 0.01  # of the camera's reach; less, and less than _TURN, is the noise of localisation
_TURN = 1.0  # [deg]


class PoseSource:
    """Follows the camera's pose topic, whichever of the three types it has. Age is judged by arrival."""

    def __init__(self, node: Node, agent: Agent, frame: str, now: Callable[[], float]) -> None:
        self._node, self._agent, self._frame, self._now = node, agent, frame.strip("/"), now
        self._topic = node.resolve_topic_name(agent.camera.pose_topic)
        self._mounting, self._step = agent.camera.heading, _STEP * agent.camera.fov.reach
        self._subscription: Any = None
        self._pose: tuple[tuple[float, float], float] | None = None
        self._fault = f"no pose on {self._topic}"
        self._stamp, self._time = (0, 0), 0.0

    def problem(self) -> str:
        """Why the camera does not know where it is; empty if it does."""
        age = abs(self._now() - self._time)
        stale = (
            f"stale pose: nothing new on {self._topic} for {age:.0f} s" if age > self._agent.camera.pose_timeout else ""
        )
        return self._fault or stale

    def follow(self) -> bool:
        """Between rounds: move the camera to its latest pose, and say whether that can be trusted."""
        if self._subscription is None:
            self._subscribe()
        if self._pose is None or self.problem():
            return False
        (position, heading), camera = self._pose, self._agent.camera
        if camera.distance(position) > self._step or abs(wrap(heading - camera.heading)) > _TURN:
            self._agent.place(position, heading)
        return True

    def _subscribe(self) -> None:
        for publisher in self._node.get_publishers_info_by_topic(self._topic):
            if kind := _TYPES.get(publisher.topic_type):
                self._subscription = self._node.create_subscription(kind, self._topic, self._receive, _ANY_PUBLISHER)
                return
            self._fault = f"{self._topic} is {publisher.topic_type}, not one of {', '.join(_TYPES)}"

    def _receive(self, message: Any) -> None:
        pose, stamp = (
            getattr(message.pose, "pose", message.pose),
            (message.header.stamp.sec, message.header.stamp.nanosec),
        )
        p, q = pose.position, pose.orientation
        if message.header.frame_id.strip("/") != self._frame:
            self._fault = (
                f"wrong frame: poses on {self._topic} are in {message.header.frame_id[:64]!r}, not {self._frame!r}"
            )
        elif not (abs(p.x) < MAX_COORDINATE > abs(p.y) and 0.9 < math.hypot(q.x, q.y, q.z, q.w) < 1.1):
            self._fault = f"bad pose on {self._topic}: NaN, a huge position or no unit quaternion"
        elif stamp != self._stamp or stamp == (0, 0):  # the same stamp again is an old pose, repeated
            yaw = math.atan2(2 * (q.w * q.z + q.x * q.y), q.w**2 + q.x**2 - q.y**2 - q.z**2)
            self._pose = (p.x, p.y), wrap(math.degrees(yaw) + self._mounting)
            self._fault, self._stamp, self._time = "", stamp, self._now()
