"""A camera's subscriptions to its neighbours' actions."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import partial
from typing import Any

from rclpy.node import Node

from anaconda_ros.msg import CameraAction
from anaconda_ros.nodes.wire import MalformedError, from_message, passing_subscription, read_extra
from anaconda_ros.policies.base import Extra
from anaconda_ros.site import Footprint


@dataclass(frozen=True)
class Heard:
    """A neighbour's latest sound action."""

    round: int
    footprint: Footprint
    time: float  # [s] when it came, on the listener's clock
    extra: Extra | None


def read_action(name: str, message: CameraAction, time: float) -> Heard:
    """Check a message from the topic of the camera `name`. Raises MalformedError."""
    if message.camera_id != name:
        raise MalformedError("an id that does not match its topic")
    return Heard(message.round, from_message(message.footprint), time, read_extra(message))


class Listener:
    """Holds one subscription for each chosen neighbour, and none besides."""

    def __init__(self, node: Node, fleet: str, now: Callable[[], float], on_heard: Callable[[], None]) -> None:
        self.heard: dict[str, Heard] = {}
        self.wanted: Collection[str] = ()
        self.malformed = 0
        self._node, self._fleet, self._now, self._on_heard = node, fleet, now, on_heard
        self._subscriptions: dict[str, Any] = {}

    def listen_to(self, names: Collection[str]) -> None:
        """Change only the subscriptions that differ. Call it on the executor's thread (rclpy #1206)."""
        self.wanted = names
        for name in [name for name in self._subscriptions if name not in names]:
            self._node.destroy_subscription(self._subscriptions.pop(name))
            self.heard.pop(name, None)
        if len(self._subscriptions) < len(names):
            # The executor lets go of the old ones on its next turn. Wait for that, to never have more than α.
            self._node.executor.create_task(self._subscribe)

    def _subscribe(self) -> None:
        for name in self.wanted:
            if name not in self._subscriptions:
                topic, callback = f"{self._fleet}/{name}/action", partial(self._receive, name)
                self._subscriptions[name] = passing_subscription(self._node, CameraAction, topic, callback)

    def _receive(self, name: str, message: CameraAction) -> None:
        if name not in self._subscriptions:
            return
        try:
            self.heard[name] = read_action(name, message, self._now())
        except MalformedError as error:
            self.malformed += 1
            self._node.get_logger().warning(f"ignoring {name}: it sent {error}", throttle_duration_sec=10)
            return
        self._on_heard()
