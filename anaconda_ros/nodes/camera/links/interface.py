"""What a camera node needs of its links, and what both kinds share."""

from abc import ABC, abstractmethod
from collections.abc import Collection
from typing import TYPE_CHECKING

from std_msgs.msg import Header

from anaconda_ros.msg import CameraAction, Intent, LinkMessage
from anaconda_ros.nodes.camera.links.fetching import FootprintFetcher
from anaconda_ros.nodes.camera.links.inbox import CameraInbox
from anaconda_ros.nodes.clock import steady_clock
from anaconda_ros.nodes.endpoints import advertise
from anaconda_ros.nodes.health import Health
from anaconda_ros.nodes.messages.actions import ReceivedAction, read_action
from anaconda_ros.nodes.messages.intents import read_intent, write_intent
from anaconda_ros.nodes.messages.qos import LATCHED
from anaconda_ros.policies.interface import Extra

if TYPE_CHECKING:
    from anaconda_ros.nodes.camera.node import CameraNode

_UPKEEP_PERIOD = 1.0  # [s]


class Links(ABC):
    """Each round, `send`, `listen_to` and `answer`. The node's `on_action` is told of each action that comes.

    The footprints that intents name travel by request with either kind, so a camera with intents always has an inbox.
    """

    def __init__(self, node: "CameraNode", takes_requests: bool) -> None:
        self.neighbors: list[str] = []  # whom the camera listens to, in the order of their ids
        self.latest: dict[str, ReceivedAction] = {}  # of those neighbours from whom anything has come
        self._node = node
        self._on_action = node.contained(node.on_action)
        self._has_intents = node.agent.has_intents
        self._has_inbox = takes_requests or self._has_intents
        self._inbox = CameraInbox(node, self._on_reply)  # it makes no endpoint before its first `keep_up`
        self._fetcher = FootprintFetcher()
        self._unanswered: CameraAction | Intent | None = None  # sent, but not yet to the askers

    def start(self) -> None:
        """Make the endpoints. The node must be in an executor."""
        node = self._node
        if self._has_inbox:
            self._inbox.keep_up()
            # Not `contained`: a camera that has failed still tells each asker that it sees nothing.
            node.create_timer(_UPKEEP_PERIOD, self._keep_up, clock=steady_clock())
        if self._has_intents:
            self._intent_publisher = advertise(node, Intent, f"{node.fleet}/{node.id}/intent", LATCHED)
        # Last, since the others take it as a sign that there will be no more: see `MissingEndpoints`.
        self._action_publisher = advertise(node, CameraAction, f"{node.fleet}/{node.id}/action", LATCHED)

    def send(self, action: CameraAction, extra: Extra | None) -> None:
        """Publish the camera's action on `<id>/action`, where observers find it with either kind of link."""
        self._action_publisher.publish(action)
        self._unanswered = action
        if self._has_intents:
            header = Header(stamp=self._node.get_clock().now().to_msg(), frame_id=self._node.options.frame)
            self._unanswered = write_intent(header, action, extra)
            self._inbox.supplier.on_intent(extra)
            self._intent_publisher.publish(self._unanswered)

    def listen_to(self, names: Collection[str]) -> None:
        """Hear these candidates in this round, and no others."""
        self._set_neighbors(names)
        self._fetcher.begin_round(names)
        if self._has_inbox:
            self._inbox.outboxes.set_candidates(self._node.agent.candidate_ids)
        self._follow_neighbors(is_new_round=True)

    def drop(self, names: Collection[str]) -> None:
        """Stop listening to any of these, in the middle of a round."""
        self._set_neighbors([name for name in self.neighbors if name not in names])
        self._follow_neighbors(is_new_round=False)

    def answer(self) -> None:
        """Get what was sent to any who have asked for it."""
        message, self._unanswered = self._unanswered, None
        if message and self._has_inbox:
            self._inbox.answer_with(message)

    def report(self, health: Health) -> None:
        """Add to the camera's diagnostics."""
        if self._has_inbox:
            self._inbox.report(health)
        if self._has_intents:
            health.values["footprints_fetched"] = self._fetcher.fetched

    @abstractmethod
    def _follow_neighbors(self, is_new_round: bool) -> None:
        """See to it that the messages of `neighbors` reach `_take`, and no others."""

    def _keep_up(self) -> None:
        """About once a second, if there is an inbox."""
        self._inbox.keep_up()

    def _set_neighbors(self, names: Collection[str]) -> None:
        self.neighbors = sorted(names)
        self.latest = {name: action for name, action in self.latest.items() if name in names}

    def _on_reply(self, name: str, message: LinkMessage) -> None:
        """Raises MalformedError."""
        if message.footprints:
            self._fetcher.on_footprints(message.footprints)
            self._deliver(self._fetcher.take_readable())

    def _take(self, name: str, message: CameraAction | Intent) -> None:
        """A neighbour's message has come. Raises MalformedError."""
        node = self._node
        if isinstance(message, Intent) and self._has_intents:
            intent = read_intent(name, message, node.now(), frame=node.options.frame, reader=node.id)
            wanted = self._fetcher.on_intent(name, intent)
            if wanted:
                self._inbox.outboxes.send(name, LinkMessage(camera_id=node.id, wanted=wanted))
            self._deliver(self._fetcher.take_readable())
        else:
            action = message.action if isinstance(message, Intent) else message
            self._deliver({name: read_action(name, action, node.now())})

    def _deliver(self, actions: dict[str, ReceivedAction]) -> None:
        for name, action in actions.items():
            if name in self.neighbors:  # it may have been dropped while its intent waited
                self.latest[name] = action
                self._on_action(name)
