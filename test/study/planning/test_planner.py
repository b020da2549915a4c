import math

import numpy as np
import pytest
import shapely
from scipy import optimize, sparse

from anaconda_ros.coverage.ground import Ground
from anaconda_ros.site import Camera, Site, paper_scene
from anaconda_ros.study import (
    plan,
    simulate,
)
from anaconda_ros.study.planning import regions

from support.scenes import exact_share, optimum, row, tiny


@pytest.mark.parametrize("seed", range(6))
def test_plan_finds_the_optimum_and_bounds_it(seed):
    site = tiny(seed)
    best, found = optimum(site) / site.ground.area, plan(site)
    assert found.coverage == pytest.approx(best, abs=1e-3)
    assert found.coverage == pytest.approx(exact_share(site, found.aims))
    assert best <= found.upper_bound <= 1.1 * best


@pytest.mark.parametrize("seed", range(4))
def test_the_bound_holds_with_no_time_and_with_small_tiles(seed, monkeypatch):
    site = tiny(seed)
    best, hurried = optimum(site) / site.ground.area, plan(site, time_limit=0)
    assert hurried.coverage <= best + 1e-12 <= hurried.upper_bound + 1e-9
    assert "cut short" in hurried.notes[0]
    monkeypatch.setattr(regions, "_SHAPES_A_TILE", 3)
    monkeypatch.setattr(regions, "_MAX_FUTILE_SPLITS", 1)
    assert plan(site).upper_bound >= best


def test_the_bound_is_the_linear_relaxation_by_highs():
    site = paper_scene(0, 10)
    (seen, value), _ = regions.exact_regions(Ground(site), site.actions, np.zeros(10, dtype=int), math.inf)
    assert seen @ value == pytest.approx([f.shape.intersection(site.area).area for own in site.actions for f in own])
    cover = sparse.hstack([-seen.T, sparse.eye(len(value))])
    one_each = sparse.hstack([sparse.kron(sparse.eye(10), np.ones(8)), sparse.csr_matrix((10, len(value)))])
    cost = np.concatenate([np.zeros(80), -value])
    relaxed = -optimize.linprog(cost, cover, np.zeros(len(value)), one_each, np.ones(10), bounds=(0, 1)).fun
    assert 1 - 1e-6 <= plan(site).upper_bound * site.ground.area / relaxed <= 1.001


def test_parts_are_counted_and_a_blind_site_is_planned(cli):
    assert plan(row(0, 10, 100, 200)).parts == 3
    blind = plan(Site(shapely.box(0, 0, 5, 5), (Camera("far", (99.0, 0.0)),)))
    assert (blind.coverage, blind.upper_bound, blind.gap) == (0, 0, 0)
    assert "of the best possible" in cli("plan", "--cameras", 3)[1]


@pytest.mark.slow
def test_a_paper_scene_is_planned_within_four_percent():
    found = plan(paper_scene(1))
    assert 0 < found.gap < 0.04
    assert found.coverage > simulate(paper_scene(1), "greedy").coverage[-1] + 0.03
