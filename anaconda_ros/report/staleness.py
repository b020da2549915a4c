"""How long ground goes unseen, for the simulator and the world node alike.

A place's age is the rounds since it was last in view: 0 while it is. All counts as seen just before the first round.
Only ground and targets that some action can see are measured, on a lattice that no camera uses.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import shapely

from anaconda_ros.arrays import Floats, Ints
from anaconda_ros.coverage.dynamic.lattice import Lattice
from anaconda_ros.coverage.dynamic.local_ground import BEFORE_THE_START
from anaconda_ros.coverage.ground import ActionSets, Ground
from anaconda_ros.site import Footprint, Site

_POINTS_PER_FOOTPRINT = 600
_MAX_POINTS = 1_000_000
_ROUNDING = 1e-6  # of a zone: less is a rounding error
_MAX_BLOCKS = 4096  # of rounds; beyond that, neighbouring blocks are merged, so that memory is bounded


class ZoneWait(NamedTuple):
    """How long a zone with a `max_wait` went unseen. A part of it that no action sees waits for the whole run."""

    name: str
    max_wait: float  # [s]
    longest_wait: float  # [s]


@dataclass(frozen=True, kw_only=True)
class Staleness:
    """How long ground went unseen in the rounds from `first_round` on. The means are weighted as coverage is."""

    first_round: int
    mean_age: float  # [rounds]
    longest_wait: int  # [rounds] the greatest age
    in_view: float  # the share that is seen at a time, 0 to 1
    rate: float  # rounds a second
    zones: list[ZoneWait] = field(default_factory=list)

    def __str__(self) -> str:
        return (
            f"ground was last seen {self.mean_age:.1f} rounds ago on average, and {self.longest_wait:,} at most; "
            f"{100 * self.in_view:.1f} % of what can be seen was in view at a time"
        )

    def notes(self) -> list[str]:
        """Return a note for each zone that waited too long."""
        return [
            f"the zone {zone.name} waited {zone.longest_wait:g} s, and accepts {zone.max_wait:g}"
            for zone in self.zones
            if zone.longest_wait > zone.max_wait
        ]


def notes_without_a_tour(site: Site) -> list[str]:
    """Return the notes for a policy whose cameras settle."""
    has_limits = any(zone.max_wait for zone in site.zones)
    return ["the zones' max_wait was ignored, since this policy does not tour"] if has_limits else []


class StalenessMeter:
    """A meter of how long ground goes unseen. Call `add_round` in every round."""

    def __init__(self, site: Site, rate: float, actions: ActionSets | None = None) -> None:
        """`actions` replace the site's own, if further cameras will join."""
        ground = Ground(site)
        footprints = [footprint for own in actions or site.actions for footprint in own]
        self.points = Lattice(ground, footprints, points_per_footprint=_POINTS_PER_FOOTPRINT, most_points=_MAX_POINTS)
        self.rounds = 0
        self._rate = rate
        self._shares = self.points.weights / (self.points.weights.sum() or 1.0)
        self._last_seen: Ints = np.full(len(self.points), BEFORE_THE_START)
        self._zones = ground.wait_limits
        self._zone_points = [self.points.within(zone.shape) for zone in self._zones]
        reach = shapely.union_all(self.points.layers)
        self._is_out_of_reach = [
            zone.shape.difference(reach).area > _ROUNDING * zone.shape.area for zone in self._zones
        ]

        # Blocks of rounds. Each has the sums of the mean age and the share in view, and the greatest ages.
        self._block_length = 1
        self._sums: list[Floats] = []
        self._greatest: list[Ints] = []  # of all, and then of each zone

    @property
    def ages(self) -> Ints:
        """The (points,) ages in the latest round."""
        return self.rounds - 1 - self._last_seen

    def add_round(self, footprints: Iterable[Footprint]) -> None:
        """Measure the next round, in which these footprints are in view."""
        for footprint in footprints:
            self._last_seen[self.points.inside(footprint)] = self.rounds
        self.rounds += 1
        sums, greatest = self._measure()
        if (self.rounds - 1) % self._block_length:
            self._sums[-1] += sums
            self._greatest[-1] = np.maximum(self._greatest[-1], greatest)
            return
        if len(self._sums) == _MAX_BLOCKS:
            self._block_length *= 2
            self._sums = list(map(np.add, self._sums[::2], self._sums[1::2]))
            self._greatest = list(map(np.maximum, self._greatest[::2], self._greatest[1::2]))
        self._sums.append(sums)
        self._greatest.append(greatest)

    def now(self) -> Staleness:
        """Return the figures of the latest round."""
        return self._staleness(self.rounds - 1, *self._measure())

    def second_half(self) -> Staleness | None:
        """Return the figures of the later half of the rounds, since all ages start at 0. None if there are none."""
        if not (self.rounds and len(self.points)):
            return None
        first_block = len(self._sums) // 2
        first_round = first_block * self._block_length
        means = np.sum(self._sums[first_block:], axis=0) / (self.rounds - first_round)
        greatest = np.max(self._greatest, axis=0)  # a zone's limit holds from the start
        greatest[0] = np.max(self._greatest[first_block:], axis=0)[0]
        return self._staleness(first_round, means, greatest)

    def _measure(self) -> tuple[Floats, Ints]:
        ages = self.ages
        sums = np.array([(self._shares * ages).sum(), self._shares.sum(where=ages == 0)])
        of_zones = [
            self.rounds if is_out_of_reach else ages[points].max(initial=0)
            for points, is_out_of_reach in zip(self._zone_points, self._is_out_of_reach, strict=True)
        ]
        return sums, np.array([ages.max(initial=0), *of_zones])

    def _staleness(self, first_round: int, means: Floats, greatest: Ints) -> Staleness:
        longest, *of_zones = greatest.tolist()
        return Staleness(
            first_round=first_round,
            mean_age=float(means[0]),
            longest_wait=longest,
            in_view=min(1.0, float(means[1])),
            rate=self._rate,
            zones=[
                ZoneWait(zone.name, zone.seconds, rounds / self._rate)
                for zone, rounds in zip(self._zones, of_zones, strict=True)
            ],
        )
