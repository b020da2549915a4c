"""A warning about cameras that are in range but never heard, because their topics are in another namespace."""

from collections.abc import Callable, Iterable
from functools import partial
from itertools import islice

from anaconda_ros.msg import Announcement
from anaconda_ros.nodes.camera.agent import Agent
from anaconda_ros.nodes.camera.context import CameraContext
from anaconda_ros.nodes.camera.discovery.cells import FLOOD, fleet_if_near
from anaconda_ros.nodes.camera.subscription_set import SubscriptionSet
from anaconda_ros.nodes.health import WARN, Health
from anaconda_ros.nodes.messages.checks import checked_position
from anaconda_ros.nodes.messages.qos import FROM_MANY
from anaconda_ros.policies.team import Position
from anaconda_ros.site.ids import is_id

_MOST_TOPICS = 16  # a few are enough to raise the warning


class OtherFleets:
    """A listener to other fleets' announcements nearby. `all_topics` returns the topics in the ROS graph."""

    def __init__(
        self, context: CameraContext, agent: Agent, all_topics: Callable[[], Iterable[str]], alone: bool
    ) -> None:
        self._context, self._agent, self._all_topics = context, agent, all_topics
        self._alone = alone  # whether the process runs only part of a site, with no world node
        self._cells = SubscriptionSet(
            context.node,
            lambda topic: context.guard.subscription(
                Announcement, topic, partial(self._receive, topic), FROM_MANY, FLOOD
            ),
        )
        self._latest: tuple[str, str, float] | None = None  # a camera's id and fleet, and when it was heard

    def update_subscriptions(self, position: Position) -> None:
        """Subscribe to the cells of other fleets that are in range of our position."""
        wanted = (topic for topic in sorted(self._all_topics()) if self._matters(topic, position))
        self._cells.listen_to(set(islice(wanted, _MOST_TOPICS)), at_once=True)

    def report(self, health: Health) -> None:
        """Add to the camera's diagnostics."""
        if self._latest is None:
            return
        context = self._context
        name, fleet, when = self._latest
        if context.now() - when < context.options.timeout:
            remedy = "give both the same --fleet" + (", and ids that differ" if name == context.id else "")
            where = f"in the namespace {fleet or '/'}, not {context.fleet or '/'}"
            health.problem(WARN, f"{name} is in range, but its topics are {where}; {remedy}")

    def _matters(self, topic: str, position: Position) -> bool:
        context = self._context
        fleet = fleet_if_near(topic, position, self._agent.camera.range)
        if fleet is None or fleet == context.fleet or not context.node.count_publishers(topic):
            return False
        # Where a whole site runs, another fleet that has our id is a second run of it, and is meant to be apart.
        return self._alone or not context.node.count_publishers(f"{fleet}/{context.id}/action")

    def _receive(self, topic: str, message: Announcement) -> None:
        fleet = topic.rpartition("/announcements/")[0]
        camera = self._agent.camera
        if camera.distance(checked_position(message.position)) <= camera.range and is_id(message.camera_id):
            self._latest = message.camera_id, fleet, self._context.now()
