"""How far coverage among obstacles with heights is from that of rays cast in three dimensions."""

import sys
from pathlib import Path

import numpy as np
import shapely

from anaconda_ros.study import simulate

sys.path.insert(0, str(Path(__file__).parents[1] / "test"))
from support.rays import random_yard, seen

YARDS = 30
SPACING = 0.1  # [m] between rays


def error(seed: int) -> float:
    """In points, for the aims that `steady` takes on one random yard."""
    site = random_yard(seed)
    result = simulate(site, "steady", rounds=10)
    along = np.arange(SPACING / 2, 40, SPACING)
    plan = np.stack(np.meshgrid(along, along), axis=-1).reshape(-1, 2)  # (rays, 2)
    views = [seen(site, camera, camera.aims[result.aims[camera.id]], plan) for camera in site.cameras]
    by_rays = np.any(views, axis=0).sum() / shapely.contains_xy(site.ground, *plan.T).sum()
    return 100 * abs(result.coverage[-1] - by_rays)


if __name__ == "__main__":
    errors = [error(seed) for seed in range(YARDS)]
    print(f"{YARDS} yards: {np.mean(errors):.3f} points off on average, {max(errors):.3f} at most")
