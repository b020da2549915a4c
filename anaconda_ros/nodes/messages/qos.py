"""The QoS profiles of our topics."""

from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy

# A new subscriber gets the latest message at once, so listening to a new neighbour costs no round.
LATCHED = QoSProfile(depth=1, reliability=ReliabilityPolicy.RELIABLE, durability=DurabilityPolicy.TRANSIENT_LOCAL)

# Only the latest message, and no repair of a lost one. As a subscriber's, it matches any publisher's reliability.
BEST_EFFORT = QoSProfile(depth=1, reliability=ReliabilityPolicy.BEST_EFFORT)
