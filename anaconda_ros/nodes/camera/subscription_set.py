"""Subscriptions that follow a changing set of neighbours or map cells."""

from collections.abc import Callable, Collection

from rclpy.node import Node

from anaconda_ros.nodes.guarded_subscription import GuardedSubscription


class SubscriptionSet:
    """One subscription for each of a changing set of names. `make` returns the subscription for a name."""

    def __init__(self, node: Node, make: Callable[[str], GuardedSubscription]) -> None:
        self._node, self._make = node, make
        self._subscriptions: dict[str, GuardedSubscription] = {}

    def listen_to(self, names: Collection[str], at_once: bool = False) -> None:
        """Change only the subscriptions that differ, and reopen those that a flood has closed."""
        for name in list(self._subscriptions):
            if name not in names:
                self._subscriptions.pop(name).close()
        for name in names:
            if name not in self._subscriptions:
                self._subscriptions[name] = self._make(name)
        if at_once:
            self._open()
        elif not all(subscription.is_open for subscription in self._subscriptions.values()):
            # The executor releases the old ones on its next turn. Wait for that, so as never to have more than α.
            self._node.executor.create_task(self._open)

    def _open(self) -> None:
        for subscription in self._subscriptions.values():
            subscription.open()
