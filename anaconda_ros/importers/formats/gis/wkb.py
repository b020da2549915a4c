"""The geometries of a GeoPackage: a header of its own, and then well-known binary."""

import struct
from typing import Any

import shapely

from anaconda_ros.importers.formats.geojson import MAX_NESTING, geometry_of

_HEADER_SIZE = 8  # [bytes] before the envelope
_ENVELOPE_SIZES = (0, 32, 48, 48, 64)  # [bytes] by the code in the header's flags
_POINT, _LINE, _POLYGON, _LAST_COLLECTION = 1, 2, 3, 7
_COORDINATES = (2, 3, 3, 4)  # of a point, by the thousands of its type: plain, Z, M and both


def read_geometry(blob: Any) -> dict[str, Any] | None:
    """As GeoJSON. Raises ValueError, with the cause."""
    if blob is None:
        return None
    if not isinstance(blob, bytes) or not blob.startswith(b"GP"):
        raise ValueError("its geometry is not a GeoPackage's")
    try:
        envelope_code = blob[3] >> 1 & 0b111
        wkb = blob[_HEADER_SIZE + _ENVELOPE_SIZES[envelope_code] :]
        _end_of_geometry(wkb, 0, depth=0)
        return geometry_of(shapely.from_wkb(wkb))
    except (IndexError, struct.error, shapely.errors.GEOSException):
        raise ValueError("its geometry is damaged") from None


def _end_of_geometry(wkb: bytes, start: int, depth: int) -> int:
    """Steps over a geometry to measure its depth: GEOS recurses without a limit, and would crash the process."""
    if depth > MAX_NESTING:
        raise ValueError(f"its geometry is nested deeper than the limit of {MAX_NESTING} levels")
    integer = {0: ">I", 1: "<I"}.get(wkb[start])
    if integer is None:
        raise ValueError("its geometry is damaged")
    dimensions, kind = divmod(struct.unpack_from(integer, wkb, start + 1)[0], 1000)
    point_size = 8 * _COORDINATES[dimensions]
    if not _POINT <= kind <= _LAST_COLLECTION:
        raise ValueError("its geometry has curves or surfaces; export straight ones, as ogr2ogr -nlt CONVERT_TO_LINEAR")
    if kind == _POINT:
        return start + 5 + point_size
    (count,) = struct.unpack_from(integer, wkb, start + 5)
    offset = start + 9
    if kind == _LINE:
        return offset + count * point_size
    for _ in range(count):
        if kind == _POLYGON:
            (corners,) = struct.unpack_from(integer, wkb, offset)
            offset += 4 + corners * point_size
        else:
            offset = _end_of_geometry(wkb, offset, depth + 1)
    return offset
