"""How long ground goes unseen, for the simulator and the world node alike.

A place's age is the rounds since it was last in view: 0 while it is. All counts as seen just before the first round.
Only ground and targets that some action can see are measured, on a lattice that no camera uses. Robots are assumed to
be able to drive anywhere, so with them all ground that is not private is measured.
"""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import shapely

from anaconda_ros.arrays import Bools, Floats, Ints
from anaconda_ros.coverage.dynamic.lattice import Lattice
from anaconda_ros.coverage.ground import ActionSets, Ground
from anaconda_ros.report.robots import ROBOTS_NOTE, reach_with_robots
from anaconda_ros.report.waits.figures import Staleness, ZoneWait
from anaconda_ros.report.waits.log import WaitLog
from anaconda_ros.report.waits.places import longest_waits
from anaconda_ros.report.waits.zones import ZoneMeter
from anaconda_ros.site import Footprint, Site

_POINTS_PER_FOOTPRINT = 600
_MAX_POINTS = 1_000_000
_MAX_BLOCKS = 4096  # of rounds; beyond that, neighbouring blocks are merged, so that memory is bounded


def notes_without_a_tour(site: Site) -> list[str]:
    """Return the notes for a policy whose cameras settle."""
    has_limits = any(zone.max_wait for zone in site.zones)
    return ["the zones' max_wait was ignored, since this policy does not tour"] if has_limits else []


class StalenessMeter:
    """A meter of how long ground goes unseen. Call `add_round` in every round."""

    def __init__(
        self, site: Site, rate: float, actions: ActionSets | None = None, *, robots_move: bool = False
    ) -> None:
        """`actions` replace the site's own, if further cameras will join. Robots move only in a free-running fleet."""
        ground = Ground(site)
        if robots_move:
            # A robot's place in the site file may be inside a wall, so take the sizes of footprints on open ground.
            actions = Site(site.area, site.cameras, subject_height=site.subject_height).actions
        self.points = Lattice(
            ground,
            [footprint for own in actions or site.actions for footprint in own],
            points_per_footprint=_POINTS_PER_FOOTPRINT,
            most_points=_MAX_POINTS,
            reach=reach_with_robots(site) if robots_move else None,
        )
        self.rounds = 0
        self._rate = rate
        self._robots_move = robots_move
        self._shares = self.points.weights / (self.points.weights.sum() or 1.0)

        # Of the latest round:
        self.ages: Ints = np.zeros(len(self.points), dtype=np.int64)  # (points,)
        self._footprints: set[Footprint] = set()
        self._is_unseen: Bools = np.ones(len(self.points), dtype=bool)
        self._share_in_view = 0.0

        self._waits = WaitLog(len(self.points))
        reach = shapely.union_all(self.points.layers)
        self._zones = [ZoneMeter(limit, self.points, reach) for limit in ground.wait_limits]

        # Blocks of rounds. Each has the sums of the mean age and the share in view, and the greatest age.
        self._block_length = 1
        self._sums: list[Floats] = []
        self._greatest: list[int] = []

    def notes(self) -> list[str]:
        """Return what was assumed about the ground that is measured."""
        return [ROBOTS_NOTE] if self._robots_move else []

    def add_round(self, footprints: Iterable[Footprint]) -> None:
        """Measure the next round, in which these footprints are in view."""
        in_view = set(footprints)
        if in_view != self._footprints:  # in most rounds, no camera moves
            self._change_views(in_view)
        self.ages += self._is_unseen
        self.rounds += 1
        for zone in self._zones:
            zone.add_round(self.ages, self.rounds - 1)
        self._add_to_blocks(*self._measure())

    def now(self) -> Staleness:
        """Return the figures of the latest round, without places."""
        zone_waits = [zone.wait_now(self.ages, self.rounds - 1) for zone in self._zones]
        return self._staleness(self.rounds - 1, *self._measure(), zone_waits)

    def second_half(self) -> Staleness | None:
        """Return the figures of the later half of the rounds, since all ages start at 0. None if there are none."""
        if not (self.rounds and len(self.points)):
            return None
        first_round = self._half_way
        first_block = first_round // self._block_length
        means = np.sum(self._sums[first_block:], axis=0) / (self.rounds - first_round)
        greatest = max(self._greatest[first_block:])
        zone_waits = [zone.longest_wait for zone in self._zones]  # a zone's limit holds from the start
        waits = self._waits.longest(first_round, self.ages, self.rounds - 1)
        never_seen = self.points.areas[self.ages == self.rounds]  # a target has no area
        return replace(
            self._staleness(first_round, means, greatest, zone_waits),
            places=longest_waits(self.points, waits, self.rounds),
            zone_places=[zone.place(self.rounds) for zone in self._zones],
            never_seen_area=float(never_seen.sum()),
            never_seen_targets=int((never_seen == 0).sum()),
        )

    @property
    def _half_way(self) -> int:
        """The first round of the later half."""
        return len(self._sums) // 2 * self._block_length

    def _change_views(self, footprints: set[Footprint]) -> None:
        """Put these footprints in view, and log the waits that end with that."""
        self._footprints = footprints
        self._is_unseen[:] = True
        for footprint in footprints:
            self._is_unseen[self.points.inside(footprint)] = False
        is_seen = ~self._is_unseen
        self._share_in_view = float(np.einsum("i,i", self._shares, is_seen))

        waited = np.flatnonzero(is_seen & (self.ages > 0))
        self._waits.add(self.rounds - 1, waited, self.ages[waited], self._half_way)
        self.ages *= self._is_unseen

    def _measure(self) -> tuple[Floats, int]:
        """Return the mean age and the share in view, and the greatest age."""
        mean_age = np.einsum("i,i", self._shares, self.ages)  # unlike a dot product, it starts no threads
        return np.array([mean_age, self._share_in_view]), int(self.ages.max(initial=0))

    def _add_to_blocks(self, sums: Floats, greatest: int) -> None:
        if (self.rounds - 1) % self._block_length:
            self._sums[-1] += sums
            self._greatest[-1] = max(self._greatest[-1], greatest)
            return
        if len(self._sums) == _MAX_BLOCKS:
            self._block_length *= 2
            self._sums = list(map(np.add, self._sums[::2], self._sums[1::2]))
            self._greatest = list(map(max, self._greatest[::2], self._greatest[1::2]))
        self._sums.append(sums)
        self._greatest.append(greatest)

    def _staleness(self, first_round: int, means: Floats, greatest: int, zone_waits: list[int]) -> Staleness:
        return Staleness(
            first_round=first_round,
            mean_age=float(means[0]),
            longest_wait=greatest,
            in_view=min(1.0, float(means[1])),
            rate=self._rate,
            zones=[
                ZoneWait(zone.limit.name, zone.limit.seconds, rounds / self._rate)
                for zone, rounds in zip(self._zones, zone_waits, strict=True)
            ],
            robots_move=self._robots_move,
        )
