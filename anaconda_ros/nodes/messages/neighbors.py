"""`<id>/neighbors`, with which a camera ends each round."""

from typing import NamedTuple

from anaconda_ros.msg import Neighbors
from anaconda_ros.nodes.messages.checks import MalformedError, check_sender, checked_position
from anaconda_ros.site.ids import is_id

_MAX_NEIGHBORS = 1000  # the largest α


class ReceivedNeighbors(NamedTuple):
    """A Neighbors message, checked. The .msg file explains the fields."""

    round: int
    position: tuple[float, float]
    listening: tuple[str, ...]
    heard: tuple[str, ...]
    moves: int


def read_neighbors(name: str, message: Neighbors) -> ReceivedNeighbors:
    """Check a message from the topic of the camera `name`. Raises MalformedError."""
    check_sender(name, message.camera_id)
    too_many = max(len(message.listening), len(message.heard)) > _MAX_NEIGHBORS
    if too_many or not all(map(is_id, message.heard)):
        raise MalformedError("too many neighbours, or one whose id is not a valid ROS name")
    return ReceivedNeighbors(
        round=message.round,
        position=checked_position(message.position),
        listening=tuple(message.listening),
        heard=tuple(message.heard),
        moves=message.moves,
    )
