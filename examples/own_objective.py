"""An objective of your own: the expected number of gates seen, if a camera misses a gate half the time."""

from collections.abc import Sequence

import shapely

from anaconda_ros.coverage import Objective
from anaconda_ros.site import Footprint, paper_scene
from anaconda_ros.study import simulate


class Detections(Objective):
    def __init__(self, gates: list[tuple[float, float]]) -> None:
        self.gates = shapely.points(gates)

    @property
    def total(self) -> float:
        return len(self.gates)

    def value(self, footprints: Sequence[Footprint]) -> float:
        looks = sum(shapely.contains(footprint.shape, self.gates) for footprint in footprints)
        return float((1 - 0.5**looks).sum()) if footprints else 0.0


if __name__ == "__main__":
    gates = Detections([(x, y) for x in range(5, 40, 10) for y in range(5, 40, 10)])
    result = simulate(paper_scene(seed=0, cameras=10), objective=gates, rounds=100)
    print(f"{result.coverage[0]:.2f} {result.coverage[-1]:.2f}")
