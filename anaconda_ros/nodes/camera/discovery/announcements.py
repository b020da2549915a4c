"""A camera announces itself on the topic of the map cell that it stands in, and listens to the cells in range."""

import math
import os

import numpy as np
from rclpy.publisher import Publisher

from anaconda_ros.msg import Announcement, Neighbors
from anaconda_ros.nodes.camera.agent import Agent
from anaconda_ros.nodes.camera.context import CameraContext
from anaconda_ros.nodes.camera.discovery.cells import FLOOD, SIZES, cell_topic, topics_around
from anaconda_ros.nodes.camera.discovery.other_fleets import OtherFleets
from anaconda_ros.nodes.camera.discovery.peers import MAX_CANDIDATES, Peers
from anaconda_ros.nodes.camera.subscription_set import SubscriptionSet
from anaconda_ros.nodes.endpoints import advertise
from anaconda_ros.nodes.health import ERROR, WARN, Health
from anaconda_ros.nodes.messages.checks import checked_position
from anaconda_ros.nodes.messages.qos import BEST_EFFORT, FROM_MANY
from anaconda_ros.policies.team import Position

_PER_TIMEOUT = 8  # announcements: with a fifth of them lost, 7 in a row are lost about once in 80,000
_DROPOUT_WARNS_FOR = 3  # timeouts
_QUERY_EVERY = 3  # ticks between queries of the ROS graph, which take time in proportion to the fleet


class Discovery:
    """One camera's announcements. It keeps `peers` up to date, and notices another camera with the same id."""

    def __init__(
        self, context: CameraContext, agent: Agent, other_fleets: OtherFleets, session: int, host_timeout: float
    ) -> None:
        self._context, self._other_fleets, self._session = context, other_fleets, session
        self._range = agent.camera.range
        self._timeout = context.options.timeout
        # A camera with a longer timeout of its own must still be heard within that of the others.
        self.period = min(self._timeout, host_timeout) / _PER_TIMEOUT
        self.peers = Peers(agent, self.period, context.now())

        self._grids = [SIZES[0]]  # the cell sizes that we announce on
        self._publishers: dict[str, Publisher] = {}
        self._cells = SubscriptionSet(
            context.node,
            lambda topic: context.guard.subscription(Announcement, topic, self._on_announcement, FROM_MANY, FLOOD),
        )
        self._own_topic = context.topic("neighbors")
        self._own_subscription = context.guard.subscription(
            Neighbors, self._own_topic, self._on_own_topic, BEST_EFFORT, FLOOD
        )
        self._ticks = 0
        self._last_tick = -math.inf
        self._duplicate_last_heard = -math.inf

    def tick(self, position: Position | None, epoch: int) -> list[str]:
        """Announce the position if it is known, and return the candidates now lost. Call it every `period`."""
        now = self._context.now()
        # Silence counts only while we run: not before we start, while we are suspended, or across a jump of the clock.
        if now - self._last_tick >= self._timeout / 2:
            self.peers.restart_timeouts(now)
        self._last_tick = now

        if position:
            self.peers.position = position
        cells = topics_around(self.peers.position, self._range)
        self._cells.listen_to({f"{self._context.fleet}/{cell}" for cell in cells}, at_once=True)
        if self._ticks % _QUERY_EVERY == 0:
            self._choose_grids()
            self._look_for_duplicate()
            self._other_fleets.update_subscriptions(self.peers.position)
        self._ticks += 1
        if position:
            self._announce(epoch)
        # The next tick would come after the timeout, so this one must act a period early.
        return self.peers.drop_lost(since=now - (self._timeout - self.period))

    def report(self, health: Health) -> None:
        """Add to the camera's diagnostics."""
        now = self._context.now()
        if now - self._duplicate_last_heard < self._timeout:
            health.problem(ERROR, f"duplicate id: another camera also runs as {self._context.id}")
        if now - self.peers.last_full < self._timeout:
            health.problem(WARN, f"more than {MAX_CANDIDATES} cameras are in range; the rest are ignored")
        name, when = self.peers.last_dropout
        if now - when < _DROPOUT_WARNS_FOR * self._timeout:
            health.problem(WARN, f"{name} announces itself too seldom, and is dropped; give all the same timeout")
        for name, distance in self.peers.misplaced().items():
            health.problem(WARN, f"{name} gives a position {distance:.1f} m from the one in this host's site file")
        self._other_fleets.report(health)

    def _choose_grids(self) -> None:
        """Announce on the finest grid, and on a coarser one only if a camera with a long range listens there."""
        finest, *coarser = SIZES
        if os.environ.get("ROS_DISCOVERY_SERVER"):  # a server reports a listener only once we have a publisher
            self._grids = list(SIZES)
            return
        node = self._context.node
        self._grids = [finest, *(size for size in coarser if node.count_subscribers(self._own_cell(size)))]

    def _look_for_duplicate(self) -> None:
        """Listen to our own topic if it has a second publisher. That may also be DDS's record of us before a crash."""
        if self._context.node.count_publishers(self._own_topic) > 1:
            self._own_subscription.open()
        else:
            self._own_subscription.close()

    def _announce(self, epoch: int) -> None:
        node = self._context.node
        wanted = {self._own_cell(size) for size in self._grids}
        for topic in self._publishers.keys() - wanted:
            node.destroy_publisher(self._publishers.pop(topic))
        for topic in wanted - self._publishers.keys():
            self._publishers[topic] = advertise(node, Announcement, topic, BEST_EFFORT)
        position = np.array(self.peers.position, dtype=float)
        message = Announcement(camera_id=self._context.id, session=self._session, epoch=epoch, position=position)
        for publisher in self._publishers.values():
            publisher.publish(message)

    def _own_cell(self, size: int) -> str:
        return f"{self._context.fleet}/{cell_topic(size, self.peers.position)}"

    def _on_announcement(self, message: Announcement) -> None:
        position = checked_position(message.position)
        if message.camera_id != self._context.id:
            now = self._context.now()
            self.peers.announced(message.camera_id, position, session=message.session, epoch=message.epoch, now=now)

    def _on_own_topic(self, message: Neighbors) -> None:
        if message.session != self._session:
            self._duplicate_last_heard = self._context.now()
