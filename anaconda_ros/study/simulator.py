"""Rounds of a policy in one process."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from anaconda_ros.coverage import Coverage, Objective
from anaconda_ros.coverage.objective import ActionSets, chosen
from anaconda_ros.errors import InputError
from anaconda_ros.policies.registry import PolicyMaker, find_policy
from anaconda_ros.report import Accounts, Result
from anaconda_ros.report.replay import Frame, Recorder
from anaconda_ros.site import Aim, Camera, Disc, Ptz, Site
from anaconda_ros.site.footprint import Array
from anaconda_ros.site.view import View
from anaconda_ros.study.baselines import BASELINES, Decisions
from anaconda_ros.study.events import Event
from anaconda_ros.study.network import Network

OnRound = Callable[[int, float], bool | None]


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
) -> Result:
    """Run `policy`, a name as for `--policy` or a Policy class, on the site.

    `neighbors` sets every camera's α. With `horizon` false the policy is not told the number of rounds.
    A message is lost with the chance `loss`, and otherwise arrives `delay` rounds late.
    With `replay`, the rounds are kept for the slider of `write_report`; otherwise only the last.
    `on_round` gets each round's number and coverage, and ends the run early by returning True.
    A baseline in which each camera decides once runs to its end, and then holds still for any rounds left.
    """
    if rounds < 1:
        raise InputError(f"rounds: must be at least 1, not {rounds}")
    if not (0 <= loss <= 1 and delay >= 0):
        raise InputError(f"loss must be from 0 to 1 and delay 0 or more, not {loss} and {delay}")
    site = site.with_neighbors(neighbors)
    objective = objective or Coverage(site)
    if isinstance(policy, str) and policy in BASELINES:
        if events or loss or delay:
            raise InputError(f"policy {policy} decides once, so it takes no events, loss or delay")
        found = _decided(BASELINES[policy](site, objective), objective, rounds, replay)
    else:
        make = find_policy(policy) if isinstance(policy, str) else policy
        network = Network(
            site, objective, make, rounds if horizon else None, seed, events=events, loss=loss, delay=delay
        )
        found = _played(network, objective, rounds, replay, on_round)
    name = policy if isinstance(policy, str) else getattr(policy, "__name__", "custom")
    return Result(policy=name, seed=seed, **found)


def _exact(actions: ActionSets, objective: Objective, aims: Array) -> float:
    return min(1.0, objective.value(chosen(actions, aims)) / objective.total)


def _played(
    network: Network, objective: Objective, rounds: int, replay: bool, on_round: OnRound | None
) -> dict[str, Any]:
    def sights() -> dict[str, View]:
        heard: list[list[int]] = [[] for _ in network.ids]
        for listener, sender in network.links():
            heard[listener].append(sender)
        return _sights(network.cameras, network.actions, network.aims, heard)

    coverage: list[float] = []
    recorder = Recorder()
    actions, total = None, objective.total
    aims, moves = network.aims, np.zeros(len(network.ids), dtype=int)
    settled = 0  # the first round with the final aims
    for round in range(rounds):
        network.step(round)
        changed = network.aims != aims
        moves += changed & (np.minimum(aims, network.aims) >= 0)
        aims = network.aims
        if actions is not network.actions:
            actions, score, settled = network.actions, objective.scorer(network.actions), round
        elif changed.any():
            settled = round
        coverage.append(min(1.0, score(aims) / total) if settled == round else coverage[-1])
        if replay:
            recorder.add(round, sights)
        if on_round and on_round(round, coverage[-1]):
            break
    coverage[settled:] = [_exact(network.actions, objective, aims)] * (len(coverage) - settled)
    frames = recorder.ending_with(Frame(len(coverage) - 1, sights()))
    return _outcome(coverage, frames, dict(zip(network.ids, moves.tolist(), strict=True)), network.accounts)


def _decided(run: Decisions, objective: Objective, rounds: int, replay: bool) -> dict[str, Any]:
    final, idle = _exact(run.site.actions, objective, run.aims), max(0, rounds - len(run.rounds))
    coverage = [min(final, value / objective.total) for value in run.values[:-1]] + [final] * (1 + idle)
    run.accounts.paths += [[] for _ in range(idle)]
    sights, recorder = _sights(run.site.cameras, run.site.actions, run.aims, run.heard), Recorder()
    decided: list[str] = []
    for round, cameras in enumerate(run.rounds if replay else ()):
        decided += [run.site.cameras[i].id for i in cameras]
        recorder.add(round, lambda: {name: sights[name] for name in decided})  # noqa: B023 (called at once)
    frames = recorder.ending_with(Frame(len(coverage) - 1, sights))
    return _outcome(coverage, frames, dict.fromkeys(sights, 0), run.accounts) | {"notes": run.notes}


def _sights(cameras: Sequence[Camera], actions: ActionSets, aims: Array, heard: list[list[int]]) -> dict[str, View]:
    return {
        camera.id: View(
            camera.position,
            aim,
            _aims(camera.fov, camera.heading)[aim],
            own[aim],
            tuple(sorted(cameras[j].id for j in others)),
        )
        for camera, own, aim, others in zip(cameras, actions, aims.tolist(), heard, strict=True)
        if aim >= 0
    }


@lru_cache(maxsize=4096)
def _aims(fov: Disc | Ptz, heading: float) -> list[Aim]:
    return fov.aims(heading)


def _outcome(coverage: list[float], frames: list[Frame], moves: dict[str, int], accounts: Accounts) -> dict[str, Any]:
    last = frames[-1].cameras
    return {
        "coverage": coverage,
        "aims": {name: sight.action for name, sight in last.items()},
        "neighbors": {name: list(sight.heard) for name, sight in last.items()},
        "moves": moves,
        "accounts": accounts,
        "replay": frames,
    }
