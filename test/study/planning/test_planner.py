import pytest
import shapely

from anaconda_ros.site import Camera, Disc, Site, paper_scene
from anaconda_ros.study import plan, simulate
from anaconda_ros.study.planning import annealing, regions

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


def test_the_seed_chooses_among_equally_good_aims():
    site = row(0, 0, 0, fov=Disc(7, 3))  # it does not matter who takes which direction
    assert len({tuple(plan(site, seed=seed).aims.values()) for seed in range(4)}) > 1


def test_either_step_that_is_cut_short_is_noted(monkeypatch):
    assert plan(tiny(0)).notes == []
    with monkeypatch.context() as patch:
        patch.setattr(annealing, "_progress_by_clock", lambda *_: 1.0)
        assert "cut short" in plan(tiny(0)).notes[0]
    monkeypatch.setattr(regions, "_MAX_FUTILE_SPLITS", -1)
    assert "cut short" in plan(tiny(0)).notes[0]
