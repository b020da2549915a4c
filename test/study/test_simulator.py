"""Results, accounts, loss and delay."""

import numpy as np
import pytest

from anaconda_ros.policies import Choice, Policy
from anaconda_ros.study import simulate

from support.rounds import history, spent
from support.scenes import exact_share, mixed, row


def test_a_result_describes_its_last_round():
    site = mixed(2)
    result = simulate(site, rounds=25, seed=4)
    assert result.coverage[-1] == pytest.approx(exact_share(site, result.aims))
    for camera, candidates in zip(site.cameras, site.candidates, strict=True):
        assert set(result.neighbors[camera.id]) <= {site.cameras[j].id for j in candidates}
        assert len(result.neighbors[camera.id]) <= camera.neighbors
        assert (result.moves[camera.id] == 0) == (camera.fov.directions == 1)
    assert simulate(site, rounds=25, seed=4) == result != simulate(site, rounds=25, seed=5)


def test_loss_and_delay_withhold_messages():
    site = row(0, 1, 2, 3)
    _, links = history(site, "anaconda-nearest", 500, loss=0.3, delay=4)
    assert not any(links[:4])
    assert np.mean([len(heard) for heard in links[4:]]) / 12 == pytest.approx(0.7, abs=0.03)


def test_anaconda_accounts_by_hand():
    result = simulate(row(0, 10, 500), "anaconda", rounds=5, neighbors=1)
    assert spent(result) == (5 * (11 + 11 + 9), 10, 10, 5 * (8 + 2 + 1 + 1000))


def test_two_slots_that_draw_one_camera_cost_one_message():
    class Twice(Policy):
        def choose(self, round):
            return Choice(np.zeros(2, dtype=int), np.zeros((2, 2), dtype=int))

        def learn(self, inbox):
            assert inbox.footprints.all()

    result = simulate(row(0, 5), Twice, rounds=1, neighbors=1)
    assert (result.accounts.messages, result.neighbors) == (2, {"a": ["b"], "b": ["a"]})
