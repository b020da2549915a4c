"""Finding cameras in the ROS graph."""

from rclpy.node import Node

from anaconda_ros.site.ids import is_id


def cameras_in_graph(node: Node, fleet: str) -> set[str]:
    """Return the ids of the cameras whose action topic DDS has discovered in this namespace."""
    prefix = fleet.rstrip("/") + "/"
    found = set()
    for topic, types in node.get_topic_names_and_types():
        name = topic.removeprefix(prefix).removesuffix("/action")
        if "anaconda_ros/msg/CameraAction" in types and is_id(name):
            found.add(name)
    return found
