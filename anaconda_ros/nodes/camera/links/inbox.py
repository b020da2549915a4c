"""`<id>/inbox`, where a camera receives requests from other cameras, and their replies to its own."""

import math
import time
from collections.abc import Callable, Collection, Iterator
from typing import Any

from rclpy.serialization import serialize_message

from anaconda_ros.msg import ActionWithData, Intent, LinkMessage
from anaconda_ros.nodes.camera.context import CameraContext
from anaconda_ros.nodes.camera.links.fetching import FootprintServer
from anaconda_ros.nodes.camera.links.outboxes import Outboxes
from anaconda_ros.nodes.camera.links.protocol import STANDING, Request, Responder
from anaconda_ros.nodes.health import WARN, Health
from anaconda_ros.nodes.messages.checks import MalformedError, flood_limit
from anaconda_ros.nodes.messages.extended import AnyAction, action_in
from anaconda_ros.nodes.messages.footprints import to_message
from anaconda_ros.nodes.messages.qos import BEST_EFFORT, FROM_MANY, LOSSLESS_INBOX, LOSSLESS_OUTBOX
from anaconda_ros.policies.sizes import footprint_bytes
from anaconda_ros.site import Footprint
from anaconda_ros.site.ids import is_id

_FLOOD = 20  # times the limit for one sender, since all cameras write to the same inbox
_WARNS_FOR = 10.0  # [s]
_PACKET = 1200  # [bytes] of footprints that fit one Ethernet frame


class CameraInbox:
    """A camera's inbox. It answers requests for actions and footprints, and passes replies to `on_reply`.

    LinkMessage has no room for the bytes of a user's policy. So `with_data`, there is a second topic for the answers
    that carry them, `<id>/data_inbox`.
    """

    def __init__(
        self, context: CameraContext, listeners: list[str], on_reply: Callable[[str, Any], None], with_data: bool
    ) -> None:
        self._context, self._on_reply = context, on_reply
        self._lockstep = not context.options.rate
        # For free-running cameras, a retransmission by DDS would come too late. The protocol repairs a loss for less.
        self.outboxes = Outboxes(context, listeners, LOSSLESS_OUTBOX if self._lockstep else BEST_EFFORT, with_data)
        self.footprint_server = FootprintServer()
        qos = LOSSLESS_INBOX if self._lockstep else FROM_MANY
        limit = _FLOOD * flood_limit(context.options.rate)
        guard = context.guard
        self._subscriptions = [guard.subscription(LinkMessage, context.topic("inbox"), self._receive, qos, limit)]
        if with_data:
            topic = context.topic("data_inbox")
            self._subscriptions.append(guard.subscription(ActionWithData, topic, self._receive_data, qos, limit))
        self._responder = Responder()
        self._answer = b""  # the latest, serialised once for all requesters
        self._answer_with_data: ActionWithData | None = None  # for those that take data
        self._requests = self._rejected = 0
        self._latest_rejection = ""
        self._rejecting_since = self._last_rejected = -math.inf  # [s]

    def maintain(self, candidates: Collection[str]) -> None:
        """Make and remove endpoints as needed. Call it at the start, and then about once a second."""
        for subscription in self._subscriptions:
            subscription.open()  # also if a flood has closed it
        self.outboxes.set_candidates(candidates)
        for name in self.outboxes.remove_unused():
            self._responder.forget(name)

    def answer_with(self, message: AnyAction) -> None:
        """Send the camera's message of a new round to those who have requested it, and keep it for later requests."""
        if isinstance(message, Intent):
            answer = LinkMessage(camera_id=self._context.id, intent=[message])
        else:
            answer = LinkMessage(camera_id=self._context.id, answer=[action_in(message)])
        self._answer = serialize_message(answer)
        self._answer_with_data = message if isinstance(message, ActionWithData) else None
        for name in self._responder.on_action(action_in(message).round):
            self._send_answer(name)

    def report(self, health: Health) -> None:
        """Add to the camera's diagnostics."""
        answering = ",".join(sorted(self._responder.owed))
        health.values |= {"requests": self._requests, "refused_requests": self._rejected, "answering": answering}
        # A few rejections are normal: a new camera may ask before DDS has found all its endpoints.
        keeps_rejecting = self._last_rejected >= self._rejecting_since + self._context.options.timeout
        if self._has_rejected_lately() and keeps_rejecting:
            health.problem(WARN, self._latest_rejection)

    def _receive(self, message: LinkMessage) -> None:
        name = message.camera_id
        if name not in self.outboxes and (name == self._context.id or not is_id(name)):
            raise MalformedError("an id that is not a valid ROS name, or is our own")
        for request in message.request:
            self._on_request(name, Request(request.answers, request.from_round))
        if message.wanted and self._admit(name):
            for footprints in self._in_packets(self.footprint_server.on_wanted(name, message.wanted)):
                reply = LinkMessage(camera_id=self._context.id, footprints=list(map(to_message, footprints)))
                self.outboxes.send(name, reply)
        if message.answer or message.intent or message.footprints:
            self._on_reply(name, message)

    def _receive_data(self, message: ActionWithData) -> None:
        self._on_reply(message.action.camera_id, message)

    def _on_request(self, name: str, request: Request) -> None:
        if request.answers > STANDING:
            raise MalformedError(f"a request for more than {STANDING} answers")
        if not request.answers:  # a withdrawal needs no outbox
            self._requests += 1
            self._responder.forget(name)
        elif self._admit(name) and self._responder.on_request(name, request):
            self._send_answer(name)

    def _send_answer(self, name: str) -> None:
        if self._answer_with_data and self.outboxes.takes_data(name):
            self.outboxes.send_data(name, self._answer_with_data)
        else:
            self.outboxes.send(name, self._answer)

    def _admit(self, name: str) -> bool:
        """Count a request, and return whether it can be answered."""
        self._requests += 1
        why_not = self.outboxes.admit(name)
        if why_not:
            self._rejected += 1
            if not self._has_rejected_lately():
                self._rejecting_since = time.monotonic()
            self._latest_rejection = f"requests in the name of {name} are refused: {why_not}"
            self._last_rejected = time.monotonic()
        return not why_not

    def _has_rejected_lately(self) -> bool:
        return time.monotonic() - self._last_rejected < _WARNS_FOR

    def _in_packets(self, footprints: list[Footprint]) -> Iterator[list[Footprint]]:
        """Split a reply into packets. With no retransmission, one lost packet would lose all of a long message."""
        packet: list[Footprint] = []
        size = 0
        for footprint in footprints:
            if packet and size + footprint_bytes(footprint) > _PACKET and not self._lockstep:
                yield packet
                packet, size = [], 0
            packet.append(footprint)
            size += footprint_bytes(footprint)
        if packet:
            yield packet
