"""The QoS profiles of our topics."""

from rclpy.qos import DurabilityPolicy, HistoryPolicy, QoSProfile, ReliabilityPolicy

# A new subscriber gets the latest message at once, so listening to a new neighbour costs no round.
LATCHED = QoSProfile(depth=1, reliability=ReliabilityPolicy.RELIABLE, durability=DurabilityPolicy.TRANSIENT_LOCAL)

# Only the latest message, and no repair of a lost one. As a subscriber's, it matches any publisher's reliability.
BEST_EFFORT = QoSProfile(depth=1, reliability=ReliabilityPolicy.BEST_EFFORT)

# The same for a topic that many cameras write to, since all of a camera's 256 candidates may speak at once.
FROM_MANY = QoSProfile(depth=256, reliability=ReliabilityPolicy.BEST_EFFORT)

# For an operator's orders, none of which may be lost, and which a late subscriber must not receive.
COMMANDS = QoSProfile(depth=16, reliability=ReliabilityPolicy.RELIABLE)

# For requests in lockstep, where nothing may be lost, not even what was sent before DDS had matched the two ends.
_LOSSLESS = {"reliability": ReliabilityPolicy.RELIABLE, "durability": DurabilityPolicy.TRANSIENT_LOCAL}
LOSSLESS_INBOX = QoSProfile(history=HistoryPolicy.KEEP_ALL, **_LOSSLESS)
LOSSLESS_OUTBOX = QoSProfile(depth=8, **_LOSSLESS)  # more than one camera sends another while it waits for it
