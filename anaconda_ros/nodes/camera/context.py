"""What nearly every part of a camera node needs."""

from collections.abc import Callable
from dataclasses import dataclass

from rclpy.node import Node

from anaconda_ros.nodes.guarded_subscription import SubscriptionGuard
from anaconda_ros.nodes.options import Options


@dataclass(frozen=True)
class CameraContext:
    """One camera's ROS node, names, options and clock."""

    node: Node
    id: str
    fleet: str  # the namespace of the shared topics, with no slash at its end
    options: Options
    now: Callable[[], float]  # [s] on a clock that no other host needs to agree with
    guard: SubscriptionGuard  # makes the subscriptions to other nodes; its limit suits a topic with one sender

    def topic(self, name: str, camera: str | None = None) -> str:
        """Return the full name of one of this camera's topics, or of another camera's."""
        return f"{self.fleet}/{camera or self.id}/{name}"
