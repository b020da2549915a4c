"""Publishing and reading `Health` on the diagnostics topics."""

from collections.abc import Callable, Iterable

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue
from rclpy.node import Node

from anaconda_ros.nodes.clock import steady_clock
from anaconda_ros.nodes.endpoints import advertise
from anaconda_ros.nodes.health import ERROR, PREFIX, Health


class Diagnostics:
    """A publisher of one process's diagnostics, once a real second. It also logs new errors.

    It publishes on /diagnostics, where aggregators listen, and on `diagnostics` in the node's and fleet's namespace.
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
            message = DiagnosticArray(status=[status_from(health, PREFIX, **self._where) for health in reports])
            message.header.stamp = self._node.get_clock().now().to_msg()
            for publisher in publishers:
                publisher.publish(message)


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
