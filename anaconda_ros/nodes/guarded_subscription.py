"""Subscriptions to untrusted peers. They count malformed messages, and pause during a flood."""

import time
from typing import Any

from rclpy.node import Node
from rclpy.qos import QoSProfile
from rclpy.subscription import Subscription

from anaconda_ros.nodes.endpoints import Callback, subscribe
from anaconda_ros.nodes.health import WARN, Health
from anaconda_ros.nodes.messages.checks import MalformedError

_FLOOD_PAUSE = 2.0  # [s] for which a subscription stays closed after a flood
_WARNS_FOR = 10.0  # [s] for which diagnostics warn after a rejection


class SubscriptionGuard:
    """The maker of one node's guarded subscriptions. It counts and reports the messages that they reject."""

    def __init__(self, node: Node, limit: float) -> None:
        """`limit` is the most messages a second on a topic, unless a subscription has its own."""
        self.node, self._limit = node, limit
        self._counts = {"malformed": 0, "floods": 0}
        self._warning, self._warn_until = "", 0.0

    def subscription(
        self, kind: type, topic: str, callback: Callback, qos: QoSProfile, limit: float | None = None
    ) -> "GuardedSubscription":
        """Return a subscription that is not yet open. The callback raises MalformedError to reject a message."""
        return GuardedSubscription(self, kind, topic, callback, qos, limit or self._limit)

    def reject(self, count: str, warning: str) -> None:
        """Add one to the count of this name. Only the first warning of a series is logged."""
        self._counts[count] += 1
        if time.monotonic() >= self._warn_until:
            self.node.get_logger().warning(warning)
        self._warning, self._warn_until = warning, time.monotonic() + _WARNS_FOR

    def report(self, health: Health, prefix: str = "") -> None:
        """Add the counts, with `prefix` before their keys, and any recent rejection to the node's diagnostics."""
        health.values |= {prefix + name: count for name, count in self._counts.items()}
        if time.monotonic() < self._warn_until:
            health.problem(WARN, self._warning)


class GuardedSubscription:
    """A subscription that passes on at most `limit` messages a second. Only the executor may use it (rclpy #1206)."""

    def __init__(
        self, guard: SubscriptionGuard, kind: type, topic: str, callback: Callback, qos: QoSProfile, limit: float
    ) -> None:
        self._guard, self._kind, self.topic, self._qos = guard, kind, topic, qos
        self._callback, self._limit = callback, limit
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
            self._subscription = subscribe(self._guard.node, self._kind, self.topic, self._receive, self._qos)

    def close(self) -> None:
        if self.is_open:
            self._guard.node.destroy_subscription(self._subscription)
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
            self._guard.reject("floods", f"ignoring {self.topic}: it sent more than {self._limit:g} messages a second")
            return
        try:
            self._callback(message)
        except MalformedError as error:
            self._guard.reject("malformed", f"ignoring {self.topic}: it sent {error}")
