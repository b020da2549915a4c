"""Polygons from loose rings, for the formats that do not say which hole is in which outline."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

MAX_RINGS = 2000  # of one feature, since each hole may have to be tried in each outline

Ring = list[list[float]]


def multipolygon(outlines: Sequence[Ring], holes: Sequence[Ring]) -> dict[str, Any]:
    """GeoJSON with each hole in the smallest outline around it. Raises ValueError, with the cause."""
    polygons = [[outline] for outline in outlines]
    if holes:
        if len(outlines) + len(holes) > MAX_RINGS:
            raise ValueError(f"more than the limit of {MAX_RINGS:,} rings")
        filled = np.array([_filled(outline) for outline in outlines], dtype=object)  # (outlines,)
        areas = shapely.area(filled)
        for hole in holes:
            inside = _filled(hole)
            around = np.flatnonzero(shapely.contains(filled, inside.representative_point()) & (areas > inside.area))
            if len(around):
                polygons[around[areas[around].argmin()]].append(hole)
            else:  # an outline that was drawn the wrong way round
                polygons.append([hole])
    return {"type": "MultiPolygon", "coordinates": polygons}


def esri_multipolygon(rings: Sequence[Ring]) -> dict[str, Any]:
    """The same for shapefiles and ArcGIS, whose outlines run clockwise and whose holes do not."""
    if len(rings) == 1:
        return multipolygon(rings, [])
    outlines: list[Ring] = []
    holes: list[Ring] = []
    for ring in rings:
        is_hole = _filled(ring).exterior.is_ccw
        (holes if is_hole else outlines).append(ring)
    if not outlines:  # all the wrong way round, so the direction tells nothing
        return multipolygon(holes, [])
    return multipolygon(outlines, holes)


def _filled(ring: Ring) -> shapely.Polygon:
    corners = np.array([point[:2] for point in ring], dtype=float)  # (corners, 2)
    if not np.isfinite(corners).all():
        raise ValueError("a corner is not a finite number")
    return shapely.Polygon(corners) if len(ring) >= 3 else shapely.Polygon()
