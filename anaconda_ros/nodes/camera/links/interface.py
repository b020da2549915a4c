"""What a camera node needs of its links, and what both kinds share."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection
from functools import partial
from typing import Any

from std_msgs.msg import Header

from anaconda_ros.msg import ActionWithData, CameraAction, Intent, LinkMessage
from anaconda_ros.nodes.camera.agent import Agent
from anaconda_ros.nodes.camera.context import CameraContext
from anaconda_ros.nodes.camera.links.fetching import FootprintFetcher
from anaconda_ros.nodes.camera.links.inbox import CameraInbox
from anaconda_ros.nodes.camera.subscription_set import SubscriptionSet
from anaconda_ros.nodes.clock import steady_clock
from anaconda_ros.nodes.endpoints import advertise
from anaconda_ros.nodes.health import Health
from anaconda_ros.nodes.messages.actions import ReceivedAction, read_action
from anaconda_ros.nodes.messages.data import read_data
from anaconda_ros.nodes.messages.extended import BY_EXTRAS_TYPE, DATA, INTENTS, AnyAction, action_in
from anaconda_ros.nodes.messages.intents import read_intent
from anaconda_ros.nodes.messages.qos import LATCHED
from anaconda_ros.policies.messages import Extra

_MAINTENANCE_PERIOD = 1.0  # [s]
OnAction = Callable[[str], None]  # it gets the sender's id for each action that arrives


class Links(ABC):
    """A camera's connections to its neighbours. Each round, call `send`, `listen_to` and `answer`.

    `listeners` are the cameras that have this one in range by the site file. The footprints that intents name travel
    by request with either kind of link, so a camera with intents always has an inbox.
    """

    _takes_requests = False

    def __init__(self, context: CameraContext, agent: Agent, listeners: list[str], on_action: OnAction) -> None:
        self.neighbors: list[str] = []  # whom the camera listens to, in the order of their ids
        self.latest: dict[str, ReceivedAction] = {}  # each neighbour's latest action, if any has arrived
        self._context, self._agent, self._on_action = context, agent, on_action
        self._extended = BY_EXTRAS_TYPE.get(agent.needs.extras_type)
        self._has_intents = self._extended is INTENTS
        self._has_inbox = self._takes_requests or self._has_intents
        # It makes no endpoint before `maintain`.
        self._inbox = CameraInbox(context, listeners, self._on_reply, with_data=self._extended is DATA)
        self._fetcher = FootprintFetcher()
        self._unanswered: AnyAction | None = None  # published, but not yet sent to the requesters

    def start(self) -> None:
        """Make the endpoints. The node must be in an executor."""
        node, topic = self._context.node, self._context.topic
        if self._extended:  # before any outbox: see `Outboxes.takes_data`
            self._extended_publisher = advertise(node, self._extended.kind, topic(self._extended.name), LATCHED)
        if self._has_inbox:
            self._inbox.maintain(self._agent.candidate_ids)
        if self._has_inbox or self._extended:
            # This timer is outside the error boundary: a failed camera still tells requesters that it sees nothing.
            node.create_timer(_MAINTENANCE_PERIOD, self._maintain, clock=steady_clock())
        # This comes last, since other cameras take it as a sign that no more will follow: see `MissingEndpoints`.
        self._action_publisher = advertise(node, CameraAction, topic("action"), LATCHED)

    def send(self, action: CameraAction, extra: Extra | None) -> None:
        """Publish the camera's action on `<id>/action`, where observers find it with either kind of link."""
        self._action_publisher.publish(action)
        self._unanswered = action
        if self._has_intents:
            self._inbox.footprint_server.on_intent(extra)
        if self._extended:
            stamp = self._context.node.get_clock().now().to_msg()
            header = Header(stamp=stamp, frame_id=self._context.options.frame)
            self._unanswered = self._extended.write(header, action, extra)
            self._extended_publisher.publish(self._unanswered)

    def listen_to(self, names: Collection[str], round: int) -> None:
        """Listen to these candidates in this round, and to no others."""
        self._set_neighbors(names)
        self._fetcher.begin_round(names)
        if self._has_inbox:
            self._inbox.outboxes.set_candidates(self._agent.candidate_ids)
        self._connect_neighbors(new_round=round)

    def drop(self, names: Collection[str]) -> None:
        """Stop listening to any of these, in the middle of a round."""
        self._set_neighbors([name for name in self.neighbors if name not in names])
        self._connect_neighbors(new_round=None)

    def answer(self) -> None:
        """Send the latest message to the cameras that have requested it."""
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
    def _connect_neighbors(self, new_round: int | None) -> None:
        """Make the messages of `neighbors`, and no others, reach `_take`. `new_round` is None within a round."""

    def _maintain(self) -> None:
        """Update the endpoints. It is called about once a second, if there is an inbox or an extended topic."""
        if self._has_inbox:
            self._inbox.maintain(self._agent.candidate_ids)

    def _subscriptions_to(self, kind: type, topic: str, callback: Callable[[str, Any], None]) -> SubscriptionSet:
        """Return an empty set of subscriptions to `<id>/<topic>`. `callback` gets the id and the message."""
        context = self._context
        return SubscriptionSet(
            context.node,
            lambda name: context.guard.subscription(kind, context.topic(topic, name), partial(callback, name), LATCHED),
        )

    def _set_neighbors(self, names: Collection[str]) -> None:
        self.neighbors = sorted(names)
        self.latest = {name: action for name, action in self.latest.items() if name in names}

    def _on_reply(self, name: str, message: LinkMessage | ActionWithData) -> None:
        """Handle a reply that has arrived in the inbox. Raises MalformedError."""
        if isinstance(message, LinkMessage) and message.footprints:
            self._fetcher.on_footprints(message.footprints)
            self._deliver(self._fetcher.take_readable())

    def _take(self, name: str, message: AnyAction) -> None:
        """Check and deliver a neighbour's message. Raises MalformedError."""
        context = self._context
        if isinstance(message, Intent) and self._has_intents:
            intent = read_intent(name, message, context.now(), frame=context.options.frame, reader=context.id)
            wanted = self._fetcher.on_intent(name, intent)
            if wanted:
                self._inbox.outboxes.send(name, LinkMessage(camera_id=context.id, wanted=wanted))
            self._deliver(self._fetcher.take_readable())
        elif isinstance(message, ActionWithData):
            self._deliver({name: read_data(name, message, context.now(), frame=context.options.frame)})
        else:
            action = read_action(name, action_in(message), context.now())
            if self._extended is DATA:  # such a policy expects bytes, and not another policy's extras
                action = action._replace(extra=None)
            self._deliver({name: action})

    def _deliver(self, actions: dict[str, ReceivedAction]) -> None:
        for name, action in actions.items():
            if name in self.neighbors:  # it may have been dropped while its intent waited
                self.latest[name] = action
                self._on_action(name)
