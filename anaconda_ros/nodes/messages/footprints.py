"""A footprint to and from its message: an origin, and each polygon's vertices as float32 offsets from it."""

from array import array
from functools import lru_cache

import numpy as np
import shapely

from anaconda_ros.msg import Footprint as FootprintMessage
from anaconda_ros.nodes.messages.checks import MAX_COORDINATE, MalformedError
from anaconda_ros.site import Footprint
from anaconda_ros.site.footprint import MAX_VERTICES, join, polygons_of

MAX_OFFSET = 5100.0  # [m] just over the widest footprint that a site file allows


@lru_cache(maxsize=256)
def to_message(footprint: Footprint) -> FootprintMessage:
    """Encode a footprint. If `Site.footprints` made it, it decodes to the same bits."""
    rings = [shapely.get_coordinates(polygon.exterior)[:-1] for polygon in polygons_of(footprint.shape)]
    if not rings:
        return FootprintMessage()
    # Adding 0.0 turns -0.0 into 0.0, as decoding would, so that a footprint keeps its key when it is passed on.
    vertices = np.concatenate(rings) + 0.0  # (vertices, 2)
    origin = vertices[0].copy()
    offsets = (vertices - origin).astype(np.float32)
    return FootprintMessage(origin=origin, offsets=array("f", offsets.tobytes()), sizes=array("H", map(len, rings)))


def from_message(message: FootprintMessage) -> Footprint:
    """Decode a footprint. Equal messages give the same object, which the gains' caches need. Raises MalformedError."""
    if len(message.offsets) > 2 * MAX_VERTICES or len(message.sizes) > MAX_VERTICES:
        raise MalformedError(f"a footprint of more than {MAX_VERTICES} vertices")
    return _decode(message.origin.tobytes(), message.offsets.tobytes(), message.sizes.tobytes())


@lru_cache(maxsize=2048)
def _decode(origin_bytes: bytes, offset_bytes: bytes, size_bytes: bytes) -> Footprint:
    origin = np.frombuffer(origin_bytes, np.float64)  # (2,)
    offsets = np.frombuffer(offset_bytes, np.float32)  # (2 × vertices,)
    sizes = np.frombuffer(size_bytes, np.uint16).astype(int)  # (polygons,)
    if 2 * sizes.sum() != len(offsets) or (sizes < 3).any():
        raise MalformedError("a footprint whose sizes do not fit its vertices")
    within_limits = (np.abs(origin) <= MAX_COORDINATE).all() and (np.abs(offsets) <= MAX_OFFSET).all()  # NaN is not
    if not within_limits:
        raise MalformedError("a footprint with NaN or a huge coordinate")
    vertices = origin + offsets.reshape(-1, 2)
    rings = np.split(vertices, np.cumsum(sizes))[:-1]  # the last part is empty
    shape = join(map(shapely.Polygon, rings))
    if not shape.is_valid:
        raise MalformedError("a footprint that crosses itself")
    return Footprint(shape)
