"""The event log of report.html, in Chromium."""

from dataclasses import replace

import pytest

from anaconda_ros.coverage import Coverage
from anaconda_ros.report import scoreboard
from anaconda_ros.report.event_log import LogEntry
from anaconda_ros.report.scoreboard import Scoreboard
from anaconda_ros.site.view import View
from anaconda_ros.study import simulate

from support.browser import webdriver
from support.scenes import row

pytestmark = pytest.mark.slow

SITE = row(0, 10)
NOON = "2026-03-01T12:00:00+00:00"
LOG = [
    LogEntry(NOON, 0, "", "run", "started"),
    LogEntry("2026-03-01T14:00:01.5+02:00", 2, "a", "hold", "held"),
    LogEntry(NOON, 3, "b", "private", "on the garden"),
    LogEntry(NOON, 5, "b", "private", "left the garden", 100.0),
    LogEntry(NOON, 6, "a", "fault", "no answer"),
    LogEntry(NOON, 7, "b", "private", "on the garden"),
    LogEntry(NOON, 10, "b", "private", "left the garden", 25.0),
]


def logged(entries):
    return replace(simulate(SITE, "steady", rounds=10, replay=True), event_log=entries)


def test_a_run_without_events_has_no_log_and_no_warning(show):
    page = show(SITE, logged([]))
    assert page.texts("#event-log, .alert") == []


def test_time_on_a_private_zone_and_faults_come_first_and_stand_out(show):
    page = show(SITE, logged(LOG))
    assert page.texts(".alert span") == [
        "Time on a private zone: 2 min 5 s. It was shown by camera b for 2 min 5 s.",
        "Faults were logged. Camera: a.",
    ]
    assert page[".alert"].location["y"] < page["#answers"].location["y"]
    assert page.rows("event-rows")[1] == ["2026-03-01 12:00:01", "a", "Hold", "held"]
    run, hold, private, _, fault, *_ = page.value(
        "[...$('event-rows').rows].map((row) => getComputedStyle(row).backgroundColor)"
    )
    assert run == hold and len({hold, private, fault}) == 3


def test_time_on_a_private_zone_that_has_not_ended_is_said(show):
    page = show(SITE, logged(LOG[:-1]))
    assert "at least 100 s. It was shown by camera b for 100 s. No end was logged for b" in page.texts(".alert")[0]


def test_a_click_or_a_key_goes_to_the_round_and_the_camera(show):
    page = show(SITE, logged(LOG))
    page["#event-rows tr:nth-child(3) button"].click()
    assert page["#status"].text.startswith("round 3 ") and page["[aria-current=true] span"].text == "b"
    page.press(webdriver.Keys.END, webdriver.Keys.ENTER)  # logged after the last round
    assert page["#status"].text.startswith("round 9 ") and "left the garden (lasted 25 s)" in page.texts("#caption")[0]


def test_an_entry_of_a_thinned_run_goes_to_its_own_round(show, monkeypatch):
    monkeypatch.setattr(scoreboard, "_MAX_KEPT", 500)
    board = Scoreboard(Coverage(SITE), keep_coverage=True, keep_replay=True, endless=True)
    views = {"a": View((0.0, 0.0))}
    for n in range(1503):
        board.add_round(n, views.copy)
    result = board.result(policy="steady", seed=0, views=views, moves={})
    page = show(SITE, replace(result, event_log=[LogEntry(NOON, 720, "a", "hold", "held")]))
    assert page["#status"].text.startswith("round 1,502 ")
    page["#event-rows button"].click()
    assert page["#status"].text == "round 720 · 17.1 % covered"  # 720 m² of 4,200


def test_the_longest_log_is_one_tab_stop_and_prints_whole_whatever_is_chosen(show):
    page = show(SITE, logged([*LOG[:2] * 999, LOG[4], LOG[4]]))
    page[".alert button"].click()
    assert len(page.texts("#event-rows tr")) == 2
    assert page.value("$('event-log').querySelectorAll('button:not([tabindex=\"-1\"])').length") == 1
    with page.on_paper():
        assert page.value("[...$('event-rows').rows].filter((row) => row.offsetHeight).length") == 2000
        assert (
            page.value(
                "(({scrollHeight, clientHeight}) => scrollHeight - clientHeight)($('event-rows').closest('div'))"
            )
            == 0
        )
