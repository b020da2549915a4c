"""A subscription to peers, whose messages are input: bad ones are counted, and a flood shuts it for a while."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from rclpy.callback_groups import MutuallyExclusiveCallbackGroup
from rclpy.node import Node
from rclpy.qos import QoSProfile

from anaconda_ros.nodes.health import WARN, Health
from anaconda_ros.nodes.messages import MalformedError

_PAUSE = 2.0  # [s] after a flood
_WARNS_FOR = 10.0  # [s]


@dataclass
class Refusals:
    """What all inlets of one node have turned away."""

    malformed: int = 0
    floods: int = 0
    latest: str = ""
    when: float = -_WARNS_FOR

    def report(self, health: Health) -> None:
        """Add to the node's diagnostics."""
        health.values |= {"malformed": self.malformed, "floods": self.floods}
        if time.monotonic() - self.when < _WARNS_FOR:
            health.problem(WARN, self.latest)


class Inlet:
    """Passes at most `limit` messages a second to `receive`, which raises MalformedError to refuse one.

    Use it on the executor's thread only (rclpy #1206).
    """

    def __init__(
        self,
        node: Node,
        kind: type,
        topic: str,
        qos: QoSProfile,
        receive: Callable[[Any], None],
        refusals: Refusals,
        limit: float,
    ) -> None:
        self._node, self._kind, self._topic, self._qos = node, kind, topic, qos
        self._receive, self._refusals, self._limit = receive, refusals, limit
        self._subscription: Any = None
        self._second, self._count, self._shut_until = 0, 0, 0.0

    @property
    def is_open(self) -> bool:
        return self._subscription is not None

    def open(self) -> None:
        """Subscribe, unless it is open or waits out a flood. Call it now and then."""
        if self._subscription is None and time.monotonic() >= self._shut_until:
            # A group of its own, because rclpy's groups never forget a member, and would grow for ever.
            group = MutuallyExclusiveCallbackGroup()
            self._subscription = self._node.create_subscription(
                self._kind, self._topic, self._take, self._qos, callback_group=group
            )

    def close(self) -> None:
        """Unsubscribe."""
        if self._subscription is not None:
            self._node.destroy_subscription(self._subscription)
            self._subscription = None

    def _take(self, message: Any) -> None:
        if self._subscription is None:
            return
        now = time.monotonic()
        self._second, self._count = int(now), self._count + 1 if int(now) == self._second else 1
        if self._count > self._limit:
            self.close()
            self._shut_until = now + _PAUSE
            self._refusals.floods += 1
            self._refuse(f"more than {self._limit:g} messages a second")
            return
        try:
            self._receive(message)
        except MalformedError as error:
            self._refusals.malformed += 1
            self._refuse(str(error))

    def _refuse(self, what: str) -> None:
        refusals, quiet = self._refusals, time.monotonic() - self._refusals.when > _WARNS_FOR
        refusals.latest, refusals.when = f"ignoring {self._topic}: it sent {what}", time.monotonic()
        if quiet:
            self._node.get_logger().warning(refusals.latest)
