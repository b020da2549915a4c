"""What a `Motor` tells others: its status now, and what must outlast a restart."""

from typing import Literal, NamedTuple

from anaconda_ros.ptz.driver import Capabilities, Mode, Position
from anaconda_ros.ptz.motion.attempt import Goal
from anaconda_ros.ptz.motion.rest import Abilities
from anaconda_ros.ptz.motion.view_status import ViewStatus

State = Literal["connecting", "offline", "resting", "moving", "stuck", "manual", "parked", "touring", "held"]


class Status(NamedTuple):
    """A snapshot of what is known about a device."""

    state: State = "connecting"
    capabilities: Capabilities | None = None
    position: Position | None = None  # None if unknown
    bound_for: Goal | None = None  # the goal that it will soon reach
    problem: str = ""  # why it is offline or stuck
    moves: int = 0
    capped: bool = False  # it needs to move, but has used up this hour's moves
    paced: bool = False  # it needs to move, but must wait so that its moves last the hour
    goal: Goal | None = None  # `Motor.goal` when this snapshot was taken
    reached: Goal | None = None  # the goal that it rests at
    by_preset: bool = False  # whether it got there by recalling a preset
    view_status: ViewStatus | None = None  # None while there is nothing to judge
    mode: Mode | None = None  # the mode of the latest move
    goes_to_angles: bool = True  # as in `Abilities`
    angles_fail: bool = False
    warnings: tuple[str, ...] = ()
    is_moving: bool = False  # a move of ours is under way, whatever the state
    is_manual: bool = False  # someone else is moving it, or has lately, whatever the state
    on_private_zone: bool = False  # it shows one, and is not just passing over it in a move of ours
    goals_that_end_on_zone: frozenset[Goal] = frozenset()  # as in `RestGuard`

    @property
    def abilities(self) -> Abilities | None:
        """What decides the goals that the device can be sent to, or None before the first connection."""
        return Abilities(self.capabilities, self.goes_to_angles, self.angles_fail) if self.capabilities else None


class MotorRecord(NamedTuple):
    """What a motor must remember across a restart. Times are in seconds, and 0 stands for long ago."""

    moves: tuple[float, ...] = ()  # when each of the last hour's moves began
    rest_until: float = 0.0
    manual_until: float = 0.0
    may_be_running: bool = False  # a continuous move of ours has not been seen to stop
    last_sent: Goal | None = None  # kept only for a device that does not report its position

    def shifted(self, seconds: float) -> "MotorRecord":
        """Return the record for a clock that is so many seconds ahead."""
        return self._replace(
            moves=tuple(time + seconds for time in self.moves),
            rest_until=self.rest_until and self.rest_until + seconds,
            manual_until=self.manual_until and self.manual_until + seconds,
        )
