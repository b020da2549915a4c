"""`simulate`: the rounds of a policy in one process, scored."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from anaconda_ros.arrays import Ints
from anaconda_ros.coverage import Coverage, Objective
from anaconda_ros.errors import InputError
from anaconda_ros.policies.dwell import dwell_notes
from anaconda_ros.policies.interface import PolicyMaker
from anaconda_ros.policies.registry import find_policy
from anaconda_ros.policies.team import USUAL_RATE
from anaconda_ros.report import Result
from anaconda_ros.report.following import FollowingMeter
from anaconda_ros.report.scoreboard import Scoreboard
from anaconda_ros.report.staleness import StalenessMeter, notes_without_a_tour
from anaconda_ros.site import Site
from anaconda_ros.site.detector import Detector
from anaconda_ros.site.footprint import NO_GROUND
from anaconda_ros.site.playback import Playback
from anaconda_ros.site.tracks import Tracks
from anaconda_ros.site.view import NO_ACTION, View, is_move
from anaconda_ros.study.baselines.registry import find_baseline
from anaconda_ros.study.baselines.scoring import history_of, score_decisions
from anaconda_ros.study.events import Event
from anaconda_ros.study.network import Network
from anaconda_ros.study.views import action_table, views_of

OnRound = Callable[[int, float], bool | None]
_MAX_WARNINGS = 30
_MAX_HISTORY = 50_000_000  # rounds × cameras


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
    """Run a policy on a site in this process, with no ROS, and return the `Result`.

    Args:
        site: The site.
        policy: A name with settings, as for `--policy`, or a `Policy` class.
        rounds: How many rounds to run. A baseline that needs more runs to its end.
        seed: The seed of all random choices.
        neighbors: The bandwidth α of every camera. None keeps the site's own.
        objective: What to maximise. The default is `Coverage(site)`.
        horizon: Whether the policy is told the number of rounds.
        events: Cameras that join, leave or move during the run.
        loss: The probability that a message is lost.
        delay: The rounds by which every message is late.
        replay: Whether to keep all rounds for the replay in `write_report`, and not only the last.
        on_round: Called with each round's number and coverage. It ends the run by returning True.
        rate: Rounds a second, for everything that is given in seconds.
        slew: The motors' speed in degrees a second. With 0 they move at once.
        history: Whether the result lists every round's actions.
        tracks: People or vehicles to play to the cameras. The result scores how many were in view.
        detector: The errors with which cameras detect them. The default makes none.

    Raises:
        InputError: An argument, or the policy's name or a setting, is not valid.
        RunError: The policy made a choice that breaks the rules, such as hearing more than α neighbours.
    """
    if rounds < 1:
        raise InputError(f"rounds: must be at least 1, not {rounds}")
    if not (0 <= loss <= 1 and delay >= 0):
        raise InputError(f"loss must be from 0 to 1 and delay 0 or more, not {loss} and {delay}")
    if not (0 < rate < math.inf and 0 <= slew < math.inf):
        raise InputError(f"rate must be above 0 and slew 0 or more, not {rate} and {slew}")
    if history and rounds * len(site.cameras) > _MAX_HISTORY:
        raise InputError(f"history: rounds × cameras is over the limit of {_MAX_HISTORY:,}")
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
        views = score_decisions(run, board, rounds)
        moves = dict.fromkeys(views, 0)
        notes = [*run.notes, *notes_without_a_tour(site)]
        result = board.result(policy=name, seed=seed, views=views, moves=moves, accounts=run.accounts, notes=notes)
        return replace(result, history=history_of(run, result.aims, len(result.coverage))) if history else result

    make = find_policy(policy) if isinstance(policy, str) else policy
    known_rounds = rounds if horizon else None
    network = Network(
        site, objective, make, known_rounds, seed, events=events, loss=loss, delay=delay, rate=rate, slew=slew
    )
    if network.needs.keeps_moving:
        board.staleness = StalenessMeter(site, rate, network.fleet.actions)
    board.policy_follows = network.needs.detections
    actions: list[Ints] | None = [] if history else None
    views, moves = _play(network, objective, board, rounds, on_round, actions)
    notes = _notes(network, site, events, rate, has_tracks=bool(tracks))
    result = board.result(policy=name, seed=seed, views=views, moves=moves, accounts=network.accounts, notes=notes)
    if actions is None:
        return result
    return replace(result, history=dict(zip(network.fleet.ids, np.transpose(actions).tolist(), strict=True)))


def _notes(network: Network, site: Site, events: Sequence[Event], rate: float, has_tracks: bool) -> list[str]:
    needs = network.needs
    notes = [
        f"events[{n}]: noticed_after was ignored, since only a leave is noticed late"
        for n, event in enumerate(events)
        if event.noticed_after and event.kind != "leave"
    ]
    if deliberating := network.deliberating():
        notes.append(f"the run ended while {len(deliberating)} cameras were deliberating, and had yet to move")
    if not needs.keeps_moving:
        notes += notes_without_a_tour(site)
    elif any(event.kind == "move" for event in events):
        notes.append("ages are of the ground that the cameras could see from where they first stood")
    notes += [f"{name} {warning}" for name, warning in list(network.warnings().items())[:_MAX_WARNINGS]]
    if needs.keeps_moving:
        notes += dwell_notes(network.dwell_times(), rate)
    if needs.detections and not has_tracks:
        notes.append("with no tracks there was nothing to follow" + ", and the cameras toured" * needs.keeps_moving)
    return notes


def _play(
    network: Network,
    objective: Objective,
    board: Scoreboard,
    rounds: int,
    on_round: OnRound | None,
    history: list[Ints] | None,
) -> tuple[dict[str, View], dict[str, int]]:
    """Run and score an online policy's rounds. Return the last views, and each camera's moves.

    Each round's actions are added to `history`.
    """
    fleet = network.fleet

    def views() -> dict[str, View]:
        views = views_of(fleet.cameras, fleet.allowed, network.aims, network.heard())
        for i in np.flatnonzero(network.travelling).tolist():
            views[fleet.ids[i]] = views[fleet.ids[i]]._replace(footprint=NO_GROUND)
        return views

    moves = np.zeros(len(fleet.ids), dtype=int)
    everyone = np.arange(len(fleet.ids))
    actions = np.full(len(fleet.ids), NO_ACTION)
    scored_actions = None
    settled = 0  # the first round with the present aims and footprints, which are scored only once
    for round in range(rounds):
        was_travelling = network.travelling.any()
        network.step(round)
        if board.following:
            network.detect(board.following.playback, round)
        if fleet.actions is not scored_actions:
            scored_actions = fleet.actions
            quick_value = objective.scorer(scored_actions)
            action_of_index = action_table(fleet.allowed)
            settled = round
        before, actions = actions, action_of_index[everyone, network.aims]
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
    # The quick score is close to exact. The final aims get the exact one.
    board.rescore_from(settled, board.exact_value(last_views.values()))
    return last_views, dict(zip(fleet.ids, moves.tolist(), strict=True))
