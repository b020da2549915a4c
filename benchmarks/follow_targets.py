"""How `follow` does on a site with recorded tracks, beside fixed aims and beside itself with no messages.

Its constants were tuned on the layouts and walks of walks.py.
"""

import argparse
from dataclasses import replace
from typing import Any

import numpy as np
from joblib import Parallel, delayed

from anaconda_ros.site import Site, Target, load_site
from anaconda_ros.site.playback import rounds_to_play
from anaconda_ros.study import Detector, Tracks, load_tracks, plan, simulate

RATE = 2.5  # [Hz]
ROUGH = {"slew": 90, "detector": Detector(noise=0.3, misses=0.2)}
CASES: list[tuple[str, str, dict[str, Any]]] = [
    ("steady", "steady", {}),
    ("follow", "follow", {}),
    ("follow, no messages", "follow", {"neighbors": 0}),
    ("follow, with slow motors, noise and misses", "follow", ROUGH),
]


def trial(site: Site, tracks: Tracks, seed: int, policy: str, options: dict[str, Any]) -> tuple[float, float, float]:
    """The share in view, the moves a camera a round, and the bytes a message."""
    rounds = rounds_to_play(tracks, RATE)
    result = simulate(site, policy, rounds=rounds, seed=seed, rate=RATE, tracks=tracks, **options)
    assert result.following and result.following.in_view is not None and result.accounts
    size = result.accounts.bytes_sent / max(1, result.accounts.messages)
    return result.following.in_view, float(np.mean(list(result.moves.values()))) / rounds, size


def best_fixed_aims(site: Site, tracks: Tracks) -> float:
    """The planner's, knowing every place where a target will be."""
    places = np.vstack([tracks.at(round / RATE) for round in range(rounds_to_play(tracks, RATE))])
    targets = tuple(Target((x, y)) for x, y in places.tolist())
    return plan(replace(site, ground_weight=0, zones=(), targets=targets), time_limit=20).coverage


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("site")
    parser.add_argument("tracks", nargs="+")
    parser.add_argument("--seeds", type=int, default=10)
    arguments = parser.parse_args()
    site = load_site(arguments.site)
    for path in arguments.tracks:
        tracks = load_tracks(path)
        for name, policy, options in CASES:
            seeds = range(arguments.seeds)
            trials = np.array(Parallel(-1)(delayed(trial)(site, tracks, seed, policy, options) for seed in seeds))
            share, moves, size = trials.mean(axis=0)
            each = ", ".join(f"{100 * one:.1f}" for one in trials[:, 0])
            print(f"{path}, {name}: {100 * share:.1f} % ({each}), {moves:.2f} moves, {size:.0f} B", flush=True)
        print(f"{path}, the best fixed aims in hindsight: {100 * best_fixed_aims(site, tracks):.1f} %", flush=True)
