"""Messages between two cameras: the inbox of one, and its answers to what is asked there."""

import math
import time
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

from rclpy.serialization import serialize_message

from anaconda_ros.msg import CameraAction, Intent, LinkMessage
from anaconda_ros.nodes.camera.links.fetching import FootprintServer
from anaconda_ros.nodes.camera.links.outboxes import Outboxes
from anaconda_ros.nodes.camera.links.protocol import STANDING, Request, Responder
from anaconda_ros.nodes.guarded_subscription import GuardedSubscription
from anaconda_ros.nodes.health import WARN, Health
from anaconda_ros.nodes.messages.checks import MalformedError, flood_limit
from anaconda_ros.nodes.messages.footprints import to_message
from anaconda_ros.nodes.messages.qos import BEST_EFFORT, FROM_MANY, LOSSLESS_INBOX, LOSSLESS_OUTBOX
from anaconda_ros.policies.sizes import footprint_bytes
from anaconda_ros.site import Footprint
from anaconda_ros.site.ids import is_id

if TYPE_CHECKING:
    from anaconda_ros.nodes.camera.node import CameraNode

_FLOOD = 20  # times the limit of one camera's topic, since all write to the one inbox
_WARNS_FOR = 10.0  # [s]
_PACKET = 1200  # [bytes] of footprints that fit one Ethernet frame


class CameraInbox:
    """It answers requests and hands out footprints by itself. `on_reply` gets all else, with its sender's id."""

    def __init__(self, node: "CameraNode", on_reply: Callable[[str, LinkMessage], None]) -> None:
        self._node, self._on_reply = node, on_reply
        self._lockstep = not node.options.rate
        # On own clocks a repaired message would come too late, and the protocol mends a loss for less.
        self.outboxes = Outboxes(node, LOSSLESS_OUTBOX if self._lockstep else BEST_EFFORT)
        self.supplier = FootprintServer()
        self._subscription = GuardedSubscription(
            node,
            kind=LinkMessage,
            topic=f"{node.fleet}/{node.id}/inbox",
            callback=self._receive,
            qos=LOSSLESS_INBOX if self._lockstep else FROM_MANY,
            limit=_FLOOD * flood_limit(node.options.rate),
            refusals=node.refusals,
        )
        self._answerer = Responder()
        self._answer = b""  # the latest, serialised once for all askers
        self._requests = self._refused = 0
        self._latest_refusal = ""
        self._refusing_since = self._last_refused = -math.inf  # [s]

    def keep_up(self) -> None:
        """At the start, and then about once a second."""
        self._subscription.open()  # also if a flood has shut it
        self.outboxes.set_candidates(self._node.agent.candidate_ids)
        for name in self.outboxes.tidy():
            self._answerer.forget(name)

    def answer_with(self, message: CameraAction | Intent) -> None:
        """The camera's message of a new round. Send it to those who have asked, and to those who will."""
        if isinstance(message, Intent):
            answer, round = LinkMessage(camera_id=self._node.id, intent=[message]), message.action.round
        else:
            answer, round = LinkMessage(camera_id=self._node.id, answer=[message]), message.round
        self._answer = serialize_message(answer)
        for name in self._answerer.on_action(round):
            self.outboxes.send(name, self._answer)

    def report(self, health: Health) -> None:
        """Add to the camera's diagnostics."""
        answering = ",".join(sorted(self._answerer.owed))
        health.values |= {"requests": self._requests, "refused_requests": self._refused, "answering": answering}
        # A few refusals are no fault: a newcomer may ask before DDS has told us all about it.
        keeps_refusing = self._last_refused >= self._refusing_since + self._node.options.timeout
        if self._has_refused_lately() and keeps_refusing:
            health.problem(WARN, self._latest_refusal)

    def _receive(self, message: LinkMessage) -> None:
        name = message.camera_id
        if name not in self.outboxes and (name == self._node.id or not is_id(name)):
            raise MalformedError("an id that is no ROS name, or is our own")
        for request in message.request:
            self._on_request(name, Request(request.answers, request.from_round))
        if message.wanted and self._admit(name):
            for footprints in self._in_packets(self.supplier.on_wanted(name, message.wanted)):
                reply = LinkMessage(camera_id=self._node.id, footprints=list(map(to_message, footprints)))
                self.outboxes.send(name, reply)
        if message.answer or message.intent or message.footprints:
            self._on_reply(name, message)

    def _on_request(self, name: str, request: Request) -> None:
        if request.answers > STANDING:
            raise MalformedError(f"a request for more than {STANDING} answers")
        if not request.answers:  # a withdrawal needs no outbox
            self._requests += 1
            self._answerer.forget(name)
        elif self._admit(name) and self._answerer.on_request(name, request):
            self.outboxes.send(name, self._answer)

    def _admit(self, name: str) -> bool:
        """Count a request. Returns whether it can be answered."""
        self._requests += 1
        why_not = self.outboxes.admit(name)
        if why_not:
            self._refused += 1
            if not self._has_refused_lately():
                self._refusing_since = time.monotonic()
            self._latest_refusal = f"requests in the name of {name} are refused: {why_not}"
            self._last_refused = time.monotonic()
        return not why_not

    def _has_refused_lately(self) -> bool:
        return time.monotonic() - self._last_refused < _WARNS_FOR

    def _in_packets(self, footprints: list[Footprint]) -> Iterator[list[Footprint]]:
        """Without repairs, a long message is lost whole with any one of its packets, and might never get through."""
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
