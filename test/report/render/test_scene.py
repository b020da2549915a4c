from dataclasses import replace

import pytest
import shapely

from anaconda_ros.report.render.exports import aims_csv
from anaconda_ros.report.render.scene import Scene
from anaconda_ros.report.result import Thinning
from anaconda_ros.site import Aim, Camera, Ptz, Site, Zone
from anaconda_ros.study import simulate

from support.results import planned
from support.scenes import campus, row


def test_out_of_reach_is_what_counts_and_no_action_sees():
    free = shapely.box(0, 40, 10, 50)
    for site in (campus(), replace(row(0, 5, 40), area=shapely.box(-20, -20, 60, 50))):
        scene = Scene(replace(site, zones=(Zone(free, 0),)), planned(site))
        reach = shapely.union_all([free, *(footprint.shape for own in site.actions for footprint in own)])
        assert scene.ground.unreachable.symmetric_difference(site.ground.difference(reach)).area < 0.01
        assert scene.ground.ignored.area == pytest.approx(100)


def test_aims_that_the_site_lacks_are_noted():
    site = row(0, 5, 10)
    scene = Scene(site, replace(planned(site), aims={"a": -1, "b": 99, "z": 0}))
    assert list(scene.last_views) == ["a"] and scene.notes[0].endswith("b, z")
    assert len(aims_csv(scene).splitlines()) == 2


def test_cameras_that_are_alike_differ_in_reach_by_heading_and_obstacles():
    fov = Ptz(6, distance=20, presets=(Aim(0, -30),))
    cameras = tuple(Camera(f"c{n}", (100.0 * n, 0.0), fov, heading=heading) for n, heading in enumerate((0, 90, 0)))
    site = Site(shapely.box(-50, -50, 250, 50), cameras, (shapely.box(210, -1, 211, 1),))
    scene = Scene(site, planned(site))
    blind = site.ground.difference(shapely.union_all([own[0].shape for own in site.actions]))
    assert scene.ground.unreachable.symmetric_difference(blind).area < 0.01


def test_a_result_without_a_replay_shows_its_last_round():
    site = row(0, 5)
    result = simulate(site, rounds=4, replay=True)
    assert result.neighbors == {"a": ["b"], "b": ["a"]}
    assert Scene(site, replace(result, replay=[])).frames == result.replay[-1:]


def test_a_thinned_result_without_a_replay_ends_at_its_true_last_round():
    site = row(0)
    result = replace(simulate(site, "steady", rounds=3), replay=[], thinning=Thinning(stride=4, rounds=9))
    assert Scene(site, result).frames[-1].round == 8
