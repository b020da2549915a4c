"""The world node's part when the cameras tour: how long ground goes unseen, in figures and as a heat map."""

from array import array

import numpy as np
from nav_msgs.msg import MapMetaData, OccupancyGrid
from rclpy.node import Node

from anaconda_ros.arrays import Ints
from anaconda_ros.coverage.dynamic.lattice import Lattice
from anaconda_ros.msg import Staleness as StalenessMessage
from anaconda_ros.nodes.camera.hardware.device import as_run
from anaconda_ros.nodes.endpoints import advertise
from anaconda_ros.nodes.health import WARN, Health
from anaconda_ros.nodes.messages.qos import LATCHED
from anaconda_ros.nodes.options import Options
from anaconda_ros.nodes.world.coverage_grid import NO_GROUND
from anaconda_ros.policies.dwell import dwell_notes
from anaconda_ros.policies.runner import Runner
from anaconda_ros.report.staleness import StalenessMeter
from anaconda_ros.site import Site

STALEST = 98  # rviz's costmap colours go from blue at 1 to red at 98; 0, which is in view, has none
_MAX_CELLS = 400  # along the longer side


class StalenessPublisher:
    """The publisher of `staleness` and `staleness_grid`. The scoreboard adds each round to its `meter`."""

    def __init__(self, node: Node, site: Site, options: Options, fleet: str, policy: Runner) -> None:
        rate = options.rounds_a_second
        self.meter = StalenessMeter(site, rate)
        steerable = [as_run(camera, options.devices) for camera in site.cameras if len(camera.aims) > 1]
        self.notes = dwell_notes({camera.id: policy.dwell_time(camera.device) for camera in steerable}, rate)
        if options.devices != "none" and any(zone.private for zone in site.zones):
            self.notes.append("no camera rests on a private zone, but a motor may sweep across one on its way")
        self._has_ground = len(self.meter.points) > 0
        if not self._has_ground:
            self.notes.append("ages were not measured, since no camera of this site file can see any ground")
            node.get_logger().warning(self.notes[-1])
            return
        if any(camera.is_mobile for camera in site.cameras):
            self.notes.append("ages are of the ground that the cameras could see from where the site file puts them")

        self._node, self._frame = node, options.frame
        self._scale = 1  # [rounds] the greatest age so far
        self._info, self._point_of_cell = _cells(self.meter.points)
        self._publisher = advertise(node, StalenessMessage, f"{fleet}/staleness", LATCHED)
        self._grid_publisher = advertise(node, OccupancyGrid, f"{fleet}/staleness_grid", LATCHED)

    def publish_figures(self) -> None:
        """Publish the figures of the latest round."""
        if not self._has_ground:
            return
        now = self.meter.now()
        self._scale = max(self._scale, now.longest_wait)
        message = StalenessMessage(
            round=now.first_round,
            mean_age=now.mean_age,
            longest_wait=now.longest_wait,
            in_view=now.in_view,
            grid_scale=self._scale,
        )
        self._publisher.publish(message)

    def publish_grid(self) -> None:
        """Publish the heat map."""
        if not self._has_ground:
            return
        values = np.append(np.ceil(STALEST * self.meter.ages / self._scale), NO_GROUND).astype(np.int8)
        grid = OccupancyGrid(info=self._info, data=array("b", values[self._point_of_cell].tobytes()))
        grid.header.stamp, grid.header.frame_id = self._node.get_clock().now().to_msg(), self._frame
        self._grid_publisher.publish(grid)

    def in_brief(self) -> str:
        """Return the figures as the end of a log line."""
        now = self.meter.now()
        return f"; mean age {now.mean_age:.1f}, at most {now.longest_wait}" if self._has_ground else ""

    def report(self, health: Health) -> None:
        """Add to the node's diagnostics."""
        if not (self._has_ground and self.meter.rounds):
            return
        now = self.meter.now()
        health.values |= {
            "mean_age": round(now.mean_age, 2),
            "longest_wait": now.longest_wait,
            "in_view": round(now.in_view, 4),
        }
        for note in now.notes():
            health.problem(WARN, note)


def _cells(points: Lattice) -> tuple[MapMetaData, Ints]:
    """Return a grid around the points, and (rows, columns) indices of one point in each cell, or -1."""
    west, south = points.x.min() - points.spacing / 2, points.y.min() - points.spacing / 2
    longer_side = max(points.x.max() - west, points.y.max() - south)
    resolution = points.spacing * np.ceil(longer_side / (_MAX_CELLS * points.spacing))  # so that no cell is skipped
    columns = ((points.x - west) / resolution).astype(int)
    rows = ((points.y - south) / resolution).astype(int)
    point_of_cell = np.full((rows.max() + 1, columns.max() + 1), -1)
    point_of_cell[rows, columns] = np.arange(len(points))

    info = MapMetaData(resolution=float(resolution), width=point_of_cell.shape[1], height=point_of_cell.shape[0])
    info.origin.position.x, info.origin.position.y = float(west), float(south)
    info.origin.orientation.w = 1.0
    return info, point_of_cell
