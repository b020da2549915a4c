"""`<id>/detections`: where a camera's own detector sees targets. They are input, and are bounded and counted."""

import math
from collections import Counter
from typing import TYPE_CHECKING

import numpy as np
import shapely
from geometry_msgs.msg import PoseArray

from anaconda_ros.arrays import Floats
from anaconda_ros.nodes.guarded_subscription import GuardedSubscription
from anaconda_ros.nodes.health import WARN, Health
from anaconda_ros.nodes.messages.checks import MalformedError, flood_limit
from anaconda_ros.nodes.messages.footprints import MAX_OFFSET
from anaconda_ros.nodes.messages.qos import BEST_EFFORT, LATCHED
from anaconda_ros.site.model import private_ground

if TYPE_CHECKING:
    from anaconda_ros.nodes.camera.node import CameraNode

MOST_DETECTIONS = 256  # in a message
_MAX_AGE = 1.0  # [s], or two rounds if that is more
_LONGEST_SILENCE = 10.0  # [s] a detector that is in doubt, as the Frigate bridge can be, keeps quiet for a while
_DROPS = ("stale", "invalid", "excess", "private", "moving")


class Detections:
    """A message is all that the camera sees at its stamp. Only the latest of a round is used.

    In lockstep they come from the world node, and the stamp's seconds are the round.
    """

    def __init__(self, node: "CameraNode") -> None:
        self.round = -1  # in lockstep, of the latest
        self._node, self._topic = node, f"{node.fleet}/{node.id}/detections"
        self._private = private_ground(node.agent.site)
        self._latest: Floats | None = None
        self._view_since = 0.0  # [s] on the ROS clock
        self._messages = 0
        self._dropped: Counter[str] = Counter()  # messages if stale or moving, and else positions
        self._last_came = node.now()
        self._has_told_of_silence = False
        self._subscription = GuardedSubscription(
            node,
            kind=PoseArray,
            topic=self._topic,
            callback=self._receive,
            qos=BEST_EFFORT if node.options.rate else LATCHED,  # the first matches any detector's
            limit=flood_limit(node.options.rate),
            refusals=node.refusals,
        )

    def open(self) -> None:
        """At the start, and each round, since a flood shuts it."""
        self._subscription.open()

    def view_changed(self) -> None:
        """What was detected until now says nothing of the new view."""
        self._view_since = self._ros_time()

    def take(self) -> Floats | None:
        """(targets, 2), or None if nothing has come since the last call."""
        latest, self._latest = self._latest, None
        return latest

    def report(self, health: Health) -> None:
        """Add to the camera's diagnostics."""
        health.values["detections"] = self._messages
        health.values |= {f"detections_{kind}": self._dropped[kind] for kind in _DROPS}
        silence = self._node.now() - self._last_came
        if silence <= max(_LONGEST_SILENCE, self._node.options.timeout) or not self._node.options.rate:
            return
        if self._messages:
            health.problem(WARN, f"no detections have come for {silence:.0f} s")
        elif not self._has_told_of_silence:  # no fault: others may cue a camera that has no detector
            self._has_told_of_silence = True
            self._node.get_logger().warning(f"nothing comes on {self._topic}: it follows only what others report")

    def _receive(self, message: PoseArray) -> None:
        options, header = self._node.options, message.header
        if header.frame_id not in ("", options.frame):
            raise MalformedError(f"positions in the frame {header.frame_id[:64]!r}, where ours is {options.frame!r}")
        stamp = header.stamp.sec + header.stamp.nanosec / 1e9
        if options.rate and stamp:  # one with no stamp is taken to be of now
            age = self._ros_time() - stamp
            if abs(age) > max(_MAX_AGE, 2 / options.rate):
                self._dropped["stale"] += 1
                raise MalformedError(f"detections stamped {abs(age):.1f} s {'ago' if age > 0 else 'ahead'}")
        self._messages += 1
        self._last_came = self._node.now()
        if options.rate and 0 < stamp < self._view_since:
            self._dropped["moving"] += 1
            return

        positions = [pose.position for pose in message.poses[:MOST_DETECTIONS]]
        places = np.array([(position.x, position.y) for position in positions]).reshape(-1, 2)
        is_valid = (np.abs(places - self._node.agent.camera.position) <= MAX_OFFSET).all(axis=1)  # NaN is not
        places = places[is_valid]
        is_private = shapely.intersects_xy(self._private, places[:, 0], places[:, 1])
        invalid, excess = int((~is_valid).sum()), max(0, len(message.poses) - MOST_DETECTIONS)
        self._dropped.update(invalid=invalid, excess=excess, private=int(is_private.sum()))
        self._latest = places[~is_private]
        if not options.rate:
            self.round = math.floor(stamp)
            self._node.on_detections()
        if invalid or excess:
            raise MalformedError(
                f"{invalid + excess} positions with NaN, far off, or beyond {MOST_DETECTIONS}; the rest are used"
            )

    def _ros_time(self) -> float:
        return float(self._node.get_clock().now().nanoseconds) / 1e9
