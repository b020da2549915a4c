"""The paper's objective: the ground that the cameras see."""

from collections.abc import Sequence

import numpy as np
import shapely

from anaconda_ros.coverage.grid.gains import GridGains
from anaconda_ros.coverage.ground import ActionSets, Ground
from anaconda_ros.coverage.intervals import action_intervals
from anaconda_ros.coverage.objective import Gains, Objective, Scorer
from anaconda_ros.coverage.scorer import interval_scorer
from anaconda_ros.site import Footprint, Site


class Coverage(Objective):
    """f is the area of the site's ground within some footprint, times its weight, plus the targets there."""

    def __init__(self, site: Site) -> None:
        self._ground = Ground(site)

    @property
    def total(self) -> float:
        """The whole ground."""
        return self._ground.total

    def value(self, footprints: Sequence[Footprint]) -> float:
        """The exact area, by shapely."""
        ground = self._ground
        seen = shapely.union_all([footprint.shape for footprint in footprints])
        seen_areas = shapely.area(shapely.intersection(ground.layers, seen))  # (layers,)
        _, seen_targets = ground.targets_in(np.array([seen]))
        return float(ground.weights @ seen_areas + ground.target_weights[seen_targets].sum())

    def gains(self, actions: ActionSets) -> Gains:
        """Gains on a small grid within each footprint."""
        return GridGains(self._ground, actions)

    def overlapping(self, actions: ActionSets) -> list[list[int]]:
        """Those whose footprints' convex hulls meet."""
        reaches = [shapely.geometrycollections([footprint.shape for footprint in own]) for own in actions]
        hulls = shapely.convex_hull(reaches)  # (cameras,)
        pairs = shapely.STRtree(hulls).query(hulls, "intersects").T  # (pairs, 2)
        others: list[list[int]] = [[] for _ in actions]
        for camera, other in sorted(pairs.tolist()):
            if camera != other:
                others[camera].append(other)
        return others

    def scorer(self, actions: ActionSets) -> Scorer:
        """The area along scan lines: a hundred times faster than `value`, and very close to it."""
        return interval_scorer(action_intervals(self._ground, actions))
