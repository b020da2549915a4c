"""The paper's objective: the ground that the cameras see. It is worked out in four ways, for four needs.

this file    exactly, with shapely           the final score, and the world node's
grid/        on each action's sample points  the cameras' gains, in every round
scorer.py    as intervals of one line        the simulator's score of every round
dynamic/     on points of changing weight    touring and following
"""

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
    """The paper's objective: the weighted area of the ground in view, plus the weights of the targets in view.

    Args:
        site: The site whose ground, zones and targets count.
    """

    def __init__(self, site: Site) -> None:
        self._ground = Ground(site)

    @property
    def total(self) -> float:
        """The value of seeing all the ground and all the targets, in weighted square metres."""
        return self._ground.total

    def value(self, footprints: Sequence[Footprint]) -> float:
        """Return the exact value of all that these footprints see together, in weighted square metres."""
        ground = self._ground
        seen = shapely.union_all([footprint.shape for footprint in footprints])
        seen_areas = shapely.area(shapely.intersection(ground.layers, seen))  # (layers,)
        _, seen_targets = ground.targets_in(np.array([seen]))
        return float(ground.weights @ seen_areas + ground.target_weights[seen_targets].sum())

    def gains(self, actions: ActionSets) -> Gains:
        """Return the `Gains` of cameras with these footprints, estimated on sample points within each footprint."""
        return GridGains(self._ground, actions)

    def overlapping(self, actions: ActionSets) -> list[list[int]]:
        """Return, for each camera, the indices of the cameras whose footprints' convex hull meets its own."""
        reaches = [shapely.geometrycollections([footprint.shape for footprint in own]) for own in actions]
        hulls = shapely.convex_hull(reaches)  # (cameras,)
        pairs = shapely.STRtree(hulls).query(hulls, "intersects").T  # (pairs, 2)
        others: list[list[int]] = [[] for _ in actions]
        for camera, other in sorted(pairs.tolist()):
            if camera != other:
                others[camera].append(other)
        return others

    def scorer(self, actions: ActionSets) -> Scorer:
        """Return a function from action indices to f that is very close to `value`, and a hundred times faster."""
        return interval_scorer(action_intervals(self._ground, actions))
