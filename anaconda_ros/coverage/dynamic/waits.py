"""The places that stand for all of a zone with a `max_wait`."""

from collections.abc import Sequence

import numpy as np
import shapely

from anaconda_ros.arrays import Floats
from anaconda_ros.site.footprint import Footprint, Shape

_LEAST_SHARE = 1e-6  # of the zones' area: a smaller region is a rounding error
_MOST_PROBES = 2000


def probes_in(zones: Sequence[Shape], footprints: Sequence[Footprint]) -> Floats:
    """(points, 2): one in each region that the footprints' edges cut the zones into, if any footprint sees it.

    Whichever of these footprints see all the probes see all that they can of the zones. Of very many regions, only the
    largest get one.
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
