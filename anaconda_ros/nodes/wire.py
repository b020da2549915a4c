"""Footprints to and from messages. What comes from a peer is input, and is checked."""

from array import array
from functools import lru_cache
from typing import Any

import numpy as np
import shapely
from rclpy.callback_groups import MutuallyExclusiveCallbackGroup
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy

from anaconda_ros.msg import CameraAction, RelayedAction
from anaconda_ros.msg import Footprint as FootprintMessage
from anaconda_ros.policies.base import Extra, Relayed
from anaconda_ros.site import Footprint
from anaconda_ros.site.footprint import MAX_VERTICES, join, polygons_of

MAX_OFFSET = 20_000.0  # [m]
MAX_COORDINATE = 2e8  # [m]

# A new subscriber gets the latest message at once, so listening to a new neighbour costs no round.
LATEST = QoSProfile(depth=1, reliability=ReliabilityPolicy.RELIABLE, durability=DurabilityPolicy.TRANSIENT_LOCAL)


def passing_subscription(node: Any, kind: type, topic: str, callback: Any, qos: QoSProfile = LATEST) -> Any:
    """A subscription that will be destroyed again.

    It has a callback group of its own, because rclpy's groups never forget a member, and would grow for ever.
    """
    return node.create_subscription(kind, topic, callback, qos, callback_group=MutuallyExclusiveCallbackGroup())


class MalformedError(ValueError):
    """A peer's message that cannot be used. The text says why."""


@lru_cache(maxsize=2048)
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


def write_extra(message: CameraAction, extra: Extra | None) -> None:
    """Put what a policy adds to the paper's message into it."""
    if extra is not None:
        message.rehearsed = [to_message(extra.rehearsed)] if extra.rehearsed else []
        message.relayed = [
            RelayedAction(camera_id=name, age=min(age, 2**32 - 1), footprint=to_message(footprint))
            for name, footprint, age in extra.relayed
        ]


def read_extra(message: CameraAction) -> Extra | None:
    """And take it out again. Raises MalformedError."""
    relayed = tuple(Relayed(r.camera_id[:64], from_message(r.footprint), r.age) for r in message.relayed)
    rehearsed = from_message(message.rehearsed[0]) if message.rehearsed else None
    return Extra(rehearsed, relayed) if rehearsed or relayed else None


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
