"""Between a site's metres and latitude and longitude."""

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from anaconda_ros.arrays import Floats


@dataclass(frozen=True)
class Origin:
    """The place on Earth (WGS 84) of a site's x = y = 0. The projection is azimuthal equidistant around it."""

    latitude: float
    longitude: float

    def to_site(self, points: Floats) -> Floats:
        """Rows of (longitude, latitude) as rows of (x, y)."""
        x, y = _projection(self)(points[:, 0], points[:, 1])
        return np.column_stack([x, y])  # (points, 2)

    def to_earth(self, points: Floats) -> Floats:
        """Rows of (x, y) as rows of (longitude, latitude)."""
        longitude, latitude = _projection(self)(points[:, 0], points[:, 1], inverse=True)
        return np.column_stack([longitude, latitude])  # (points, 2)


@cache
def _projection(origin: Origin) -> Any:
    import pyproj  # slow to import, and most runs never need it

    return pyproj.Proj(proj="aeqd", lat_0=origin.latitude, lon_0=origin.longitude, ellps="WGS84")
