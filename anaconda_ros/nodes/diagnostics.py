"""Publishing and reading `Health` on the diagnostics topics."""

from collections.abc import Callable, Iterable

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue
from rclpy.duration import Duration
from rclpy.node import Node

from anaconda_ros.nodes.clock import steady_clock
from anaconda_ros.nodes.endpoints import advertise
from anaconda_ros.nodes.health import CONDITION_ENDS, ERROR, PREFIX, WORLD, Health, changed_conditions

_DEPTH = 50  # a change of one camera's conditions is a message of its own
_PERIOD = 1.0  # [s]
_LISTENER_CHECK = 0.1  # [s]; a new listener, such as `status`, gets a report without waiting for the period


class Diagnostics:
    """A publisher of one process's diagnostics, once a real second. It also logs each change of their conditions.

    It publishes on /diagnostics, where aggregators listen, and on `diagnostics` in the node's and fleet's namespace.
    """

    def __init__(self, node: Node, fleet: str, gather: Callable[[], Iterable[Health]]) -> None:
        self._node, self._gather = node, gather
        self._conditions: dict[str, dict[str, str]] = {}  # by name, as last logged
        self._where = {"namespace": node.get_namespace(), "fleet": fleet or "/"}  # since several share /diagnostics
        topics = {node.resolve_topic_name(name) for name in ("/diagnostics", "diagnostics", f"{fleet}/diagnostics")}
        self._publishers = [advertise(node, DiagnosticArray, topic, _DEPTH) for topic in topics]
        self._listeners = 0
        node.create_timer(_PERIOD, lambda: self.publish(gather()), clock=steady_clock())
        node.create_timer(_LISTENER_CHECK, self._greet_new_listeners, clock=steady_clock())

    def publish(self, reports: Iterable[Health]) -> None:
        """Publish these reports now. Call it when a condition changes, so that even a brief one is seen."""
        reports = list(reports)
        for health in reports:
            self._log_changes(health)
        publishers = [publisher for publisher in self._publishers if publisher.get_subscription_count()]
        if publishers:
            message = DiagnosticArray(status=[status_from(health, PREFIX, **self._where) for health in reports])
            message.header.stamp = self._node.get_clock().now().to_msg()
            for publisher in publishers:
                publisher.publish(message)

    def flush(self) -> None:
        """Give the listeners a moment to receive what was published, before the process ends."""
        for publisher in self._publishers:
            publisher.wait_for_all_acked(Duration(seconds=0.5))

    def _greet_new_listeners(self) -> None:
        before, self._listeners = self._listeners, sum(each.get_subscription_count() for each in self._publishers)
        if self._listeners > before:
            self.publish(self._gather())

    def _log_changes(self, health: Health) -> None:
        logger, conditions = self._node.get_logger(), health.conditions
        prefix = "" if health.name == WORLD else f"{health.name}: "  # the logger already names the world node
        for kind in changed_conditions(self._conditions.get(health.name, {}), conditions):
            if kind not in conditions:
                logger.info(prefix + CONDITION_ENDS[kind])
            elif kind in ("fault", "private") and health.level >= ERROR:
                logger.error(prefix + conditions[kind])
            else:
                logger.warning(prefix + conditions[kind])
        self._conditions[health.name] = conditions


def status_from(health: Health, prefix: str = "", **more_values: str) -> DiagnosticStatus:
    """Convert to the ROS message, with `prefix` before the name."""
    return DiagnosticStatus(
        level=bytes([health.level]),
        name=prefix + health.name,
        hardware_id=health.name,
        message="; ".join(health.problems) or "ok",
        values=[KeyValue(key=key, value=str(value)) for key, value in (health.values | more_values).items()],
    )


def healths_in(array: DiagnosticArray) -> list[Health]:
    """Return the statuses of our own nodes, since any node may publish on these topics."""
    return [_health_from(status) for status in array.status if status.name.startswith(PREFIX)]


def _health_from(status: DiagnosticStatus) -> Health:
    """Convert one of our statuses back. Its problems become one string, and its values stay strings."""
    level = ord(status.level)
    return Health(
        name=status.name.removeprefix(PREFIX),
        level=level,
        problems=[status.message] if level else [],
        values={pair.key: pair.value for pair in status.values},
    )
