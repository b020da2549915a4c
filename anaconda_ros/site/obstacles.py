"""Looking up a site's obstacles by place."""

import math
from collections.abc import Sequence

import numpy as np
import shapely

from anaconda_ros.arrays import Floats
from anaconda_ros.site.footprint import Shape
from anaconda_ros.site.shadows import EYE_MARGIN, WALL_DEPTH, Obstacle, as_one, eye_of


class Obstacles:
    """A spatial index of a site's obstacles. `heights` is as in `Site.obstacle_heights`."""

    def __init__(self, outlines: Sequence[Shape], heights: Sequence[float | None]) -> None:
        known = [math.inf if height is None else height for height in heights or [None] * len(outlines)]
        self._all = [Obstacle(outline, height) for outline, height in zip(outlines, known, strict=True)]
        self._index = shapely.STRtree(outlines)

    def touching(self, shape: Shape) -> list[Obstacle]:
        """Return the obstacles that intersect the shape."""
        return [self._all[k] for k in np.sort(self._index.query(shape, "intersects"))]

    def near(self, position: Floats, reach: float) -> list[Obstacle]:
        """Return the obstacles that may be within `reach` metres of the position."""
        if not self._all:
            return []
        window = shapely.box(*(position - reach), *(position + reach))
        # The last bits of a union depend on the order of its parts, so use the site's order and not the tree's.
        return [self._all[k] for k in np.sort(self._index.query(window))]

    def eye_of(self, position: Floats, height: float) -> Floats | None:
        """Return the point that a camera at this position and height looks from, or None if it is walled in."""
        near = self.near(position, WALL_DEPTH + EYE_MARGIN)
        return eye_of(position, as_one([outline for outline, top in near if top >= height]))
