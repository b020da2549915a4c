import math

import numpy as np
import pytest

from anaconda_ros.coverage import Coverage
from anaconda_ros.coverage.ground import Ground
from anaconda_ros.coverage.indexing import offsets
from anaconda_ros.coverage.objective import chosen
from anaconda_ros.study.planning import regions

from support.coverage import box, field, weighted


def values(site, found):
    """For some random aims, f by these regions and f by shapely: (aims,) twice."""
    counts, random = [len(own) for own in site.actions], np.random.default_rng(0)
    by_regions, by_shapely = [], []
    for _ in range(8):
        aims = random.integers(counts)
        shares = found.seen.toarray()[offsets(counts)[:-1] + aims].sum(axis=0)
        by_regions.append(found.value @ np.minimum(1, shares))
        by_shapely.append(Coverage(site).value(chosen(site.actions, aims)))
    return np.array(by_regions), np.array(by_shapely)


def exact(site, deadline=math.inf):
    return regions.exact_regions(Ground(site), site.actions, np.zeros(len(site.cameras), dtype=int), deadline)


@pytest.mark.parametrize("shapes_a_tile", [250, 20])
def test_exact_regions_give_f(shapes_a_tile, monkeypatch):
    monkeypatch.setattr(regions, "_SHAPES_A_TILE", shapes_a_tile)
    site = weighted()
    found, complete = exact(site)
    by_regions, by_shapely = values(site, found)
    assert complete and by_regions == pytest.approx(by_shapely)
    assert found.value.sum() == pytest.approx(Coverage(site).value([one for own in site.actions for one in own]))


def test_regions_that_are_not_cut_never_understate_f():
    site = weighted()
    found, complete = exact(site, deadline=-math.inf)
    by_regions, by_shapely = values(site, found)
    assert not complete and (by_regions >= by_shapely).all()
    assert found.seen @ found.value == pytest.approx([Coverage(site).value([a]) for own in site.actions for a in own])


def test_sampled_regions_come_close_to_f():
    site = weighted()
    by_regions, by_shapely = values(site, regions.sampled_regions(Ground(site), site.actions))
    assert by_regions == pytest.approx(by_shapely, rel=5e-3)


def test_only_futile_splits_count_against_a_tile(monkeypatch):
    monkeypatch.setattr(regions, "_SHAPES_A_TILE", 2)
    monkeypatch.setattr(regions, "_MAX_FUTILE_SPLITS", 1)
    in_a_row = [[box(3 * n, 0, 3 * n + 2, 1) for n in range(32)]]
    in_a_heap = [[box(0, 0, 9, 9) for _ in range(3)]]
    for actions, complete in ((in_a_row, True), (in_a_heap, False)):
        assert regions.exact_regions(Ground(field()), actions, np.array([0]), math.inf)[1] == complete
