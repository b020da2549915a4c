"""The view status of cameras with devices, which is only published in diagnostics."""

from diagnostic_msgs.msg import DiagnosticArray
from rclpy.node import Node
from rclpy.qos import QoSProfile

from anaconda_ros.nodes.diagnostics import healths_in
from anaconda_ros.nodes.endpoints import subscribe
from anaconda_ros.ptz.motion.view_status import VIEW_STATUSES

_MAX_CAMERAS = 5000  # bounds the memory, since anyone may publish diagnostics


class ViewStatuses:
    """A listener that keeps each camera's latest view status in `latest`."""

    def __init__(self, world: Node, fleet: str) -> None:
        self.latest: dict[str, str] = {}
        self._fleet = fleet or "/"
        subscribe(world, DiagnosticArray, f"{fleet}/diagnostics", self._receive, QoSProfile(depth=500))

    def _receive(self, array: DiagnosticArray) -> None:
        for health in healths_in(array):
            if health.values.get("fleet") != self._fleet:
                continue
            self.latest.pop(health.name, None)
            if health.values.get("view") in VIEW_STATUSES and len(self.latest) < _MAX_CAMERAS:
                self.latest[health.name] = health.values["view"]
