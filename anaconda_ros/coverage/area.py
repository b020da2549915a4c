"""The paper's objective: the ground that the cameras see."""

from collections.abc import Callable, Sequence

import numpy as np
import shapely

from anaconda_ros.coverage.grid import GridGains
from anaconda_ros.coverage.ground import Ground
from anaconda_ros.coverage.line import Line
from anaconda_ros.coverage.objective import ActionSets, Gains, Objective
from anaconda_ros.site import Footprint, Site
from anaconda_ros.site.footprint import Array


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
        seen = shapely.union_all([footprint.shape for footprint in footprints])
        ground = self._ground
        targets = ground.target_weights[ground.targets_in(np.array([seen]))[1]].sum()
        return float(ground.weights @ shapely.area(shapely.intersection(ground.layers, seen)) + targets)

    def gains(self, actions: ActionSets) -> Gains:
        """Gains on a small grid within each footprint."""
        return GridGains(self._ground, actions)

    def overlapping(self, actions: ActionSets) -> list[list[int]]:
        """Those whose footprints' convex hulls meet."""
        hulls = shapely.convex_hull([shapely.geometrycollections([f.shape for f in own]) for own in actions])
        found: list[list[int]] = [[] for _ in actions]
        for i, j in sorted(shapely.STRtree(hulls).query(hulls, "intersects").T.tolist()):
            if i != j:
                found[i].append(j)
        return found

    def scorer(self, actions: ActionSets) -> Callable[[Array], float]:
        """The area along scan lines: a hundred times faster than `value`, and very close to it."""
        return Line(self._ground, actions).scorer()
