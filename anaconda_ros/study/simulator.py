"""Rounds of a policy in one process."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from anaconda_ros.arrays import Ints
from anaconda_ros.coverage import Coverage, Objective
from anaconda_ros.errors import InputError
from anaconda_ros.policies.interface import PolicyMaker
from anaconda_ros.policies.registry import find_policy
from anaconda_ros.policies.team import USUAL_RATE
from anaconda_ros.policies.tour.pace import notes_of
from anaconda_ros.report import Result
from anaconda_ros.report.following import FollowingMeter
from anaconda_ros.report.scoreboard import Scoreboard
from anaconda_ros.report.staleness import StalenessMeter, notes_without_a_tour
from anaconda_ros.site import Aim, Camera, Disc, Ptz, Site
from anaconda_ros.site.allowed_actions import AllowedActions
from anaconda_ros.site.detector import Detector
from anaconda_ros.site.footprint import NO_GROUND
from anaconda_ros.site.playback import Playback
from anaconda_ros.site.tracks import Tracks
from anaconda_ros.site.view import NO_ACTION, View, is_move
from anaconda_ros.study.baselines.decisions import Decisions
from anaconda_ros.study.baselines.registry import find_baseline
from anaconda_ros.study.events import Event
from anaconda_ros.study.network import Network

OnRound = Callable[[int, float], bool | None]
_MOST_WARNINGS = 30
_LONGEST_HISTORY = 50_000_000  # rounds × cameras


def simulate(
    site: Site,
    policy: str | PolicyMaker = "anaconda",
    *,
    rounds: int = 300,
    seed: int = 0,
    neighbors: int | None = None,
    objective: Objective | None = None,
    horizon: bool = True,
    events: Sequence[Event] = (),
    loss: float = 0.0,
    delay: int = 0,
    replay: bool = False,
    on_round: OnRound | None = None,
    rate: float = USUAL_RATE,
    slew: float = 0.0,
    history: bool = False,
    tracks: Tracks | None = None,
    detector: Detector | None = None,
) -> Result:
    """Run `policy`, a name as for `--policy` or a Policy class, on the site.

    `neighbors` sets every camera's α. With `horizon` false the policy is not told the number of rounds.
    A message is lost with the chance `loss`, and otherwise arrives `delay` rounds late.
    With `replay`, the rounds are kept for the slider of `write_report`; otherwise only the last.
    `on_round` gets each round's number and coverage, and ends the run early by returning True.
    `rate` is the rounds a second, for all that is given in seconds. Motors turn `slew` degrees a second; 0 is at once.
    With `history`, the result has every round's aims.
    `tracks` are played to the cameras through the `detector`, and scored.
    A baseline in which each camera decides once runs to its end, and then holds still for any rounds left.
    """
    if rounds < 1:
        raise InputError(f"rounds: must be at least 1, not {rounds}")
    if not (0 <= loss <= 1 and delay >= 0):
        raise InputError(f"loss must be from 0 to 1 and delay 0 or more, not {loss} and {delay}")
    if not (0 < rate < math.inf and 0 <= slew < math.inf):
        raise InputError(f"rate must be above 0 and slew 0 or more, not {rate} and {slew}")
    if history and rounds * len(site.cameras) > _LONGEST_HISTORY:
        raise InputError(f"history: rounds × cameras is over the limit of {_LONGEST_HISTORY:,}")
    site = site.with_neighbors(neighbors)
    objective = objective or Coverage(site)
    board = Scoreboard(objective, keep_coverage=True, keep_replay=replay)
    if tracks:
        board.following = FollowingMeter(Playback(tracks, site, rate, detector or Detector(), seed))
    name = policy if isinstance(policy, str) else getattr(policy, "__name__", "custom")

    baseline = find_baseline(policy) if isinstance(policy, str) else None
    if baseline:
        if events or loss or delay:
            raise InputError(f"policy {policy} decides once, so it takes no events, loss or delay")
        run = baseline(site, objective)
        views = _score_decisions(run, board, rounds)
        moves = dict.fromkeys(views, 0)
        notes = [*run.notes, *notes_without_a_tour(site)]
        result = board.result(policy=name, seed=seed, views=views, moves=moves, accounts=run.accounts, notes=notes)
        return replace(result, history=_history_of_decisions(run, result)) if history else result

    make = find_policy(policy) if isinstance(policy, str) else policy
    known_rounds = rounds if horizon else None
    network = Network(
        site, objective, make, known_rounds, seed, events=events, loss=loss, delay=delay, rate=rate, slew=slew
    )
    if network.stays:
        board.staleness = StalenessMeter(site, rate, network.fleet.actions)
    actions: list[Ints] | None = [] if history else None
    views, moves = _play(network, objective, board, rounds, on_round, actions)
    notes = _notes(network, site, events, rate)
    if network.follows and not tracks:
        notes.append("with no tracks there was nothing to follow, and the cameras toured")
    result = board.result(policy=name, seed=seed, views=views, moves=moves, accounts=network.accounts, notes=notes)
    if actions is None:
        return result
    return replace(result, history=dict(zip(network.fleet.ids, np.transpose(actions).tolist(), strict=True)))


def _notes(network: Network, site: Site, events: Sequence[Event], rate: float) -> list[str]:
    notes = [
        f"events[{n}]: noticed_after was ignored, since only a leave is noticed late"
        for n, event in enumerate(events)
        if event.noticed_after and event.kind != "leave"
    ]
    if network.deliberating():
        notes.append(f"the run ended while {network.deliberating()} cameras were deliberating, and had yet to move")
    if not network.stays:
        return notes + notes_without_a_tour(site)
    if any(event.kind == "move" for event in events):
        notes.append("ages are of the ground that the cameras could see from where they first stood")
    notes += [f"{name} {warning}" for name, warning in list(network.warnings().items())[:_MOST_WARNINGS]]
    steerable = {camera.id for camera in network.fleet.cameras if len(camera.aims) > 1}
    return notes + notes_of({name: stay for name, stay in network.stays.items() if name in steerable}, rate)


def _play(
    network: Network,
    objective: Objective,
    board: Scoreboard,
    rounds: int,
    on_round: OnRound | None,
    history: list[Ints] | None,
) -> tuple[dict[str, View], dict[str, int]]:
    """Run and score an online policy's rounds. Returns the last views, and each camera's moves.

    Each round's actions are added to `history`.
    """
    fleet = network.fleet

    def views() -> dict[str, View]:
        views = _views(fleet.cameras, fleet.offers, network.aims, network.heard())
        for i in np.flatnonzero(network.travelling).tolist():
            views[fleet.ids[i]] = views[fleet.ids[i]]._replace(footprint=NO_GROUND)
        return views

    moves = np.zeros(len(fleet.ids), dtype=int)
    everyone = np.arange(len(fleet.ids))
    actions = np.full(len(fleet.ids), NO_ACTION)
    scored_actions = None
    settled = 0  # the first round with the present aims and footprints
    for round in range(rounds):
        was_travelling = network.travelling.any()
        network.step(round)
        if board.following:
            network.detect(board.following.playback, round)
        if fleet.actions is not scored_actions:
            scored_actions = fleet.actions
            quick_value = objective.scorer(scored_actions)
            action_of_entry = _action_table(fleet.offers)
            settled = round
        before, actions = actions, action_of_entry[everyone, network.aims]
        if history is not None:
            history.append(actions)
        if was_travelling or (actions != before).any():
            moves += is_move(before, actions)
            settled = round
        covered = board.covered
        if settled == round:
            covered = quick_value(np.where(network.travelling, NO_ACTION, network.aims))
        board.add_round(covered, views)
        if on_round and on_round(round, board.coverage):
            break

    last_views = views()
    board.rescore_from(settled, board.exact_value(last_views.values()))
    return last_views, dict(zip(fleet.ids, moves.tolist(), strict=True))


def _score_decisions(run: Decisions, board: Scoreboard, rounds: int) -> dict[str, View]:
    """Score a baseline's rounds, and those in which it then holds still. Returns the last views."""
    cameras = run.site.cameras
    views = _views(cameras, run.site.offers, run.aims, run.heard)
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


def _history_of_decisions(run: Decisions, result: Result) -> dict[str, list[int]]:
    """Each camera has no action until it decides."""
    history = {}
    for round, deciders in enumerate(run.rounds):
        for name in (run.site.cameras[i].id for i in deciders):
            history[name] = [NO_ACTION] * round + [result.aims[name]] * (len(result.coverage) - round)
    return {name: history[name] for name in result.aims}


def _views(
    cameras: Sequence[Camera], offers: Sequence[AllowedActions], entries: Ints, heard: list[list[int]]
) -> dict[str, View]:
    """The view of each camera that is there. `entries` has its choice among its offer."""
    views = {}
    for camera, offer, entry, senders in zip(cameras, offers, entries.tolist(), heard, strict=True):
        if entry != NO_ACTION:
            action = offer.actions[entry]
            views[camera.id] = View(
                position=camera.position,
                action=action,
                aim=None if action == NO_ACTION else _aims_of(camera.fov, camera.heading)[action],
                footprint=offer.footprints[entry],
                heard=tuple(sorted(cameras[j].id for j in senders)),
            )
    return views


def _action_table(offers: Sequence[AllowedActions]) -> Ints:
    """(cameras, entries + 1): the action in each entry. The last column is for NO_ACTION, which indexes it."""
    table = np.full((len(offers), max(len(offer.actions) for offer in offers) + 1), NO_ACTION)
    for row, offer in zip(table, offers, strict=True):
        row[: len(offer.actions)] = offer.actions
    return table


@lru_cache(maxsize=4096)
def _aims_of(fov: Disc | Ptz, heading: float) -> list[Aim]:
    return fov.aims(heading)
