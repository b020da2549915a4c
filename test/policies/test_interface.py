"""A user's policy can do all that ours can, and is treated alike in the simulator and on nodes."""

import json
from dataclasses import replace

import numpy as np
import pytest
import shapely

from anaconda_ros.errors import InputError, RunError
from anaconda_ros.policies import Choice, Follow, Policy, Tour
from anaconda_ros.report import load_results, write_results
from anaconda_ros.site import Disc, Zone
from anaconda_ros.study import Detector, compare, load_tracks, simulate

from support.fleet import same_as_simulated
from support.scenes import ROOT, mixed, row, saved
from support.walks import circling, saved_tracks, standing

BOTH_LINKS = pytest.mark.parametrize("links", ["subscriptions", "requests"])
FOLLOW_PEOPLE = f"{ROOT}/examples/follow_people.py:FollowPeople"
GARDEN = Zone(shapely.box(14.2, -3, 20, 3), 0, private=True)  # just beyond what action 0 of a camera at the origin sees

USERS_FILE = '''
from pathlib import Path

import numpy as np

from anaconda_ros.policies import Choice, Policy, Tour


class QuickTour(Tour):
    def __init__(self, team, horizon=None):
        super().__init__(team, horizon, dwell=3)


class Adder(Policy):
    """Sends the number in its checkpoint, and takes the action whose index is the sum of the numbers that it hears."""

    extras_type = bytes

    def __init__(self, team, horizon=None, checkpoint: str = ""):
        super().__init__(team, horizon)
        self.number = int(Path(checkpoint).read_text())
        self.actions = np.zeros(len(team), dtype=int)

    def choose(self, round):
        return Choice(self.actions, self.team.top(-self.team.distance), [bytes([self.number, 0])] * len(self.team))

    def learn(self, inbox):
        self.actions = np.array([sum(data[-2] for data in heard if data) for heard in inbox.extras])
'''


@pytest.fixture
def users_file(tmp_path):
    (tmp_path / "two words.txt").write_text("3")
    (tmp_path / "mine.py").write_text(USERS_FILE)
    return tmp_path / "mine.py"


class Still(Policy):
    """Takes action 0, and hears whom it can."""

    def choose(self, round):
        return Choice(np.zeros(len(self.team), dtype=int), self.team.top(-self.team.distance))

    def learn(self, inbox):
        pass


def test_each_round_calls_choose_observe_learn_and_detect_in_that_order():
    calls = []

    class Turning(Still):
        def choose(self, round):
            calls.append("choose")
            return replace(super().choose(round), actions=np.array([min(round, 1)]))

        def observe(self, row, observation):
            calls.append((observation.is_travelling, observation.footprint.shape.is_empty))

        def learn(self, inbox):
            calls.append("learn")

        def detect(self, row, positions):
            calls.append(positions.tolist())

        def warning(self, row):
            return "is dizzy"

    # Half a turn at 200°/s loses one round at 2 Hz.
    result = simulate(row(0, fov=Disc(7, 2)), Turning, rounds=3, slew=200, tracks=standing((7, 0), (-7, 1)))
    assert calls == [
        *("choose", (False, False), "learn", [[7, 0]]),
        *("choose", (True, True), "learn"),
        *("choose", (False, False), "learn", [[-7, 1]]),
    ]
    assert "a is dizzy" in result.notes


def test_a_subclass_of_a_policy_with_its_own_messages_is_told_that_it_cannot_send_bytes():
    class Chatty(Tour):
        extras_type = bytes

    with pytest.raises(RunError, match="the policy that it extends already sends messages"):
        simulate(row(0, 5), Chatty, rounds=3)


def test_noise_puts_no_detection_in_a_private_zone():
    detected = []

    class Detecting(Still):
        def detect(self, row, positions):
            detected.extend(positions[:, 0])

    simulate(replace(row(0), zones=(GARDEN,)), Detecting, tracks=standing((13.9, 0)), detector=Detector(noise=0.5))
    assert 100 < len(detected) < 190 and max(detected) < 14.2


@pytest.mark.parametrize(
    ("extras_type", "extras", "cause"),
    [
        (None, [b"x"], "set `extras_type = bytes`"),
        (bytes, ["x"], "of the type str, but its extras_type is bytes"),
        (bytes, [bytes(1025)], "1,025 bytes, which is over the limit of 1,024"),
        (bytes, b"x", "one entry for each camera"),
        (bytes, np.array([b"x\0"]), "drops trailing zero bytes"),
        (dict, [{}], "extras_type must be bytes or None"),
    ],
)
def test_a_message_that_cannot_be_sent_is_named(extras_type, extras, cause):
    class Sender(Still):
        def choose(self, round):
            return replace(super().choose(round), extras=extras)

    Sender.extras_type = extras_type
    with pytest.raises((RunError, InputError), match=cause):
        simulate(row(0), Sender)


def test_a_message_arrives_whole_and_late_and_an_empty_one_is_none():
    heard = []

    class Counting(Still):
        extras_type = bytes

        def choose(self, round):
            return replace(super().choose(round), extras=[bytes(round * 512), None])

        def learn(self, inbox):
            heard.append(inbox.extras.tolist())

    simulate(row(0, 1), Counting, rounds=3, delay=1)
    assert heard == [[[None], [None]], [[None], [None]], [[None], [bytes(512)]]]


def test_in_the_example_a_camera_turns_to_a_person_whom_a_neighbour_reports():
    """The person is at the edge of b's only view. Of a's four views, only the one to the north has the person."""
    a, b = row(0, 0, fov=Disc(7, 4)).cameras
    site = replace(row(0), cameras=(a, replace(b, position=(-0.2, 11.0), fov=Disc(2, 1))))
    for seed in range(12):  # a random search would find the person in time with only some
        result = simulate(site, FOLLOW_PEOPLE, tracks=standing((0, 11)), rounds=6, seed=seed, history=True)
        assert result.history["a"][2:] == [1] * 4  # b detects in round 0, and reports in round 1


def test_in_the_example_two_cameras_take_one_person_each():
    site, tracks = row(0, 0, fov=Disc(7, 2)), standing((7, 0), (-7, 0))
    for seed in range(6):
        assert set(simulate(site, FOLLOW_PEOPLE, tracks=tracks, rounds=30, seed=seed).aims.values()) == {0, 1}


@BOTH_LINKS
def test_the_example_has_the_same_aims_in_lockstep(ros, tmp_path, links):
    site = replace(row(0, -3, -6, neighbors=1), zones=(GARDEN,))
    tracks = saved_tracks(circling(radius=12, speed=2, seconds=30), tmp_path)
    flags = "--policy", FOLLOW_PEOPLE, "--tracks", tracks, "--noise", 1, "--rounds", 60, "--links", links
    run = ros.run(saved(site, tmp_path), *flags, "--processes", 2, "--json")
    assert run.wait() == 0, run.log
    expected = simulate(site, FOLLOW_PEOPLE, rounds=60, tracks=load_tracks(tracks), detector=Detector(noise=1))
    same_as_simulated(run.json(), expected)
    assert (run.json()["following"], run.json()["targets_followed"]) == (expected.to_json()["following"], True)


@pytest.mark.slow
@BOTH_LINKS
def test_bytes_travel_between_cameras_that_run_beside_another_policy(ros, tmp_path, users_file, links):
    (tmp_path / "p.yaml").write_text(json.dumps({"/c/camera": {"ros__parameters": {"policy": "steady,relay=2"}}}))
    policy = f"{users_file}:Adder,checkpoint={tmp_path}/two words.txt"
    flags = "--policy", policy, "--links", links, "--params-file", "p.yaml", "--rounds", 5, "--processes", 2, "--json"
    run = ros.run(saved(row(0, 1, 2), tmp_path), *flags)
    assert run.wait() == 0, run.log
    assert [run.json()["aims"][name] for name in "ab"] == [3, 3]
    assert [len(heard) for heard in run.json()["neighbors"].values()] == [2, 2, 2]


def test_a_subclass_of_tour_is_scored_alike_by_run_and_simulate(ros, tmp_path, users_file):
    site, policy = mixed(1, cameras=4), f"{users_file}:QuickTour"
    run = ros.run(saved(site, tmp_path), "--policy", policy, "--rounds", 20, "--json")
    assert run.wait() == 0, run.log
    expected = simulate(site, policy, rounds=20)
    same_as_simulated(run.json(), expected)
    assert run.json()["staleness"] == expected.to_json()["staleness"]


@pytest.mark.slow
def test_an_observer_that_lacks_the_policys_file_says_so_and_still_scores(ros, tmp_path):
    path = saved(row(0), tmp_path)
    ros.run(path, "--only", "a", "--rate", 10)
    run = ros.run(path, "--world-only", "--rate", 10, "--rounds", 2, "--policy", "absent.py:Mine", "--json")
    assert run.wait() == 0, run.log
    assert any("cannot load the policy" in note and "absent.py" in note for note in run.json()["notes"])


def test_whether_ages_are_a_score_does_not_depend_on_the_policys_name(tmp_path):
    class Mine(Follow):
        pass

    result = simulate(row(0), Mine, rounds=4, tracks=standing((7, 0)))
    write_results(tmp_path, result)
    assert not result.is_about_ages and not load_results(tmp_path).is_about_ages
    assert simulate(row(0), "tour", rounds=4, tracks=standing((7, 0))).is_about_ages
    assert load_results(ROOT / "test/release/0b43d99/results/follow.json").targets_followed


def test_compare_runs_a_policy_that_hears_nobody_once():
    comparison = compare(["tour-fixed", "steady"], neighbors=[1, 2], sites={"small": 2}, seeds=[0], rounds=2, workers=1)
    assert [series.neighbors for series in comparison.series] == [None, 1, 2]
