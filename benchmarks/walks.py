"""Made-up walks and camera layouts, to tune `follow` on."""

import numpy as np
import shapely

from anaconda_ros.site import Camera, Ptz, Site
from anaconda_ros.site.tracks import Tracks

STEP = 0.4  # [s] between samples


def plaza(seed: int) -> Site:
    """Five to seven narrow cameras, anywhere on the edge of a rectangle."""
    random = np.random.default_rng(seed)
    area = shapely.box(0, 0, *random.uniform(14, 20, 2))
    count = int(random.integers(5, 8))
    fov = Ptz(
        height=float(random.uniform(6, 8)),
        lens_angle=float(random.uniform(10, 14)),
        distance=16,
        pan_limits=(-70, 70),
        pan_steps=14,
        tilt_limits=(-55, -27),
        tilt_steps=6,
    )
    cameras = []
    for n in range(count):
        place = area.exterior.interpolate((n + random.uniform(0, 0.6)) / count, normalized=True)
        heading = np.degrees(np.arctan2(area.centroid.y - place.y, area.centroid.x - place.x))
        cameras.append(Camera(f"cam_{n}", (place.x, place.y), fov, range=30, heading=float(heading)))
    return Site(area, tuple(cameras))


def walks(site: Site, seed: int, seconds: float, people: float, stopping: float = 0.15) -> Tracks:
    """About so many people at a time, alone or in small groups, between a few gates. That share stop for a while.

    The seed also decides how many gates there are, how straight people go, and how long they tend to stop.
    """
    random = np.random.default_rng(seed)
    middle = np.array(site.area.centroid.coords[0])
    gate_count, detour, stop = random.integers(3, 9), random.uniform(1, 4), random.uniform(15, 60)
    gates = [site.area.exterior.interpolate(share, normalized=True).coords[0] for share in random.random(gate_count)]
    popularity = random.dirichlet(np.full(len(gates), 1.5))
    rows, person, person_seconds = [], 0, 0.0
    while person_seconds < people * seconds:
        start, end = np.array(gates)[random.choice(len(gates), 2, replace=False, p=popularity)]
        by_way_of = random.normal(((start + end) / 2 + middle) / 2, detour)
        goals = [start + random.normal(0, 1.2, 2), by_way_of, end + random.normal(0, 1.2, 2)]
        path = _walk(random, goals, stop * random.lognormal(-0.5) if random.random() < stopping else 0)
        times = STEP * (random.integers(-len(path), seconds / STEP) + np.arange(len(path)))
        for _ in range(random.choice([1, 2, 3, 4], p=[0.47, 0.33, 0.13, 0.07])):
            places = path + random.normal(0, 0.45, 2) + random.normal(0, 0.03, path.shape)
            there = (times >= 0) & (times <= seconds) & shapely.contains_xy(site.area, *places.T)
            rows.append(np.column_stack([times, np.full(len(path), person), places])[there])
            person, person_seconds = person + 1, person_seconds + STEP * there.sum()
    table = np.concatenate(rows)
    return Tracks(times=table[:, 0], things=table[:, 1].astype(int), positions=table[:, 2:])


def _walk(random: np.random.Generator, goals: list[np.ndarray], stop: float) -> np.ndarray:
    """It stands for `stop` seconds at the second goal."""
    speed = max(0.5, random.normal(1.1, 0.25))
    place, velocity, path = goals[0], None, []
    for goal in goals[1:]:
        while np.hypot(*(goal - place)) > 1.5:
            wanted = speed * (goal - place) / np.hypot(*(goal - place))
            velocity = wanted if velocity is None else 0.7 * velocity + 0.3 * wanted + random.normal(0, 0.08, 2)
            place = place + STEP * velocity
            path.append(place)
        if goal is goals[1]:
            path += [place] * int(stop / STEP)
    return np.array(path or [place])
