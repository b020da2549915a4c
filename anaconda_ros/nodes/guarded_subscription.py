"""A subscription to untrusted peers. It counts malformed messages, and pauses during a flood."""

import time
from dataclasses import dataclass
from typing import Any

from rclpy.node import Node
from rclpy.qos import QoSProfile
from rclpy.subscription import Subscription

from anaconda_ros.nodes.endpoints import Callback, subscribe
from anaconda_ros.nodes.health import WARN, Health
from anaconda_ros.nodes.messages.checks import MalformedError

_FLOOD_PAUSE = 2.0  # [s] for which a subscription stays closed after a flood
_WARNS_FOR = 10.0  # [s] for which diagnostics warn after a rejection


@dataclass
class Rejections:
    """The counts of messages that a node's guarded subscriptions have rejected."""

    malformed: int = 0
    floods: int = 0
    latest: str = ""
    when: float = -_WARNS_FOR

    @property
    def recent(self) -> bool:
        return time.monotonic() - self.when < _WARNS_FOR

    def report(self, health: Health) -> None:
        """Add the counts, and any recent rejection, to the node's diagnostics."""
        health.values |= {"malformed": self.malformed, "floods": self.floods}
        if self.recent:
            health.problem(WARN, self.latest)


class GuardedSubscription:
    """A subscription that passes at most `limit` messages a second to `callback`.

    The callback raises MalformedError to reject a message. Use it on the executor's thread only (rclpy #1206).
    """

    def __init__(
        self,
        node: Node,
        *,
        kind: type,
        topic: str,
        callback: Callback,
        qos: QoSProfile,
        limit: float,
        rejections: Rejections,
    ) -> None:
        self._node, self._kind, self._topic, self._qos = node, kind, topic, qos
        self._callback, self._limit, self._rejections = callback, limit, rejections
        self._subscription: Subscription | None = None
        self._second = 0
        self._count = 0  # of messages in that second
        self._paused_until = 0.0

    @property
    def is_open(self) -> bool:
        return self._subscription is not None

    def open(self) -> None:
        """Subscribe, unless already subscribed or paused. Call this periodically, to reopen after a flood."""
        if not self.is_open and time.monotonic() >= self._paused_until:
            self._subscription = subscribe(self._node, self._kind, self._topic, self._receive, self._qos)

    def close(self) -> None:
        if self.is_open:
            self._node.destroy_subscription(self._subscription)
            self._subscription = None

    def _receive(self, message: Any) -> None:
        if not self.is_open:  # the executor had taken the message before we closed
            return
        now = time.monotonic()
        if int(now) != self._second:
            self._second, self._count = int(now), 0
        self._count += 1
        if self._count > self._limit:
            self.close()
            self._paused_until = now + _FLOOD_PAUSE
            self._rejections.floods += 1
            self._reject(f"more than {self._limit:g} messages a second")
            return
        try:
            self._callback(message)
        except MalformedError as error:
            self._rejections.malformed += 1
            self._reject(str(error))

    def _reject(self, what: str) -> None:
        text = f"ignoring {self._topic}: it sent {what}"
        if not self._rejections.recent:  # log only the first of a series
            self._node.get_logger().warning(text)
        self._rejections.latest = text
        self._rejections.when = time.monotonic()
