"""Sites, footprints and messages for the tests of coverage and of the planner."""

from dataclasses import replace

import numpy as np
import shapely

from anaconda_ros.site import Footprint, Site, Target, Zone

from support.scenes import mixed


def box(west, south, east, north):
    return Footprint(shapely.box(west, south, east, north))


def field(**keys):
    """Open ground from (0, 0) to (100, 100), for action sets that a test draws itself."""
    return Site(shapely.box(0, 0, 100, 100), (), **keys)


def weighted(seed=0):
    """`mixed`, with zones that count more, less and not at all, and targets."""
    zones = (
        Zone(shapely.box(0, 0, 15, 20), 3),
        Zone(shapely.box(12, 15, 30, 30), 0.5),
        Zone(shapely.box(30, 0, 36, 9), 0),
    )
    places = np.random.default_rng(seed).uniform(0, 36, (6, 2)).tolist()
    return replace(mixed(seed), zones=zones, targets=tuple(Target(tuple(place), 20) for place in places))


def overheard(site, random, count):
    """For each camera, `count` footprints of others, and now and then None."""
    heard = np.full((len(site.cameras), count), None, dtype=object)
    for i, k in np.ndindex(heard.shape):
        j = random.integers(len(site.cameras))
        if j != i:
            heard[i, k] = site.actions[j][random.integers(len(site.actions[j]))]
    return heard
