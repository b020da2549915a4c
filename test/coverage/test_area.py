import math

import numpy as np
import pytest
import shapely

from anaconda_ros.coverage import Coverage
from anaconda_ros.site import Camera, Site, Target, Zone

from support.coverage import box, field
from support.scenes import mixed, row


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


def test_a_camera_off_the_area_has_no_gains():
    site = Site(shapely.box(0, 0, 10, 10), (Camera("far", (500.0, 0.0)),))
    objective = Coverage(site)
    assert not objective.gains(site.actions).marginal_gain(np.array([[site.actions[0][0]]])).any()
    assert objective.scorer(site.actions)(np.array([0])) == 0
    assert site.warnings() == ["far sees none of the area"]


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


def test_zones_and_targets_count_by_their_weights():
    site = field(zones=(Zone(shapely.box(0, 0, 10, 10), 3),), targets=(Target((12, 5), 7), Target((50, 50), 2)))
    assert Coverage(site).total == pytest.approx(9900 + 300 + 9)
    assert Coverage(site).value([box(5, 0, 15, 10), box(11, 4, 13, 6)]) == pytest.approx(150 + 50 + 7)


def test_a_site_may_have_nothing_but_targets():
    objective = Coverage(field(ground_weight=0, targets=(Target((5, 5), 4),)))
    actions = [[box(20, 0, 30, 10), box(0, 0, 10, 10)]]
    assert objective.gains(actions).alone.tolist() == [[0, 4]]
    assert [objective.scorer(actions)(np.array([aim])) for aim in (0, 1)] == [0, 4]


def test_overlapping_names_the_others_from_both_sides():
    site = row(0, 20, 40, 100)
    assert Coverage(site).overlapping(site.actions) == [[1], [0, 2], [1], []]
