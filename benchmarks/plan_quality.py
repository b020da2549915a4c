"""`plan` on the paper's scenes: coverage, distance from its bound, and time."""

import argparse
import time

import numpy as np

from anaconda_ros.site import paper_scene
from anaconda_ros.study import plan


def measure(seed: int) -> dict[str, float]:
    """The figures of one scene, by name."""
    start = time.perf_counter()
    found = plan(paper_scene(seed), seed=seed)
    return {
        "coverage %": 100 * found.coverage,
        "bound %": 100 * found.upper_bound,
        "gap %": 100 * found.gap,
        "seconds": time.perf_counter() - start,
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scenes", type=int, default=30)
    scenes = [measure(seed) for seed in range(parser.parse_args().scenes)]
    for name in scenes[0]:
        figures = [scene[name] for scene in scenes]
        print(f"{name}: mean {np.mean(figures):.2f}, largest {max(figures):.2f}")


if __name__ == "__main__":
    main()
