import numpy as np
import pytest

from anaconda_ros.coverage import Coverage, Objective
from anaconda_ros.coverage.grid import mask_cache
from anaconda_ros.site import Target

from support.coverage import box, field, overheard, weighted
from support.scenes import mixed


@pytest.mark.parametrize("scene", [mixed, weighted])
@pytest.mark.parametrize("seed", range(6))
def test_gains_are_within_a_hundredth_of_shapely(scene, seed):
    site, random = scene(seed), np.random.default_rng(seed)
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
    monkeypatch.setattr(mask_cache, "_MASKS_PER_CAMERA", 1)
    for i, own in enumerate(site.actions):
        gains = objective.gains([own])
        for _ in range(2):
            assert gains.marginal_gain(heard[i : i + 1])[0].tolist() == together[i, : len(own)].tolist()


def test_some_rows_get_what_they_would_among_all():
    site, random = weighted(1), np.random.default_rng(0)
    gains, heard, rows = Coverage(site).gains(site.actions), overheard(site, random, 3), np.array([7, 2, 5])
    actions = random.integers(gains.counts)
    among_all = gains.marginal_gain(heard), gains.mutual_information(actions, heard)
    assert np.array_equal(gains.marginal_gain(heard[rows], rows), among_all[0][rows])
    assert np.array_equal(gains.mutual_information(actions[rows], heard[rows], rows), among_all[1][rows])


def test_a_policy_may_overwrite_the_gains_that_it_gets():
    gains = Coverage(field()).gains([[box(0, 0, 2, 2)]])
    gains.marginal_gain(np.empty((1, 0), dtype=object))[:] = 0
    assert gains.alone.tolist() == [[4]]


def test_an_action_that_others_cover_gains_exactly_nothing():
    site = weighted(4)
    everything = np.full((len(site.cameras), 1), box(-50, -50, 90, 90))
    assert not Coverage(site).gains(site.actions).marginal_gain(everything).any()


def test_a_target_is_either_covered_or_not():
    gains = Coverage(field(ground_weight=0, targets=(Target((5, 5), 8),))).gains([[box(0, 0, 10, 10)]])
    for east, gain in ((4.999, 8), (5.001, 0)):
        assert gains.marginal_gain(np.array([[box(0, 0, east, 10)]])).tolist() == [[gain]]
