import numpy as np
import pytest
import shapely

from anaconda_ros.coverage import Coverage, intervals
from anaconda_ros.coverage.objective import chosen
from anaconda_ros.site import Zone, paper_scene

from support.coverage import box, field, weighted
from support.scenes import mixed, row


@pytest.mark.parametrize(
    "site", [paper_scene(1), mixed(1), weighted(2), row(0)], ids=["paper", "mixed", "weighted", "one"]
)
def test_fast_scores_are_close_to_shapely(site):
    objective, random = Coverage(site), np.random.default_rng(0)
    score = objective.scorer(site.actions)
    for _ in range(10):
        aims = random.integers(-1, [len(own) for own in site.actions])
        assert score(aims) == pytest.approx(objective.value(chosen(site.actions, aims)), rel=2e-3)


def test_scores_do_not_depend_on_how_many_cameras_are_cut_at_once(monkeypatch):
    site = weighted()
    aims = np.zeros(len(site.cameras), dtype=int)
    at_once = Coverage(site).scorer(site.actions)(aims)
    monkeypatch.setattr(intervals, "_CAMERAS_PER_CALL", 2)
    assert Coverage(site).scorer(site.actions)(aims) == at_once


def test_a_small_zone_that_counts_much_gets_lines_of_its_own():
    objective = Coverage(field(zones=(Zone(shapely.box(40, 40, 40.05, 40.05), 4e6),)))
    large = box(0, 0, 90, 90)
    assert objective.scorer([[large]])(np.array([0])) == pytest.approx(8100 + 10_000, rel=1e-3)
