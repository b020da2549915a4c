"""How a camera finds its candidates: small announcements, on the topic of the map's cell that it stands in."""

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from rclpy.callback_groups import MutuallyExclusiveCallbackGroup
from rclpy.node import Node
from rclpy.qos import QoSProfile, ReliabilityPolicy

from anaconda_ros.msg import Announcement, Neighbors
from anaconda_ros.nodes.camera.agent import Agent
from anaconda_ros.nodes.camera.cells import SIZES, cell_topic, topics_around
from anaconda_ros.nodes.health import ERROR, WARN, Health
from anaconda_ros.nodes.messages import MalformedError, checked_position, is_id
from anaconda_ros.nodes.subscription import Inlet, Refusals
from anaconda_ros.policies.team import Position

MAX_CANDIDATES = 256
_PER_TIMEOUT = 8  # announcements: with a fifth of them lost, 7 in a row are lost about once in 80,000
_ASK_EVERY = 3  # ticks between questions to the ROS graph, which take time in proportion to the fleet
_FLOOD = 2000  # messages a second in one cell
_UNRELIABLE = QoSProfile(depth=MAX_CANDIDATES, reliability=ReliabilityPolicy.BEST_EFFORT)
_LATEST_ONLY = QoSProfile(depth=1, reliability=ReliabilityPolicy.BEST_EFFORT)


@dataclass
class _Peer:
    position: Position
    seen: float  # [s] when it last gave any sign of life
    announced: float = -math.inf
    session: int | None = None
    epoch: int = 0
    changed: bool = False  # since the policy was last told


class Discovery:
    """The site file's cameras are only a first guess; they too must be heard from within the timeout."""

    def __init__(
        self,
        node: Node,
        agent: Agent,
        fleet: str,
        session: int,
        timeout: float,
        refusals: Refusals,
        now: Callable[[], float],
    ) -> None:
        self.period = timeout / _PER_TIMEOUT
        self._node, self._agent, self._fleet, self._session = node, agent, fleet, session
        self._timeout, self._refusals, self._now = timeout, refusals, now
        self._peers = {name: _Peer(position, now()) for name, position in agent.candidates.items()}
        self._publishers: dict[str, Any] = {}
        self._inlets: dict[str, Inlet] = {}
        self._own_topic = Inlet(node, Neighbors, "neighbors", _LATEST_ONLY, self._on_own_topic, refusals, _FLOOD)
        self._ticks, self._grids = itertools.count(), [SIZES[0]]
        self._last_tick: float | None = None
        self._twin_seen = self._crowded = -math.inf

    def tick(self, epoch: int, located: bool) -> list[str]:
        """Every `period`: announce, and return the candidates that have now been silent for too long."""
        now = self._now()
        # Silence counts only while we run: not before we start, while we are suspended, or across a jump of the clock.
        if self._last_tick is None or not 0 <= now - self._last_tick < self._timeout / 2:
            for peer in self._peers.values():
                peer.seen = now
        self._last_tick = now
        self._listen_around()
        if next(self._ticks) % _ASK_EVERY == 0:
            self._ask_the_graph()
        if located:
            self._announce(epoch)
        silent = [name for name, peer in self._peers.items() if now - peer.seen > self._timeout - self.period]
        for name in silent:
            del self._peers[name]
        return silent

    def heard_from(self, name: str, epoch: int) -> None:
        """An action has come from a neighbour, which is as good a sign of life as an announcement."""
        if peer := self._peers.get(name):
            peer.seen = self._now()
            self._note_epoch(peer, epoch)

    def update_candidates(self) -> None:
        """Between rounds: tell the policy what has changed."""
        agent = self._agent
        self._peers = {name: peer for name, peer in self._peers.items() if self._in_range(peer.position)}
        for name in [name for name in agent.candidates if name not in self._peers]:
            agent.remove_candidate(name)
        for name, peer in self._peers.items():
            if peer.changed or agent.candidates.get(name) != peer.position:
                agent.set_candidate(name, peer.position)
                peer.changed = False

    def report(self, health: Health) -> None:
        """Add to the camera's diagnostics."""
        if abs(self._now() - self._twin_seen) < self._timeout:
            health.problem(ERROR, f"duplicate id: another camera also runs as {self._agent.camera.id}")
        if abs(self._now() - self._crowded) < self._timeout:
            health.problem(WARN, f"more than {MAX_CANDIDATES} cameras are in range; the rest are ignored")

    def _in_range(self, position: Position) -> bool:
        return self._agent.camera.distance(position) <= self._agent.camera.range

    def _listen_around(self) -> None:
        wanted = topics_around(self._agent.camera.position, self._agent.camera.range)
        for topic in self._inlets.keys() - wanted:
            self._inlets.pop(topic).close()
        for topic in wanted:
            if topic not in self._inlets:
                name = f"{self._fleet}/{topic}"
                self._inlets[topic] = Inlet(
                    self._node, Announcement, name, _UNRELIABLE, self._receive, self._refusals, _FLOOD
                )
            self._inlets[topic].open()

    def _own_cell(self, size: int) -> str:
        return f"{self._fleet}/{cell_topic(size, self._agent.camera.position)}"

    def _ask_the_graph(self) -> None:
        """We announce on the finest grid, and on a coarser one only if a camera with a long range listens there."""
        self._grids = [SIZES[0], *(size for size in SIZES[1:] if self._node.count_subscribers(self._own_cell(size)))]
        # A second publisher of our own topic may be a twin, or only what DDS remembers of us from before a crash.
        twin_possible = self._node.count_publishers("neighbors") > 1
        (self._own_topic.open if twin_possible else self._own_topic.close)()

    def _announce(self, epoch: int) -> None:
        camera, wanted = self._agent.camera, {self._own_cell(size) for size in self._grids}
        for topic in self._publishers.keys() - wanted:
            self._node.destroy_publisher(self._publishers.pop(topic))
        position = np.array(camera.position, dtype=float)
        message = Announcement(camera_id=camera.id, session=self._session, epoch=epoch, position=position)
        for topic in wanted:
            if topic not in self._publishers:
                group = MutuallyExclusiveCallbackGroup()  # see Inlet.open
                self._publishers[topic] = self._node.create_publisher(
                    Announcement, topic, _LATEST_ONLY, callback_group=group
                )
            self._publishers[topic].publish(message)

    def _receive(self, message: Announcement) -> None:
        name, position = message.camera_id, checked_position(message.position)
        if name == self._agent.camera.id:
            return
        now, peer = self._now(), self._peers.get(name)
        if peer is None:
            if not self._in_range(position):
                return
            if not is_id(name):
                raise MalformedError("an id that is no ROS name")
            if len(self._peers) >= MAX_CANDIDATES:
                self._crowded = now
                return
            peer = self._peers[name] = _Peer(position, now, changed=True)
        if peer.session not in (None, message.session):
            if abs(now - peer.announced) < 3 * self.period:  # a twin; a restart would have silenced the first
                return
            peer.epoch, peer.changed = message.epoch, True
        peer.position, peer.seen, peer.announced, peer.session = position, now, now, message.session
        self._note_epoch(peer, message.epoch)

    def _note_epoch(self, peer: _Peer, epoch: int) -> None:
        if epoch > peer.epoch:
            peer.epoch, peer.changed = epoch, True

    def _on_own_topic(self, message: Neighbors) -> None:
        if message.session != self._session:
            self._twin_seen = self._now()
