from dataclasses import replace
from itertools import groupby

import numpy as np
import pytest
import shapely

from anaconda_ros.coverage import Objective
from anaconda_ros.errors import InputError
from anaconda_ros.site import Camera, Device, Disc, Site, Target, Zone, load_site, paper_scene
from anaconda_ros.study import Event, simulate

from support.ages import ages, dwell_times
from support.scenes import ROOT, guarded, mixed, row

SEED = 200  # the constants were tuned on 100 and 101, and on examples/yard
BOTH = pytest.mark.parametrize("policy", ["tour", "tour-fixed"])
# Of a camera at the origin, one action sees each of these.
EAST, WEST = shapely.box(12, -0.5, 13.5, 0.5), shapely.box(-13.5, -0.5, -12, 0.5)


def history(site, policy="tour", rounds=200, **options):
    return simulate(site, policy, rounds=rounds, history=True, **options).history


def longest_wait(site, zone, policy="tour,dwell=2", **options):
    return ages(site, history(site, policy, **options), spacing=0.1, within=zone)[100:].max()


def test_a_fixed_tour_steps_through_the_actions_from_a_random_start():
    found = history(paper_scene(0, 12), "tour-fixed,dwell=3", rounds=50)
    for actions in found.values():
        assert actions == [(actions[0] + round // 3) % 8 for round in range(50)]
    assert len({actions[0] for actions in found.values()}) > 4


@pytest.mark.slow
def test_it_beats_fixed_tours_and_itself_without_messages():
    site = paper_scene(SEED, 24)
    cases = [("tour", 3), ("tour", 0), ("tour-fixed", 3)]
    ours, alone, fixed = (
        ages(site, history(site, policy, neighbors=alpha, seed=SEED))[100:] for policy, alpha in cases
    )
    assert ours.mean() < 0.35 * fixed.mean() and ours.mean() < 0.55 * alone.mean()
    assert (ours == 0).mean() > (fixed == 0).mean() + 0.1
    assert ours.max() <= fixed.max() == 70


@pytest.mark.parametrize("seed", range(3))
def test_it_stays_on_each_view_and_no_ground_waits_longer_than_on_a_fixed_tour(seed):
    site = mixed(seed, cameras=6)
    dwell = seed + 1
    found = history(site, f"tour,dwell={dwell}", rounds=40 * dwell, seed=seed, loss=0.2 * seed)
    assert min(length for actions in found.values() for length in dwell_times(actions)) == dwell
    assert ages(site, found, spacing=0.2)[14 * dwell :].max() <= (max(map(len, site.actions)) - 1) * dwell


def test_a_small_patch_that_holds_no_sample_point_does_not_starve():
    """Its west is all that counts, but for 2 cm of the disc in the north-east, which the others' discs miss."""
    site = row(0)
    sliver = shapely.LineString([(-1, 0), (9.8, 9.8)]).buffer(0.01)
    site = replace(site, area=shapely.box(-30, -30, -1, 30) | sliver)
    assert 0 < ages(site, history(site, "tour,dwell=1", 40), 0.01, within=shapely.box(9.5, 9.5, 10, 10))[10:].max() <= 7


def test_it_leaves_to_a_fixed_camera_what_that_sees():
    site = replace(guarded(), cameras=row(0, 0, fov=Disc(7, 2)).cameras[:1] + row(0, 0, fov=Disc(7, 1)).cameras[1:])
    assert set(history(site, rounds=80)["a"][10:]) == {1}
    assert set(history(site, rounds=80, neighbors=0)["a"][10:]) == {0, 1}


def test_equal_cameras_on_one_pole_leave_nothing_unseen():
    site = row(0, 0, 0, 0, fov=Disc(7, 4))
    assert ages(site, history(site, rounds=60))[30:].max() == 0


@pytest.mark.parametrize("noticed_after", [0, 1000])
def test_a_neighbour_takes_over_from_a_camera_that_fails(noticed_after):
    site = row(0, 0, fov=Disc(7, 2))
    found = history(site, events=[Event(60, "leave", "b", noticed_after=noticed_after)])
    assert len(set(found["a"][20:60])) == 1 and set(found["b"][60:]) == {-1}
    assert ages(site, found)[100:].max() == 10


def test_cameras_that_start_apart_share_the_ground_too():
    site = row(0, 0, 0, 0, fov=Disc(7, 4))
    events = [Event(0, "leave", name) for name in "bcd"] + [
        Event(n, "join", c) for n, c in [(3, "b"), (5, "c"), (8, "d")]
    ]
    assert ages(site, history(site, events=events))[100:].max() == 0


def test_a_camera_that_is_carried_elsewhere_tours_there():
    site = replace(row(0), area=shapely.box(-20, -20, 100, 20))
    result = simulate(site, "tour,dwell=2", rounds=60, history=True, events=[Event(21, "move", "a", (60.0, 0.0))])
    assert set(result.history["a"][22:40]) == set(range(8))
    assert result.notes == ["ages are of the ground that the cameras could see from where they first stood"]


@pytest.mark.parametrize("more", [{"zones": (Zone(EAST, 500),)}, {"targets": (Target((13, 0), 800),)}])
def test_weight_brings_it_back_sooner_and_the_rest_does_not_starve(more):
    plain, weighted = row(0), replace(row(0), **more)
    assert longest_wait(weighted, EAST) <= 8 < longest_wait(plain, EAST) == 14
    assert longest_wait(weighted, WEST) <= 22


@pytest.mark.parametrize(("seconds", "rate"), [(1, 2), (3, 2), (0.5, 10)])
def test_a_zone_waits_no_longer_than_it_accepts_and_the_rest_does_not_starve(seconds, rate):
    site = replace(row(0), zones=(Zone(EAST, 1, "gate", max_wait=seconds),))
    assert longest_wait(site, EAST, rate=rate) <= seconds * rate
    assert longest_wait(site, WEST, rate=rate) <= 40


def test_zones_that_need_several_views_are_kept_too_with_slow_motors():
    zones = Zone(shapely.box(-13, -1, 13, 1), 1, "road", max_wait=16), Zone(shapely.box(-1, 11, 1, 13), 1, max_wait=22)
    result = simulate(replace(row(0), zones=zones), "tour,dwell=4", rounds=400, slew=90)
    assert [(zone.name, zone.longest_wait <= zone.max_wait) for zone in result.staleness.zones] == [
        ("road", True),
        ("zones[1]", True),
    ]


def test_a_zone_is_not_charged_the_slowest_move_for_the_short_ones():
    """Visits to the views 45° and 90° away take 29 of its 40 rounds with their travel. Half a turn loses 11."""
    site = replace(row(0), zones=(Zone(EAST, 1, max_wait=20),))
    result = simulate(site, "tour", rounds=600, slew=30, history=True)
    views = [action for action, _ in groupby(result.history["a"][200:])]
    assert np.diff(np.flatnonzero(np.equal(views, 0))).max() >= 3
    assert result.staleness.zones[0].longest_wait <= 20


@pytest.mark.parametrize(("slew", "pan_limits"), [(30, (-180, 180)), (45, (-135, 180))], ids=["slow", "end stop"])
def test_the_example_reaches_all_ground_in_fifteen_visits_and_their_travel(slew, pan_limits):
    """A move loses about six rounds on average. The zone's limit leaves these motors little time to spare."""
    site = load_site(ROOT / "examples/tour/site.yaml")
    cameras = tuple(replace(camera, fov=replace(camera.fov, pan_limits=pan_limits)) for camera in site.cameras)
    site = replace(site, cameras=cameras, zones=(replace(site.zones[0], max_wait=20), site.zones[1]))
    staleness = simulate(site, "tour", rounds=420, slew=slew, seed=SEED).staleness
    assert staleness.longest_wait <= 15 * (10 + 6)
    assert staleness.zones[0].longest_wait <= 20


def test_a_limit_that_cannot_be_kept_is_said_and_starves_nothing():
    site = replace(row(0), zones=(Zone(EAST | WEST | shapely.box(-12, -0.1, 12, 0.1), 1, "road", max_wait=0.5),))
    result = simulate(site, "tour,dwell=2", rounds=200, history=True)
    assert result.notes[0].startswith("the zone road waited ") and result.notes[0].endswith("its limit is 0.5 s")
    assert ages(site, result.history).max() <= 2 * (11 + 8 + 16)  # its usual wait, a tour more, and its turn
    assert simulate(site, "steady", rounds=1).notes == [
        "the zones' max_wait was ignored, since this policy does not tour"
    ]


def test_a_light_target_on_ground_that_does_not_count_does_not_starve():
    site = replace(row(0), ground_weight=0, targets=(Target((13, 0), 1000), Target((-13, 0), 1)))
    assert simulate(site, "tour,dwell=2", rounds=200).staleness.longest_wait <= 14


def test_zones_that_take_all_its_time_wait_for_one_overdue_view_at_a_time():
    site = replace(row(0), zones=(Zone(EAST, 1, max_wait=1), Zone(WEST, 1, max_wait=1)))
    assert [zone.longest_wait for zone in simulate(site, "tour,dwell=2", rounds=200).staleness.zones] == [3, 3]


def test_with_slow_motors_it_takes_shorter_turns():
    def mean_turn(slew):
        moves = np.diff(history(row(0), rounds=600, slew=slew)["a"][300:]) % 8
        return np.minimum(moves, 8 - moves)[moves > 0].mean()

    assert mean_turn(30) < mean_turn(0) - 0.5


@BOTH
def test_private_zones_hold(policy):
    site = replace(row(0), zones=(Zone(EAST, 0, private=True),))
    assert set(history(site, f"{policy},dwell=1", rounds=30)["a"]) == {1, 2, 3, 4, 5, 6, 7}


@BOTH
@pytest.mark.parametrize(
    ("limits", "rounds", "cause"),
    [
        ({"dwell": 7.2, "moves_per_hour": 3600}, 15, "the device's dwell of 7.2 s"),
        ({"moves_per_hour": 360}, 20, "the device's budget of 360 moves an hour"),
        ({"moves_per_hour": 720}, 10, ""),
    ],
)
def test_it_keeps_within_a_device_and_says_when_that_limits_it(policy, limits, rounds, cause):
    result = simulate(row(0, device=Device("sim://", **limits)), policy, rounds=200, history=True)
    assert set(dwell_times(result.history["a"])) == {rounds}
    note = f"{cause} is what limits a: each view lasts {rounds} rounds, which is {rounds / 2:g} s at 2 Hz"
    assert result.notes == [note] * bool(cause)


@BOTH
def test_a_camera_sees_nothing_on_its_way_and_then_stays_in_full(policy):
    result = simulate(row(0, fov=Disc(7, 2)), f"{policy},dwell=4", rounds=24, slew=100)  # 180° take 3.6 rounds
    assert [share > 0 for share in result.coverage] == ([True] * 4 + [False] * 3) * 3 + [True] * 3
    assert result.staleness.longest_wait == 10


@BOTH
def test_cameras_that_see_nothing_do_no_harm(policy):
    site = Site(shapely.box(0, 0, 9, 9), (Camera("a", (90.0, 0.0)), Camera("b", (95.0, 0.0), Disc(3, 1))))
    result = simulate(site, policy, rounds=25)
    assert result.coverage == [0] * 25 and result.staleness is None


def test_it_refuses_bad_settings_and_an_objective_that_has_no_ground():
    class Count(Objective):
        total = 1.0

        def value(self, footprints):
            return float(bool(footprints))

    with pytest.raises(InputError, match="needs the objective Coverage"):
        simulate(row(0), "tour", objective=Count())
    with pytest.raises(InputError, match="policy tour: dwell must be from 1 to"):
        simulate(row(0), "tour,dwell=0")
