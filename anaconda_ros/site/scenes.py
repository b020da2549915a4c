"""The paper's random scenes."""

import math

import numpy as np
import shapely

from anaconda_ros.errors import InputError
from anaconda_ros.site.model import Camera, Site

MAX_CAMERAS = 100_000
_MAX_CONNECTED = 200  # a larger scene is hardly ever connected, so it is not redrawn


def paper_scene(seed: int = 0, cameras: int = 60) -> Site:
    """Draw a random site as in Section VI of the paper: 60 disc cameras on 100 × 100 m, with ranges of 15 to 20 m.

    With up to 200 cameras, the site is redrawn until its network is connected, which the baseline DFS-SG needs.

    Args:
        seed: The random seed, 0 or more.
        cameras: The number of cameras, from 1 to 100,000. The area grows with it, so that the density stays the same.

    Raises:
        InputError: If an argument is out of range.
    """
    if not 1 <= cameras <= MAX_CAMERAS:
        raise InputError(f"cameras: must be from 1 to {MAX_CAMERAS}, not {cameras}")
    if seed < 0:
        raise InputError(f"seed: must be 0 or more, not {seed}")
    random = np.random.default_rng(seed)
    while True:
        site = _draw(random, cameras)
        if cameras > _MAX_CONNECTED or _is_connected(site.candidates):
            return site


def _draw(random: np.random.Generator, count: int) -> Site:
    side = round(100 * math.sqrt(count / 60), 3)
    positions = random.uniform(0, side, (count, 2)).round(3).tolist()
    ranges = random.uniform(15, 20, count).round(3).tolist()
    digits = max(2, len(str(count - 1)))  # padded, so that the ids sort as the numbers do
    cameras = [Camera(f"cam_{i:0{digits}}", (x, y), range=ranges[i]) for i, (x, y) in enumerate(positions)]
    return Site(shapely.box(0, 0, side, side), tuple(cameras), name="Random scene")


def _is_connected(candidates: list[list[int]]) -> bool:
    """Return whether a breadth-first search reaches every camera, over links taken in either direction."""
    links = [set(others) for others in candidates]
    for i, others in enumerate(candidates):
        for j in others:
            links[j].add(i)
    reached = {0}
    frontier = {0}
    while frontier:
        frontier = {j for i in frontier for j in links[i]} - reached
        reached |= frontier
    return len(reached) == len(candidates)
