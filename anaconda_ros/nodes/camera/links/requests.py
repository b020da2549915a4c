"""Links by request: a camera asks the neighbours that it picked, and they answer to it alone."""

from anaconda_ros.msg import ActionWithData, CameraAction, LinkMessage, Request
from anaconda_ros.nodes.camera.agent import Agent
from anaconda_ros.nodes.camera.context import CameraContext
from anaconda_ros.nodes.camera.links.interface import Links, OnAction
from anaconda_ros.nodes.camera.links.missing_endpoints import MissingEndpoints
from anaconda_ros.nodes.camera.links.protocol import Requester
from anaconda_ros.nodes.health import WARN, Health
from anaconda_ros.nodes.messages.extended import action_in


class RequestLinks(Links):
    """Links through one inbox and a publisher to each candidate's inbox. A change of neighbour changes nothing in DDS.

    A candidate with no inbox has its links by subscription, or runs an earlier release. It is heard by subscription.
    """

    _takes_requests = True

    def __init__(self, context: CameraContext, agent: Agent, listeners: list[str], on_action: OnAction) -> None:
        super().__init__(context, agent, listeners, on_action)
        self._requester = Requester(lockstep=not context.options.rate)
        self._without_inbox = MissingEndpoints(context)
        self._subscriptions = self._subscriptions_to(CameraAction, "action", self._take)
        self._unasked_answers = 0

    def report(self, health: Health) -> None:
        super().report(health)
        health.values["unasked_answers"] = self._unasked_answers
        names = sorted(self._without_inbox.names(for_at_least=self._context.options.timeout))
        if names:
            cost = "each change of subscription to them is announced to every host; give all --links requests"
            health.problem(WARN, f"no requests are taken by {', '.join(names[:8])}, so {cost}")

    def _connect_neighbors(self, new_round: int | None) -> None:
        # A neighbour with no inbox is asked too. Nothing is sent, but the request stands if its inbox is found later.
        if new_round is not None:
            requests = self._requester.begin_round(new_round, self.neighbors)
        else:
            requests = self._requester.keep_only(self.neighbors)
        for name, (answers, from_round) in requests.items():
            request = Request(answers=answers, from_round=from_round)
            self._inbox.outboxes.send(name, LinkMessage(camera_id=self._context.id, request=[request]))
        self._subscribe_where_needed()

    def _on_reply(self, name: str, message: LinkMessage | ActionWithData) -> None:
        super()._on_reply(name, message)
        answers = [message] if isinstance(message, ActionWithData) else [*message.answer, *message.intent]
        for answer in answers:
            if name in self._inbox.outboxes and self._requester.on_answer(name, action_in(answer).round):
                self._take(name, answer)
            else:
                self._unasked_answers += 1

    def _maintain(self) -> None:
        super()._maintain()
        context = self._context
        unreached = {name for name in self._agent.candidate_ids if not self._inbox.outboxes.reaches(name)}
        if unreached and context.options.rate:
            # On a busy network an inbox can take long to be found, and subscriptions would make that worse. But DDS
            # reports a host's subscriptions in order, and a camera subscribes to `holding` after making any inbox.
            holders = context.node.get_subscriptions_info_by_topic(f"{context.fleet}/holding")
            unreached &= {holder.node_namespace.rpartition("/")[2] for holder in holders}
        self._without_inbox.update(unreached)
        self._subscribe_where_needed()

    def _subscribe_where_needed(self) -> None:
        self._subscriptions.listen_to(self._without_inbox.names().intersection(self.neighbors))
