"""Links by subscription: a camera subscribes to the action topic of each chosen neighbour, and to no other."""

from anaconda_ros.msg import CameraAction
from anaconda_ros.nodes.camera.agent import Agent
from anaconda_ros.nodes.camera.context import CameraContext
from anaconda_ros.nodes.camera.links.interface import Links, OnAction
from anaconda_ros.nodes.camera.links.missing_endpoints import MissingEndpoints
from anaconda_ros.nodes.messages.extended import AnyAction


class SubscriptionLinks(Links):
    """Links that the ROS graph shows. Their cost is that DDS announces each change of neighbour to every host.

    A camera with an extended topic subscribes to the same topic of a neighbour instead, if that neighbour has it.
    """

    def __init__(self, context: CameraContext, agent: Agent, listeners: list[str], on_action: OnAction) -> None:
        super().__init__(context, agent, listeners, on_action)
        self._to_actions = self._subscriptions_to(CameraAction, "action", self._take)
        if self._extended:
            self._to_extended = self._subscriptions_to(self._extended.kind, self._extended.name, self._on_extended)
        self._without_extended = MissingEndpoints(context)
        self._silent: set[str] = set()  # the candidates that have sent nothing on it since they were last picked

    def _connect_neighbors(self, new_round: int | None) -> None:
        by_action = self.neighbors
        if self._extended:
            by_action = sorted(self._without_extended.names().intersection(self.neighbors))
            self._to_extended.listen_to([name for name in self.neighbors if name not in by_action])
        if self._extended and new_round is not None:
            self._silent.update(self.neighbors)
        self._to_actions.listen_to(by_action)

    def _on_extended(self, name: str, message: AnyAction) -> None:
        self._silent.discard(name)
        self._take(name, message)

    def _maintain(self) -> None:
        super()._maintain()
        assert self._extended  # otherwise there is nothing to maintain
        context, topic = self._context, self._extended.name
        self._silent.intersection_update(self._agent.candidate_ids)
        # Only silent candidates are looked up, since a query of the ROS graph takes time in proportion to the fleet.
        not_found = [name for name in self._silent if not context.node.count_publishers(context.topic(topic, name))]
        self._without_extended.update(not_found)
        self._connect_neighbors(new_round=None)
