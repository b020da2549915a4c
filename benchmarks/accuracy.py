"""How far the cameras' gains and the simulator's scores are from shapely's, on a site or the paper's scene."""

import sys

import numpy as np

from anaconda_ros.coverage import Coverage, Objective
from anaconda_ros.coverage.objective import chosen
from anaconda_ros.site import load_site, paper_scene

if __name__ == "__main__":
    site = load_site(sys.argv[1]) if sys.argv[1:] else paper_scene()
    objective, random = Coverage(site), np.random.default_rng(0)
    counts, score = [len(own) for own in site.actions], objective.scorer(site.actions)
    trials = [random.integers(counts) for _ in range(20)]
    errors = [abs(score(aims) - objective.value(chosen(site.actions, aims))) / objective.total for aims in trials]
    print(f"score: at most {100 * max(errors):.3f} points off")

    gains = []
    for own, candidates in list(zip(site.actions, site.candidates, strict=True))[:60]:
        heard = np.array([[site.actions[j][trials[0][j]] for j in candidates]], dtype=object)
        fast, exact = objective.gains([own]), Objective.gains(objective, [own])
        real = exact.alone > 1e-6
        gains += list(100 * abs(fast.marginal_gain(heard) - exact.marginal_gain(heard))[real] / exact.alone[real])
    print(f"{len(gains)} gains, in % of f(a): mean {np.mean(gains):.2f} off, at most {max(gains):.2f}")
