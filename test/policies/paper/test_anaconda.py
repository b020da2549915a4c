import math

import numpy as np
import pytest

from anaconda_ros.coverage import Coverage, Objective
from anaconda_ros.policies import Anaconda, Inbox, Team
from anaconda_ros.site import paper_scene
from anaconda_ros.study import Event, simulate
from anaconda_ros.study.network import Network

from support.rounds import history, team_of
from support.scenes import guarded, mixed, row


class ExactCoverage(Coverage):
    gains = Objective.gains


def draw(weights, uniform):
    total, running = sum(weights), 0.0
    for index, weight in enumerate(weights):
        running += weight / total
        if uniform < running:
            return index
    raise AssertionError


class Pseudocode:
    """Algorithms 2 and 3 for one camera, line by line."""

    def __init__(self, f, actions, candidates, alpha, horizon):
        self.f, self.actions, self.candidates = f, actions, candidates
        self.scale = max(f([a]) for a in actions) or 1.0
        self.eta_1 = math.sqrt(8 * math.log(len(actions)) / horizon)
        self.w = [1.0] * len(actions)
        m = len(candidates)
        self.eta_2 = math.sqrt(2 * math.log(m) / (m * horizon)) if m else 0
        self.z = [[1.0] * m for _ in range(min(alpha, m))]

    def choose(self, for_action, for_slots):
        self.a = draw(self.w, for_action)
        self.j = [draw(z, u) for z, u in zip(self.z, for_slots, strict=False)]

    def gain(self, a, others):
        return self.f([a, *others]) - self.f(others)

    def learn(self, said):
        heard, own = [said[self.candidates[j]] for j in self.j], self.actions[self.a]
        rewards = [self.gain(a, heard) / self.scale for a in self.actions]
        self.w = [w * math.exp(self.eta_1 * r) for w, r in zip(self.w, rewards, strict=True)]
        information = [self.f([own]) - self.gain(own, heard[:k]) for k in range(len(heard) + 1)]
        for k, z in enumerate(self.z):
            r, total = (information[k + 1] - information[k]) / self.scale, sum(z)
            estimates = [1 - (j == self.j[k]) / (z[j] / total + self.eta_2 / 2) * (1 - r) for j in range(len(z))]
            self.z[k] = [weight * math.exp(self.eta_2 * e) for weight, e in zip(z, estimates, strict=True)]


def shares(weights):
    return np.array(weights) / np.sum(weights)


@pytest.mark.parametrize("seed", range(2))
def test_every_round_matches_the_pseudocode(seed):
    site, horizon, made = mixed(seed, cameras=7), 15, []
    objective = ExactCoverage(site)
    network = Network(site, objective, lambda *given: made.append(Anaconda(*given)) or made[-1], horizon, seed)
    where = {name: (policy, row) for policy in made for row, name in enumerate(policy.team.ids)}
    places = [where[camera.id] for camera in site.cameras]
    plain = [
        Pseudocode(objective.value, own, candidates, camera.neighbors, horizon)
        for camera, own, candidates in zip(site.cameras, site.actions, site.candidates, strict=True)
    ]
    for t in range(horizon):
        for camera, (policy, n) in zip(plain, places, strict=True):
            camera.choose(policy.team.random(t, 1)[n, 0], policy.team.random(t, 3, stream=1)[n])
        network.step(t)
        assert network.aims.tolist() == [camera.a for camera in plain]
        assert set(network.links()) == {(i, c.candidates[j]) for i, c in enumerate(plain) for j in c.j}
        for camera, (policy, n) in zip(plain, places, strict=True):
            camera.learn([other.actions[other.a] for other in plain])
            assert shares(np.exp(policy.coordination.log_weights[n]))[: len(camera.w)] == pytest.approx(
                shares(camera.w)
            )
            for k, z in enumerate(camera.z):
                assert shares(np.exp(policy.selection.log_weights[n, k]))[: len(z)] == pytest.approx(shares(z))


def test_candidates_come_and_go_with_no_horizon():
    site = row(0, 14, neighbors=1)
    policy = Anaconda(Team(site.cameras[:1], [{}], Coverage(site).gains(site.actions[:1]), 0))
    rounds = iter(range(10**6))

    def run(count, footprint):
        history = []
        for _ in range(count):
            choice = policy.choose(next(rounds))
            names = [policy.team.names[0, column] for column in choice.listen[0] if column >= 0]
            heard = np.full(choice.listen.shape, footprint if names == ["b"] else None, dtype=object)
            policy.learn(Inbox(heard))
            history.append((int(choice.actions[0]), *names))
        return history

    assert {len(step) for step in run(20, None)} == {1}
    for name in "bcd":
        policy.set_candidate(0, name, (14.0, 0.0))
    assert {step[1] for step in run(60, None)} == set("bcd")
    policy.remove_candidate(0, "c")
    policy.remove_candidate(0, "d")
    late = run(300, site.actions[1][4])[-100:]  # b looks at the ground just east of a
    assert {step[1] for step in late} == {"b"}
    assert sum(step[0] in (7, 0, 1) for step in late) <= 2


@pytest.mark.slow
@pytest.mark.parametrize(("alpha", "expected"), [(0, 58.1), (1, 70.2), (3, 73.2), (5, 73.7)])
def test_final_coverage_is_that_of_an_independent_prototype(alpha, expected):
    finals = [simulate(paper_scene(s), seed=s, neighbors=alpha).coverage[-30:] for s in range(10)]
    assert 100 * np.mean(finals) == pytest.approx(expected, abs=1)


def test_anaconda_with_no_horizon_recovers_from_a_late_change():
    aims, _ = history(guarded(), "anaconda", 3700, events=[Event(3000, "leave", "b")])
    assert aims[2900:3000, 0].mean() > 0.95
    assert aims[3600:, 0].mean() < 0.05


def test_a_new_bandwidth_changes_the_number_of_slots():
    policy = Anaconda(team_of(row(0, neighbors=1), b=(1.0, 0.0), c=(2.0, 0.0), d=(3.0, 0.0)))
    for alpha, slots in ((2, 2), (9, 3), (0, 0), (1, 1)):
        policy.set_bandwidth(0, alpha)
        assert (policy.choose(0).listen >= 0).sum() == slots
