"""Probes: a few points that stand for all the ground of the zones that have a `max_wait`."""

from collections.abc import Sequence

import numpy as np
import shapely

from anaconda_ros.arrays import Floats
from anaconda_ros.site.footprint import Footprint, Shape

_LEAST_SHARE = 1e-6  # of the zones' area: a smaller region is a rounding error
_MOST_PROBES = 2000


def probes_in(zones: Sequence[Shape], footprints: Sequence[Footprint]) -> Floats:
    """Return one point in each visible region into which the footprints' edges cut the zones, as (points, 2).

    Any footprints that together see all the probes therefore see all the visible ground of the zones. If there are very
    many regions, only the largest get a probe.
    """
    if not (zones and footprints):
        return np.zeros((0, 2))
    zone = shapely.union_all(zones)
    shapes = np.array([footprint.shape for footprint in footprints], dtype=object)
    shapes = shapes[shapely.intersects(zone, shapes)]
    edges = shapely.union_all(
        [*shapely.boundary(zones), *shapely.intersection(shapely.boundary(shapes), zone.envelope)]
    )
    regions = shapely.get_parts(shapely.polygonize(shapely.get_parts(edges)))
    regions = regions[shapely.area(regions) > _LEAST_SHARE * zone.area]
    largest_first = regions[np.argsort(-shapely.area(regions), kind="stable")]
    places = shapely.get_coordinates(shapely.point_on_surface(largest_first))
    is_seen = shapely.intersects_xy(zone.intersection(shapely.union_all(shapes)), *places.T)
    probes: Floats = places[is_seen][:_MOST_PROBES]
    return probes
