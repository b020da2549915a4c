"""Look orders: an operator tells one camera to look at a place for some time."""

import math

from anaconda_ros.msg import Look
from anaconda_ros.nodes.camera.context import CameraContext
from anaconda_ros.nodes.health import Health
from anaconda_ros.nodes.messages.checks import MalformedError, checked_position
from anaconda_ros.nodes.messages.qos import COMMANDS
from anaconda_ros.policies.team import Position

LONGEST_LOOK = 3600.0  # [s]


class LookOrderReceiver:
    """The subscription to look orders. An order overrides the policy, but no hold, private zone or motor limit."""

    def __init__(self, context: CameraContext) -> None:
        self._context = context
        self._place: Position = (0.0, 0.0)
        self._until = -math.inf
        self._subscription = context.guard.subscription(Look, f"{context.fleet}/looking", self._receive, COMMANDS)

    def target(self) -> Position | None:
        """Return the place to look at, if an order is in force. Call it each round, to keep the subscription open."""
        self._subscription.open()
        return self._place if self._context.now() < self._until else None

    def report(self, health: Health) -> None:
        """Add to the camera's diagnostics."""
        if self._context.now() < self._until:
            health.values["looking_at"] = "{:g},{:g}".format(*self._place)

    def _receive(self, message: Look) -> None:
        if message.camera_id != self._context.id:
            return
        if not 0 <= message.seconds <= LONGEST_LOOK:
            raise MalformedError(f"a look order whose duration is not from 0 to {LONGEST_LOOK:g} s")
        self._place = checked_position(message.position)
        self._until = self._context.now() + message.seconds
