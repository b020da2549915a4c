"""What all checks of a peer's messages share."""

import math

from anaconda_ros.arrays import Floats

MAX_COORDINATE = 2e8  # [m]


class MalformedError(ValueError):
    """A peer's message that cannot be used. The text says why."""


def flood_limit(rate: float) -> float:
    """Return the most messages a second that we accept from one camera. Lockstep, with no rate, has no limit."""
    return max(100.0, 5 * rate) if rate else math.inf


def check_sender(topic_owner: str, claimed: str) -> None:
    """Raise MalformedError if a message claims to be from another camera than its topic's."""
    if claimed != topic_owner:
        raise MalformedError("an id that does not match its topic")


def frame_name(frame_id: str) -> str:
    """Return a frame's name as tf2 spells it. ROS 1 wrote `/map` for `map`, and bags and bridges still do."""
    return frame_id.strip("/")


def check_frame(theirs: str, ours: str, what: str) -> None:
    """Raise MalformedError if a message's coordinates are in another frame."""
    if frame_name(theirs) != frame_name(ours):
        raise MalformedError(f"{what} in the frame {theirs[:64]!r}, where ours is {ours!r}")


def checked_position(position: Floats) -> tuple[float, float]:
    """Return x and y. Raises MalformedError if they are not sane."""
    x, y = position.tolist()
    if not (abs(x) <= MAX_COORDINATE and abs(y) <= MAX_COORDINATE):  # also true of NaN
        raise MalformedError("a position with NaN or a huge coordinate")
    return x, y
