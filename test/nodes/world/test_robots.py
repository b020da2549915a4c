"""The world node's figures and report, when robots carry the cameras."""

import json
import math

import numpy as np
import pytest
import shapely
from geometry_msgs.msg import PoseStamped
from nav_msgs.msg import OccupancyGrid

from anaconda_ros.msg import Coverage
from anaconda_ros.report.robots import ROBOTS_NOTE
from anaconda_ros.site import Camera, Disc, Site

from support.fleet import pose
from support.scenes import saved

# 810 m² round an obstacle. The site file puts the robots inside it, where they would see nothing.
ROBOTS = tuple(Camera(name, (15.0, 15.0), Disc(2, 1), pose_topic="pose") for name in "abc")
HALL = Site(shapely.box(0, 0, 30, 30), ROBOTS, (shapely.box(10, 10, 20, 19),))
DISC = math.pi * 2**2


def drive(ros, *stops):
    """Take the robots, which stand 8 m apart, to each of these distances north. Wait until each stop is scored.

    It waits for three rounds, since a camera's position may reach the world node a round after its footprint.
    """
    publishers = [ros.node.create_publisher(PoseStamped, f"/{robot.id}/pose", 1) for robot in ROBOTS]
    scores = ros.collect(Coverage, "/coverage")
    for north, discs_on_the_ground in stops:

        def publish(north=north):
            for n, publisher in enumerate(publishers):
                publisher.publish(pose(3 + 8 * n, north))

        covered = pytest.approx(discs_on_the_ground * DISC, rel=0.02)
        ros.repeat(publish, until=lambda covered=covered: [score.covered for score in scores[-3:]] == [covered] * 3)


@pytest.mark.slow
def test_ages_cover_all_the_ground_that_robots_can_reach(ros, tmp_path):
    run = ros.run(saved(HALL, tmp_path), "--policy", "tour", "--rate", 10, "--out", tmp_path / "out")
    grids = ros.collect(OccupancyGrid, "/staleness_grid")
    drive(ros, (5, 3), (30, 1.5))  # on the north edge, half of each disc is outside
    grid = ros.until(lambda: grids)[-1]
    assert np.count_nonzero(np.array(grid.data) >= 0) * grid.info.resolution**2 == pytest.approx(810, rel=0.02)
    assert run.interrupt() == 0, run.log

    assert ROBOTS_NOTE in json.loads((tmp_path / "out/results.json").read_text())["notes"]
    answers = json.loads((tmp_path / "out/answers.json").read_text())
    assert answers["ground"]["reachable"] == pytest.approx(810)
    assert answers["staleness"]["never_seen_area"] == pytest.approx(810 - 4.5 * DISC, abs=1)


@pytest.mark.slow
def test_the_report_on_cameras_that_settle_also_has_all_ground_within_reach(ros, tmp_path):
    run = ros.run(saved(HALL, tmp_path), "--policy", "steady", "--rate", 10, "--out", tmp_path / "out")
    drive(ros, (5, 3))
    assert run.interrupt() == 0, run.log
    answers = json.loads((tmp_path / "out/answers.json").read_text())
    assert answers["ground"]["reachable"] == pytest.approx(810)
    assert [spot["reachable"] for spot in answers["blind_spots"]] == [True]


def test_in_lockstep_robots_stay_where_the_site_puts_them(ros, tmp_path):
    run = ros.run(saved(HALL, tmp_path), "--policy", "tour", "--rounds", 2, "--json")
    assert run.wait() == 0, run.log
    assert "staleness" not in run.json() and ROBOTS_NOTE not in run.json()["notes"]
