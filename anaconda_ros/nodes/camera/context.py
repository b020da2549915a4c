"""What nearly every part of a camera node needs."""

from collections.abc import Callable
from dataclasses import dataclass, field

from rclpy.node import Node
from rclpy.qos import QoSProfile

from anaconda_ros.nodes.endpoints import Callback
from anaconda_ros.nodes.guarded_subscription import GuardedSubscription, Rejections
from anaconda_ros.nodes.messages.checks import flood_limit
from anaconda_ros.nodes.options import Options


@dataclass(frozen=True)
class CameraContext:
    """One camera's ROS node, names, options and clock."""

    node: Node
    id: str
    fleet: str  # the namespace of the shared topics, with no slash at its end
    options: Options
    now: Callable[[], float]  # [s] on a clock that no other host needs to agree with
    rejections: Rejections = field(default_factory=Rejections)  # counts the rejected messages of all subscriptions

    def topic(self, name: str, camera: str | None = None) -> str:
        """Return the full name of one of this camera's topics, or of another camera's."""
        return f"{self.fleet}/{camera or self.id}/{name}"

    def subscription(
        self, kind: type, topic: str, callback: Callback, qos: QoSProfile, limit: float | None = None
    ) -> GuardedSubscription:
        """Return a subscription that is not yet open. `limit` is in messages a second, by default for one sender."""
        limit = limit or flood_limit(self.options.rate)
        return GuardedSubscription(
            self.node, kind=kind, topic=topic, callback=callback, qos=qos, limit=limit, rejections=self.rejections
        )
