"""The report on cameras that robots carry about."""

import math
from dataclasses import replace

import pytest
import shapely

from anaconda_ros.coverage import Coverage
from anaconda_ros.report import replay
from anaconda_ros.report.render.answers_json import answers_content
from anaconda_ros.report.render.page_data import page_data
from anaconda_ros.report.render.scene import Scene
from anaconda_ros.report.robots import ROBOTS_NOTE
from anaconda_ros.report.scoreboard import Scoreboard
from anaconda_ros.report.staleness import StalenessMeter
from anaconda_ros.site import Camera, Disc, Site, Target, Zone
from anaconda_ros.site.view import View
from anaconda_ros.study import simulate

from support.replays import replayed

ROBOT = Camera("robot", (15.0, 15.0), Disc(2, 1), pose_topic="odom")  # inside the obstacle
MAST = Camera("mast", (3.0, 5.0), Disc(2, 1))
HALL = Site(shapely.box(0, 0, 30, 30), (ROBOT, MAST), (shapely.box(10, 10, 20, 19),))  # 810 m²
DISC = math.pi * 2**2


def view_from(position):
    return View(position, 0, footprint=HALL.footprints(replace(ROBOT, position=position))[0])


def test_the_meter_covers_all_ground_that_counts_and_is_not_private():
    zones = Zone(shapely.box(0, 20, 10, 30), 1, private=True), Zone(shapely.box(25, 0, 30, 10), 0)
    targets = Target((5, 25)), Target((15, 15)), Target((35, 5))  # private, walled in, and beside the area
    meter = StalenessMeter(replace(HALL, cameras=(ROBOT,), zones=zones, targets=targets), 2, robots_move=True)
    meter.add_round([view_from((22.0, 25.0)).footprint])
    found = meter.second_half()
    assert (found.never_seen_area, found.never_seen_targets) == pytest.approx((810 - 150 - DISC, 1), abs=0.3)


def test_all_ground_is_within_reach_of_a_robot_that_moved():
    scene = Scene(HALL, replayed({"robot": view_from((22.0, 25.0)), "mast": View(MAST.position)}))
    answers = answers_content(scene)
    assert answers["ground"]["reachable"] == pytest.approx(810)
    assert answers["ground"]["today"] == pytest.approx(2 * DISC, rel=0.01)  # the robot's view counts on both sides
    (spot,) = answers["blind_spots"]
    assert spot["reachable"] and spot["area"] == pytest.approx(810 - DISC, abs=0.1)
    assert [view["camera"] for view in spot["views"]] == ["mast"] == [spot["nearest_camera"]["id"]]
    assert page_data(scene)["notes"] == [ROBOTS_NOTE]  # and not that it stands inside an obstacle


@pytest.mark.parametrize("policy", ["steady", "tour"])
def test_a_simulated_robot_stays_where_the_site_puts_it(policy):
    scene = Scene(HALL, simulate(HALL, policy, rounds=4, replay=True))
    assert scene.amounts.reachable == pytest.approx(DISC, rel=0.01) and ROBOTS_NOTE not in scene.notes


def test_the_report_says_if_old_views_were_dropped_from_the_heat_map(monkeypatch):
    monkeypatch.setattr(replay, "_MAX_VISITS", 10)
    board = Scoreboard(Coverage(HALL), keep_coverage=True, keep_replay=True)
    board.staleness = StalenessMeter(HALL, 2, robots_move=True)
    for east in range(12):  # 11 views are left, and the first 5 of them are dropped
        views = {"robot": view_from((float(east), 25.0))}
        board.add_round(0, views.copy)
    scene = Scene(HALL, board.result(policy="tour", seed=0, views=views, moves={}))
    assert "the map of time unseen lacks the views before 2.5 s; the figures include them" in scene.notes
