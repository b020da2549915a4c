"""Curvature, and what Theorem 1 guarantees once its regret terms have vanished."""

import math

from anaconda_ros.coverage import Objective
from anaconda_ros.coverage.objective import ActionSets


def curvature(objective: Objective, actions: ActionSets) -> float:
    """κ_f = 1 − min over v of f(v | V∖{v}) / f(v), where V holds every action of every camera."""
    least = 1.0
    for i, others in enumerate(objective.overlapping(actions)):
        near = [footprint for j in others for footprint in actions[j]]
        for k, footprint in enumerate(actions[i]):
            rest = [*near, *actions[i][:k], *actions[i][k + 1 :]]
            if (alone := objective.value([footprint])) > 0:
                least = min(least, (objective.value([*rest, footprint]) - objective.value(rest)) / alone)
            if least < 1e-9:
                return 1.0
    return 1.0 - least


def centralized_guarantee(kappa: float) -> float:
    """The share of the optimum that Anaconda reaches when everyone hears everyone: Theorem 1, first case."""
    return 1 / (1 + kappa)


def decentralized_guarantee(kappa: float) -> float:
    """The share of the optimum that it reaches when nobody hears anybody: Theorem 1, second case."""
    return (1 - kappa) / (1 + kappa - kappa**2)


def network_guarantee(kappa: float, optimum: float, information: float) -> float:
    """The value of f that it reaches on any network: Theorem 1, third case.

    `information` is I*, the sum of the cameras' mutual information with their best neighbourhoods.
    """
    selection = -math.expm1(-kappa) / kappa if kappa else 1.0
    return decentralized_guarantee(kappa) * (optimum + selection * information)
