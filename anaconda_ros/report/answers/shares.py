"""How much is seen: of the site, of each zone and of the targets."""

from typing import NamedTuple

import numpy as np
import shapely

from anaconda_ros.arrays import Bools
from anaconda_ros.report.answers.ground import SiteGround, common, without
from anaconda_ros.site.footprint import Shape


class Amounts(NamedTuple):
    """How much of some ground there is and how much is seen, in square metres, plain or weighted."""

    total: float
    reachable: float  # some camera could see it
    seen: float  # in the last round
    today: float  # with today's aims


class TargetsSeen(NamedTuple):
    """Whether each target is within reach, seen in the last round, and seen today. Each field is (targets,)."""

    reachable: Bools
    seen: Bools
    today: Bools


class Shares:
    """A measure of how much ground the cameras see in the last round, and with today's aims."""

    def __init__(self, ground: SiteGround, seen: Shape, seen_today: Shape) -> None:
        self._ground = ground
        self._seen = seen
        self._seen_today = seen_today

    def of_site(self) -> Amounts:
        """Return the unweighted amounts of all the ground that counts."""
        return self._amounts(self._ground.counted, self._ground.reachable)

    def of_zones(self) -> list[Amounts | None]:
        """Return the unweighted amounts of each zone, even where a later one overlaps it. None for a private zone."""
        site = self._ground.site
        return [None if zone.private else self._of(common(zone.polygon, site.ground)) for zone in site.zones]

    def weighted(self) -> Amounts | None:
        """Return the weighted amounts of ground and targets, or None if weights make no difference."""
        site = self._ground.site
        if len(site.layers) <= 1 and not site.targets:
            return None
        target_weights = np.array([target.weight for target in site.targets], dtype=float)  # (targets,)
        sums = np.array([target_weights.sum(), *(target_weights[which].sum() for which in self.of_targets())])
        for weight, layer in site.layers.items():
            sums += weight * np.array(self._of(layer))
        # As in the run's coverage, a private zone's weight is in the total, though no camera may earn it.
        sums[0] += sum(weight * common(layer, self._ground.private).area for weight, layer in site.layers.items())
        return Amounts(*sums.tolist())

    def of_targets(self) -> TargetsSeen:
        """Return which targets are in view."""
        positions = [target.position for target in self._ground.site.targets]
        x, y = np.array(positions, dtype=float).reshape(-1, 2).T
        shapes = self._ground.reach, self._seen, self._seen_today
        in_reach, seen, today = (shapely.intersects_xy(shape, x, y) for shape in shapes)
        return TargetsSeen(reachable=in_reach | seen, seen=seen, today=today)

    def _of(self, shape: Shape) -> Amounts:
        not_private = without(shape, self._ground.private)
        return self._amounts(not_private, common(not_private, self._ground.reach))

    def _amounts(self, whole: Shape, in_reach: Shape) -> Amounts:
        seen = common(whole, self._seen)
        # A camera that joined or was carried may see ground beyond the site's own actions. Count that as reachable.
        beyond_reach = without(seen, in_reach)
        return Amounts(
            total=whole.area,
            reachable=in_reach.area + beyond_reach.area,
            seen=seen.area,
            today=common(whole, self._seen_today).area,
        )
