"""Health on the diagnostics topic."""

from collections.abc import Callable, Iterable

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue
from rclpy.node import Node

from anaconda_ros.nodes.clock import steady_clock
from anaconda_ros.nodes.endpoints import advertise
from anaconda_ros.nodes.health import ERROR, PREFIX, Health


class Diagnostics:
    """One message a second for a whole process, also while simulated time stands still. New errors are logged.

    It goes to /diagnostics, where aggregators listen, and to `diagnostics` in the node's namespace and in its fleet's.
    """

    def __init__(self, node: Node, fleet: str, gather: Callable[[], Iterable[Health]]) -> None:
        self._node, self._gather = node, gather
        self._errors: dict[str, list[str]] = {}
        self._where = {"namespace": node.get_namespace(), "fleet": fleet or "/"}  # since several share /diagnostics
        topics = {node.resolve_topic_name(name) for name in ("/diagnostics", "diagnostics", f"{fleet}/diagnostics")}
        self._publishers = [advertise(node, DiagnosticArray, topic, 5) for topic in topics]
        node.create_timer(1.0, self._publish, clock=steady_clock())

    def _publish(self) -> None:
        reports = list(self._gather())
        errors = {health.name: health.problems for health in reports if health.level == ERROR}
        for name in errors.keys() - self._errors.keys():
            self._node.get_logger().error(f"{name}: {'; '.join(errors[name])}")
        for name in self._errors.keys() - errors.keys():
            self._node.get_logger().info(f"{name}: recovered")
        self._errors = errors
        publishers = [publisher for publisher in self._publishers if publisher.get_subscription_count()]
        if publishers:
            message = DiagnosticArray(status=[_status_from(health, self._where) for health in reports])
            message.header.stamp = self._node.get_clock().now().to_msg()
            for publisher in publishers:
                publisher.publish(message)


def _status_from(health: Health, more_values: dict[str, str]) -> DiagnosticStatus:
    return DiagnosticStatus(
        level=bytes([health.level]),
        name=PREFIX + health.name,
        hardware_id=health.name,
        message="; ".join(health.problems) or "ok",
        values=[KeyValue(key=key, value=str(value)) for key, value in (health.values | more_values).items()],
    )


def healths_in(array: DiagnosticArray) -> list[Health]:
    """Ours among its statuses, since any node may publish there."""
    return [health_from(status) for status in array.status if status.name.startswith(PREFIX)]


def health_from(status: DiagnosticStatus) -> Health:
    """One of our statuses, read back. Its problems are then one text, and its values are text too."""
    level = ord(status.level)
    return Health(
        name=status.name.removeprefix(PREFIX),
        level=level,
        problems=[status.message] if level else [],
        values={pair.key: pair.value for pair in status.values},
    )
