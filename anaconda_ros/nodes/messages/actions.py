"""To and from messages. What comes from a peer is input, and is checked."""

import math
import re
from array import array
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import shapely
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy

from anaconda_ros.msg import CameraAction, Neighbors, RelayedAction
from anaconda_ros.msg import Footprint as FootprintMessage
from anaconda_ros.nodes.camera.actuator import Outlook
from anaconda_ros.policies.interface import Extra, Relayed
from anaconda_ros.site import Aim, Footprint
from anaconda_ros.site.footprint import MAX_VERTICES, Array, join, polygons_of

MAX_OFFSET = 5100.0  # [m] just over the widest footprint that a site file allows
MAX_COORDINATE = 2e8  # [m]

# A new subscriber gets the latest message at once, so listening to a new neighbour costs no round.
LATEST = QoSProfile(depth=1, reliability=ReliabilityPolicy.RELIABLE, durability=DurabilityPolicy.TRANSIENT_LOCAL)


class MalformedError(ValueError):
    """A peer's message that cannot be used. The text says why."""


class Heard(NamedTuple):
    """A camera's action, checked."""

    round: int
    epoch: int
    action: int
    aim: Aim | None
    footprint: Footprint
    bound_for: Footprint | None
    extra: Extra | None
    time: float  # [s] when it came, on the listener's clock


class Report(NamedTuple):
    """The end of a camera's round, checked."""

    round: int
    position: tuple[float, float]
    listening: tuple[str, ...]
    heard: tuple[str, ...]
    moves: int


def flood_limit(rate: float) -> float:
    """The most messages a second from one camera. Lockstep, with no rate, goes as fast as it can."""
    return max(100.0, 5 * rate) if rate else math.inf


def is_id(name: str) -> bool:
    """Whether a camera could have this id."""
    return bool(re.fullmatch(r"(?!.*__)[A-Za-z]\w{0,63}", name, re.ASCII))


def checked_position(position: Array) -> tuple[float, float]:
    """Raises MalformedError."""
    x, y = position.tolist()
    if not abs(x) <= MAX_COORDINATE >= abs(y):
        raise MalformedError("a position with NaN or a huge coordinate")
    return x, y


def write_action(name: str, round: int, epoch: int, outlook: Outlook, extra: Extra | None) -> CameraAction:
    """A camera's message of one round."""
    footprint = to_message(outlook.footprint)
    message = CameraAction(camera_id=name, round=round, epoch=epoch, action=outlook.action, footprint=footprint)
    if outlook.aim:
        message.pan, message.tilt, message.zoom = map(float, outlook.aim[:3])
    if outlook.bound_for:
        message.bound_for = [to_message(outlook.bound_for)]
    if extra:
        message.rehearsed = [to_message(extra.rehearsed)] if extra.rehearsed else []
        message.relayed = [
            RelayedAction(camera_id=other, age=min(age, 2**32 - 1), footprint=to_message(footprint))
            for other, footprint, age in extra.relayed
        ]
    return message


def read_action(name: str, message: CameraAction, time: float) -> Heard:
    """Check a message from the topic of the camera `name`. Raises MalformedError."""
    _check_sender(name, message.camera_id)
    aim = Aim(message.pan, message.tilt, message.zoom)
    if not all(abs(value) < 1e6 for value in aim[:3]):
        raise MalformedError("an aim with NaN or a huge angle")
    bound_for, rehearsed = (from_message(one[0]) if one else None for one in (message.bound_for, message.rehearsed))
    relayed = tuple(Relayed(item.camera_id[:64], from_message(item.footprint), item.age) for item in message.relayed)
    action, footprint = max(message.action, CameraAction.NO_ACTION), from_message(message.footprint)
    extra = Extra(rehearsed, relayed) or None
    return Heard(message.round, message.epoch, action, aim if aim.zoom else None, footprint, bound_for, extra, time)


def read_report(name: str, message: Neighbors) -> Report:
    """Likewise."""
    _check_sender(name, message.camera_id)
    if max(len(message.listening), len(message.heard)) > 1000 or not all(map(is_id, message.heard)):
        raise MalformedError("too many neighbours, or one whose id is no ROS name")
    position = checked_position(message.position)
    return Report(message.round, position, tuple(message.listening), tuple(message.heard), message.moves)


def _check_sender(name: str, claimed: str) -> None:
    if claimed != name:
        raise MalformedError("an id that does not match its topic")


@lru_cache(maxsize=256)
def to_message(footprint: Footprint) -> FootprintMessage:
    """The footprint for the wire. It comes back bit for bit if `Site.footprints` made it."""
    rings = [shapely.get_coordinates(polygon.exterior)[:-1] for polygon in polygons_of(footprint.shape)]
    if not rings:
        return FootprintMessage()
    points = np.concatenate(rings)
    origin = points[0]
    return FootprintMessage(
        origin=origin.copy(),
        offsets=array("f", (points - origin).astype(np.float32).tobytes()),
        sizes=array("H", map(len, rings)),
    )


def from_message(message: FootprintMessage) -> Footprint:
    """The footprint, as the same object while the same one keeps coming. Raises MalformedError."""
    if len(message.offsets) > 2 * MAX_VERTICES or len(message.sizes) > MAX_VERTICES:
        raise MalformedError(f"a footprint of more than {MAX_VERTICES} vertices")
    return _decode(message.origin.tobytes(), message.offsets.tobytes(), message.sizes.tobytes())


@lru_cache(maxsize=2048)
def _decode(origin_bytes: bytes, offset_bytes: bytes, size_bytes: bytes) -> Footprint:
    origin, offsets = np.frombuffer(origin_bytes, np.float64), np.frombuffer(offset_bytes, np.float32)
    sizes = np.frombuffer(size_bytes, np.uint16).astype(int)
    if 2 * sizes.sum() != len(offsets) or (sizes < 3).any():
        raise MalformedError("a footprint whose sizes do not fit its vertices")
    if not ((np.abs(origin) <= MAX_COORDINATE).all() and (np.abs(offsets) <= MAX_OFFSET).all()):
        raise MalformedError("a footprint with NaN or a huge coordinate")
    points = origin + offsets.reshape(-1, 2)
    shape = join(shapely.Polygon(ring) for ring in np.split(points, np.cumsum(sizes))[:-1])
    if not shape.is_valid:
        raise MalformedError("a footprint that crosses itself")
    return Footprint(shape)
