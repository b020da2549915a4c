"""Footprints as they are drawn. One with an island of shadow has a slit to the outside, which would show as a line."""

import numpy as np
import shapely

from anaconda_ros.site.footprint import SLIT_DIRECTION, Shape


def without_slits(footprint: Shape, hairline: float) -> Shape:
    """The same ground, with each island of shadow as a hole."""
    if not _may_have_slit(footprint, hairline):
        return footprint
    return footprint.buffer(hairline / 2, join_style="mitre").buffer(-hairline / 2, join_style="mitre")


def _may_have_slit(footprint: Shape, hairline: float) -> bool:
    """Closing is slow, and seldom needed. A slit has two sides, which run in its one direction."""
    east, north = np.diff(shapely.get_coordinates(footprint), axis=0).T  # each (sides,)
    off_course = np.abs(north - east * SLIT_DIRECTION[1] / SLIT_DIRECTION[0])
    return int(((off_course < hairline / 10) & (np.abs(east) > hairline)).sum()) >= 2
