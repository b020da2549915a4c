"""What is assumed about cameras on robots. They move only in a free-running fleet, and their routes are not known."""

import shapely

from anaconda_ros.site import Site
from anaconda_ros.site.footprint import Shape
from anaconda_ros.site.model import private_ground

ROBOTS_NOTE = (
    "the robots' routes are not known, so all ground that is not private is assumed to be within their reach; "
    "to leave some ground out, make it a zone of weight 0"
)
_MARGIN = 1.0  # [m]


def reach_with_robots(site: Site) -> Shape:
    """Return all that could be seen if robots may drive anywhere. It holds the targets that are outside the area."""
    targets = [shapely.Point(target.position) for target in site.targets]
    everything = shapely.GeometryCollection([site.area, *targets])
    surroundings = everything.envelope.buffer(_MARGIN, join_style="mitre")
    return surroundings.difference(shapely.union_all([private_ground(site), *site.obstacles]))
