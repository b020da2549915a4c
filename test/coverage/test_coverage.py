import math
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
import shapely

from anaconda_ros.coverage import Coverage, Objective
from anaconda_ros.coverage.grid import mask_cache
from anaconda_ros.coverage.objective import chosen
from anaconda_ros.site import Camera, Site, paper_scene

from support.scenes import ROOT, mixed, row


def overheard(site, random, count):
    """For each camera, `count` footprints of others, and now and then None."""
    heard = np.full((len(site.cameras), count), None, dtype=object)
    for i, k in np.ndindex(heard.shape):
        j = random.integers(len(site.cameras))
        if j != i:
            heard[i, k] = site.actions[j][random.integers(len(site.actions[j]))]
    return heard


def test_two_discs_by_hand():
    site = row(0, 7)
    lens = 2 * 49 * math.acos(0.5) - 3.5 * math.sqrt(4 * 49 - 49)
    east_a, east_b = site.actions[0][0], site.actions[1][0]
    assert east_a.shape.centroid.coords[0] == pytest.approx((7, 0), abs=1e-4)
    assert site.actions[0][2].shape.centroid.coords[0] == pytest.approx((0, 7), abs=1e-4)
    assert Coverage(site).value([east_a, east_b]) == pytest.approx(2 * math.pi * 49 - lens, rel=1e-3)
    gains = Coverage(site).gains(site.actions[:1])
    assert gains.alone[0] == pytest.approx(math.pi * 49, rel=1e-3)
    assert gains.mutual_information(np.array([0]), np.array([[east_b]]))[0, 0] == pytest.approx(lens, rel=0.01)


@pytest.mark.parametrize("seed", range(6))
def test_gains_are_within_a_hundredth_of_shapely(seed):
    site, random = mixed(seed), np.random.default_rng(seed)
    objective, heard = Coverage(site), overheard(site, random, 4)
    fast, exact = objective.gains(site.actions), Objective.gains(objective, site.actions)
    assert fast.alone == pytest.approx(exact.alone, rel=1e-3, abs=1e-6)
    assert (abs(fast.marginal_gain(heard) - exact.marginal_gain(heard)) <= 0.01 * exact.alone + 1e-6).all()
    actions = random.integers(fast.counts)
    error = abs(fast.mutual_information(actions, heard) - exact.mutual_information(actions, heard))
    assert (error <= 0.01 * exact.alone[np.arange(len(actions)), actions, None] + 1e-6).all()


def test_gains_do_not_depend_on_the_batch_or_the_cache(monkeypatch):
    site = mixed(3)
    objective, heard = Coverage(site), overheard(site, np.random.default_rng(0), 3)
    together = objective.gains(site.actions).marginal_gain(heard)
    monkeypatch.setattr(mask_cache, "_MASKS_A_CAMERA", 1)
    for i, own in enumerate(site.actions):
        gains = objective.gains([own])
        for _ in range(2):
            assert gains.marginal_gain(heard[i : i + 1])[0].tolist() == together[i, : len(own)].tolist()


@pytest.mark.parametrize("site", [paper_scene(1), mixed(1), row(0)], ids=["paper", "mixed", "one"])
def test_fast_scores_are_close_to_shapely(site):
    objective, random = Coverage(site), np.random.default_rng(0)
    score = objective.scorer(site.actions)
    for _ in range(10):
        aims = random.integers(-1, [len(own) for own in site.actions])
        assert score(aims) == pytest.approx(objective.value(chosen(site.actions, aims)), rel=2e-3)


@pytest.mark.parametrize("seed", range(4))
def test_shadows_agree_with_lines_of_sight(seed):
    site, random = mixed(seed), np.random.default_rng(seed)
    solid = shapely.union_all(site.obstacles)
    for camera, own, open_ in zip(site.cameras, site.actions, replace(site, obstacles=()).actions, strict=True):
        if solid.distance(shapely.Point(camera.position)) > 0.01:
            points = random.uniform(-16, 16, (300, 2)) + camera.position
            clear = ~shapely.intersects(solid, shapely.linestrings([[camera.position, p] for p in points]))
            for seen, view in zip(own, open_, strict=True):
                expected = clear & shapely.contains_xy(view.shape, *points.T)
                assert (shapely.contains_xy(seen.shape, *points.T) == expected).all()


def test_a_camera_off_the_area_has_no_gains():
    site = Site(shapely.box(0, 0, 10, 10), (Camera("far", (500.0, 0.0)),))
    objective = Coverage(site)
    assert not objective.gains(site.actions).marginal_gain(np.array([[site.actions[0][0]]])).any()
    assert objective.scorer(site.actions)(np.array([0])) == 0
    assert site.warnings() == ["far sees none of the area"]


def test_the_example_objective_is_learned():
    command = [sys.executable, ROOT / "examples/own_objective.py"]
    first, last = map(float, subprocess.run(command, capture_output=True, check=True).stdout.split())
    assert last > first + 0.05


@pytest.mark.parametrize("seed", range(5))
def test_coverage_is_monotone_and_submodular_to_second_order(seed):
    site, random = mixed(seed), np.random.default_rng(seed)
    objective, everything = Coverage(site), [f for own in site.actions for f in own]
    f, grid = objective.value, objective.gains(site.actions[:1])
    assert f([]) == 0
    for _ in range(8):
        s = site.actions[0][0]
        a, b, c = ([everything[k] for k in part] for part in random.permutation(len(everything))[:9].reshape(3, 3))
        for gain in (lambda x, s=s: f([s, *x]) - f(x), lambda x: grid.marginal_gain(np.array([x]))[0, 0]):
            assert gain(c) + 1e-6 >= gain(a + c) >= -1e-6
            assert gain(c) - gain(a + c) >= gain(b + c) - gain(a + b + c) - 1e-6
