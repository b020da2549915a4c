"""The limits that protect a device's motors from a restless policy."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Limits:
    """How often a motor may move, and how its moves are judged. A site's `Device` has these fields too."""

    dwell: float = 5.0  # [s] at rest between two moves
    moves_per_hour: int = 60
    manual_hold: float = 300.0  # [s] left alone after someone else moved it
    tolerance: float = 1.0  # [deg] this near counts as there
    stall_time: float = 5.0  # [s] with no motion, after which a move has failed
