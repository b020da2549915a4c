import math
import subprocess
import sys

import numpy as np
import pytest

from anaconda_ros.coverage import Coverage, Objective
from anaconda_ros.policies import Anaconda, Inbox, Team
from anaconda_ros.site import paper_scene
from anaconda_ros.study import simulate
from anaconda_ros.study.network import Network

from support.scenes import exact_share, mixed, row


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


def test_random_numbers_are_uniform_and_a_cameras_own():
    site = row(0, 1)
    both = Team(site.cameras, [{}, {}], Coverage(site).gains(site.actions), 5)
    alone = Team(site.cameras[1:], [{}], Coverage(site).gains(site.actions[1:]), 5)
    assert (both.random(3, 4)[1] == alone.random(3, 4)[0]).all()
    numbers = np.array([both.random(t, 2) for t in range(4000)]).reshape(4000, 4)
    assert abs(np.histogram(numbers, 10, (0, 1))[0] / 1600 - 1).max() < 0.1
    assert abs(np.corrcoef(np.hstack([numbers[1:], numbers[:-1]]).T) - np.eye(8)).max() < 0.06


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


def test_a_result_describes_its_last_round():
    site = mixed(2)
    result = simulate(site, rounds=25, seed=4)
    assert result.coverage[-1] == pytest.approx(exact_share(site, result.aims))
    for camera, candidates in zip(site.cameras, site.candidates, strict=True):
        assert set(result.neighbors[camera.id]) <= {site.cameras[j].id for j in candidates}
        assert len(result.neighbors[camera.id]) <= camera.neighbors
        assert (result.moves[camera.id] == 0) == (camera.fov.directions == 1)
    assert simulate(site, rounds=25, seed=4) == result != simulate(site, rounds=25, seed=5)


def test_the_library_imports_no_ros():
    code = "import sys, anaconda_ros.study, anaconda_ros.cli.run; sys.exit('rclpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--policy", "magic"], "unknown policy 'magic'"),
        (["--policy", "anaconda,speed=2"], "no setting 'speed'"),
        (["--rounds", "0"], "--rounds"),
        (["--neighbors", "-1"], "--neighbors"),
        (["--out", "/dev/null/x"], "output folder"),
    ],
)
@pytest.mark.parametrize("command", ["simulate", "run"])
def test_bad_options_get_one_message(cli, command, arguments, cause):
    code, out, err = cli(command, *arguments)
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert cause in err
