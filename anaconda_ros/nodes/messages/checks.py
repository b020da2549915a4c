"""What all checks of a peer's messages share."""

import math

from anaconda_ros.arrays import Floats

MAX_COORDINATE = 2e8  # [m]


class MalformedError(ValueError):
    """A peer's message that cannot be used. The text says why."""


def flood_limit(rate: float) -> float:
    """The most messages a second from one camera. Lockstep, with no rate, goes as fast as it can."""
    return max(100.0, 5 * rate) if rate else math.inf


def check_sender(topic_owner: str, claimed: str) -> None:
    """Raises MalformedError."""
    if claimed != topic_owner:
        raise MalformedError("an id that does not match its topic")


def checked_position(position: Floats) -> tuple[float, float]:
    """Raises MalformedError."""
    x, y = position.tolist()
    if not (abs(x) <= MAX_COORDINATE and abs(y) <= MAX_COORDINATE):  # also true of NaN
        raise MalformedError("a position with NaN or a huge coordinate")
    return x, y
