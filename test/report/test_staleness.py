import json
from dataclasses import replace

import pytest
import shapely

from anaconda_ros.errors import InputError
from anaconda_ros.report import load_results, staleness, write_results
from anaconda_ros.report.staleness import StalenessMeter
from anaconda_ros.site import Disc, Target, Zone
from anaconda_ros.study import Event, compare, simulate

from support.ages import ages
from support.scenes import mixed, row, saved
from support.walks import saved_tracks, standing

TWO_WAYS = row(0, fov=Disc(7, 2))


def test_the_figures_of_a_fixed_tour_by_hand():
    """Each half has the ages 0, 0, 0, 1, 2, 3."""
    found = simulate(TWO_WAYS, "tour-fixed,dwell=3", rounds=24).staleness
    assert (found.first_round, found.longest_wait) == (12, 3)
    assert (found.mean_age, found.in_view) == pytest.approx((1.0, 0.5))


def test_means_are_weighted_as_coverage_is():
    area = TWO_WAYS.actions[0][0].shape.area
    site = replace(TWO_WAYS, zones=(Zone(shapely.box(0, -30, 30, 30), 2),), targets=(Target((7, 0), area),))
    meter = StalenessMeter(site, rate=2)
    for _ in range(4):
        meter.add_round(site.actions[0][:1])
    assert (meter.now().mean_age, meter.now().in_view) == pytest.approx((1.0, 0.75), rel=1e-4)


@pytest.mark.parametrize("seed", range(2))
def test_the_figures_are_those_of_shapely(seed):
    site = mixed(seed)
    result = simulate(site, "tour-fixed,dwell=2", rounds=60, history=True, events=[Event(40, "leave", "c1")])
    truth, found = ages(site, result.history, spacing=0.1)[30:], result.staleness
    assert (found.mean_age, found.in_view) == pytest.approx((truth.mean(), (truth == 0).mean()), rel=0.02)
    assert found.longest_wait == truth.max()


def test_a_run_with_no_end_keeps_a_bounded_number_of_figures(monkeypatch):
    monkeypatch.setattr(staleness, "_MAX_BLOCKS", 8)
    meter = StalenessMeter(TWO_WAYS, rate=2)
    for round in range(100):
        meter.add_round([TWO_WAYS.actions[0][round % 2 if round > 30 else 0]])
    found = meter.second_half()
    assert len(meter._sums) <= 8 and (found.first_round, found.longest_wait) == (48, 1)
    assert found.mean_age == pytest.approx(0.5)


def test_results_hold_the_figures_and_the_history(tmp_path):
    site = replace(TWO_WAYS, zones=(Zone(shapely.box(5, -1, 6, 1), 1, "gate", max_wait=9),))
    result = simulate(site, "tour-fixed,dwell=3", rounds=12, history=True)
    write_results(tmp_path, result)
    assert load_results(tmp_path) == result and result.staleness.zones == [("gate", 9, 1.5)]

    content = result.to_json()
    content["staleness"]["zones"][0]["longest_wait"] = "long"
    (tmp_path / "results.json").write_text(json.dumps(content))
    with pytest.raises(InputError, match=r"results.json: staleness.zones\[0\].longest_wait must be a number"):
        load_results(tmp_path)


@pytest.mark.parametrize("policy", ["anaconda", "greedy", "cdcg,steps=3"])
def test_every_policy_has_a_history(policy):
    site = mixed(0, cameras=4)
    result = simulate(site, policy, rounds=6, history=True)
    assert {name: actions[-1] for name, actions in result.history.items()} == result.aims
    for round, coverage in enumerate(result.coverage):
        aims = [actions[round] for actions in result.history.values()]
        seen = shapely.union_all([own[aim].shape for own, aim in zip(site.actions, aims, strict=True) if aim >= 0])
        assert (seen & site.ground).area / site.ground.area == pytest.approx(coverage, abs=2e-3)
    assert "history" not in simulate(site, policy, rounds=6).to_json()


def test_a_comparison_has_the_columns_only_with_a_tour():
    def table(*policies):
        return compare(policies, neighbors=[1], sites={"s": TWO_WAYS}, seeds=[0], rounds=24, workers=1).table()

    fixed, steady = table("tour-fixed,dwell=3", "steady")
    assert (fixed["neighbors"], fixed["longest_wait"], steady["mean_age"]) == (None, 3, None)
    assert "mean_age" not in table("steady")[0]


@pytest.mark.parametrize("west", [5, 20])
def test_a_zone_with_a_part_out_of_reach_waits_for_the_whole_run(west):
    site = replace(TWO_WAYS, zones=(Zone(shapely.box(west, -1, 22, 1), 1, "far", max_wait=5),))
    assert simulate(site, "tour,dwell=1", rounds=24).notes == ["the zone far waited 12 s, and its limit is 5 s"]


def test_a_limit_that_was_missed_early_is_still_said_and_compare_says_by_whom():
    site = replace(TWO_WAYS, zones=(Zone(shapely.box(5, -1, 6, 1), 1, "gate", max_wait=2),))
    events = [Event(2, "leave", "a"), Event(12, "join", "a")]
    assert simulate(site, "tour,dwell=1", rounds=60, events=events).staleness.zones[0].longest_wait >= 5
    found = compare(["tour-fixed,dwell=6"], sites={"s": site}, seeds=[0], rounds=24, workers=1).to_json()
    assert found["notes"] == ["s, tour-fixed,dwell=6: the zone gate waited 3 s, and its limit is 2 s"]


def test_ground_that_was_never_seen_is_said():
    assert "was never seen" in simulate(TWO_WAYS, "tour", rounds=5).notes[0]


@pytest.mark.parametrize(
    ("policy", "max_wait", "is_said"), [("follow,dwell=1", None, False), ("follow", 60, True), ("tour", None, True)]
)
def test_following_tracks_speaks_of_ages_only_if_a_zone_has_a_limit(cli, tmp_path, policy, max_wait, is_said):
    site = replace(row(0, fov=Disc(7, 8)), zones=(Zone(shapely.box(5, -1, 6, 1), 1, "gate", max_wait=max_wait),))
    tracks = saved_tracks(standing((9, 0)), tmp_path)
    code, out, err = cli("simulate", saved(site, tmp_path), "--policy", policy, "--tracks", tracks, "--rounds", 3)
    assert (code, "was never seen" in err, "last seen" in out) == (0, is_said, is_said)
