"""A camera's view in standard messages, for nodes that know nothing of ours."""

import math

import shapely
from geometry_msgs.msg import Point, Point32, Polygon, PolygonStamped, Pose, PoseStamped, Quaternion
from rclpy.node import Node
from std_msgs.msg import Header

from anaconda_ros.nodes.endpoints import advertise
from anaconda_ros.nodes.messages.qos import LATCHED
from anaconda_ros.site import Aim, Camera, Footprint
from anaconda_ros.site.footprint import polygons_of
from anaconda_ros.site.view import View


class StandardOutputs:
    """The publishers of a view. The topics are private, since a robot of the same name may have a `footprint`."""

    def __init__(self, node: Node, frame: str) -> None:
        self._node, self._frame = node, frame
        self._footprint_publisher = advertise(node, PolygonStamped, "~/footprint", LATCHED)
        self._axis_publisher = advertise(node, PoseStamped, "~/optical_axis", LATCHED)

    def publish(self, camera: Camera, view: View) -> None:
        """Publish one round's view. A camera that does not know its aim publishes an empty polygon, and no axis."""
        header = Header(stamp=self._node.get_clock().now().to_msg(), frame_id=self._frame)
        self._footprint_publisher.publish(PolygonStamped(header=header, polygon=as_polygon(view.footprint)))
        if view.aim:
            self._axis_publisher.publish(PoseStamped(header=header, pose=optical_axis(camera, view.aim)))


def as_polygon(footprint: Footprint) -> Polygon:
    """Return a footprint as one outline. Further parts are joined to the first corner by lines of no area."""
    outlines = [shapely.geometry.polygon.orient(part).exterior.coords for part in polygons_of(footprint.shape)]
    corners: list[tuple[float, float]] = []
    for outline in outlines:  # each ends at its own start
        if corners:
            corners += [*outline, corners[0]]
        else:
            corners += outline
    return Polygon(points=[Point32(x=x, y=y) for x, y in corners[:-1]])


def optical_axis(camera: Camera, aim: Aim) -> Pose:
    """Return the pose of the lens, with x along the line of sight and y to the left, as in REP 103."""
    half_yaw = math.radians(camera.heading - aim.pan) / 2
    half_pitch = math.radians(-aim.tilt) / 2  # about y, so down is positive
    orientation = Quaternion(
        x=-math.sin(half_yaw) * math.sin(half_pitch),
        y=math.cos(half_yaw) * math.sin(half_pitch),
        z=math.sin(half_yaw) * math.cos(half_pitch),
        w=math.cos(half_yaw) * math.cos(half_pitch),
    )
    x, y = camera.position
    return Pose(position=Point(x=float(x), y=float(y), z=float(camera.fov.eye_height)), orientation=orientation)
