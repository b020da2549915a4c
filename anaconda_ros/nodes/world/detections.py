"""The world node's part in a run with `tracks`: it simulates each camera's detector."""

from collections.abc import Mapping

from builtin_interfaces.msg import Time
from geometry_msgs.msg import Point, Pose, PoseArray
from rclpy.node import Node
from rclpy.publisher import Publisher

from anaconda_ros.nodes.endpoints import advertise
from anaconda_ros.nodes.messages.qos import LATCHED
from anaconda_ros.nodes.options import Options
from anaconda_ros.site import Site
from anaconda_ros.site.playback import Playback
from anaconda_ros.site.view import View


class DetectionPublisher:
    """A publisher of what each camera would detect of the tracks."""

    def __init__(self, node: Node, site: Site, options: Options, fleet: str, playback: Playback) -> None:
        self._node, self._options, self._fleet = node, options, fleet
        self._playback = playback
        self._publishers = {camera.id: self._advertise(camera.id) for camera in site.cameras}

    def publish(self, round: int, views: Mapping[str, View]) -> None:
        """Publish what each of these cameras detects in this round."""
        stamp = self._node.get_clock().now().to_msg() if self._options.rate else Time(sec=round)
        for name, view in views.items():
            if name not in self._publishers:
                self._publishers[name] = self._advertise(name)
            places = self._playback.detections(round, name, view.footprint).tolist()
            message = PoseArray(poses=[Pose(position=Point(x=x, y=y)) for x, y in places])
            message.header.stamp, message.header.frame_id = stamp, self._options.frame
            self._publishers[name].publish(message)

    def _advertise(self, name: str) -> Publisher:
        return advertise(self._node, PoseArray, f"{self._fleet}/{name}/detections", LATCHED)
