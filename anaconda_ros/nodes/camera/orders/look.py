"""Look orders: an operator tells one camera to look at a place for some time."""

import math
import time
from collections.abc import Callable

from anaconda_ros.msg import Look
from anaconda_ros.nodes.camera.context import CameraContext
from anaconda_ros.nodes.camera.state_file import SavedLook, StateFile
from anaconda_ros.nodes.health import Health
from anaconda_ros.nodes.messages.checks import MalformedError, checked_position
from anaconda_ros.nodes.messages.qos import COMMANDS
from anaconda_ros.policies.team import Position

LONGEST_LOOK = 3600.0  # [s]


class LookOrderReceiver:
    """The subscription to look orders. An order overrides the policy, but no hold, private zone or motor limit."""

    def __init__(self, context: CameraContext, saved: StateFile, on_order: Callable[[], None]) -> None:
        self._context, self._saved, self._on_order = context, saved, on_order
        self._place: Position = (0.0, 0.0)
        self._until = -math.inf
        if look := saved.state.look:
            self._place = look.x, look.y
            self._until = context.now() + min(look.until - time.time(), LONGEST_LOOK)
        self._subscription = context.guard.subscription(Look, f"{context.fleet}/looking", self._receive, COMMANDS)

    @property
    def target(self) -> Position | None:
        """The place to look at, if an order is in force."""
        return self._place if self._context.now() < self._until else None

    def open(self) -> None:
        """Subscribe. Call it in each round, since a flood closes the subscription."""
        self._subscription.open()

    def report(self, health: Health) -> None:
        """Add to the camera's diagnostics."""
        if place := self.target:
            health.values["looking_at"] = "{:g},{:g}".format(*place)
            health.values["look"] = "ordered to look at ({:.1f}, {:.1f})".format(*place)

    def _receive(self, message: Look) -> None:
        if message.camera_id != self._context.id:
            return
        if not 0 <= message.seconds <= LONGEST_LOOK:
            raise MalformedError(f"a look order whose duration is not from 0 to {LONGEST_LOOK:g} s")
        self._place = checked_position(message.position)
        self._until = self._context.now() + message.seconds
        self._saved.update(look=SavedLook(*self._place, time.time() + message.seconds) if message.seconds else None)
        self._on_order()
