"""Sites with zones, targets and tilted cameras, through the objective and every policy."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
import shapely

from anaconda_ros.coverage import Coverage, Objective
from anaconda_ros.policies.registry import BUILT_IN
from anaconda_ros.site import Aim, Camera, Disc, Ptz, Site, Target, Zone
from anaconda_ros.study import plan, simulate

from support.scenes import campus, saved
from support.site_inputs import (
    FIELD,
    lone_camera,
)


def test_zones_and_targets_by_hand():
    down = Ptz(height=10, lens_angle=90, aspect=1, presets=(Aim(0, -90),))  # sees 20 × 20 m
    zones = Zone(shapely.box(0, 0, 20, 20), 3), Zone(shapely.box(0, 0, 5, 5), 0)
    site = replace(lone_camera(down), zones=zones, targets=(Target((-5, -5), 40), Target((99, 0), 7)))
    seen, total = 300 + 3 * 75 + 40, 1e6 - 400 + 3 * 375 + 47
    objective = Coverage(site)
    assert objective.total == pytest.approx(total)
    assert objective.gains(site.actions).alone[0, 0] == pytest.approx(seen, rel=1e-4)
    assert objective.scorer(site.actions)(np.array([0])) == pytest.approx(seen, rel=3e-3)
    assert simulate(site, rounds=1).coverage == pytest.approx([seen / total], rel=1e-4)


def test_targets_alone_draw_the_cameras():
    targets = Target((0, 7)), Target((0, -7), 2), Target((0.5, -7))
    site = Site(
        FIELD, (Camera("a", (0, 0), Disc(7, 4)), Camera("b", (0, 0), Disc(7, 4))), targets=targets, ground_weight=0
    )
    for found in (simulate(site, "steady", rounds=80), simulate(site, "greedy"), plan(site)):
        assert sorted(found.aims.values()) == [1, 3]


@pytest.mark.parametrize("scale", [0.05, 1, 30])
def test_gains_stay_within_a_hundredth_from_a_room_to_a_district(scale):
    site, random = campus(scale), np.random.default_rng(0)
    objective = Coverage(site)
    fast, exact = objective.gains(site.actions), Objective.gains(objective, site.actions)
    heard = np.array([[own[random.integers(len(own))] for own in site.actions] for _ in site.cameras])
    np.fill_diagonal(heard, None)
    assert (abs(fast.marginal_gain(heard) - exact.marginal_gain(heard)) <= 0.01 * exact.alone + 1e-6).all()


def test_the_bound_holds_with_zones_and_targets():
    site = replace(campus(), cameras=campus().cameras[:2])
    objective = Coverage(site)
    best, found = max(map(objective.value, itertools.product(*site.actions))) / objective.total, plan(site)
    assert best * 0.995 <= found.coverage <= best + 1e-9 and best <= found.upper_bound <= 1.05 * best


@pytest.mark.parametrize("policy", [*BUILT_IN, "greedy", "dfs-sg", "rag"])
def test_every_policy_runs_on_a_rich_site(policy):
    site = campus()
    result = simulate(site, policy, rounds=25)
    taken = [own[result.aims[camera.id]] for camera, own in zip(site.cameras, site.actions, strict=True)]
    assert 0.1 < result.coverage[-1] == pytest.approx(Coverage(site).value(taken) / Coverage(site).total)


@pytest.mark.slow
def test_the_nodes_run_on_a_rich_site(ros, tmp_path):
    run = ros.run(saved(campus(), tmp_path), "--policy", "steady", "--rounds", 25, "--json", "--out", "o")
    assert run.wait() == 0, run.log
    assert run.json()["aims"] == simulate(campus(), "steady", rounds=25).aims
    assert (tmp_path / "o/report.html").exists()
