"""Links by subscription: a camera subscribes to the action topic of each chosen neighbour, and to no other."""

from anaconda_ros.msg import CameraAction, Intent
from anaconda_ros.nodes.camera.agent import Agent
from anaconda_ros.nodes.camera.context import CameraContext
from anaconda_ros.nodes.camera.links.interface import Links, OnAction
from anaconda_ros.nodes.camera.links.missing_endpoints import MissingEndpoints


class SubscriptionLinks(Links):
    """Links that the ROS graph shows. Their cost is that DDS announces each change of neighbour to every host.

    A camera with intents subscribes to a neighbour's intents instead, unless that neighbour has none.
    """

    def __init__(self, context: CameraContext, agent: Agent, listeners: list[str], on_action: OnAction) -> None:
        super().__init__(context, agent, listeners, on_action)
        self._to_actions = self._subscriptions_to(CameraAction, "action", self._take)
        self._to_intents = self._subscriptions_to(Intent, "intent", self._on_intent)
        self._without_intents = MissingEndpoints(context)
        self._silent: set[str] = set()  # the candidates that have sent no intent since they were last picked

    def _connect_neighbors(self, new_round: int | None) -> None:
        by_action = self.neighbors
        if self._has_intents:
            by_action = sorted(self._without_intents.names().intersection(self.neighbors))
            self._to_intents.listen_to([name for name in self.neighbors if name not in by_action])
        if self._has_intents and new_round is not None:
            self._silent.update(self.neighbors)
        self._to_actions.listen_to(by_action)

    def _on_intent(self, name: str, message: Intent) -> None:
        self._silent.discard(name)
        self._take(name, message)

    def _maintain(self) -> None:
        super()._maintain()
        context = self._context
        self._silent.intersection_update(self._agent.candidate_ids)
        # Only silent candidates are looked up, since a query of the ROS graph takes time in proportion to the fleet.
        not_found = [name for name in self._silent if not context.node.count_publishers(context.topic("intent", name))]
        self._without_intents.update(not_found)
        self._connect_neighbors(new_round=None)
