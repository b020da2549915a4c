"""Footprints as they are drawn. One with an island of shadow has a slit to the outside, which would show as a line."""

import numpy as np
import shapely

from anaconda_ros.site.footprint import Shape


def without_slits(footprint: Shape, hairline: float) -> Shape:
    """The same ground, with each island of shadow as a hole."""
    if not _may_have_slit(footprint, hairline):
        return footprint
    return footprint.buffer(hairline / 2, join_style="mitre").buffer(-hairline / 2, join_style="mitre")


def _may_have_slit(footprint: Shape, hairline: float) -> bool:
    """Closing is slow, and seldom needed. A slit runs due east, so it has two level sides that are a hair apart."""
    y = shapely.get_coordinates(footprint)[:, 1]  # (corners,)
    levels = np.unique(y[1:][y[1:] == y[:-1]])
    return bool((np.diff(levels) < hairline).any())
