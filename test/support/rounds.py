"""Every round of a simulation, where a Result holds only the last."""

import numpy as np

from anaconda_ros.coverage import Coverage
from anaconda_ros.policies import Team
from anaconda_ros.policies.registry import find_policy
from anaconda_ros.study.network import Network


def history(site, policy, rounds, seed=0, **options):
    """(rounds, cameras) aims, and each round's set of (listener, sender) pairs."""
    network = Network(site, Coverage(site), find_policy(policy), None, seed, **options)
    steps = [(network.step(t), network.aims.copy(), set(network.links()))[1:] for t in range(rounds)]
    return np.array([aims for aims, _ in steps]), [links for _, links in steps]


def spent(result):
    """Evaluations, messages, actions sent, and the decision time if f takes 1 and an action 1000."""
    accounts = result.accounts
    return accounts.evaluations, accounts.messages, accounts.actions_sent, accounts.decision_time(1, 1000)[-1]


def team_of(site, **candidates):
    """The site's first camera alone, with candidates at these positions."""
    return Team(site.cameras[:1], [candidates], Coverage(site).gains(site.actions[:1]), 0)


def objects(*values):
    """One row of an inbox."""
    row = np.empty((1, len(values)), dtype=object)
    for slot, value in enumerate(values):
        row[0, slot] = value
    return row
