"""Finding publishers of the wrong message type. DDS never matches them with our subscriptions, and says nothing."""

from collections.abc import Mapping, Sequence

from rclpy.node import Node

from anaconda_ros.nodes.health import WARN, Health
from anaconda_ros.ptz.text import short_line


def report_wrong_types(node: Node, types_by_topic: Mapping[str, Sequence[str]], health: Health) -> None:
    """Add a problem for each of the node's subscriptions whose topic has a publisher of another type."""
    for subscription in node.subscriptions:
        topic, kind = subscription.topic_name, subscription.msg_type
        if len(types_by_topic.get(topic, ())) < 2:  # asking for a topic's publishers is slow
            continue
        package = kind.__module__.partition(".")[0]
        ours = f"{package}/msg/{kind.__name__}"
        published = {publisher.topic_type for publisher in node.get_publishers_info_by_topic(topic)}
        for other in sorted(published - {ours}):
            health.problem(WARN, f"cannot read the {short_line(other)} on {topic}, which must be {ours}")
