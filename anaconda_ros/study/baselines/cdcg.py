"""CDCG, the Constraint-Distributed Continuous Greedy of Robey, Adibi, Schlotfeldt, Pappas and Hassani (2019).

Each camera i keeps an estimate y_i of a fractional solution, with an entry for every action of every camera. In each of
T steps it sends that to its neighbours, finds its own action v_i with the largest gradient of f's multilinear extension
at y_i, and takes

    y_i ← Σ_j w_ij y_j + (n / T) v_i

where the weights w are doubly stochastic, so that the mean of all estimates gains 1 / T of each v_i. At the end each
camera takes the action with the largest entry in its own part of its estimate.
"""

from typing import Any

import numpy as np

from anaconda_ros.arrays import Floats, Ints
from anaconda_ros.coverage import Objective
from anaconda_ros.coverage.probabilities import SHARES, ActionProbabilities
from anaconda_ros.errors import InputError
from anaconda_ros.policies.settings import check_range
from anaconda_ros.policies.sizes import MESSAGE, NUMBER, distribution_bytes, footprints_bytes
from anaconda_ros.site import Site
from anaconda_ros.study.baselines.decisions import Decisions

_MAX_ENTRIES = 20_000_000  # of all estimates together
# Before the estimates have mixed, a camera's own entries can pass 1. They count as this many shares at most, which
# leaves some points at which to see the action's gain.
_MOST_SHARES = 56


def cdcg(site: Site, objective: Objective, steps: int = 100) -> Decisions:
    """Run CDCG for T = `steps`. Links count both ways, and a camera hears all its candidates."""
    from scipy.sparse.csgraph import connected_components  # slow to import

    check_range("cdcg", "steps", steps, 1, 10**6)
    counts = [len(allowed.actions) for allowed in site.offers]
    if len(counts) * sum(counts) > _MAX_ENTRIES:
        raise InputError(f"policy cdcg: cameras × all their actions is over the limit of {_MAX_ENTRIES:,}")
    run = Decisions(site, objective)
    weights = _metropolis_weights(site)
    parts, part_of = connected_components(weights)
    if parts > 1:
        run.notes.append(f"the network is disconnected: CDCG ran each of its {parts} parts alone")
    step_size = np.bincount(part_of)[part_of] / steps  # (cameras,): n / T
    run.heard = [[j for j in row if j != i] for i, row in enumerate(weights.tolil().rows)]

    estimates = _Estimates(run)
    for step in range(steps):
        actions: Ints = np.array([gradient.argmax() for gradient in estimates.gradients()])  # (cameras,): v
        estimates.y = weights @ estimates.y
        estimates.y[np.arange(len(counts)), estimates.own_first + actions] += step_size
        if step < steps - 1:
            run.accounts.add_round(run.most_evaluations(), estimates.send())
            run.commit({})
    run.accounts.add_round(run.most_evaluations(), transmissions=0)
    run.commit({i: int(estimates.own_part(i).argmax()) for i in range(len(counts))})
    return run


def _metropolis_weights(site: Site) -> Any:
    """Return a sparse, doubly stochastic (cameras, cameras) matrix, made from the degrees of each link's ends."""
    from scipy.sparse import csr_array

    count = len(site.cameras)
    linked = np.zeros((count, count), dtype=bool)
    for i, others in enumerate(site.candidates):
        linked[i, others] = linked[others, i] = True
    degree = linked.sum(axis=1)
    weights = linked / (1 + np.maximum.outer(degree, degree))
    np.fill_diagonal(weights, 1 - weights.sum(axis=1))
    return csr_array(weights)


class _Estimates:
    """Every camera's estimate of the solution. `y` is (cameras, entries), with the actions of camera 0 first."""

    def __init__(self, run: Decisions) -> None:
        self._run = run
        counts = [len(own) for own in run.actions]
        self.own_first: Ints = np.cumsum([0, *counts[:-1]])  # (cameras,): the entry of each one's first action
        self.y: Floats = np.zeros((len(counts), sum(counts)))
        self._footprints = [footprint for own in run.actions for footprint in own]  # (entries,)
        self._footprint_bytes = footprints_bytes(self._footprints)

        owner = np.arange(len(counts)).repeat(counts)  # (entries,)
        self._is_own = owner == np.arange(len(counts))[:, None]  # (cameras, entries)
        self._can_overlap = np.array([np.isin(owner, others) for others in run.overlapping])
        self._fetched = np.zeros_like(self._is_own)

    def own_part(self, i: int) -> Floats:
        """Return camera i's (actions,) entries of its own estimate."""
        return self.y[i, self._is_own[i]]

    def gradients(self) -> list[Floats]:
        """Each camera's own part of the gradient. In the multilinear extension, every action is drawn by itself."""
        shares = self._shares() * (self._can_overlap | self._is_own)
        drawn = [
            [
                ActionProbabilities((self._footprints[entry],), (int(row[entry]),))
                for entry in np.flatnonzero(row).tolist()
            ]
            for row in shares
        ]
        # An action gains nothing where it was itself drawn, and its derivative is what it gains otherwise.
        expected = self._run.expected_gains(drawn)
        return [gains / (1 - shares[i, self._is_own[i]] / SHARES) for i, gains in enumerate(expected)]

    def send(self) -> int:
        """Count one exchange as for `meanfield`. Return how many of its transmissions must follow one another.

        Zeros are not sent. A camera fetches a footprint once, when it first matters, as if a neighbour had it.
        """
        accounts = self._run.accounts
        receivers = np.array([len(others) for others in self._run.heard])  # (cameras,)
        sent = np.add.reduceat(self.y > 0, self.own_first, axis=1, dtype=int)  # (cameras, cameras): entries
        distributions = np.count_nonzero(sent, axis=1)
        sizes = MESSAGE + (distribution_bytes(sent) * (sent > 0)).sum(axis=1)
        accounts.messages += int(receivers.sum())
        accounts.actions_sent += int(receivers @ distributions)
        accounts.bytes_sent += int(receivers @ sizes)

        missing = (self._shares() > 0) & self._can_overlap & ~self._fetched
        self._fetched |= missing
        fetches = missing.sum(axis=1)  # (cameras,)
        messages = 2 * int(np.count_nonzero(fetches))  # a question and a reply
        accounts.messages += messages
        accounts.actions_sent += int(fetches.sum())
        accounts.bytes_sent += MESSAGE * messages + int(missing.sum(axis=0) @ (NUMBER + self._footprint_bytes))
        return int(distributions[receivers > 0].max(initial=0)) + (1 + int(fetches.max()) if messages else 0)

    def _shares(self) -> Ints:
        shares: Ints = np.minimum(np.rint(SHARES * self.y), _MOST_SHARES).astype(int)
        return shares
