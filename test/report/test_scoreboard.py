"""The scores of a run with no end."""

from anaconda_ros.coverage import Coverage
from anaconda_ros.report import scoreboard, write_report
from anaconda_ros.report.scoreboard import Scoreboard
from anaconda_ros.site.view import View

from support.scenes import row


def test_an_endless_run_keeps_evenly_fewer_rounds_and_says_so(monkeypatch, tmp_path):
    monkeypatch.setattr(scoreboard, "_MAX_KEPT", 1000)
    site = row(0)
    results = []
    for endless in (True, False):
        board = Scoreboard(Coverage(site), keep_coverage=True, keep_replay=True, endless=endless)
        for n in range(3003):
            views = {"a": View((float(n), 0.0))}
            board.add_round(n, views.copy)
        results.append(board.result(policy="steady", seed=0, views=views, moves={"a": 0}))
    thinned, whole = results
    assert (len(whole.coverage), whole.notes) == (3003, [])
    assert thinned.coverage == [*whole.coverage[::4], whole.coverage[-1]]
    assert thinned.notes == ["the run had 3,003 rounds; only one in 4, and the last, are kept"]
    assert all(thinned.coverage[frame.round] == frame.cameras["a"].position[0] / 3600 for frame in thinned.replay)
    write_report(tmp_path, site, thinned)
