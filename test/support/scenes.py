"""Small sites that several tests use."""

import itertools
from dataclasses import replace
from pathlib import Path

import numpy as np
import shapely

from anaconda_ros.coverage import Coverage
from anaconda_ros.site import Aim, Camera, Disc, Origin, Ptz, Site, Target, Zone, save_site

ROOT = Path(__file__).resolve().parents[2]


def mixed(seed=0, cameras=9, obstacles=True):
    """Cameras that differ in everything, among two buildings."""
    random = np.random.default_rng(seed)
    walls = (
        shapely.box(10, 10, 16, 14),
        shapely.Polygon([(22, 20), (30, 20), (30, 28), (28, 28), (28, 22), (22, 22)]),
    )
    drawn = [
        Camera(
            f"c{i}",
            tuple(random.uniform(0, 36, 2).round(2).tolist()),
            Disc(float(random.integers(3, 9)), int(random.choice([1, 3, 4, 8, 12]))),
            range=float(random.integers(8, 30)),
            neighbors=int(random.integers(0, 4)),
        )
        for i in range(cameras)
    ]
    return Site(shapely.box(0, 0, 36, 36), tuple(drawn), walls if obstacles else ())


def row(*xs, **keys):
    """Cameras a, b, … along a line, far from any edge."""
    cameras = tuple(Camera(chr(97 + i), (float(x), 0.0), **keys) for i, x in enumerate(xs))
    return Site(shapely.box(min(xs) - 30, -30, max(xs) + 30, 30), cameras)


def guarded(**keys):
    """a can look east or west. b, fixed, looks at the ground to a's east; a's west is partly off the area."""
    site = row(0, 0.5, fov=Disc(7, 2), **keys)
    area = shapely.box(-10, -30, 30, 30)
    return replace(site, area=area, cameras=(site.cameras[0], replace(site.cameras[1], fov=Disc(7, 1))))


def saved(site, folder, name="site.yaml"):
    save_site(site, folder / name)
    return folder / name


def exact_share(site, aims):
    seen = [own[aims[c.id]].shape for c, own in zip(site.cameras, site.actions, strict=True) if c.id in aims]
    return shapely.union_all(seen).intersection(site.ground).area / site.ground.area


def campus(scale=1.0):
    """Tilted cameras, a fixed one, a building, zones and targets."""

    def box(*corners):
        return shapely.box(*(scale * value for value in corners))

    ptz = Ptz(height=6 * scale, distance=30 * scale, pan_steps=6, tilt_limits=(-25, -25), tilt_steps=1, zooms=(1, 2))
    fovs = [ptz, ptz, Ptz(6 * scale, distance=30 * scale, presets=(Aim(0, -20, 1, "door"),)), Disc(8 * scale, 4), ptz]
    places = [(20, 25), (30, 10), (45, 40), (35, 35), (5, 5)]
    cameras = tuple(
        Camera(f"c{n}", (scale * x, scale * y), fov, range=60 * scale, heading=70.0 * n, label=f"Tür\n{n}: #1")
        for n, ((x, y), fov) in enumerate(zip(places, fovs, strict=True))
    )
    zones = Zone(box(25, 0, 40, 20), 4, "yard"), Zone(box(30, 15, 50, 25), 0.5)
    targets = Target((28 * scale, 22 * scale), 60 * scale**2, "gate"), Target((40 * scale, 42 * scale), scale**2)
    return Site(box(0, 0, 50, 50), cameras, (box(8, 18, 20, 32),), zones, targets, origin=Origin(48.1, 11.5))


def tiny(seed, directions=3, side=20):
    """Four cameras, all in range: few enough for brute force."""
    places = np.random.default_rng(seed).uniform(0, side, (4, 2)).tolist()
    cameras = tuple(Camera(f"c{i}", tuple(p), Disc(5, directions), range=99) for i, p in enumerate(places))
    return Site(shapely.box(0, 0, side, side), cameras, (shapely.box(8, 8, 11, 10),) if seed % 2 else ())


def optimum(site):
    """The best f, by brute force."""
    return max(map(Coverage(site).value, itertools.product(*site.actions)))
