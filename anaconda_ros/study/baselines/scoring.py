"""Turning a baseline's decisions into rounds that are scored like any policy's."""

from anaconda_ros.report.scoreboard import Scoreboard
from anaconda_ros.site.view import NO_ACTION, View
from anaconda_ros.study.baselines.decisions import Decisions
from anaconda_ros.study.views import views_of


def score_decisions(run: Decisions, board: Scoreboard, rounds: int) -> dict[str, View]:
    """Score a baseline's rounds, and those in which it then holds still. Return the last views."""
    cameras = run.site.cameras
    views = views_of(cameras, run.site.offers, run.aims, run.heard)
    final = board.exact_value(views.values())
    decided: dict[str, View] = {}
    for deciders, value in zip(run.rounds, run.values, strict=True):
        decided |= {cameras[i].id: views[cameras[i].id] for i in deciders}
        board.add_round(min(value, final), decided.copy)  # the sampled f may overshoot the exact one
    while board.rounds < rounds:
        board.add_round(final, views.copy if board.following else None)
        run.accounts.paths.append([])
    board.rescore_from(len(run.rounds) - 1, final)
    return views


def history_of(run: Decisions, aims: dict[str, int], rounds: int) -> dict[str, list[int]]:
    """Return each camera's action in each round. A camera has no action until it decides."""
    history = {}
    for round, deciders in enumerate(run.rounds):
        for name in (run.site.cameras[i].id for i in deciders):
            history[name] = [NO_ACTION] * round + [aims[name]] * (rounds - round)
    return {name: history[name] for name in aims}
