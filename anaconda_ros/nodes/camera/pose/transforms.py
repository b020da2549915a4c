"""All that we ask of tf2. It is imported on use, because the PyPI wheels of ROS do not have it."""

from functools import partial
from typing import Any

from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy
from rclpy.time import Time

from anaconda_ros.nodes.camera.pose.rigid import FramedPose, PoseError
from anaconda_ros.nodes.endpoints import subscribe

_MOVING = QoSProfile(depth=100, reliability=ReliabilityPolicy.BEST_EFFORT)  # matches any publisher
_STATIC = QoSProfile(depth=100, durability=DurabilityPolicy.TRANSIENT_LOCAL)


class Transforms:
    """A tf2 buffer. We feed it in place of a TransformListener, so that `subscribe` makes its subscriptions."""

    def __init__(self, node: Node) -> None:
        self._clock = node.get_clock()
        self._last_time = self._clock.now()
        try:
            import tf2_ros
            from tf2_msgs.msg import TFMessage
        except ImportError:
            self._buffer = None
            return
        self._buffer, self._tf2_error = tf2_ros.Buffer(), tf2_ros.TransformException
        subscribe(node, TFMessage, "/tf", partial(self._receive, self._buffer.set_transform), _MOVING)
        subscribe(node, TFMessage, "/tf_static", partial(self._receive, self._buffer.set_transform_static), _STATIC)

    def latest(self, frame: str, within: str) -> FramedPose:
        """The latest pose of one frame within another. It has no stamp if all between them is static."""
        if self._buffer is None:
            raise PoseError("tf2 is not installed; it needs the ROS package tf2_ros_py")
        try:
            found = self._buffer.lookup_transform(within, frame, Time())
        except self._tf2_error as error:
            raise PoseError(f"tf2 has no transform: {str(error).strip():.200}") from None
        t, q = found.transform.translation, found.transform.rotation
        stamp = Time.from_msg(found.header.stamp).nanoseconds
        return FramedPose(frame=within, position=(t.x, t.y, t.z), orientation=(q.x, q.y, q.z, q.w), stamp=stamp)

    def _receive(self, store: Any, message: Any) -> None:
        now = self._clock.now()
        if self._buffer is not None and now < self._last_time:  # tf2 would refuse a replayed bag's data as old
            self._buffer.clear()
        self._last_time = now
        for transform in message.transforms:
            store(transform, "anaconda_ros")
