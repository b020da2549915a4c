"""Rounds of a policy in one process."""

from collections.abc import Callable

import numpy as np

from anaconda_ros.coverage import Coverage, Objective
from anaconda_ros.coverage.objective import chosen
from anaconda_ros.errors import InputError
from anaconda_ros.policies.registry import PolicyMaker, find_policy
from anaconda_ros.report import Result
from anaconda_ros.site import Site
from anaconda_ros.study.network import Network


def simulate(
    site: Site,
    policy: str | PolicyMaker = "anaconda",
    *,
    rounds: int = 300,
    seed: int = 0,
    neighbors: int | None = None,
    objective: Objective | None = None,
    horizon: bool = True,
    on_round: Callable[[int, float], bool | None] | None = None,
) -> Result:
    """Run `policy`, a name as for `--policy` or a Policy class, on the site.

    `neighbors` sets every camera's α. With `horizon` false the policy is not told the number of rounds.
    `on_round` gets each round's number and coverage, and ends the run early by returning True.
    """
    if rounds < 1:
        raise InputError(f"rounds: must be at least 1, not {rounds}")
    make = find_policy(policy) if isinstance(policy, str) else policy
    site = site.with_neighbors(neighbors)
    objective = objective or Coverage(site)
    network = Network(site, objective, make, rounds if horizon else None, seed)
    score, total = objective.scorer(site.actions), objective.total

    coverage: list[float] = []
    aims, moves = network.aims, np.zeros(len(network.ids), dtype=int)
    settled = 0  # the first round with the final aims
    for round in range(rounds):
        network.step(round)
        changed = network.aims != aims
        moves += changed & (aims >= 0)
        aims = network.aims
        if changed.any():
            settled = round
        coverage.append(min(1.0, score(aims) / total) if settled == round else coverage[-1])
        if on_round and on_round(round, coverage[-1]):
            break
    exact = min(1.0, objective.value(chosen(site.actions, aims)) / total)
    coverage[settled:] = [exact] * (len(coverage) - settled)

    heard: dict[str, list[str]] = {name: [] for name in network.ids}
    for listener, sender in network.links():
        heard[network.ids[listener]].append(network.ids[sender])
    return Result(
        policy=policy if isinstance(policy, str) else getattr(policy, "__name__", "custom"),
        seed=seed,
        coverage=coverage,
        aims=dict(zip(network.ids, aims.tolist(), strict=True)),
        neighbors={name: sorted(others) for name, others in heard.items()},
        moves=dict(zip(network.ids, moves.tolist(), strict=True)),
    )
