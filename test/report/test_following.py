from dataclasses import replace

import shapely

from anaconda_ros.coverage import Coverage
from anaconda_ros.report import load_results, scoreboard, write_results
from anaconda_ros.report.following import FollowingMeter
from anaconda_ros.report.scoreboard import Scoreboard
from anaconda_ros.site import Disc, Zone
from anaconda_ros.site.detector import Detector
from anaconda_ros.site.playback import Playback
from anaconda_ros.site.view import View
from anaconda_ros.study import load_tracks, simulate

from support.scenes import row
from support.walks import tracks_of

SITE = replace(row(0, fov=Disc(7, 1)), zones=(Zone(shapely.box(-30, 20, -20, 30), 0, private=True),))
# The first is in the private zone, the second is out of view until 1 s, and the third is in view from 1 s to 2 s.
TRACKS = tracks_of((0, 0, -25, 25), (3, 0, -25, 25), (0, 1, -9, 0), (1, 1, -9, 0), (1, 2, 9, 0), (2, 2, 9, 0))


def test_the_curve_and_the_ids_by_hand(tmp_path):
    result = simulate(SITE, "steady", rounds=4, rate=1, tracks=TRACKS, replay=True)
    assert result.following_curve == (1, [0, 1, 1, 0], [1, 2, 1, 0])
    in_view = [
        dict(zip(ids, crowd.seen, strict=True)) for ids, crowd in zip(result.crowd_ids, result.crowds, strict=True)
    ]
    assert in_view == [{"2": False}, {"2": False, "3": True}, {"3": True}, {}]
    write_results(tmp_path, result)
    assert load_results(tmp_path) == result


def test_an_endless_run_thins_the_curve_with_the_coverage(monkeypatch, tmp_path):
    monkeypatch.setattr(scoreboard, "_MAX_KEPT", 3)
    board = Scoreboard(Coverage(SITE), keep_coverage=True, keep_replay=False, endless=True)
    board.following = FollowingMeter(Playback(TRACKS, SITE, 2, Detector(), seed=0))
    views = {"a": View((0.0, 0.0), footprint=SITE.actions[0][0])}
    for _ in range(6):
        board.add_round(0, views.copy)
    result = board.result(policy="steady", seed=0, views=views, moves={})
    assert result.following_curve == (2, [0, 1, 1, 0], [1, 2, 1, 0])  # the rounds 0, 2, 4 and 5
    write_results(tmp_path, result)
    assert load_results(tmp_path).thinning == (2, 6)


def test_targets_keep_the_ids_of_their_file(tmp_path):
    (tmp_path / "walks.csv").write_text("time,id,x,y\n1,Zoë,9,0\n0,17,-9,0\n", encoding="utf-8")
    result = simulate(SITE, "steady", rounds=2, rate=1, tracks=load_tracks(tmp_path / "walks.csv"), replay=True)
    assert result.crowd_ids == [["17"], ["Zoë"]]
