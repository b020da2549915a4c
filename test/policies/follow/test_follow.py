import math
from dataclasses import replace

import numpy as np
import pytest
import shapely

from anaconda_ros.coverage import Coverage
from anaconda_ros.coverage.probabilities import ActionProbabilities
from anaconda_ros.errors import InputError
from anaconda_ros.policies import Observation
from anaconda_ros.policies.follow.claims import Priority, unclaimed
from anaconda_ros.policies.follow.policy import Follow
from anaconda_ros.policies.follow.tracker import Tracker
from anaconda_ros.policies.messages import FollowReport, Scan
from anaconda_ros.report import load_results, write_results
from anaconda_ros.site import Device, Disc, Target, Zone
from anaconda_ros.study import Detector, simulate

from support.ages import dwell_times
from support.rounds import team_of
from support.scenes import row
from support.walks import circling, standing, tracks_of

EVERYWHERE = shapely.box(-999, -999, 999, 999)


def scan(*places):
    return np.array([(x, y, math.nan, math.nan) for x, y in places]).reshape(-1, 4)


def follow(site, tracks, rounds=200, policy="follow", **options):
    return simulate(site, policy, rounds=rounds, tracks=tracks, history=True, **options)


@pytest.mark.parametrize("speed", [1.2, 14])
def test_two_that_pass_each_other_keep_their_velocities_without_names(speed):
    tracker = Tracker(shapely.Polygon())
    for time in np.arange(0, 4, 0.4):
        tracker.update(time, EVERYWHERE, scan(*sorted([(speed * (time - 2), 0), (1.0 - time / 2, 4)])))
        tracker.drop_unlikely(time)
    positions, _ = tracker.tracks.predict(5.0)
    assert np.array(sorted(positions.tolist())) == pytest.approx(np.array([(-1.5, 4), (3 * speed, 0)]), abs=0.3)


def test_a_track_is_dropped_where_it_should_be_seen_and_is_not_but_kept_out_of_sight():
    tracker = Tracker(shapely.Polygon())
    for time in np.arange(0, 2, 0.4):
        tracker.update(time, EVERYWHERE, scan((0, 0), (50, 0)))
    for time in np.arange(2, 4, 0.4):
        tracker.update(time, shapely.box(-9, -9, 9, 9), scan())
        tracker.drop_unlikely(time)
    assert tracker.tracks.position.tolist() == [[50, 0]]


def test_a_target_that_enters_a_private_zone_is_dropped():
    tracker = Tracker(shapely.box(3, -9, 9, 9))
    for time in np.arange(0, 2.5, 0.4):
        tracker.update(time, EVERYWHERE, scan((time, 0)))
    tracker.drop_unlikely(2.6)
    assert len(tracker.tracks) == 1 and len(tracker.outside_private_zones(scan((4, 0), (10, 0)))) == 1
    tracker.drop_unlikely(3.4)
    assert len(tracker.tracks) == 0


def test_it_follows_a_walker_all_round_and_the_score_is_that_of_shapely():
    site, tracks = row(0), circling(radius=11, speed=1.3, seconds=100)
    result = follow(site, tracks)
    seen = [
        site.actions[0][a].shape.intersects(shapely.Point(tracks.at(t / 2)[0]))
        for t, a in enumerate(result.history["a"])
    ]
    assert result.following == (sum(seen), 200) and all(seen[80:])
    assert follow(site, tracks, policy="steady").following.in_view < 0.3


def test_it_leads_the_target_by_the_time_that_its_motor_takes():
    site, tracks = row(0, fov=Disc(7, 12)), circling(radius=11, speed=2, seconds=200)
    result = follow(site, tracks, rounds=400, slew=30, detector=Detector(noise=0.1, misses=0.1))
    # It has to turn 10° a second, and so is on its way for a quarter of the time at the least.
    assert 0.55 < result.following.in_view < 0.9


def test_two_cameras_take_one_person_each_and_with_no_messages_may_not():
    site, tracks = row(0, 0, fov=Disc(7, 2)), standing((7, 0), (8, 0), (-7, 0))
    assert follow(site, tracks).following.in_view > 0.95
    assert follow(site, tracks, neighbors=0).following.in_view < 0.8


def test_a_fixed_camera_cues_a_steerable_one():
    """b sees a walker set out northwards from (11, -4) in round 60. Only two of a's actions see where it goes."""
    a, b = row(0, 0).cameras
    site = replace(row(0), cameras=(a, replace(b, position=(9.0, -4.0), fov=Disc(2, 1))))
    tracks = tracks_of(*[(30 + t, 0, 11, -5 + t) for t in range(13)])
    assert follow(site, tracks, rounds=90).following.in_view == 1
    assert np.mean([follow(site, tracks, 90, neighbors=0, seed=seed).following.in_view for seed in range(4)]) < 0.8


def test_it_learns_where_people_appear_and_waits_there():
    """One crosses the east every 8 s, and is in view for 3."""
    tracks = tracks_of(*[(8 * n + t, n, 12, t - 1.5) for n in range(25) for t in range(4)])
    assert follow(row(0), tracks, rounds=400).history["a"][200:].count(0) > 180  # it may glance elsewhere


def test_it_tours_when_nothing_is_about():
    result = follow(row(0), standing((11, 0), seconds=40), rounds=220)
    assert set(result.history["a"][120:]) == set(range(8)) and min(dwell_times(result.history["a"][120:])[1:]) == 10
    assert (
        simulate(row(0), "follow", rounds=1).notes[0]
        == "with no tracks there was nothing to follow, and the cameras toured"
    )


def test_it_keeps_within_a_device_and_says_when_its_budget_runs_low():
    site = row(0, device=Device("sim://", dwell=2, moves_per_hour=40))
    result = follow(site, circling(radius=7, speed=2, seconds=300), rounds=600)
    lengths = dwell_times(result.history["a"])
    assert min(lengths) >= 4 and 20 <= len(lengths) <= 21
    assert "a has used half of its budget of 40 moves an hour, and spreads the rest evenly" in result.notes


def test_targets_in_a_private_zone_are_neither_followed_nor_counted():
    site = replace(row(0), zones=(Zone(shapely.box(12, -0.5, 13.5, 0.5), 0, private=True),))
    result = follow(site, standing((13, 0), (-13, 0)))
    assert 0 not in result.history["a"] and result.following.present == 200


def test_each_target_in_a_message_is_charged(tmp_path):
    site = row(0, 0, fov=Disc(7, 1))
    one, three = (follow(site, standing(*[(7, y) for y in range(n)]), 2, "follow,relay=0") for n in (1, 3))
    assert three.accounts.bytes_sent - one.accounts.bytes_sent == 2 * 2 * 16
    write_results(tmp_path, three)
    assert load_results(tmp_path) == three and three.to_json()["following"] == {"in_view": 1, "seen": 6, "present": 6}
    assert "only the first 1 s of the 100 s of tracks were played" in three.notes


def test_the_detector_misses_errs_and_invents_as_it_is_told():
    view, target = row(0).actions[0][0], np.array([[7.0, 0.0], [-7.0, 0.0]])

    def detections(**faults):
        return np.vstack([Detector(**faults).detect(target, view, camera="a", round=t, seed=1) for t in range(500)])

    assert len(detections(misses=0.2)) == pytest.approx(400, abs=30)
    assert detections(noise=0.3).std(axis=0) == pytest.approx([0.3, 0.3], rel=0.1)
    invented = detections(misses=1, false_alarms=2)
    assert len(invented) == pytest.approx(1000, abs=100) and shapely.intersects_xy(view.shape, *invented.T).all()
    with pytest.raises(InputError, match="misses 0 to 1"):
        Detector(misses=2)


@pytest.mark.parametrize("noise", [0.1, 0.5])
def test_the_tracker_learns_how_noisy_the_detector_is(noise):
    tracker, random = Tracker(shapely.Polygon()), np.random.default_rng(1)
    for time in np.arange(0, 60, 0.4):
        tracker.update(time, EVERYWHERE, scan(*(random.normal((time, y), noise) for y in (0, 20, 40))))
        tracker.drop_unlikely(time)
    assert tracker.noise == pytest.approx(noise, rel=0.35)


def test_one_who_stands_is_remembered_near_that_place():
    tracker = Tracker(shapely.Polygon())
    for time in np.arange(0, 4, 0.4):
        tracker.update(time, EVERYWHERE, scan((5, 5)))
    assert np.hypot(*(tracker.tracks.likely_places(24.0)[0] - 5).T).max() < 1.5


def test_an_idle_camera_turns_to_one_whom_only_a_fixed_camera_sees():
    a, b = row(0, 0).cameras
    site = replace(row(0), cameras=(a, replace(b, position=(0.0, 11.0), fov=Disc(2, 1))))
    result = follow(site, standing((1, 11)), rounds=150)
    sees = [site.actions[0][action].shape.intersects(shapely.Point(1, 11)) for action in result.history["a"][50:]]
    assert np.mean(sees) > 0.9


def test_it_announces_a_move_a_round_before_it_makes_it():
    site, walker = row(0), circling(radius=11, speed=2, seconds=100)
    policy, taken, announced = Follow(team_of(site)), [], []
    for round in range(200):
        choice = policy.choose(round)
        view, report = site.actions[0][choice.actions[0]], choice.extras[0].reports[0]
        taken.append(view)
        announced.append(report.probabilities.footprints[0] if report.moves_in == 1 else None)
        policy.observe(0, Observation(view))
        policy.detect(0, Detector().detect(walker.at(round / 2), view, camera="a", round=round, seed=0))
    moves = [t for t in range(50, 200) if taken[t] is not taken[t - 1]]
    assert len(moves) > 10 and all(announced[t - 1] in (None, taken[t]) for t in moves)
    assert np.mean([announced[t - 1] is not None for t in moves]) > 0.6  # a step to an overlapping view needs none


@pytest.mark.parametrize(
    ("moves_in", "targets", "expected"),
    [
        (0, 2, [(0, 0, 0), (0, 0, 0)]),  # one of higher priority on its way to the west
        (1, 2, [(0, 0, 0), (0.4, 0.4, 0.4)]),  # that has only announced it
        (1, 0, [(0, 0, 0.9), (0.4, 0.4, 0.94)]),  # one of lower priority
        (5, 2, [(0, 0, 0), (1, 1, 1)]),  # on a tour, whose next view is far off
        (None, 0, [(0, 1 / 3, 1 / 3), (1, 1, 1)]),  # fixed
    ],
)
def test_what_a_camera_that_looks_east_leaves_of_the_east_and_the_west(moves_in, targets, expected):
    site = row(0, fov=Disc(7, 2))
    east, west = site.actions[0]
    points = Coverage(site).gains(site.actions).surroundings(0).points
    seen = Scan(east, scan(*[(7, 0)] * targets))
    report = FollowReport("b", (0, 0), 0, 0, ActionProbabilities.certain(west), east, moves_in, age=0, scan=seen)
    left = np.array(unclaimed(points, [report], Priority(1, "a")))
    assert pytest.approx(np.array(expected)) == left[:, points.nearest(np.array([(7, 0), (-7, 0)]))].T


def test_of_two_on_one_person_only_one_leaves():
    site, tracks = row(0, 0, fov=Disc(7, 2)), standing((7, 0), (-7, 0))
    histories = [follow(site, tracks, rounds=9, seed=seed).history for seed in range(24)]  # before a tour moves
    began_together = [history for history in histories if history["a"][0] == history["b"][0]]
    assert len(began_together) > 5
    for history in began_together:
        assert all(history["a"][0] in aims for aims in zip(history["a"], history["b"], strict=True))
        assert history["a"][-1] != history["b"][-1]


def test_it_holds_a_new_view_until_a_slow_detector_has_reported_on_it():
    lag = 5  # rounds
    site, walker = row(0), circling(radius=11, speed=3, seconds=100)
    policy, views, at_rest = Follow(team_of(site)), [], 0
    for round in range(200):
        views.append(int(policy.choose(round).actions[0]))
        at_rest = at_rest + 1 if views[-2:] == views[-1:] * 2 else 0
        view = site.actions[0][views[-1]]
        policy.observe(0, Observation(view))
        if at_rest >= lag:
            policy.detect(0, Detector().detect(walker.at(round / 2), view, camera="a", round=round, seed=0))
    assert len(dwell_times(views)) > 15 and min(dwell_times(views)[1:-1]) > lag


def test_a_held_camera_is_not_charged_for_the_moves_that_it_only_wished():
    site, walker = row(0, device=Device("sim://", dwell=0, moves_per_hour=6)), circling(7, speed=2, seconds=100)
    policy, held, wishes = Follow(team_of(site)), site.actions[0][0], []
    for round in range(200):
        wishes.append(int(policy.choose(round).actions[0]))
        policy.observe(0, Observation(held))
        policy.detect(0, Detector().detect(walker.at(round / 2), held, camera="a", round=round, seed=0))
    assert len(dwell_times(wishes)) > 6 and policy.warning(0) == ""


def test_a_small_zone_of_little_weight_leaves_the_worth_of_other_ground_as_it_is():
    site = replace(row(0), zones=(Zone(shapely.box(5, 5, 6, 6), 0.1),))
    points = Coverage(site).gains(site.actions).surroundings(0).points
    assert points.ground_weights[points.nearest(np.array([(-7, 0), (5.5, 5.5)]))] == pytest.approx([1, 0.1])


def test_it_says_so_where_no_ground_counts_to_follow_on():
    site = replace(row(0), ground_weight=0, targets=(Target((7, 0)),))
    assert "a follows nothing, since no ground in its reach has any weight" in follow(site, standing((7, 0)), 5).notes
