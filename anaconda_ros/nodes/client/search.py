"""The search for all nodes of a fleet.

DDS cannot say when it has found everyone. But the nodes know of each other: a camera names its candidates and says
whether there is a world node, which names all cameras. So the search ends once everyone who was named has been heard.
"""

from collections.abc import Collection

from diagnostic_msgs.msg import DiagnosticArray
from rclpy.node import Node
from rclpy.qos import QoSProfile

from anaconda_ros.nodes.client.connection import USUAL_SEARCH, FleetConnection
from anaconda_ros.nodes.diagnostics import healths_in
from anaconda_ros.nodes.endpoints import subscribe
from anaconda_ros.nodes.graph import cameras_in_graph
from anaconda_ros.nodes.health import WORLD, Health
from anaconda_ros.site.ids import is_id

_SHORTEST_SEARCH = 1.4  # [s] for hosts that nobody has named; Fast DDS repeats a lost part of discovery after 1 s


class FleetSearch:
    """A listener to the diagnostics of the nodes whose own namespace, or whose fleet, is `namespace`."""

    def __init__(self, namespace: str, expected: Collection[str] = ()) -> None:
        self.connection = FleetConnection(namespace, on_node=self._subscribe)
        self.reports: dict[str, Health] = {}  # the latest diagnostics, by name
        self.other_fleets: set[str] = set()  # the namespaces of other fleets that were heard on /diagnostics
        self._namespace, self._expected = self.connection.namespace, set(expected)

    @property
    def silent(self) -> set[str]:
        """The cameras of the world node's site that it has given up on, and that we have not heard either."""
        return _ids(self.reports[WORLD], "silent") - self.reports.keys() if WORLD in self.reports else set()

    def running(self) -> set[str]:
        """Return the nodes that have been heard, or that DDS or another node takes to be running."""
        names = set(self.reports)
        for node in self.connection.nodes:
            names |= cameras_in_graph(node, self._namespace)
        for health in self.reports.values():
            if health.values.get("fleet", self._namespace) == self._namespace:  # a robot's namespace has only its own
                names |= _ids(health, "candidates") | _ids(health, "expected")
                names |= {WORLD} if health.values.get("sees_world") == "True" else set()
        return names

    def may_lack_hosts(self) -> bool:
        """Return whether a node may be missing. Only a world node can tell that none is."""
        return WORLD not in self.reports or not self._has_heard_all()

    def is_over(self) -> bool:
        """Return whether all nodes have been heard, as far as anyone can tell, or more waiting would not help."""
        seconds = self.connection.seconds
        if not self.reports or seconds < _SHORTEST_SEARCH:
            return False
        has_quiet_hosts = any(health.values.get("links") == "requests" for health in self.reports.values())
        return self._has_heard_all() or (seconds > USUAL_SEARCH and not has_quiet_hosts)

    def _has_heard_all(self) -> bool:
        return self.running() | (self._expected - self.silent) <= self.reports.keys()

    def _subscribe(self, node: Node) -> None:
        subscribe(node, DiagnosticArray, "diagnostics", self._receive, QoSProfile(depth=500))

    def _receive(self, array: DiagnosticArray) -> None:
        for health in healths_in(array):
            # Earlier releases publish only in their own namespace, and send neither of these values.
            fleet, own = (health.values.get(key, self._namespace) for key in ("fleet", "namespace"))
            if self._namespace in (fleet, own):
                self.reports[health.name] = health
            else:
                self.other_fleets.add(fleet)


def _ids(health: Health, key: str) -> set[str]:
    return set(filter(is_id, health.values.get(key, "").split(",")))
