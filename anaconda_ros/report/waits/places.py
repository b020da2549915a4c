"""The places that waited longest. A place is a patch of neighbouring sample points that had the very same wait."""

from collections.abc import Iterator

import numpy as np
import shapely

from anaconda_ros.arrays import Ints
from anaconda_ros.coverage.dynamic.lattice import Lattice
from anaconda_ros.report.waits.figures import Wait
from anaconda_ros.report.waits.log import LongestWaits
from anaconda_ros.site.footprint import Shape

_PLACES_PER_KIND = 5
_DIGITS = 4  # of metres and square metres


def longest_waits(lattice: Lattice, waits: LongestWaits, run_length: int) -> list[Wait]:
    """Return the largest few places that were never seen, and then the few others that waited longest."""
    never_seen = np.flatnonzero(waits.rounds == run_length)
    others = np.flatnonzero((waits.rounds > 0) & (waits.rounds < run_length))
    return [*_first_few(lattice, waits, never_seen, run_length), *_first_few(lattice, waits, others, run_length)]


def wait_in(lattice: Lattice, patch: Shape, points: Ints, rounds: int, last_round: int, run_length: int) -> Wait:
    """Describe the wait of those of `points` that are in the patch. It is marked at the one nearest to the middle."""
    points = points[shapely.intersects_xy(patch, lattice.x[points], lattice.y[points])]
    middle = patch.point_on_surface()
    marked = points[np.hypot(lattice.x[points] - middle.x, lattice.y[points] - middle.y).argmin()]
    return Wait(
        x=round(float(lattice.x[marked]), _DIGITS),
        y=round(float(lattice.y[marked]), _DIGITS),
        area=round(float(lattice.areas[points].sum()), _DIGITS),
        rounds=rounds,
        last_round=last_round,
        never_seen=rounds == run_length,
    )


def _first_few(lattice: Lattice, waits: LongestWaits, points: Ints, run_length: int) -> list[Wait]:
    places: list[Wait] = []
    listed: list[Shape] = []
    for alike in _by_falling_wait(waits, points):
        rounds, last_round = int(waits.rounds[alike[0]]), int(waits.last_round[alike[0]])
        for patch in lattice.patches(alike):
            # The edges of footprints cut a neglected corner into several patches, which would fill the list.
            if any(patch.intersects(other) for other in listed):
                continue
            listed.append(patch)
            places.append(wait_in(lattice, patch, alike, rounds, last_round, run_length))
            if len(places) == _PLACES_PER_KIND:
                return places
    return places


def _by_falling_wait(waits: LongestWaits, points: Ints) -> Iterator[Ints]:
    """Yield the groups of points whose waits are equally long and ended together, the longest and latest first."""
    while len(points):
        is_longest = waits.rounds[points] == waits.rounds[points].max()
        longest, points = points[is_longest], points[~is_longest]
        for last_round in np.unique(waits.last_round[longest])[::-1]:
            yield longest[waits.last_round[longest] == last_round]
