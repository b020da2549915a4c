"""Where and when ground waited longest, against hand calculations and shapely."""

import json
import math
from dataclasses import replace

import numpy as np
import pytest
import shapely

from anaconda_ros.errors import InputError
from anaconda_ros.report import load_results, staleness, write_report, write_results
from anaconda_ros.report.staleness import StalenessMeter
from anaconda_ros.site import Disc, Footprint, Target, Zone
from anaconda_ros.study import Event, simulate

from support.ages import ages
from support.scenes import mixed, row, saved

DISC = math.pi * 7**2
APART = row(0, 20, 40, fov=Disc(7, 1))  # the discs are centred 7 m east of the cameras


def measured(site, unseen, rounds):
    """The figures of a run in which each camera sees its disc, except in the rounds that `unseen` gives for it."""
    meter = StalenessMeter(site, rate=2)
    for round in range(rounds):
        pairs = zip(site.cameras, site.actions, strict=True)
        meter.add_round(own[0] for camera, own in pairs if round not in unseen.get(camera.id, ()))
    return meter.second_half()


def test_places_and_moments_by_hand():
    unseen = {"a": [*range(2, 15), 22, 23], "b": range(25, 30), "c": range(37, 40)}  # a's long wait is too early
    places = measured(APART, unseen, rounds=40).places
    assert [place[3:] for place in places] == [(5, 29, False), (3, 39, False), (2, 23, False)]
    assert [place.x for place in places] == pytest.approx([27, 47, 7], abs=0.5)
    assert [place.area for place in places] == pytest.approx([DISC] * 3, rel=0.02)


def test_places_stay_exact_when_an_endless_run_merges_its_rounds(monkeypatch):
    monkeypatch.setattr(staleness, "_MAX_BLOCKS", 8)
    found = measured(APART, {"a": range(100, 190), "b": range(701, 708)}, rounds=1000)
    assert [place[3:5] for place in found.places] == [(7, 707)] and found.longest_wait == 7


def test_ground_apart_is_two_places_and_a_patch_beside_a_listed_one_is_left_out():
    meter = StalenessMeter(APART, rate=2)
    a, b, c = (own[0] for own in APART.actions)
    west_of_a = Footprint(a.shape & shapely.box(0, -7, 7, 7))
    for seen in [[a, b, c]] * 5 + [[b], [b], [b, west_of_a], [a, b, c]]:
        meter.add_round(seen)
    places = meter.second_half().places
    assert [(place.rounds, round(place.area / DISC, 1)) for place in places] == [(3, 1.0), (3, 0.5)]


@pytest.mark.parametrize("seed", range(2))
def test_each_place_had_that_age_at_that_moment_by_shapely(seed):
    site = mixed(seed)
    result = simulate(site, "tour,dwell=2", rounds=80, history=True, events=[Event(50, "leave", "c1")])
    places = result.staleness.places
    assert len(places) >= 5 and places[0].rounds == result.staleness.longest_wait
    for place in places:
        just_there = shapely.box(place.x - 0.013, place.y - 0.029, place.x + 0.1, place.y + 0.1)
        (truth,) = ages(site, result.history, within=just_there).T
        assert truth[place.last_round] == place.rounds == truth[40:].max()


def test_what_was_never_seen_is_measured_and_comes_first():
    site = replace(APART, targets=(Target((47, 0)), Target((7, 0))))
    found = measured(site, {"c": range(10), "a": [7]}, rounds=10)
    assert (found.never_seen_area, found.never_seen_targets) == pytest.approx((DISC, 1), rel=0.01)
    assert [(place.never_seen, place.rounds) for place in found.places] == [(True, 10), (False, 1)]
    assert "m² and 1 target went unseen for the whole run" in str(found) and "at most" not in str(found)


def test_a_zone_has_the_place_and_moment_of_its_longest_wait_in_the_whole_run():
    boxes = [shapely.box(x, -1, x + 2, 1) for x in (6, 26)] + [shapely.box(50, -1, 60, 1)]
    site = replace(APART, zones=tuple(Zone(box, 1, max_wait=1) for box in boxes))
    early, always_seen, out_of_reach = measured(site, {"a": range(2, 6)}, rounds=40).zone_places
    assert early[3:] == (4, 5, False) and shapely.contains_xy(boxes[0], early.x, early.y)
    assert always_seen is None and out_of_reach.never_seen and out_of_reach.x > 54


def test_the_files_and_the_summary_have_the_places_in_their_own_units(cli, tmp_path):
    """Each half waits for 3 rounds, which are 0.75 s. The last such wait ends with the run."""
    zone = Zone(shapely.box(5, -1, 6, 1), 1, "gate", max_wait=0.5)
    site = replace(row(0, fov=Disc(7, 2)), zones=(zone,))
    arguments = "--policy", "tour-fixed,dwell=3", "--rounds", 24, "--rate", 4, "--out", tmp_path
    _, out, _ = cli("simulate", saved(site, tmp_path), *arguments)
    assert "last seen 0.25 s ago on average, and 0.75 s at most" in out and "until 6 s into the run" in out
    assert "Limit broken: gate waited 0.75 s, and its limit is 0.5 s" in out

    place = json.loads((tmp_path / "results.json").read_text())["staleness"]["places"][0]
    assert (place["rounds"], place["last_round"]) == (3, 23)
    answers = json.loads((tmp_path / "answers.json").read_text())["staleness"]
    first = answers["places"][0]
    assert (first["wait_seconds"], first["until_seconds"], first["x"]) == (0.75, 6, place["x"])
    assert (answers["zones"][0]["broken"], answers["zones"][0]["place"]["zone"]) == (True, "gate")


def test_a_damaged_place_is_refused(tmp_path):
    result = simulate(row(0, fov=Disc(7, 2)), "tour-fixed,dwell=3", rounds=12)
    places = [result.staleness.places[0]._replace(x=np.nan)]
    write_results(tmp_path, replace(result, staleness=replace(result.staleness, places=places)))
    with pytest.raises(InputError, match=r"staleness.places\[0\].x must be a number"):
        load_results(tmp_path)


def test_results_without_places_still_make_a_report(tmp_path):
    site = replace(row(0, fov=Disc(7, 2)), zones=(Zone(shapely.box(5, -1, 6, 1), 1, "gate", max_wait=1),))
    content = simulate(site, "tour-fixed,dwell=3", rounds=12).to_json()
    released = ("first_round", "mean_age", "longest_wait", "in_view", "rate", "zones")
    content["staleness"] = {key: content["staleness"][key] for key in released}
    (tmp_path / "results.json").write_text(json.dumps(content))
    write_report(tmp_path, site, load_results(tmp_path))
    (zone,) = json.loads((tmp_path / "answers.json").read_text())["staleness"]["zones"]
    assert (zone["broken"], zone["place"]) == (True, None)
