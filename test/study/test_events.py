"""Cameras that join, leave and move in a simulation."""

import numpy as np
import pytest

from anaconda_ros.errors import InputError
from anaconda_ros.policies import Anaconda
from anaconda_ros.site import Disc
from anaconda_ros.study import Event, load_events, simulate

from support.scenes import row, saved


def test_an_events_file_drives_simulate(cli, tmp_path):
    script = tmp_path / "events.yaml"
    script.write_text("version: 1\nevents:\n- {round: 3, leave: a}\n- {round: 6, join: z, position: [9, 9]}\n")
    code, result, _ = cli("simulate", saved(row(0, 90), tmp_path), "--events", script, "--rounds", 9, "--json")
    assert (code, list(result["aims"])) == (0, ["b", "z"])
    assert np.array(result["coverage"]) / result["coverage"][0] == pytest.approx(np.repeat([1, 0.5, 1], 3), abs=0.01)


@pytest.mark.parametrize(
    ("event", "cause"),
    [
        ("{round: 2, leave: x}", "no camera 'x'"),
        ("{round: 2, leave: a}", "a is not there in round 2"),
        ("{round: 2, move: b}", "needs a position"),
        ("{round: 2}", "exactly one of"),
        ("{round: -2, leave: b}", "at least 0"),
    ],
)
def test_bad_events_are_refused_with_their_place(tmp_path, event, cause):
    (tmp_path / "e.yaml").write_text(f"version: 1\nevents:\n- {{round: 1, leave: a}}\n- {event}\n")
    with pytest.raises(InputError, match=rf"e.yaml:4: events\[1\].*{cause}"):
        load_events(tmp_path / "e.yaml", row(0, 9))


def test_a_camera_that_left_stays_a_candidate_until_that_is_noticed():
    candidates = []

    class Counting(Anaconda):
        def choose(self, round):
            candidates.append(len(self.team.columns[0]))
            return super().choose(round)

    simulate(row(0, 5), Counting, rounds=7, events=[Event(2, "leave", "b", noticed_after=3)])
    assert candidates == [1, 1, 1, 1, 1, 0, 0]


def test_an_absent_camera_costs_nothing_and_neither_leaving_nor_joining_is_a_move():
    events = [Event(2, "leave", "b"), Event(4, "join", "b")]
    result = simulate(row(0, 5, fov=Disc(7, 1)), "anaconda-nearest", rounds=5, events=events)
    assert (result.accounts.evaluations, result.accounts.messages) == (5 + 3, 2 * 3)
    assert result.moves == {"a": 0, "b": 0}


def test_a_wait_that_means_nothing_gets_a_note():
    events = [Event(1, "leave", "a", noticed_after=2), Event(2, "move", "b", (9.0, 9.0), noticed_after=2)]
    (note,) = simulate(row(0, 5), rounds=3, events=events).notes
    assert note.startswith("events[1]: noticed_after was ignored")
