"""Poses in three dimensions, and the little arithmetic that they need. No ROS in here."""

import math
from typing import Any, NamedTuple

from scipy.spatial.transform import Rotation

from anaconda_ros.nodes.messages.checks import MAX_COORDINATE

NO_STAMP = 0


def nanoseconds(stamp: Any) -> int:
    """Return a message's stamp in nanoseconds. Unlike rclpy's Time, this accepts a negative one."""
    return int(stamp.sec * 10**9 + stamp.nanosec)


class PoseError(Exception):
    """An error that says why there is no usable pose."""


class FramedPose(NamedTuple):
    """A pose within `frame`. A transform is one too: that of another frame's origin."""

    frame: str
    position: tuple[float, float, float] = (0.0, 0.0, 0.0)
    orientation: tuple[float, float, float, float] = (0.0, 0.0, 0.0, 1.0)  # x, y, z, w
    stamp: int = NO_STAMP  # [ns]

    @property
    def is_valid(self) -> bool:
        """Whether it has no NaN, no huge position, and a unit quaternion."""
        return all(abs(value) < MAX_COORDINATE for value in self.position) and 0.9 < math.hypot(*self.orientation) < 1.1

    @property
    def yaw(self) -> float:
        """The heading, in degrees from +x towards +y."""
        x, y, z, w = self.orientation
        return math.degrees(math.atan2(2 * (w * z + x * y), w**2 + x**2 - y**2 - z**2))

    def transformed_by(self, transform: "FramedPose") -> "FramedPose":
        """Return this pose in the transform's frame. `transform` is the pose of this pose's frame."""
        rotation = Rotation.from_quat(transform.orientation)
        position = rotation.apply(self.position) + transform.position
        orientation = (rotation * Rotation.from_quat(self.orientation)).as_quat()
        return self._replace(
            frame=transform.frame, position=tuple(position.tolist()), orientation=tuple(orientation.tolist())
        )
