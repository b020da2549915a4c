"""A camera's publishers to the inboxes of others. DDS announces each to every host, so they seldom change."""

import math
import time
from collections.abc import Collection

from rclpy.publisher import Publisher
from rclpy.qos import QoSProfile

from anaconda_ros.msg import ActionWithData, LinkMessage
from anaconda_ros.nodes.camera.context import CameraContext
from anaconda_ros.nodes.endpoints import advertise
from anaconda_ros.nodes.messages.extended import DATA

MAX_NON_CANDIDATES = 256
_LOOK_UPS = 32  # between two calls of `remove_unused`; a query of the ROS graph takes time in proportion to the fleet
_KEPT_FOR = 600.0  # [s] after a camera last asked or was a candidate. Once `steady` has settled, it seldom asks


class Outboxes:
    """A publisher for each candidate, and for the `listeners`, which have this camera in range by the site file.

    Ranges differ, so a camera that is not a candidate may ask too. It gets a publisher with its first request.
    """

    def __init__(self, context: CameraContext, listeners: list[str], qos: QoSProfile, with_data: bool) -> None:
        self._context, self._listeners, self._qos = context, listeners, qos
        self._publishers: dict[str, Publisher] = {}
        self._with_data = with_data
        self._data_publishers: dict[str, Publisher] = {}  # to the same cameras, if `with_data`
        self._known: set[str] = set()  # the candidates and the listeners
        self._last_used: dict[str, float] = {}
        self._look_ups_left = _LOOK_UPS

    def __contains__(self, name: str) -> bool:
        return name in self._publishers

    def set_candidates(self, names: Collection[str]) -> None:
        """Make the publishers that are missing. `remove_unused` removes those that are left over."""
        known = {*names, *self._listeners}
        # A candidate may seem lost only because the network is full, which new endpoints would make worse.
        self._last_used |= dict.fromkeys(self._known - known, time.monotonic())
        self._known = known
        for name in self._known - self._publishers.keys():
            self._add(name)

    def admit(self, requester: str) -> str | None:
        """Make sure that there is a publisher to this camera. If there can be none, return the reason."""
        if requester not in self._publishers:
            if len(self._publishers) - len(self._known) >= MAX_NON_CANDIDATES:
                return f"more than {MAX_NON_CANDIDATES} cameras that are out of range have asked"
            if not self._look_ups_left:
                return "too many unknown cameras ask at once"
            self._look_ups_left -= 1
            if not self._writes_to_us(requester):
                return "DDS shows no such camera that has this one in range"
            self._add(requester)
        self._last_used[requester] = time.monotonic()
        return None

    def send(self, name: str, message: LinkMessage | bytes) -> None:
        """Send a message to that camera, unless it has gone."""
        if name in self._publishers:
            self._publishers[name].publish(message)

    def send_data(self, name: str, message: ActionWithData) -> None:
        """Send a message to the data inbox of a camera that `takes_data`."""
        self._data_publishers[name].publish(message)

    def takes_data(self, name: str) -> bool:
        """Return whether that camera has a data inbox."""
        if name not in self._data_publishers:
            return False
        if self._data_publishers[name].get_subscription_count():
            return True
        # DDS may not have found that inbox yet. But it finds a camera's publishers in order, so once a request has
        # come from that camera, DDS knows whether it publishes data.
        return bool(self._context.node.count_publishers(self._context.topic(DATA.name, name)))

    def reaches(self, name: str) -> bool:
        """Return whether DDS has found that camera's inbox."""
        return name in self._publishers and self._publishers[name].get_subscription_count() > 0

    def remove_unused(self) -> list[str]:
        """Remove the publishers to non-candidates that have gone or stopped asking, and return their ids."""
        self._look_ups_left = _LOOK_UPS
        gone = [name for name in self._publishers.keys() - self._known if self._is_unused(name)]
        for name in gone:
            self._context.node.destroy_publisher(self._publishers.pop(name))
            if self._with_data:
                self._context.node.destroy_publisher(self._data_publishers.pop(name))
            self._last_used.pop(name, None)
        return gone

    def _is_unused(self, name: str) -> bool:
        silence = time.monotonic() - self._last_used.get(name, -math.inf)
        return silence > (_KEPT_FOR if self.reaches(name) else self._context.options.timeout)

    def _writes_to_us(self, name: str) -> bool:
        """Return whether a camera of that name writes to our inbox.

        Otherwise anyone could name a victim to every camera of the fleet, or have us announce publishers without end.
        """
        writers = self._context.node.get_publishers_info_by_topic(self._context.topic("inbox"))
        return any(writer.node_namespace.endswith(f"/{name}") for writer in writers)

    def _add(self, name: str) -> None:
        topic = self._context.topic("inbox", name)
        self._publishers[name] = advertise(self._context.node, LinkMessage, topic, self._qos)
        if self._with_data:
            topic = self._context.topic("data_inbox", name)
            self._data_publishers[name] = advertise(self._context.node, ActionWithData, topic, self._qos)
