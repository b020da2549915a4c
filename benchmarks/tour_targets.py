"""How `tour` does beside fixed tours and beside itself with no messages, and what it costs.

Its constants were tuned on seeds 100 and 101; this reports 0 to 29.
"""

import argparse
import time

import numpy as np
from joblib import Parallel, delayed

from anaconda_ros.coverage import Coverage
from anaconda_ros.nodes.camera.agent import Agent
from anaconda_ros.nodes.options import Options
from anaconda_ros.policies import Observation
from anaconda_ros.site import Site, load_site, paper_scene
from anaconda_ros.study import simulate

CASES = [("tour-fixed", None), ("tour", 0), ("tour,relay=0", None), ("tour", None)]  # with α, or the site's own


def trial(site: Site | None, seed: int, policy: str, neighbors: int | None) -> tuple[float, float, float]:
    result = simulate(site or paper_scene(seed), policy, rounds=400, seed=seed, neighbors=neighbors)
    assert result.staleness
    return result.staleness.mean_age, result.staleness.in_view, result.staleness.longest_wait


def print_cases(path: str | None, seeds: range) -> None:
    site = load_site(path) if path else None
    for policy, neighbors in CASES:
        trials = np.array(Parallel(-1)(delayed(trial)(site, seed, policy, neighbors) for seed in seeds))
        age, in_view, wait = trials.mean(axis=0)
        print(
            f"{path or 'the scenes'}, {policy}{', no messages' * (neighbors == 0)}: mean age {age:.2f},",
            f"{100 * in_view:.1f} % in view, longest wait {wait:.0f} and at worst {trials[:, 2].max():.0f}",
            flush=True,
        )


def print_scaling() -> None:
    def seconds(cameras: int) -> float:
        began = time.process_time()
        simulate(paper_scene(0, cameras), "tour", rounds=100)
        return time.process_time() - began

    before, large, after = seconds(100), seconds(1000), seconds(100)
    small = (before + after) / 2
    print(f"100 rounds: {small:.1f} s for 100 cameras, {large:.1f} s for 1,000: {large / small:.1f} times")


def print_round(path: str, policy: str = "tour", rounds: int = 1500) -> None:
    """The policy's part of a node's round, with each camera a batch of one, as a share of a round at 2 Hz."""
    site = load_site(path)
    objective, options = Coverage(site), Options(policy=policy)
    agents = {
        camera.id: Agent(
            camera, {site.cameras[j].id: site.cameras[j].position for j in others}, site, objective, options
        )
        for camera, others in zip(site.cameras, site.candidates, strict=True)
    }
    seconds = np.zeros((rounds, len(agents)))
    for round in range(rounds):
        decisions, sent = {}, {}
        for n, (name, agent) in enumerate(agents.items()):
            began = time.perf_counter()
            decisions[name] = agent.choose()
            seconds[round, n] += time.perf_counter() - began
            sent[name] = agent.footprints[decisions[name].action], decisions[name].extra
        for n, (name, agent) in enumerate(agents.items()):
            began = time.perf_counter()
            agent.observe(Observation(sent[name][0]))
            agent.learn({other: sent[other] for other in decisions[name].neighbors})
            seconds[round, n] += time.perf_counter() - began
    shares = 100 * seconds / 0.5
    print(f"{path}: a round takes {shares.mean():.2f} % of half a second, and {shares.max():.1f} % at worst")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sites", nargs="*", metavar="SITE", help="in place of the paper's scenes")
    parser.add_argument("--seeds", type=int, default=30)
    parser.add_argument("--scaling", action="store_true", help="time 1,000 cameras beside 100 instead")
    parser.add_argument("--round", action="store_true", help="time a node's round on the sites instead")
    arguments = parser.parse_args()
    if arguments.scaling:
        print_scaling()
    elif arguments.round:
        for path in arguments.sites:
            print_round(path)
    else:
        for path in arguments.sites or [None]:
            print_cases(path, range(arguments.seeds))
