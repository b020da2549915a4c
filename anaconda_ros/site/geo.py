"""Converting between a site's metres and longitude and latitude."""

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from anaconda_ros.arrays import Floats


@dataclass(frozen=True)
class Origin:
    """The place on Earth where a site's x and y are 0. The site is an azimuthal equidistant projection around it.

    Attributes:
        latitude: Degrees north, in WGS 84.
        longitude: Degrees east, in WGS 84.
    """

    latitude: float
    longitude: float

    def to_site(self, points: Floats) -> Floats:
        """Convert an array of shape (points, 2) from (longitude, latitude) in degrees to (x, y) in metres."""
        x, y = _projection(self)(points[:, 0], points[:, 1])
        return np.column_stack([x, y])  # (points, 2)

    def to_earth(self, points: Floats) -> Floats:
        """Convert an array of shape (points, 2) from (x, y) in metres to (longitude, latitude) in degrees."""
        longitude, latitude = _projection(self)(points[:, 0], points[:, 1], inverse=True)
        return np.column_stack([longitude, latitude])  # (points, 2)


@cache
def _projection(origin: Origin) -> Any:
    import pyproj  # slow to import, and most runs never need it

    return pyproj.Proj(proj="aeqd", lat_0=origin.latitude, lon_0=origin.longitude, ellps="WGS84")
