"""`plan` on the paper's scenes: coverage, distance from its bound, and time."""

import argparse
import time

import numpy as np

from anaconda_ros.site import paper_scene
from anaconda_ros.study import plan

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scenes", type=int, default=30)
    rows = []
    for seed in range(parser.parse_args().scenes):
        start = time.perf_counter()
        found = plan(paper_scene(seed), seed=seed)
        rows.append((100 * found.coverage, 100 * found.upper_bound, 100 * found.gap, time.perf_counter() - start))
    for name, column in zip(("coverage %", "bound %", "gap %", "seconds"), np.transpose(rows), strict=True):
        print(f"{name}: mean {column.mean():.2f}, largest {column.max():.2f}")
