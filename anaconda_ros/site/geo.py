"""Between a site's metres and latitude and longitude."""

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from anaconda_ros.site.footprint import Array


@dataclass(frozen=True)
class Origin:
    """The place on Earth (WGS 84) of a site's x = y = 0. The projection is azimuthal equidistant around it."""

    latitude: float
    longitude: float

    def to_site(self, points: Array) -> Array:
        """Rows of (longitude, latitude) as rows of (x, y)."""
        return np.column_stack(_projection(self)(points[:, 0], points[:, 1]))

    def to_earth(self, points: Array) -> Array:
        """Rows of (x, y) as rows of (longitude, latitude)."""
        return np.column_stack(_projection(self)(points[:, 0], points[:, 1], inverse=True))


@cache
def _projection(origin: Origin) -> Any:
    import pyproj

    return pyproj.Proj(proj="aeqd", lat_0=origin.latitude, lon_0=origin.longitude, ellps="WGS84")
