"""Tours in the nodes: both kinds of link, simulated motors, and what the world node shows."""

import signal
from dataclasses import replace
from itertools import groupby

import numpy as np
import pytest
import shapely
from nav_msgs.msg import OccupancyGrid

from anaconda_ros.msg import CameraAction, Staleness
from anaconda_ros.site import Device, Disc, Zone
from anaconda_ros.study import simulate

from support.fleet import QUICK, alone, same_as_simulated
from support.ros import EVERY_MESSAGE, Healths
from support.scenes import mixed, row, saved


@pytest.mark.parametrize("links", ["subscriptions", pytest.param("requests", marks=pytest.mark.slow)])
def test_lockstep_gives_the_aims_and_the_ages_of_simulate(ros, tmp_path, links):
    site = replace(mixed(1), zones=(Zone(shapely.box(18, 2, 24, 8), 2, "gate", max_wait=6),))
    run = ros.run(saved(site, tmp_path), "--policy", "tour,dwell=4", "--links", links, "--rounds", 50, "--json")
    assert run.wait() == 0, run.log
    expected = simulate(site, "tour,dwell=4", rounds=50)
    same_as_simulated(run.json(), expected)
    assert run.json()["staleness"] == expected.to_json()["staleness"]


@pytest.mark.slow
def test_a_motor_sees_nothing_on_its_way_and_keeps_to_its_budget(ros, tmp_path):
    site = row(0, fov=Disc(7, 4), device=Device("sim://", dwell=0.2, moves_per_hour=3600))
    run = ros.run(saved(site, tmp_path), "--policy", "tour,dwell=2", "--rate", 10, "--simulated-devices")
    actions = ros.collect(CameraAction, "/a/action", EVERY_MESSAGE)
    figures = ros.collect(Staleness, "/staleness", EVERY_MESSAGE)
    grids, health = ros.collect(OccupancyGrid, "/staleness_grid"), Healths(ros)

    def spells():
        """Of rounds with one action: that action, their number, and whether any saw ground."""
        grouped = [list(group) for _, group in groupby(actions, key=lambda message: message.action)]
        return [
            (one[0].action, one[-1].round - one[0].round + 1, any(m.footprint.sizes for m in one)) for one in grouped
        ]

    ros.until(lambda: sum(action >= 0 for action, _, _ in spells()) >= 3)
    for action, rounds, sees in spells()[1:-1]:  # it starts off its actions
        assert (sees and rounds >= 10) if action >= 0 else not sees
    ros.until(lambda: any(one.in_view == 0 for one in figures) and any(one.in_view > 0.3 for one in figures))
    ros.until(lambda: "a" in health and grids)
    assert (health["a"]["stay"], health["a"]["stay_limited_by"]) == ("10", "the device's budget of 3600 moves an hour")
    assert "budget of 3600 moves an hour is what limits a" in run.log

    def shows_the_present_view():
        grid, action = grids[-1], actions[-1].action
        if action < 0 or 0 not in grid.data:
            return False
        rows, columns = np.nonzero(np.reshape(grid.data, (grid.info.height, grid.info.width)) == 0)
        origin = grid.info.origin.position
        centre = np.array([origin.x, origin.y]) + grid.info.resolution * (np.array([columns.mean(), rows.mean()]) + 0.5)
        return centre == pytest.approx(site.actions[0][action].shape.centroid.coords[0], abs=0.2)

    ros.until(shows_the_present_view)  # the grid lags behind the actions
    grid = grids[-1]
    assert (min(grid.data), grid.header.frame_id) == (-1, "map") and 0 < max(grid.data) <= 98


@pytest.mark.slow
@pytest.mark.parametrize("links", ["subscriptions", "requests"])
def test_cameras_that_start_apart_share_the_ground_and_one_takes_over(ros, tmp_path, links):
    site, tour = row(0, 0, 0, 0, fov=Disc(7, 4)), ["--policy", "tour,dwell=6", "--links", links]
    ros.run(*alone(site, 0, tmp_path), *tour)
    actions = {name: ros.collect(CameraAction, f"/{name}/action") for name in "abcd"}

    def lately(name):
        return {message.action for message in actions[name][-30:]}

    ros.until(lambda: lately("a") == {0, 1, 2, 3})
    others = ros.run(saved(site, tmp_path), *QUICK, "--only", "b,c,d", *tour)
    ros.until(lambda: sorted(action for name in actions for action in lately(name)) == [0, 1, 2, 3])
    others.ask_to_end(signal.SIGKILL)
    ros.until(lambda: lately("a") == {0, 1, 2, 3})
