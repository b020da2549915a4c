"""An operator's "look here", as one camera obeys it."""

import math
from typing import TYPE_CHECKING

from anaconda_ros.msg import Look
from anaconda_ros.nodes.guarded_subscription import GuardedSubscription
from anaconda_ros.nodes.health import Health
from anaconda_ros.nodes.messages.checks import MalformedError, checked_position, flood_limit
from anaconda_ros.nodes.messages.qos import COMMANDS
from anaconda_ros.policies.team import Position

if TYPE_CHECKING:
    from anaconda_ros.nodes.camera.node import CameraNode

LONGEST_LOOK = 3600.0  # [s]


class LookOrderReceiver:
    """It overrides the policy, but no hold, private zone or limit of the motor."""

    def __init__(self, node: "CameraNode") -> None:
        self._node = node
        self._place: Position = (0.0, 0.0)
        self._until = -math.inf
        self._subscription = GuardedSubscription(
            node,
            kind=Look,
            topic=f"{node.fleet}/looking",
            callback=self._receive,
            qos=COMMANDS,
            limit=flood_limit(node.options.rate),
            refusals=node.refusals,
        )

    def action(self) -> int | None:
        """Each round: what the operator wants, if anything."""
        self._subscription.open()
        return self._node.agent.action_towards(self._place) if self._node.now() < self._until else None

    def report(self, health: Health) -> None:
        """Add to the camera's diagnostics."""
        if self._node.now() < self._until:
            health.values["looking_at"] = "{:g},{:g}".format(*self._place)

    def _receive(self, message: Look) -> None:
        if message.camera_id != self._node.id:
            return
        if not 0 <= message.seconds <= LONGEST_LOOK:
            raise MalformedError(f"a look that does not last from 0 to {LONGEST_LOOK:g} s")
        self._place = checked_position(message.position)
        self._until = self._node.now() + message.seconds
