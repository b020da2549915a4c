"""The ground that one camera can see, when it was last seen, and what each action would gain on it."""

from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np
import shapely

from anaconda_ros.arrays import Floats, Ints
from anaconda_ros.coverage.dynamic.lattice import Lattice
from anaconda_ros.coverage.dynamic.waits import probes_in
from anaconda_ros.coverage.ground import Ground
from anaconda_ros.coverage.probabilities import SHARES, ActionProbabilities
from anaconda_ros.site.footprint import Footprint, Shape

_POINTS_PER_FOOTPRINT = 128
_MOST_POINTS = 4000
_DOT = 0.05  # the radius of the dot that stands for a target, in spacings of the points
_MOST_SIGHTINGS = 1024  # beyond that, the older half is forgotten; the points keep their rounds
BEFORE_THE_START = -1  # the round in which all ground counts as seen


class LocalGround:
    """The ground that one camera can see, as sample points with the round in which each was last seen.

    Arrays are (points,) unless stated otherwise. Rounds are counted by this camera.
    """

    def __init__(self, ground: Ground, actions: Sequence[Footprint]) -> None:
        self.actions = actions
        self.private = ground.private
        limited = [zone for zone in ground.wait_limits if _meets_any(zone.shape, actions)]
        probes = probes_in([zone.shape for zone in limited], actions)
        self.points = Lattice(
            ground, actions, points_per_footprint=_POINTS_PER_FOOTPRINT, most_points=_MOST_POINTS, probes=probes
        )
        self.max_wait: Floats = np.full(len(self.points), np.inf)  # [s]
        for zone in limited:
            inside = self.points.within(zone.shape)
            self.max_wait[inside] = np.minimum(self.max_wait[inside], zone.seconds)

        self.last_seen: Ints = np.full(len(self.points), BEFORE_THE_START)
        self.sightings: dict[Footprint, int] = {}  # the latest round of each footprint that meets ours
        self._hull = shapely.geometrycollections([footprint.shape for footprint in actions]).convex_hull
        shapely.prepare(self._hull)

        # One entry for each point of each action.
        points_of = [self.points.inside(footprint) for footprint in actions]
        self._entry_point: Ints = np.concatenate(points_of)
        self._entry_action: Ints = np.arange(len(actions)).repeat([len(points) for points in points_of])

    @cached_property
    def ground_of(self) -> list[Shape]:
        """For each action, the ground that counts within its footprint, with a dot for each of the site's targets."""
        dots = shapely.buffer(shapely.points(self.points.targets), _DOT * self.points.spacing, quad_segs=1)
        ground = shapely.union_all([*self.points.layers, *dots])
        return list(shapely.intersection([footprint.shape for footprint in self.actions], ground))

    def note(self, footprint: Footprint, round: int) -> None:
        """Record that some camera saw this footprint in this round."""
        before = self.sightings.get(footprint)
        if before is None and not self._hull.intersects(footprint.shape):
            return
        if before is None or round > before:
            self.sightings[footprint] = round
            inside = self.points.inside(footprint)
            self.last_seen[inside] = np.maximum(self.last_seen[inside], round)
        if len(self.sightings) > _MOST_SIGHTINGS:
            newest_first = sorted(self.sightings.items(), key=lambda item: -item[1])
            self.sightings = dict(newest_first[: _MOST_SIGHTINGS // 2])

    def left_by(self, others: Iterable[ActionProbabilities]) -> Floats:
        """Return the probability that none of these cameras sees each point, if they choose independently."""
        # One entry for each footprint that sees any of our points.
        points_of: list[Ints] = []
        cameras: list[int] = []
        shares: list[int] = []
        for camera, chances in enumerate(others):
            for footprint, share in zip(*chances, strict=True):
                points = self.points.inside(footprint)
                if len(points):
                    points_of.append(points)
                    cameras.append(camera)
                    shares.append(share)
        count = len(self.points)
        if not points_of:
            return np.ones(count)
        lengths = [len(points) for points in points_of]
        cells = np.concatenate(points_of) + count * np.array(cameras).repeat(lengths)
        seen = np.bincount(cells, np.array(shares).repeat(lengths), minlength=count * (cameras[-1] + 1))
        left: Floats = (1 - seen.reshape(-1, count) / SHARES).prod(axis=0)  # over the cameras
        return left

    def gains(self, weights: Floats) -> Floats:
        """Return the sum of the points' `weights` within each action's footprint, as (actions,)."""
        sums = np.bincount(self._entry_action, weights[self._entry_point], minlength=len(self.actions))
        return sums.astype(float)


def _meets_any(shape: Shape, footprints: Sequence[Footprint]) -> bool:
    return bool(shapely.intersects(shape, [footprint.shape for footprint in footprints]).any())
