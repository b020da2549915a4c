"""The file of the event log."""

import json

import pytest

from anaconda_ros.nodes.world import event_log
from anaconda_ros.nodes.world.event_log import EventLog


def test_a_new_run_adds_to_the_file_even_after_half_a_line(tmp_path):
    (tmp_path / "event_log.jsonl").write_text('{"version": 1, "ti')
    EventLog(tmp_path, lambda: 7, pytest.fail).add("a", "hold", 'one\n"line"', 1.26)
    cut_off, line = (tmp_path / "event_log.jsonl").read_text().splitlines()
    entry = json.loads(line)
    assert cut_off == '{"version": 1, "ti' and entry.pop("time").endswith("+00:00")
    assert entry == {"version": 1, "round": 7, "camera": "a", "kind": "hold", "text": 'one\n"line"', "duration": 1.3}


def test_the_file_and_the_results_are_bounded_and_that_is_said(tmp_path, monkeypatch):
    monkeypatch.setattr(event_log, "_MAX_BYTES", 100_000)
    log = EventLog(tmp_path, lambda: 0, pytest.fail)
    for n in range(2500):
        log.add("a", "fault", str(n))
    assert (log.entries[0].text, log.notes()) == ("500", ["of the run's 2,500 events, the results keep the last 2,000"])
    assert sorted(path.name for path in tmp_path.iterdir()) == ["event_log.1.jsonl", "event_log.jsonl"]
    assert all(path.stat().st_size < 101_000 for path in tmp_path.iterdir())


def test_a_file_that_cannot_be_written_loses_nothing_from_the_results(tmp_path):
    (tmp_path / "event_log.jsonl").mkdir()
    warnings = []
    log = EventLog(tmp_path, lambda: 0, warnings.append)
    log.add("a", "hold", "held")
    log.add("a", "hold", "released")
    assert (len(log.entries), len(warnings)) == (2, 1)
    assert log.notes() == ["2 events could not be written to event_log.jsonl"]
