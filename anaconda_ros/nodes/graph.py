"""Finding cameras in the ROS graph."""

from rclpy.node import Node

from anaconda_ros.site.ids import is_id


def cameras_in_graph(node: Node, fleet: str) -> set[str]:
    """The ids in that namespace whose action topic DDS knows of."""
    prefix = fleet.rstrip("/") + "/"
    found = set()
    for topic, types in node.get_topic_names_and_types():
        name = topic.removeprefix(prefix).removesuffix("/action")
        if "anaconda_ros/msg/CameraAction" in types and is_id(name):
            found.add(name)
    return found
