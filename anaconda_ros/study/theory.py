"""Curvature, and what Theorem 1 guarantees once its regret terms have vanished."""

import math

from anaconda_ros.coverage import Objective
from anaconda_ros.coverage.ground import ActionSets

_NO_GAIN = 1e-9  # as a share of f(v): what is left below this is rounding


def curvature(objective: Objective, actions: ActionSets) -> float:
    """Return the objective's curvature κ: 0 if no two actions overlap, and 1 if others can replace some action wholly.

    Args:
        objective: The objective f.
        actions: Each camera's footprints, such as `site.actions`.
    """
    # κ = 1 − min over v of f(v | V∖{v}) / f(v), where V holds every action of every camera.
    f = objective.value
    least_share = 1.0
    for own, others in zip(actions, objective.overlapping(actions), strict=True):
        nearby = [footprint for other in others for footprint in actions[other]]  # no other action changes v's gain
        for index, v in enumerate(own):
            alone = f([v])
            if alone <= 0:
                continue
            rest = [*nearby, *own[:index], *own[index + 1 :]]
            gain = f([*rest, v]) - f(rest)
            least_share = min(least_share, gain / alone)
            if least_share < _NO_GAIN:
                return 1.0  # it can be no larger
    return 1.0 - least_share


def centralized_guarantee(kappa: float) -> float:
    """Return the share of the optimum that Theorem 1 guarantees at curvature `kappa`, if all cameras hear all."""
    return 1 / (1 + kappa)


def decentralized_guarantee(kappa: float) -> float:
    """Return the share of the optimum that Theorem 1 guarantees at curvature `kappa`, if no camera hears another."""
    return (1 - kappa) / (1 + kappa - kappa**2)


def network_guarantee(kappa: float, optimum: float, information: float) -> float:
    """Return the value of the objective that Theorem 1 guarantees on any network.

    Args:
        kappa: The curvature.
        optimum: The best possible value of the objective.
        information: The paper's I*, the sum of the cameras' mutual information with their best neighbourhoods.
    """
    # The share of I* that neighbour selection is sure to reach: (1 − e^−κ) / κ, whose limit at 0 is 1.
    selection_share = -math.expm1(-kappa) / kappa if kappa else 1.0
    return decentralized_guarantee(kappa) * (optimum + selection_share * information)
