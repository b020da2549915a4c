"""How far the cameras' gains and the simulator's scores are from shapely's, on a site or the paper's scene."""

import sys

import numpy as np

from anaconda_ros.arrays import Ints
from anaconda_ros.coverage import Coverage, Objective
from anaconda_ros.coverage.objective import chosen
from anaconda_ros.site import Site, load_site, paper_scene

TRIALS = 20
CAMERAS = 60  # whose gains are compared; shapely's are slow


def score_errors(site: Site, objective: Coverage, trials: list[Ints]) -> list[float]:
    """For each trial's aims, in points of coverage."""
    score = objective.scorer(site.actions)
    errors = []
    for aims in trials:
        exact = objective.value(chosen(site.actions, aims))
        errors.append(100 * abs(score(aims) - exact) / objective.total)
    return errors


def gain_errors(site: Site, objective: Coverage, aims: Ints) -> list[float]:
    """For each action that sees any ground, in % of f(a), when its camera hears all its candidates."""
    errors = []
    for own, candidates in zip(site.actions[:CAMERAS], site.candidates[:CAMERAS], strict=True):
        heard = np.array([[site.actions[other][aims[other]] for other in candidates]], dtype=object)
        fast = objective.gains([own])
        exact = Objective.gains(objective, [own])  # the base class works from `value`
        error = abs(fast.marginal_gain(heard) - exact.marginal_gain(heard))
        sees_ground = exact.alone > 1e-6
        errors.extend(100 * error[sees_ground] / exact.alone[sees_ground])
    return errors


def main() -> None:
    site = load_site(sys.argv[1]) if sys.argv[1:] else paper_scene()
    objective = Coverage(site)
    random = np.random.default_rng(0)
    action_counts = [len(own) for own in site.actions]
    trials = [random.integers(action_counts) for _ in range(TRIALS)]

    print(f"score: at most {max(score_errors(site, objective, trials)):.3f} points off")
    errors = gain_errors(site, objective, trials[0])
    print(f"{len(errors)} gains, in % of f(a): mean {np.mean(errors):.2f} off, at most {max(errors):.2f}")


if __name__ == "__main__":
    main()
