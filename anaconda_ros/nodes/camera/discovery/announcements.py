"""Announcing a camera on the topic of the map's cell that it stands in, and listening to the cells in its range."""

import math

import numpy as np
from rclpy.publisher import Publisher
from rclpy.qos import QoSProfile, ReliabilityPolicy

from anaconda_ros.msg import Announcement, Neighbors
from anaconda_ros.nodes.camera.discovery.cells import SIZES, cell_topic, topics_around
from anaconda_ros.nodes.camera.discovery.peers import MAX_CANDIDATES, Peers
from anaconda_ros.nodes.camera.node import CameraNode
from anaconda_ros.nodes.health import ERROR, WARN, Health
from anaconda_ros.nodes.messages.checks import checked_position
from anaconda_ros.nodes.messages.qos import BEST_EFFORT
from anaconda_ros.nodes.subscription import Callback, GuardedSubscription, own_group

_PER_TIMEOUT = 8  # announcements: with a fifth of them lost, 7 in a row are lost about once in 80,000
_ASK_EVERY = 3  # ticks between questions to the ROS graph, which take time in proportion to the fleet
_FLOOD = 2000  # messages a second on one topic
_WHOLE_CELL = QoSProfile(depth=MAX_CANDIDATES, reliability=ReliabilityPolicy.BEST_EFFORT)  # all may speak at once


class Discovery:
    """Keeps `peers` up to date, and notices a twin: another camera that runs under our id."""

    def __init__(self, node: CameraNode) -> None:
        self._node = node
        self._timeout = node.options.timeout
        self.period = self._timeout / _PER_TIMEOUT
        self.peers = Peers(node.agent, self.period, node.now())

        self._grids = [SIZES[0]]  # the cell sizes that we announce on
        self._publishers: dict[str, Publisher] = {}
        self._subscriptions: dict[str, GuardedSubscription] = {}
        self._own_topic = self._guarded(Neighbors, "neighbors", self._on_own_topic, BEST_EFFORT)
        self._ticks = 0
        self._last_tick = -math.inf
        self._twin_last_heard = -math.inf

    def tick(self, located: bool) -> list[str]:
        """Every `period`: announce, and return the candidates that have now been silent for too long."""
        now = self._node.now()
        # Silence counts only while we run: not before we start, while we are suspended, or across a jump of the clock.
        if not 0 <= now - self._last_tick < self._timeout / 2:
            self.peers.forgive_silence(now)
        self._last_tick = now

        self._listen_to_cells()
        if self._ticks % _ASK_EVERY == 0:
            self._choose_grids()
            self._look_for_twin()
        self._ticks += 1
        if located:
            self._announce()
        # The next tick would come after the timeout, so this one must act a period early.
        return self.peers.drop_silent(since=now - (self._timeout - self.period))

    def report(self, health: Health) -> None:
        """Add to the camera's diagnostics."""
        now = self._node.now()
        if abs(now - self._twin_last_heard) < self._timeout:
            health.problem(ERROR, f"duplicate id: another camera also runs as {self._node.id}")
        if abs(now - self.peers.last_full) < self._timeout:
            health.problem(WARN, f"more than {MAX_CANDIDATES} cameras are in range; the rest are ignored")

    def _listen_to_cells(self) -> None:
        camera = self._node.agent.camera
        wanted = {f"{self._node.fleet}/{topic}" for topic in topics_around(camera.position, camera.range)}
        for topic in self._subscriptions.keys() - wanted:
            self._subscriptions.pop(topic).close()
        for topic in wanted - self._subscriptions.keys():
            self._subscriptions[topic] = self._guarded(Announcement, topic, self._on_announcement, _WHOLE_CELL)
        for subscription in self._subscriptions.values():
            subscription.open()

    def _choose_grids(self) -> None:
        """We announce on the finest grid, and on a coarser one only if a camera with a long range listens there."""
        finest, *coarser = SIZES
        self._grids = [finest, *(size for size in coarser if self._node.count_subscribers(self._own_cell(size)))]

    def _look_for_twin(self) -> None:
        """A second publisher of our own topic may be a twin, or only what DDS remembers of us from before a crash."""
        if self._node.count_publishers("neighbors") > 1:
            self._own_topic.open()
        else:
            self._own_topic.close()

    def _announce(self) -> None:
        node = self._node
        wanted = {self._own_cell(size) for size in self._grids}
        for topic in self._publishers.keys() - wanted:
            node.destroy_publisher(self._publishers.pop(topic))
        for topic in wanted - self._publishers.keys():
            self._publishers[topic] = node.create_publisher(
                Announcement, topic, BEST_EFFORT, callback_group=own_group()
            )
        position = np.array(node.agent.camera.position, dtype=float)
        message = Announcement(camera_id=node.id, session=node.session, epoch=node.epoch, position=position)
        for publisher in self._publishers.values():
            publisher.publish(message)

    def _own_cell(self, size: int) -> str:
        return f"{self._node.fleet}/{cell_topic(size, self._node.agent.camera.position)}"

    def _guarded(self, kind: type, topic: str, callback: Callback, qos: QoSProfile) -> GuardedSubscription:
        return GuardedSubscription(
            self._node, kind=kind, topic=topic, callback=callback, qos=qos, limit=_FLOOD, refusals=self._node.refusals
        )

    def _on_announcement(self, message: Announcement) -> None:
        position = checked_position(message.position)
        if message.camera_id != self._node.id:
            now = self._node.now()
            self.peers.announced(message.camera_id, position, session=message.session, epoch=message.epoch, now=now)

    def _on_own_topic(self, message: Neighbors) -> None:
        if message.session != self._node.session:
            self._twin_last_heard = self._node.now()
