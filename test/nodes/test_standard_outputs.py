"""Footprints, optical axes and coverage for nodes that know nothing of ours."""

import numpy as np
import pytest
import shapely
from geometry_msgs.msg import PolygonStamped, PoseStamped
from nav_msgs.msg import OccupancyGrid
from scipy.spatial.transform import Rotation

from anaconda_ros.coverage import Coverage
from anaconda_ros.nodes.camera.standard_outputs import as_polygon, optical_axis
from anaconda_ros.nodes.world.coverage_grid import CoverageGrid
from anaconda_ros.site import Aim, Camera, Footprint, Ptz
from anaconda_ros.site.view import View

from support.fleet import QUICK
from support.scenes import mixed, row, saved


def signed_area(polygon):
    x, y = np.array([(point.x, point.y) for point in polygon.points]).reshape(-1, 2).T
    return (x @ np.roll(y, -1) - y @ np.roll(x, -1)) / 2


@pytest.mark.parametrize("parts", range(4))
def test_a_footprint_of_any_number_of_parts_keeps_its_area(parts):
    shape = shapely.MultiPolygon(
        [shapely.box(5 * n, n * n, 5 * n + 2, n * n + 3, ccw=n % 2 == 1) for n in range(parts)]
    )
    assert signed_area(as_polygon(Footprint(shape))) == 6 * parts


def test_the_axis_by_hand():
    # The camera faces north, and pans a right angle to the right: it looks east, and 30° down.
    axis = optical_axis(Camera("a", (1.0, 2.0), Ptz(height=6), heading=90), Aim(90, -30))
    q, p = axis.orientation, axis.position
    forward, left, _ = Rotation.from_quat([q.x, q.y, q.z, q.w]).apply(np.eye(3))
    assert (p.x, p.y, p.z, *forward, *left) == pytest.approx((1, 2, 6, 0.75**0.5, 0, -0.5, 0, 1, 0))
    q = optical_axis(Camera("a", (0.0, 0.0), Ptz()), Aim(-90, -45)).orientation
    assert Rotation.from_quat([q.x, q.y, q.z, q.w]).apply([2**0.5, 0, 0]) == pytest.approx([0, 1, -1])


@pytest.mark.parametrize("seed", range(3))
def test_the_grid_agrees_with_shapely(seed):
    site = mixed(seed)
    footprints = [own[0] for own in site.actions]
    grid = CoverageGrid(site).message(View((0, 0), footprint=footprint) for footprint in footprints)
    info = grid.info
    cells = np.array(grid.data).reshape(info.height, info.width)
    assert (cells == 100).sum() * info.resolution**2 == pytest.approx(Coverage(site).value(footprints), rel=0.01)
    seen = shapely.union_all([footprint.shape for footprint in footprints])
    for y, x in np.random.default_rng(seed).integers(400, size=(300, 2)):
        centre = shapely.Point(info.resolution * (x + 0.5), info.resolution * (y + 0.5))
        assert cells[y, x] == (100 * seen.contains(centre) if site.ground.contains(centre) else -1)


@pytest.mark.slow
def test_they_are_published_only_when_asked_for(ros, tmp_path):
    site = saved(row(0), tmp_path)
    ros.run(site, *QUICK, "--standard-outputs", "--frame", "hall")
    ros.run(site, *QUICK, "--namespace", "plain")
    kinds = {
        "/a/camera/footprint": PolygonStamped,
        "/a/camera/optical_axis": PoseStamped,
        "/coverage_grid": OccupancyGrid,
    }
    received = [ros.collect(kind, topic, 1) for topic, kind in kinds.items()]
    ros.until(lambda: all(received) and ros.node.count_publishers("/plain/a/action"))
    ros.until(lambda: ros.node.count_publishers("/plain/markers"))
    footprint, axis, grid = (messages[-1] for messages in received)
    assert {(m.header.frame_id, m.header.stamp.sec > 0) for m in (footprint, axis, grid)} == {("hall", True)}
    assert signed_area(footprint.polygon) == pytest.approx(np.pi * 49, rel=1e-3)
    assert (grid.info.origin.position.x, grid.info.origin.position.y) == (-30, -30)
    assert not any(ros.node.count_publishers(f"/plain{topic}") for topic in kinds)
