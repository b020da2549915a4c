"""How the neighbours' actions reach a camera: one subscription for each chosen neighbour, and none besides."""

from collections.abc import Callable, Collection
from functools import partial

from rclpy.node import Node

from anaconda_ros.msg import CameraAction
from anaconda_ros.nodes.guarded_subscription import GuardedSubscription, Refusals
from anaconda_ros.nodes.messages.actions import ReceivedAction, read_action
from anaconda_ros.nodes.messages.qos import LATCHED


class Links:
    """`latest` holds each neighbour's latest action, and `on_action` is told of each that comes."""

    def __init__(
        self,
        node: Node,
        *,
        fleet: str,
        limit: float,
        refusals: Refusals,
        now: Callable[[], float],
        on_action: Callable[[str], None],
    ) -> None:
        self.latest: dict[str, ReceivedAction] = {}
        self._subscriptions: dict[str, GuardedSubscription] = {}
        self._node, self._fleet, self._limit, self._refusals = node, fleet, limit, refusals
        self._now, self._on_action = now, on_action

    @property
    def neighbors(self) -> list[str]:
        """Whom the camera listens to, in the order of their ids."""
        return sorted(self._subscriptions)

    def listen_to(self, names: Collection[str]) -> None:
        """Change only the subscriptions that differ."""
        for name in self.neighbors:
            if name not in names:
                self._subscriptions.pop(name).close()
                self.latest.pop(name, None)
        for name in names:
            if name not in self._subscriptions:
                self._subscriptions[name] = self._subscription_to(name)
        if not all(subscription.is_open for subscription in self._subscriptions.values()):
            # The executor lets go of the old ones on its next turn. Wait for that, to never have more than α.
            self._node.executor.create_task(self._open)

    def _subscription_to(self, name: str) -> GuardedSubscription:
        return GuardedSubscription(
            self._node,
            kind=CameraAction,
            topic=f"{self._fleet}/{name}/action",
            callback=partial(self._receive, name),
            qos=LATCHED,
            limit=self._limit,
            refusals=self._refusals,
        )

    def _open(self) -> None:
        for subscription in self._subscriptions.values():
            subscription.open()

    def _receive(self, name: str, message: CameraAction) -> None:
        self.latest[name] = read_action(name, message, self._now())
        self._on_action(name)
