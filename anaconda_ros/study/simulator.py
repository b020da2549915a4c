"""Rounds of a policy in one process."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from anaconda_ros.coverage import Coverage, Objective
from anaconda_ros.coverage.objective import ActionSets, chosen
from anaconda_ros.errors import InputError
from anaconda_ros.policies.registry import PolicyMaker, find_policy
from anaconda_ros.report import Result
from anaconda_ros.site import Site
from anaconda_ros.site.footprint import Array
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
    on_round: OnRound | None = None,
) -> Result:
    """Run `policy`, a name as for `--policy` or a Policy class, on the site.

    `neighbors` sets every camera's α. With `horizon` false the policy is not told the number of rounds.
    A message is lost with the chance `loss`, and otherwise arrives `delay` rounds late.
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
        found = _decided(BASELINES[policy](site, objective), objective, rounds)
    else:
        make = find_policy(policy) if isinstance(policy, str) else policy
        network = Network(
            site, objective, make, rounds if horizon else None, seed, events=events, loss=loss, delay=delay
        )
        found = _played(network, objective, rounds, on_round)
    name = policy if isinstance(policy, str) else getattr(policy, "__name__", "custom")
    return Result(policy=name, seed=seed, **found)


def _exact(actions: ActionSets, objective: Objective, aims: Array) -> float:
    return min(1.0, objective.value(chosen(actions, aims)) / objective.total)


def _played(network: Network, objective: Objective, rounds: int, on_round: OnRound | None) -> dict[str, Any]:
    coverage: list[float] = []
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
        if on_round and on_round(round, coverage[-1]):
            break
    coverage[settled:] = [_exact(network.actions, objective, aims)] * (len(coverage) - settled)
    heard: list[list[int]] = [[] for _ in network.ids]
    for listener, sender in network.links():
        heard[listener].append(sender)
    return {"coverage": coverage, "accounts": network.accounts, **_by_id(network.ids, aims, heard, moves)}


def _decided(run: Decisions, objective: Objective, rounds: int) -> dict[str, Any]:
    final, idle = _exact(run.site.actions, objective, run.aims), max(0, rounds - len(run.rounds))
    coverage = [min(final, value / objective.total) for value in run.values[:-1]] + [final] * (1 + idle)
    run.accounts.paths += [[] for _ in range(idle)]
    ids = [camera.id for camera in run.site.cameras]
    cameras = _by_id(ids, run.aims, run.heard, np.zeros_like(run.aims))
    return {"coverage": coverage, "accounts": run.accounts, "notes": run.notes, **cameras}


def _by_id(ids: list[str], aims: Array, heard: list[list[int]], moves: Array) -> dict[str, Any]:
    here = np.flatnonzero(aims >= 0).tolist()
    return {
        "aims": {ids[i]: int(aims[i]) for i in here},
        "neighbors": {ids[i]: sorted(ids[j] for j in heard[i]) for i in here},
        "moves": dict(zip(ids, moves.tolist(), strict=True)),
    }
