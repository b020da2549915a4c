"""The world node's part when the cameras tour: how long ground goes unseen, in figures and as a heat map."""

import numpy as np
from nav_msgs.msg import OccupancyGrid
from rclpy.node import Node
from std_msgs.msg import Header

from anaconda_ros.arrays import Ints
from anaconda_ros.coverage.dynamic.lattice import Lattice
from anaconda_ros.msg import Staleness as StalenessMessage
from anaconda_ros.nodes.camera.hardware.device import as_run
from anaconda_ros.nodes.endpoints import advertise
from anaconda_ros.nodes.health import WARN, Health
from anaconda_ros.nodes.messages.qos import LATCHED
from anaconda_ros.nodes.options import Options
from anaconda_ros.nodes.world.coverage_grid import NO_GROUND, occupancy_grid
from anaconda_ros.policies.dwell import dwell_notes
from anaconda_ros.policies.runner import Runner
from anaconda_ros.report.staleness import StalenessMeter
from anaconda_ros.site import Site

STALEST = 98  # rviz's costmap colours go from blue at 1 to red at 98; 0, which is in view, has none
_MAX_CELLS = 400  # along the longer side


def notes_on_a_tour(site: Site, options: Options, policy: Runner) -> list[str]:
    """Return what the results must say about cameras that keep moving."""
    steerable = [as_run(camera, options.devices) for camera in site.cameras if len(camera.aims) > 1]
    return dwell_notes({camera.id: policy.dwell_time(camera.device) for camera in steerable}, options.rounds_a_second)


class StalenessPublisher:
    """The publisher of `staleness` and `staleness_grid`, from a meter that has at least one point."""

    def __init__(self, node: Node, fleet: str, meter: StalenessMeter) -> None:
        self._meter = meter
        self._scale = 1  # [rounds] the greatest age so far
        self._point_of_cell, self._placement = _cells(meter.points)
        self._publisher = advertise(node, StalenessMessage, f"{fleet}/staleness", LATCHED)
        self._grid_publisher = advertise(node, OccupancyGrid, f"{fleet}/staleness_grid", LATCHED)

    def publish_figures(self) -> None:
        """Publish the figures of the latest round."""
        now = self._meter.now()
        self._scale = max(self._scale, now.longest_wait)
        message = StalenessMessage(
            round=now.first_round,
            mean_age=now.mean_age,
            longest_wait=now.longest_wait,
            in_view=now.in_view,
            grid_scale=self._scale,
        )
        self._publisher.publish(message)

    def publish_grid(self, header: Header) -> None:
        """Publish the heat map."""
        values = np.append(np.ceil(STALEST * self._meter.ages / self._scale), NO_GROUND)
        grid = occupancy_grid(values[self._point_of_cell], *self._placement)
        grid.header = header
        self._grid_publisher.publish(grid)

    def summary(self) -> str:
        """Return the figures as the end of a log line."""
        now = self._meter.now()
        return f"; mean age {now.seconds_text(now.mean_age)}, at most {now.seconds_text(now.longest_wait)}"

    def report(self, health: Health) -> None:
        """Add to the node's diagnostics."""
        if not self._meter.rounds:
            return
        now = self._meter.now()
        health.values |= {
            "mean_age": round(now.mean_age, 2),
            "longest_wait": now.longest_wait,
            "in_view": round(now.in_view, 4),
        }
        for note in now.notes():
            health.problem(WARN, note)


def _cells(points: Lattice) -> tuple[Ints, tuple[float, float, float]]:
    """Return the (rows, columns) index of one point in each cell, or -1; and the grid's west, south and resolution."""
    west, south = points.x.min() - points.spacing / 2, points.y.min() - points.spacing / 2
    longer_side = max(points.x.max() - west, points.y.max() - south)
    resolution = points.spacing * np.ceil(longer_side / (_MAX_CELLS * points.spacing))  # so that no cell is skipped
    columns = ((points.x - west) / resolution).astype(int)
    rows = ((points.y - south) / resolution).astype(int)
    point_of_cell = np.full((rows.max() + 1, columns.max() + 1), -1)
    point_of_cell[rows, columns] = np.arange(len(points))
    return point_of_cell, (west, south, resolution)
