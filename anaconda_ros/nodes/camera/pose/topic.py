"""Poses from a topic, whichever of three types it has, and whatever its publishers' QoS."""

import time
from collections.abc import Callable
from typing import Any

from geometry_msgs.msg import PoseStamped, PoseWithCovarianceStamped
from nav_msgs.msg import Odometry
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy
from rclpy.subscription import Subscription

from anaconda_ros.nodes.camera.pose.rigid import NO_STAMP, FramedPose, PoseError, nanoseconds
from anaconda_ros.nodes.endpoints import subscribe
from anaconda_ros.nodes.messages.checks import frame_name
from anaconda_ros.nodes.messages.qos import BEST_EFFORT

_TYPES = {
    "nav_msgs/msg/Odometry": Odometry,
    "geometry_msgs/msg/PoseStamped": PoseStamped,
    "geometry_msgs/msg/PoseWithCovarianceStamped": PoseWithCovarianceStamped,
}
_ACTIVE_FOR = 2.0  # [s] after a pose, for which its publisher counts as active
_HISTORY = QoSProfile(depth=10, durability=DurabilityPolicy.TRANSIENT_LOCAL)  # deep enough for several publishers


class PoseTopic:
    """The subscriptions to a robot's pose topic. There are up to two, since no one QoS suits all publishers.

    A best-effort, volatile one gets what anyone publishes from now on. A latched one gets what a parked localiser
    published before we started. That is made only once such a publisher exists, as others would warn of its QoS.
    """

    def __init__(self, node: Node, topic: str, now: Callable[[], float]) -> None:
        self.name: str = node.resolve_topic_name(topic)
        self.arrival = 0.0  # of the latest pose, on the clock `now`
        self._node, self._now = node, now
        self._kind: type | None = None
        self._subscriptions: dict[str, Subscription] = {}
        self._pose: FramedPose | None = None
        self._fault = ""
        self._last_message = 0.0  # in real time, since simulated time may stand still

    def latest(self) -> FramedPose:
        """Return the latest pose. Raises PoseError."""
        if self._fault or self._pose is None:
            raise PoseError(self._fault or f"no pose on {self.name}")
        return self._pose

    def update_subscriptions(self) -> None:
        """Subscribe as the topic's publishers require. Call it regularly, since they come and go."""
        publishers = self._node.get_publishers_info_by_topic(self.name)
        kinds = [_TYPES[publisher.topic_type] for publisher in publishers if publisher.topic_type in _TYPES]
        if not kinds:
            if publishers and self._pose is None:
                self._fault = f"{self.name} is {publishers[0].topic_type}, not one of {', '.join(_TYPES)}"
            return
        if self._kind is None or self._kind not in kinds:
            self._change_kind(kinds[0])
            return  # rclpy releases the old subscriptions on its next turn, and rejects two types on one topic
        if "live" not in self._subscriptions:
            self._subscriptions["live"] = subscribe(self._node, self._kind, self.name, self._on_live, BEST_EFFORT)
        if "latched" not in self._subscriptions and any(_is_latched(p.qos_profile) for p in publishers):
            self._subscriptions["latched"] = subscribe(self._node, self._kind, self.name, self._on_latched, _HISTORY)

    def _change_kind(self, kind: type) -> None:
        for subscription in self._subscriptions.values():
            self._node.destroy_subscription(subscription)
        self._kind, self._subscriptions, self._fault = kind, {}, ""

    def _on_live(self, message: Any) -> None:
        """Accept a pose even if its stamp is earlier, since the clock may have jumped back."""
        pose = _read(message)
        repeated = self._pose is not None and pose.stamp == self._pose.stamp != NO_STAMP
        if not repeated or self._fault or pose != self._pose:
            self._take(pose, is_new=not repeated)

    def _on_latched(self, message: Any) -> None:
        """Ignore an earlier stamp as history while other poses arrive. Otherwise it means that a clock restarted."""
        pose = _read(message)
        others_are_coming = time.monotonic() - self._last_message < _ACTIVE_FOR
        if self._pose is None or pose.stamp > self._pose.stamp or (pose != self._pose and not others_are_coming):
            self._take(pose, is_new=True)

    def _take(self, pose: FramedPose, is_new: bool) -> None:
        if not pose.is_valid:
            self._fault = f"bad pose on {self.name}: it has NaN, a huge position, or a quaternion whose length is not 1"
            return
        self._pose, self._fault, self._last_message = pose, "", time.monotonic()
        if is_new:
            self.arrival = self._now()


def _is_latched(qos: QoSProfile) -> bool:
    return bool(qos.durability == DurabilityPolicy.TRANSIENT_LOCAL and qos.reliability == ReliabilityPolicy.RELIABLE)


def _read(message: Any) -> FramedPose:
    pose = message.pose if isinstance(message, PoseStamped) else message.pose.pose
    p, q = pose.position, pose.orientation
    return FramedPose(
        frame=frame_name(message.header.frame_id),
        position=(p.x, p.y, p.z),
        orientation=(q.x, q.y, q.z, q.w),
        stamp=nanoseconds(message.header.stamp),
    )
