"""Footprints for drawing. `snap` cuts a slit from each hole to the outside, which would show as a line."""

import numpy as np
import shapely

from anaconda_ros.site.footprint import SLIT_DIRECTION, Shape


def without_slits(footprint: Shape, min_width: float) -> Shape:
    """Return the footprint with its slits closed, so that its holes are holes again."""
    if not _may_have_slit(footprint, min_width):
        return footprint
    return footprint.buffer(min_width / 2, join_style="mitre").buffer(-min_width / 2, join_style="mitre")


def _may_have_slit(footprint: Shape, min_width: float) -> bool:
    """Return whether two edges run in the slits' direction. This quick test saves most of the slow closing."""
    east, north = np.diff(shapely.get_coordinates(footprint), axis=0).T  # each (sides,)
    off_course = np.abs(north - east * SLIT_DIRECTION[1] / SLIT_DIRECTION[0])
    return int(((off_course < min_width / 10) & (np.abs(east) > min_width)).sum()) >= 2
