"""Links by subscription: one to the action topic of each chosen neighbour, and none besides."""

from collections.abc import Callable, Collection
from functools import partial
from typing import TYPE_CHECKING, Any

from anaconda_ros.msg import CameraAction, Intent
from anaconda_ros.nodes.camera.links.interface import Links
from anaconda_ros.nodes.camera.links.missing_endpoints import MissingEndpoints
from anaconda_ros.nodes.guarded_subscription import GuardedSubscription
from anaconda_ros.nodes.messages.checks import flood_limit
from anaconda_ros.nodes.messages.qos import LATCHED

if TYPE_CHECKING:
    from anaconda_ros.nodes.camera.node import CameraNode


class SubscriptionLinks(Links):
    """The ROS graph shows who listens to whom, and DDS announces each change of that to every host.

    A camera with intents subscribes to a neighbour's intents instead, unless that has none.
    """

    def __init__(self, node: "CameraNode") -> None:
        super().__init__(node, takes_requests=False)
        self._to_actions = NeighborSubscriptions(node, CameraAction, "action", self._take)
        self._to_intents = NeighborSubscriptions(node, Intent, "intent", self._on_intent)
        self._without_intents = MissingEndpoints(node)
        self._silent: set[str] = set()  # the candidates that have sent no intent since they were last picked

    def _follow_neighbors(self, is_new_round: bool) -> None:
        by_action = self.neighbors
        if self._has_intents:
            by_action = sorted(self._without_intents.names().intersection(self.neighbors))
            self._to_intents.keep_to([name for name in self.neighbors if name not in by_action])
        if self._has_intents and is_new_round:
            self._silent.update(self.neighbors)
        self._to_actions.keep_to(by_action)

    def _on_intent(self, name: str, message: Intent) -> None:
        self._silent.discard(name)
        self._take(name, message)

    def _keep_up(self) -> None:
        super()._keep_up()
        node = self._node
        self._silent.intersection_update(node.agent.candidate_ids)
        # Only for the silent, since a question to the ROS graph takes time in proportion to the fleet.
        not_found = [name for name in self._silent if not node.count_publishers(f"{node.fleet}/{name}/intent")]
        self._without_intents.update(not_found)
        self._follow_neighbors(is_new_round=False)


class NeighborSubscriptions:
    """To the topic `<id>/<topic>` of a changing set of cameras. `callback` gets each message with that id."""

    def __init__(self, node: "CameraNode", kind: type, topic: str, callback: Callable[[str, Any], None]) -> None:
        self._node, self._kind, self._topic, self._callback = node, kind, topic, callback
        self._subscriptions: dict[str, GuardedSubscription] = {}

    def keep_to(self, names: Collection[str]) -> None:
        """Change only the subscriptions that differ, and open again those that a flood has shut."""
        for name in list(self._subscriptions):
            if name not in names:
                self._subscriptions.pop(name).close()
        for name in names:
            if name not in self._subscriptions:
                self._subscriptions[name] = self._subscription_to(name)
        if not all(subscription.is_open for subscription in self._subscriptions.values()):
            # The executor lets go of the old ones on its next turn. Wait for that, to never have more than α.
            self._node.executor.create_task(self._open)

    def _subscription_to(self, name: str) -> GuardedSubscription:
        node = self._node
        return GuardedSubscription(
            node,
            kind=self._kind,
            topic=f"{node.fleet}/{name}/{self._topic}",
            callback=partial(self._callback, name),
            qos=LATCHED,
            limit=flood_limit(node.options.rate),
            refusals=node.refusals,
        )

    def _open(self) -> None:
        for subscription in self._subscriptions.values():
            subscription.open()
