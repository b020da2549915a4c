"""The client's node, and its search for a fleet.

DDS cannot say when it has found everyone. But the nodes know of each other: a camera names its candidates and says
whether there is a world node, which names all cameras. So the search ends once everyone who was named has been heard.
"""

import os
import time
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager

import rclpy
from diagnostic_msgs.msg import DiagnosticArray
from rclpy.node import Node
from rclpy.qos import QoSProfile
from rclpy.signals import SignalHandlerOptions

from anaconda_ros.nodes.bringup.isolation import QUIET_PERIOD, may_be_quiet
from anaconda_ros.nodes.diagnostics import healths_in
from anaconda_ros.nodes.endpoints import subscribe
from anaconda_ros.nodes.graph import cameras_in_graph
from anaconda_ros.nodes.health import WORLD, Health
from anaconda_ros.nodes.options import checked_namespace
from anaconda_ros.site.ids import is_id

_USUAL_SEARCH = 5.0  # [s]
_TIME_TO_MEET = 2.0  # [s] from a host's announcement to its first message
_LULL = 0.6  # [s] with no new node, in which hosts that nobody has named can still turn up


@contextmanager
def client_node(namespace: str) -> Iterator[Node]:
    """Start ROS, and yield a node in this namespace."""
    namespace = checked_namespace(namespace)
    rclpy.init(args=[], signal_handler_options=SignalHandlerOptions.NO)
    try:
        # The leading underscore hides it from `ros2 node list`.
        node = Node(f"_anaconda_ros_{os.getpid()}", namespace=namespace, start_parameter_services=False)
        try:
            yield node
        finally:
            node.destroy_node()
    finally:
        rclpy.try_shutdown()


def spin(node: Node, seconds: float, until: Callable[[], bool]) -> None:
    """Run the node's callbacks until the condition holds, or for at most so many seconds."""
    deadline = time.monotonic() + seconds
    while not until() and time.monotonic() < deadline:
        rclpy.spin_once(node, timeout_sec=0.05)


def longest_search(wait: float | None) -> float:
    """Return `wait` if the user gave it, and otherwise the seconds after which every host has announced itself.

    Fast DDS answers a new node only once, and that answer may be lost. A host with links by request then announces
    itself again only after QUIET_PERIOD.
    """
    if wait is not None:
        return wait
    return QUIET_PERIOD + _TIME_TO_MEET if may_be_quiet() else _USUAL_SEARCH


class FleetSearch:
    """A listener to the diagnostics of the nodes whose own namespace, or whose fleet, is that of `node`."""

    def __init__(self, node: Node, expected: Collection[str] = ()) -> None:
        self.reports: dict[str, Health] = {}  # the latest diagnostics, by name
        self.other_fleets: set[str] = set()  # the namespaces of other fleets that were heard on /diagnostics
        self._node, self._namespace, self._expected = node, node.get_namespace(), set(expected)
        self._last_news = time.monotonic()
        subscribe(node, DiagnosticArray, "diagnostics", self._receive, QoSProfile(depth=500))

    @property
    def silent(self) -> set[str]:
        """The cameras of the world node's site that it does not hear, and that we have not heard either."""
        return _ids(self.reports[WORLD], "silent") - self.reports.keys() if WORLD in self.reports else set()

    def running(self) -> set[str]:
        """Return the nodes that have been heard, or that DDS or another node takes to be running."""
        names = {*self.reports, *cameras_in_graph(self._node, self._namespace)}
        for health in self.reports.values():
            if health.values.get("fleet", self._namespace) == self._namespace:  # a robot's namespace has only its own
                names |= _ids(health, "candidates") | _ids(health, "heard")
                names |= {WORLD} if health.values.get("sees_world") == "True" else set()
        return names

    def is_over(self) -> bool:
        """Return whether all nodes have been heard, as far as anyone can tell, or more waiting would not help."""
        now = time.monotonic()
        if not self.reports or now - self._last_news < _LULL:
            return False
        has_quiet_hosts = any(health.values.get("links") == "requests" for health in self.reports.values())
        if not has_quiet_hosts and now - self._last_news > _USUAL_SEARCH:
            return True
        return (self.running() | self._expected) - self.silent <= self.reports.keys()

    def _receive(self, array: DiagnosticArray) -> None:
        for health in healths_in(array):
            # Earlier releases publish only in their own namespace, and send neither of these values.
            fleet, own = (health.values.get(key, self._namespace) for key in ("fleet", "namespace"))
            if self._namespace not in (fleet, own):
                self.other_fleets.add(fleet)
                continue
            if health.name not in self.reports:
                self._last_news = time.monotonic()
            self.reports[health.name] = health


def _ids(health: Health, key: str) -> set[str]:
    return set(filter(is_id, health.values.get(key, "").split(",")))
