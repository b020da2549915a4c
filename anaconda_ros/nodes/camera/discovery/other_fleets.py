"""Noticing cameras that stand in range, but whose topics are in another namespace, so that we never meet."""

from itertools import islice

from anaconda_ros.msg import Announcement
from anaconda_ros.nodes.camera.discovery.cell_subscriptions import CellSubscriptions
from anaconda_ros.nodes.camera.discovery.cells import fleet_if_near
from anaconda_ros.nodes.camera.node import CameraNode
from anaconda_ros.nodes.health import WARN, Health
from anaconda_ros.nodes.messages.checks import checked_position
from anaconda_ros.policies.team import Position
from anaconda_ros.site.ids import is_id

_MOST_TOPICS = 16  # a few strangers are enough to raise the warning


class OtherFleets:
    """Listens to other fleets' announcements nearby, only in order to warn."""

    def __init__(self, node: CameraNode) -> None:
        self._node = node
        self._cells = CellSubscriptions(node, self._on_announcement)
        self._latest: tuple[str, str, float] | None = None  # a stranger's id and fleet, and when it was heard

    def follow_graph(self, position: Position) -> None:
        """Subscribe to those of their cells that are in range."""
        wanted = (topic for topic in sorted(self._node.host.topics()) if self._matters(topic, position))
        self._cells.listen_to(set(islice(wanted, _MOST_TOPICS)))

    def report(self, health: Health) -> None:
        """Add to the camera's diagnostics."""
        if self._latest is None:
            return
        node = self._node
        name, fleet, when = self._latest
        if node.now() - when < node.options.timeout:
            remedy = "give both one --fleet" + (", and ids that differ" if name == node.id else "")
            theirs, ours = fleet or "/", node.fleet or "/"
            health.problem(
                WARN, f"{name} is in range, but its topics are in the namespace {theirs}, not {ours}; {remedy}"
            )

    def _matters(self, topic: str, position: Position) -> bool:
        node = self._node
        fleet = fleet_if_near(topic, position, node.agent.camera.range)
        if fleet is None or fleet == node.fleet or not node.count_publishers(topic):
            return False
        # Where a whole site runs, another fleet that has our id is a second run of it, and is meant to be apart.
        return node.host.alone or not node.count_publishers(f"{fleet}/{node.id}/action")

    def _on_announcement(self, topic: str, message: Announcement) -> None:
        fleet = topic.rpartition("/announcements/")[0]
        camera = self._node.agent.camera
        if camera.distance(checked_position(message.position)) <= camera.range and is_id(message.camera_id):
            self._latest = message.camera_id, fleet, self._node.now()
