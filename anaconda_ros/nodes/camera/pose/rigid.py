"""Poses in three dimensions, and the little arithmetic that they need. No ROS in here."""

import math
from typing import Any, NamedTuple

from scipy.spatial.transform import Rotation

from anaconda_ros.nodes.messages.checks import MAX_COORDINATE

NO_STAMP = 0


def nanoseconds(stamp: Any) -> int:
    """Of a message's stamp. Unlike rclpy's Time, this takes a negative one too."""
    return int(stamp.sec * 10**9 + stamp.nanosec)


class PoseError(Exception):
    """There is no pose that can be used. The text says why."""


class FramedPose(NamedTuple):
    """A pose within `frame`. A transform is one too: that of another frame's origin."""

    frame: str
    position: tuple[float, float, float] = (0.0, 0.0, 0.0)
    orientation: tuple[float, float, float, float] = (0.0, 0.0, 0.0, 1.0)  # x, y, z, w
    stamp: int = NO_STAMP  # [ns]

    @property
    def is_sound(self) -> bool:
        """Whether it has no NaN, no huge position, and a unit quaternion."""
        return all(abs(value) < MAX_COORDINATE for value in self.position) and 0.9 < math.hypot(*self.orientation) < 1.1

    @property
    def yaw(self) -> float:
        """In degrees from +x towards +y."""
        x, y, z, w = self.orientation
        return math.degrees(math.atan2(2 * (w * z + x * y), w**2 + x**2 - y**2 - z**2))

    def through(self, transform: "FramedPose") -> "FramedPose":
        """The same pose in the transform's frame, given that as the pose of this one's frame."""
        rotation = Rotation.from_quat(transform.orientation)
        position = rotation.apply(self.position) + transform.position
        orientation = (rotation * Rotation.from_quat(self.orientation)).as_quat()
        return self._replace(
            frame=transform.frame, position=tuple(position.tolist()), orientation=tuple(orientation.tolist())
        )
