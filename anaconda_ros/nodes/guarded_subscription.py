"""A subscription to peers, whose messages are input: bad ones are counted, and a flood shuts it for a while."""

import time
from dataclasses import dataclass
from typing import Any

from rclpy.node import Node
from rclpy.qos import QoSProfile
from rclpy.subscription import Subscription

from anaconda_ros.nodes.endpoints import Callback, subscribe
from anaconda_ros.nodes.health import WARN, Health
from anaconda_ros.nodes.messages.checks import MalformedError

_FLOOD_PAUSE = 2.0  # [s] for which a flood shuts a subscription
_WARNS_FOR = 10.0  # [s] after a refusal


@dataclass
class Refusals:
    """What all guarded subscriptions of one node have turned away."""

    malformed: int = 0
    floods: int = 0
    latest: str = ""
    when: float = -_WARNS_FOR

    @property
    def recent(self) -> bool:
        return time.monotonic() - self.when < _WARNS_FOR

    def report(self, health: Health) -> None:
        """Add to the node's diagnostics."""
        health.values |= {"malformed": self.malformed, "floods": self.floods}
        if self.recent:
            health.problem(WARN, self.latest)


class GuardedSubscription:
    """Passes at most `limit` messages a second to `callback`, which raises MalformedError to refuse one.

    Use it on the executor's thread only (rclpy #1206).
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
        refusals: Refusals,
    ) -> None:
        self._node, self._kind, self._topic, self._qos = node, kind, topic, qos
        self._callback, self._limit, self._refusals = callback, limit, refusals
        self._subscription: Subscription | None = None
        self._second = 0
        self._count = 0  # of messages in that second
        self._shut_until = 0.0

    @property
    def is_open(self) -> bool:
        return self._subscription is not None

    def open(self) -> None:
        """Subscribe, unless it is open or waits out a flood. Call it now and then."""
        if not self.is_open and time.monotonic() >= self._shut_until:
            self._subscription = subscribe(self._node, self._kind, self._topic, self._receive, self._qos)

    def close(self) -> None:
        """Unsubscribe."""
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
            self._shut_until = now + _FLOOD_PAUSE
            self._refusals.floods += 1
            self._refuse(f"more than {self._limit:g} messages a second")
            return
        try:
            self._callback(message)
        except MalformedError as error:
            self._refusals.malformed += 1
            self._refuse(str(error))

    def _refuse(self, what: str) -> None:
        text = f"ignoring {self._topic}: it sent {what}"
        if not self._refusals.recent:  # the log gets only the first of a spell
            self._node.get_logger().warning(text)
        self._refusals.latest = text
        self._refusals.when = time.monotonic()
