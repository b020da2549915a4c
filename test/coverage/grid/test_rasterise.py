import math

import numpy as np
import pytest
import shapely

from anaconda_ros.coverage import scan_lines
from anaconda_ros.coverage.grid import rasterise
from anaconda_ros.coverage.grid.sample_points import lay_out_points
from anaconda_ros.coverage.ground import Ground
from anaconda_ros.coverage.scan_lines import footprint_edges
from anaconda_ros.site import Footprint
from anaconda_ros.site.footprint import NO_GROUND

from support.coverage import box, field


def inside_by_shapely(points, shape):
    """For each point of one camera, whether the shape holds it."""
    inside = {}
    for y, start, density, length, first_point in points.spans:
        place = first_point - 0.5
        for point in range(math.ceil(place - 0.5), math.ceil(place + length - 0.5)):
            x = start + (point + 0.5 - place) / density
            east = x * scan_lines._COS - y * scan_lines._SIN
            north = x * scan_lines._SIN + y * scan_lines._COS
            inside[point] = bool(shapely.contains_xy(shape, east, north))
    return inside


@pytest.mark.parametrize("crossings_per_pass", [100_000, 50])
def test_a_mask_holds_the_points_within_the_outline(crossings_per_pass, monkeypatch):
    monkeypatch.setattr(rasterise, "_CROSSINGS_PER_PASS", crossings_per_pass)
    points = lay_out_points(Ground(field()), [[box(0, 0, 10, 10), box(5, 5, 20, 12)]])
    ring = shapely.Point(8, 7).buffer(6).difference(shapely.Point(7, 7).buffer(2))
    footprints = [Footprint(ring), NO_GROUND, box(-5, -5, 30, 30), box(50, 0, 60, 90)]
    masks = rasterise.rasterise(points, [0] * 4, footprint_edges(footprints))
    for mask, footprint in zip(masks, footprints, strict=True):
        found = np.unpackbits(mask.astype("<u8").view(np.uint8), bitorder="little").astype(bool).tolist()
        assert dict(enumerate(found)) == inside_by_shapely(points, footprint.shape)
