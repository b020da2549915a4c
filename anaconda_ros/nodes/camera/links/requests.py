"""Links by request: a camera asks the neighbours that it picked, and only they answer, and only to it."""

from typing import TYPE_CHECKING

from anaconda_ros.msg import CameraAction, Intent, LinkMessage, Request
from anaconda_ros.nodes.camera.links.interface import Links
from anaconda_ros.nodes.camera.links.missing_endpoints import MissingEndpoints
from anaconda_ros.nodes.camera.links.protocol import Requester
from anaconda_ros.nodes.camera.links.subscriptions import NeighborSubscriptions
from anaconda_ros.nodes.health import WARN, Health

if TYPE_CHECKING:
    from anaconda_ros.nodes.camera.node import CameraNode


class RequestLinks(Links):
    """One inbox, and a publisher to each candidate's, so that picking other neighbours changes nothing in DDS.

    A candidate with no inbox has its links by subscription, or runs an earlier release. It is heard by subscription.
    """

    def __init__(self, node: "CameraNode") -> None:
        super().__init__(node, takes_requests=True)
        self._asker = Requester(lockstep=not node.options.rate)
        self._without_inbox = MissingEndpoints(node)
        self._subscriptions = NeighborSubscriptions(node, CameraAction, "action", self._take)
        self._unasked_answers = 0

    def report(self, health: Health) -> None:
        super().report(health)
        health.values["unasked_answers"] = self._unasked_answers
        names = sorted(self._without_inbox.names(for_at_least=self._node.options.timeout))
        if names:
            cost = "each change of subscription to them is announced to every host; give all --links requests"
            health.problem(WARN, f"no requests are taken by {', '.join(names[:8])}, so {cost}")

    def _follow_neighbors(self, is_new_round: bool) -> None:
        node, asker = self._node, self._asker
        # One with no inbox is asked all the same, which sends nothing, but holds if its inbox does turn up.
        requests = asker.begin_round(node.round, self.neighbors) if is_new_round else asker.keep_to(self.neighbors)
        for name, (answers, from_round) in requests.items():
            request = Request(answers=answers, from_round=from_round)
            self._inbox.outboxes.send(name, LinkMessage(camera_id=node.id, request=[request]))
        self._subscribe_where_needed()

    def _on_reply(self, name: str, message: LinkMessage) -> None:
        super()._on_reply(name, message)
        for answer in (*message.answer, *message.intent):
            round = answer.action.round if isinstance(answer, Intent) else answer.round
            if name in self._inbox.outboxes and self._asker.on_answer(name, round):
                self._take(name, answer)
            else:
                self._unasked_answers += 1

    def _keep_up(self) -> None:
        super()._keep_up()
        node = self._node
        unreached = {name for name in node.agent.candidate_ids if not self._inbox.outboxes.reaches(name)}
        if unreached and node.options.rate:
            # On a full network an inbox can take long to be found, and subscriptions would make that worse. But DDS
            # tells of a host's subscriptions in order, and a camera's to `holding` comes after any inbox.
            holders = node.get_subscriptions_info_by_topic(f"{node.fleet}/holding")
            unreached &= {holder.node_namespace.rpartition("/")[2] for holder in holders}
        self._without_inbox.update(unreached)
        self._subscribe_where_needed()

    def _subscribe_where_needed(self) -> None:
        self._subscriptions.keep_to(self._without_inbox.names().intersection(self.neighbors))
