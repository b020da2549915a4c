"""report.html for tours and following, in Chromium."""

from dataclasses import replace

import pytest
import shapely

from anaconda_ros.report import load_results, write_results
from anaconda_ros.report.render.colours import COLOURS
from anaconda_ros.site import Disc, Target, Zone
from anaconda_ros.study import Event, simulate

from support.scenes import row
from support.walks import standing, tracks_of

pytestmark = pytest.mark.slow

TWO_WAYS = row(0, fov=Disc(7, 2))


def test_a_tour_shows_how_long_ground_has_gone_unseen(show):
    site = row(0, fov=Disc(7, 4))
    result = simulate(site, "tour-fixed,dwell=4", rounds=1000, history=True, replay=True)  # one round in four is kept
    page = show(site, result)
    assert page.texts("#answer-tour .lead")[0].startswith("6 s was the longest wait")
    page.value("replay.goTo(10)")
    places = [(11, 0), (0, 11), (-11, 0), (0, -11)]
    now = result.history["a"][40]  # it has just arrived, so the others have waited 1, 5 and 9 rounds
    reds_and_greens = [page.colour(*places[(now - back) % 4])[:5] for back in (1, 2, 3)]
    assert reds_and_greens == ["#fee3", "#ee8f", "#b02a"]  # by hand, from the five colours of the scale
    page["#heat"].click()
    assert page.colour(*places[now - 1]) == COLOURS["unwatched"]


def test_moving_targets_are_shown_in_and_out_of_view(show):
    site = row(0, fov=Disc(7, 1))
    page = show(site, simulate(site, "follow", rounds=4, tracks=standing((9, 2), (-9, 2)), replay=True))
    assert "50.0" in page["#answer-following"].text and "1 of 2 in view" in page["#status"].text
    assert [page.colour(9, 2), page.colour(-9, 2)] == [COLOURS["found"], COLOURS["missed"]]


def headings(page):
    shown = "[...document.querySelectorAll('h2')].filter((heading) => heading.offsetParent)"
    return page.value(f"{shown}.map((heading) => heading.firstChild.textContent.trim())")


WAITS = ["How long does ground go unseen?", "Where did ground wait longest?"]
FOLLOWED = ["How many were followed?", "Which targets were missed longest?"]


@pytest.mark.parametrize(
    ("policy", "tracks", "scores"),
    [
        ("tour", None, WAITS),
        ("follow", standing((9, 2)), FOLLOWED),
        ("tour", standing((9, 2)), FOLLOWED + WAITS),
    ],
)
def test_cameras_that_keep_moving_lead_with_their_scores_and_are_not_set_against_today(show, policy, tracks, scores):
    site = replace(row(0, fov=Disc(7, 4)), zones=(Zone(shapely.box(5, -1, 6, 1), 2),), targets=(Target((9, 0)),))
    page = show(site, simulate(site, policy, rounds=8, tracks=tracks, replay=True))
    assert headings(page)[: len(scores)] == scores
    assert page["#map"].location["y"] < page["#answers"].location["y"]
    assert "today" not in page["#answers"].text


def test_cameras_that_settle_are_set_against_today_also_with_tracks(show):
    site = row(0, fov=Disc(7, 4))
    page = show(site, simulate(site, "steady", rounds=8, tracks=standing((9, 2)), replay=True))
    assert headings(page)[:3] == [*FOLLOWED, "At the end of the run"]
    assert page["#answer-today"].is_displayed()


def interrupted_tour(site, rounds=40):
    """The camera changes sides in every round, but is away in the rounds 24 to 29."""
    events = [Event(24, "leave", "a"), Event(30, "join", "a")]
    return simulate(site, "tour-fixed,dwell=1", rounds=rounds, events=events, replay=True, history=True)


def test_the_longest_waits_are_listed_and_marked_and_a_click_goes_to_that_moment(show):
    result = interrupted_tour(TWO_WAYS)
    actions = result.history["a"]
    side = actions[23]  # the other side waits as long, but ends earlier
    seen_again = actions.index(side, 30)
    page = show(TWO_WAYS, result)
    wait, until = (seen_again - 24) / 2, seen_again / 2
    assert page.texts("#answer-waits .go")[0] == f"{wait:g} s, until {until:g} s into the run: about 150 m²"
    assert page.texts("#marks .wait") == page.texts("#answer-waits .number") != []
    page["#answer-waits .go"].click()
    assert page["#status"].text.startswith(f"{until - 0.5:g} s ")
    assert page.colour(-11 if side else 11, 3) == "#4d0f2e"  # the dark end of the scale


def test_a_moment_that_the_replay_lacks_is_said_to_be_missing(show):
    result = simulate(TWO_WAYS, "tour-fixed,dwell=4", rounds=1001, replay=True)  # waits end in odd rounds
    page = show(TWO_WAYS, result)
    page["#answer-waits .go"].click()
    assert "The replay does not have 499.5 s, and shows 498 s." in page.texts("#caption")[0]


def test_a_short_tour_says_that_ground_was_never_seen(show):
    zones = tuple(Zone(shapely.box(x, -1, x + 1, 1), 1, "gate", max_wait=60) for x in (-8, 7))
    site = replace(TWO_WAYS, zones=zones)
    result = simulate(site, "tour-fixed,dwell=9", rounds=4, replay=True)
    page = show(site, result)
    assert "never seen" in page["#outcome"].text
    area, words = page.texts("#answer-tour .lead")[0].split(" m² ")
    assert (float(area), words) == (pytest.approx(154, abs=2), "never seen")
    assert sorted(page.texts(".limits .badge")) == ["Kept", "Not known"]
    assert page.colour(11 if result.aims["a"] else -11, 3) == COLOURS["never"]


def test_a_short_tour_from_an_earlier_release_claims_no_longest_wait_and_no_kept_limit(show):
    site = replace(TWO_WAYS, zones=tuple(Zone(shapely.box(x, -1, x + 1, 1), 1, "gate", max_wait=60) for x in (-8, 7)))
    result = simulate(site, "tour-fixed,dwell=9", rounds=4)
    without_places = replace(result.staleness, places=[], zone_places=[], never_seen_area=0.0)
    page = show(site, replace(result, staleness=without_places))
    assert page.texts("#answer-tour .lead") == ["Some ground never seen"]
    assert "some ground never seen" in page["#outcome"].text
    assert sorted(page.texts(".limits .badge")) == ["Kept", "Not known"]


def test_a_broken_limit_stands_out_in_words_and_on_the_map(show):
    strict = Zone(shapely.box(5, -2, 9, 2), 1, "Fuel store", max_wait=1)
    site = replace(TWO_WAYS, zones=(Zone(shapely.box(-9, -2, -5, 2), 1, "Gate", max_wait=9), strict))
    page = show(site, simulate(site, "tour-fixed,dwell=6", rounds=48, replay=True))
    assert page.texts(".alert span") == ["A limit was broken. Fuel store waited 3 s, and its limit is 1 s."]
    assert page.texts(".limits .badge") == ["Broken", "Kept"] and "1 limit broken" in page["#outcome"].text
    assert page.colour(9, 1) == COLOURS["missed"] != page.colour(-9, 1)
    page[".alert button"].click()
    assert page.texts("#caption")[0].startswith("Fuel store: about 16 m², unseen for 3 s")


def test_a_tour_is_told_in_seconds(show):
    page = show(TWO_WAYS, simulate(TWO_WAYS, "tour-fixed,dwell=3", rounds=41, rate=4, replay=True))
    assert "longest wait 0.75 s" in page["#outcome"].text and page.texts("#heat-end") == ["0.75 s or more"]
    assert page["#curve"].text.split("\n")[-2:] == ["10", "seconds"]
    assert [words for words in page.texts("header, #scores, #site") if "round" in words.replace("ground", "")] == []


@pytest.mark.parametrize("policy", ["tour", "follow"])
def test_cameras_that_keep_moving_have_no_aiming_table_and_no_blind_spots_within_reach(show, policy):
    page = show(TWO_WAYS, simulate(TWO_WAYS, policy, rounds=8, tracks=standing((9, 2)), replay=True))
    assert "bearing" not in page["#cameras"].text and page.texts("#marks .unwatched") == []
    assert page.texts("#answer-reach .go") == ["3,292 m²"]
    with page.on_paper():
        assert "Where to point" not in page["body"].text


def test_a_tour_that_was_read_from_a_file_still_lists_its_places(show, tmp_path):
    write_results(tmp_path, simulate(TWO_WAYS, "tour-fixed,dwell=3", rounds=24))
    page = show(TWO_WAYS, load_results(tmp_path))
    page["#answer-waits .go"].click()
    assert "unseen for 1.5 s" in page.texts("#caption")[0]


def test_following_shows_people_by_id_and_time_and_a_curve_of_those_in_view(show):
    """One stands in view for 4 s. Another is there from 2 s on, and out of view."""
    site = row(0, fov=Disc(7, 1))
    tracks = tracks_of((0, 0, 9, 2), (4, 0, 9, 2), (2, 1, -9, 2), (4, 1, -9, 2))
    page = show(site, simulate(site, "steady", rounds=9, tracks=tracks, replay=True))
    assert page["#curve-title"].text == "Moving targets in view"
    assert page["#curve"].text.split("\n")[-2:] == ["4", "seconds"]
    assert page.texts("#answer-missed .go") == ["Target 2: present from 2 s to 4 s, and in view 0.0 % of the time"]
    page["#answer-missed .go"].click()
    assert page["#status"].text.startswith("2 s · 1 of 2 in view")
    page.point_at(-9, 2).perform()
    assert page["#hint"].text.startswith("target 2 · not in view")

    half_in_view = float(page["#cursor circle"].get_attribute("cy"))
    page.value("replay.goTo(3)")
    assert float(page["#cursor circle"].get_attribute("cy")) < half_in_view - 50  # higher up: all are in view
