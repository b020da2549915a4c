"""All that we ask of tf2. It is imported on use, because the PyPI wheels of ROS do not have it."""

from functools import cached_property
from typing import Any

from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy
from rclpy.time import Time

from anaconda_ros.nodes.camera.pose.rigid import FramedPose, PoseError, nanoseconds
from anaconda_ros.nodes.endpoints import subscribe

_MOVING = QoSProfile(depth=100, reliability=ReliabilityPolicy.BEST_EFFORT)  # matches any publisher
_JUMP = 10**9  # [ns] of a jump back in time; a smaller one is only a late message
_AUTHORITY = "anaconda_ros"  # the source of a transform, as tf2's messages name it
_STATIC = QoSProfile(depth=100, durability=DurabilityPolicy.TRANSIENT_LOCAL)


class Transforms:
    """A tf2 buffer for all cameras of a process. It needs no TransformListener, since it uses our `subscribe`."""

    def __init__(self, node: Node) -> None:
        self._node = node
        self._stamps: dict[str, int] = {}  # [ns] of each moving frame's latest transform

    @cached_property
    def _buffer(self) -> Any:
        """The buffer, or None without tf2. The subscriptions are made only when a camera first needs it."""
        try:
            import tf2_ros
            from tf2_msgs.msg import TFMessage
        except ImportError:
            return None
        self._tf2_error = tf2_ros.TransformException
        subscribe(self._node, TFMessage, "/tf", self._on_moving, _MOVING)
        subscribe(self._node, TFMessage, "/tf_static", self._on_static, _STATIC)
        return tf2_ros.Buffer()

    def latest(self, frame: str, within: str) -> FramedPose:
        """Return the latest pose of one frame within another. It has no stamp if all transforms between are static."""
        if self._buffer is None:
            raise PoseError("tf2 is not installed; it needs the ROS package tf2_ros_py")
        try:
            found = self._buffer.lookup_transform(within, frame, Time())
        except self._tf2_error as error:
            raise PoseError(f"tf2 has no transform: {str(error).strip():.200}") from None
        t, q = found.transform.translation, found.transform.rotation
        stamp = nanoseconds(found.header.stamp)
        return FramedPose(frame=within, position=(t.x, t.y, t.z), orientation=(q.x, q.y, q.z, q.w), stamp=stamp)

    def _on_moving(self, message: Any) -> None:
        for transform in message.transforms:
            frame, stamp = transform.child_frame_id, nanoseconds(transform.header.stamp)
            # When a bag starts again, tf2 would reject its data as old. /clock cannot tell us, since the last
            # transforms from before the jump may arrive after it.
            if stamp < self._stamps.get(frame, 0) - _JUMP:
                self._buffer.clear()  # the static ones stay
                self._stamps.clear()
            self._stamps[frame] = stamp
            self._buffer.set_transform(transform, _AUTHORITY)

    def _on_static(self, message: Any) -> None:
        for transform in message.transforms:
            self._buffer.set_transform_static(transform, _AUTHORITY)
