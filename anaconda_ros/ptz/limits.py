"""The limits that protect a device's motors from a restless policy."""

from dataclasses import dataclass

STOP_TIME = 20.0  # [s] that a motor gets at our shutdown, to come to rest off the private zones


@dataclass(frozen=True)
class Limits:
    """The settings for how often a motor may move, and how a move is judged. A site's `Device` has them too."""

    dwell: float = 5.0  # [s] at rest between two moves
    moves_per_hour: int = 60
    manual_hold: float = 300.0  # [s] left alone after someone else moved it
    tolerance: float = 1.0  # [deg] from the goal that still counts as arrived
    stall_time: float = 5.0  # [s] with no motion, after which a move has failed
