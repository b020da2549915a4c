"""The site's coverage as an OccupancyGrid, for nodes that know nothing of our messages."""

import math
from array import array
from collections.abc import Iterable

import numpy as np
import shapely
from nav_msgs.msg import OccupancyGrid

from anaconda_ros.arrays import Ints
from anaconda_ros.site import Site
from anaconda_ros.site.view import View

SEEN, UNSEEN, NO_GROUND = 100, 0, -1
_CELLS = 400  # along the site's longer side


def occupancy_grid(cells: Ints, west: float, south: float, resolution: float) -> OccupancyGrid:
    """Return (rows, columns) values as a message. The caller fills in the header."""
    grid = OccupancyGrid(data=array("b", cells.astype(np.int8).tobytes()))
    grid.info.height, grid.info.width = cells.shape
    grid.info.resolution = float(resolution)
    grid.info.origin.position.x, grid.info.origin.position.y = float(west), float(south)
    grid.info.origin.orientation.w = 1.0
    return grid


class CoverageGrid:
    """A grid over the site, in which each cell has the value of the point at its centre."""

    def __init__(self, site: Site) -> None:
        west, south, east, north = site.area.bounds
        resolution = float(np.float32(max(east - west, north - south) / _CELLS))  # as the message holds it
        columns, rows = (math.ceil(length / resolution - 1e-3) for length in (east - west, north - south))
        self._placement = west, south, resolution
        self._x = west + resolution * (np.arange(columns) + 0.5)  # (columns,)
        self._y = south + resolution * (np.arange(max(1, rows)) + 0.5)  # (rows,)
        self._is_ground = shapely.contains_xy(site.ground, self._x[None], self._y[:, None])  # (rows, columns)

    def message(self, views: Iterable[View]) -> OccupancyGrid:
        """Return the grid for these views. The caller fills in the header."""
        seen = np.zeros_like(self._is_ground)
        for shape in (view.footprint.shape for view in views if not view.footprint.shape.is_empty):
            west, south, east, north = shape.bounds
            columns = slice(*np.searchsorted(self._x, [west, east]))
            rows = slice(*np.searchsorted(self._y, [south, north]))
            seen[rows, columns] |= shapely.contains_xy(shape, self._x[None, columns], self._y[rows, None])
        cells = np.where(self._is_ground, np.where(seen, SEEN, UNSEEN), NO_GROUND)
        return occupancy_grid(cells, *self._placement)
