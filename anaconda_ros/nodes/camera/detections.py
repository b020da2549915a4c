"""`<id>/detections`: where a camera's own detector sees targets."""

import math
from collections import Counter
from collections.abc import Callable

import numpy as np
import shapely
from geometry_msgs.msg import PoseArray

from anaconda_ros.arrays import Floats
from anaconda_ros.nodes.camera.agent import Agent
from anaconda_ros.nodes.camera.context import CameraContext
from anaconda_ros.nodes.health import WARN, Health
from anaconda_ros.nodes.messages.checks import MalformedError, check_frame
from anaconda_ros.nodes.messages.footprints import MAX_OFFSET
from anaconda_ros.nodes.messages.qos import BEST_EFFORT, LATCHED
from anaconda_ros.policies.interface import MAX_DETECTIONS
from anaconda_ros.site.model import private_ground

_MAX_AGE = 1.0  # [s], or two rounds if that is more
_LONGEST_SILENCE = 10.0  # [s] without a warning. The Frigate bridge, for one, is silent while it is unsure
_DROPS = ("stale", "invalid", "excess", "private", "moving")


class Detections:
    """The subscription to a camera's detections, which checks, limits and counts them.

    A message holds all that the camera sees at its stamp. Only the latest of a round is used. In lockstep they come
    from the world node, the stamp's seconds are the round, and `on_round_detected` is called for each message.
    """

    def __init__(self, context: CameraContext, agent: Agent, on_round_detected: Callable[[], None]) -> None:
        self.round = -1  # in lockstep, the round of the latest message
        self._context, self._agent, self._on_round_detected = context, agent, on_round_detected
        self._topic = context.topic("detections")
        self._private = private_ground(agent.site)
        self._latest: Floats | None = None
        self._view_since = 0.0  # [s] on the ROS clock
        self._messages = 0
        self._dropped: Counter[str] = Counter()  # stale and moving count messages, the others positions
        self._last_arrival = context.now()
        self._has_logged_silence = False
        qos = BEST_EFFORT if context.options.rate else LATCHED  # best effort matches any detector's publisher
        self._subscription = context.guard.subscription(PoseArray, self._topic, self._receive, qos)

    def open(self) -> None:
        """Subscribe. Call it at the start and in each round, since a flood closes the subscription."""
        self._subscription.open()

    def view_changed(self) -> None:
        """Drop detections that are stamped before now, since they belong to the previous view."""
        self._view_since = self._ros_time()

    def take(self) -> Floats | None:
        """Return the latest positions, of shape (targets, 2), or None if none have arrived since the last call."""
        latest, self._latest = self._latest, None
        return latest

    def report(self, health: Health) -> None:
        """Add to the camera's diagnostics."""
        health.values["detections"] = self._messages
        health.values |= {f"detections_{kind}": self._dropped[kind] for kind in _DROPS}
        silence = self._context.now() - self._last_arrival
        if silence <= max(_LONGEST_SILENCE, self._context.options.timeout) or not self._context.options.rate:
            return
        if self._messages:
            health.problem(WARN, f"no detections have come for {silence:.0f} s")
        elif not self._has_logged_silence:  # not a fault: a camera with no detector can use its neighbours' reports
            self._has_logged_silence = True
            logger = self._context.node.get_logger()
            logger.warning(f"nothing comes on {self._topic}, so this camera relies on its neighbours' reports")

    def _receive(self, message: PoseArray) -> None:
        options, header = self._context.options, message.header
        check_frame(header.frame_id or options.frame, options.frame, "positions")
        stamp = header.stamp.sec + header.stamp.nanosec / 1e9
        if options.rate and stamp:  # a message with no stamp counts as current
            age = self._ros_time() - stamp
            if abs(age) > max(_MAX_AGE, 2 / options.rate):
                self._dropped["stale"] += 1
                raise MalformedError(f"detections stamped {abs(age):.1f} s {'ago' if age > 0 else 'ahead'}")
        self._messages += 1
        self._last_arrival = self._context.now()
        if options.rate and 0 < stamp < self._view_since:
            self._dropped["moving"] += 1
            return

        positions = [pose.position for pose in message.poses[:MAX_DETECTIONS]]
        places = np.array([(position.x, position.y) for position in positions]).reshape(-1, 2)
        is_valid = (np.abs(places - self._agent.camera.position) <= MAX_OFFSET).all(axis=1)  # false for NaN
        places = places[is_valid]
        is_private = shapely.intersects_xy(self._private, places[:, 0], places[:, 1])
        invalid, excess = int((~is_valid).sum()), max(0, len(message.poses) - MAX_DETECTIONS)
        self._dropped.update(invalid=invalid, excess=excess, private=int(is_private.sum()))
        self._latest = places[~is_private]
        if not options.rate:
            self.round = math.floor(stamp)
            self._on_round_detected()
        if invalid or excess:
            raise MalformedError(
                f"{invalid + excess} positions with NaN, far off, or beyond {MAX_DETECTIONS}; the rest are used"
            )

    def _ros_time(self) -> float:
        return float(self._context.node.get_clock().now().nanoseconds) / 1e9
