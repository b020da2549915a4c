"""How `steady` does on the paper's scenes. Its constants were tuned on seeds 100 to 159; this reports 0 to 29."""

import argparse
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

import numpy as np
import shapely
from joblib import Parallel, delayed
from matplotlib.figure import Figure

from anaconda_ros.coverage import Coverage
from anaconda_ros.policies import Steady
from anaconda_ros.site import Site, paper_scene
from anaconda_ros.study import Event, simulate
from anaconda_ros.study.network import Network

RELAYING = ["steady,relay=8", "steady,rehearse=250", "steady,relay=8,rehearse=250"]
RULES = ["steady", "steady-random", "steady-nearest"]


def settled(site: Site, seed: int) -> tuple[int, float]:
    """Moves, and new subscriptions a camera a round, in rounds 100 to 299."""
    network, links, aims, moves, changes = Network(site, Coverage(site), Steady, None, seed), set(), None, 0, 0
    for round in range(300):
        network.step(round)
        if round >= 100:
            moves, changes = moves + int((network.aims != aims).sum()), changes + len(set(network.links()) - links)
        links, aims = set(network.links()), network.aims
    return moves, changes / 200 / len(site.cameras)


def trial(seed: int) -> dict[str, np.ndarray]:
    """For each case, coverage in percent for each round, and then the moves a camera."""
    site, found = paper_scene(seed), {}

    def run(name: str, policy: str, where: Site = site, **options: object) -> None:
        result = simulate(where, policy, seed=seed, **options)
        found[name] = np.append(100 * np.array(result.coverage), np.mean(list(result.moves.values())))
        found[f"{name} time"] = np.array(result.accounts.decision_time())

    for policy in ["steady", "anaconda", "dfs-sg", *RELAYING]:
        run(policy, policy)
    run("steady, α = 1", "steady", neighbors=1)
    run("anaconda, α = 5", "anaconda", neighbors=5)
    run("steady, 30 % lost", "steady", loss=0.3)
    run("steady, 3 rounds late", "steady", delay=3)
    gone = {site.cameras[i].id for i in np.random.default_rng(seed).choice(60, 12, replace=False)}
    run("after", "steady", rounds=120, events=[Event(100, "leave", name) for name in sorted(gone)])
    run("survivors", "steady", replace(site, cameras=tuple(c for c in site.cameras if c.id not in gone)), rounds=120)
    far = replace(site, cameras=tuple(replace(c, range=45.0) for c in site.cameras))
    packed = tuple(replace(c, position=(0.6 * c.position[0], 0.6 * c.position[1]), range=27.0) for c in site.cameras)
    for kind, dense in (("long range", far), ("packed", Site(shapely.box(0, 0, 60, 60), packed))):
        found[f"{kind} candidates"] = np.mean([len(others) for others in dense.candidates])
        for alpha in (1, 2, 3):
            for policy in RULES:
                run(f"{kind} {alpha} {policy}", policy, dense, rounds=60, neighbors=alpha)
    return found | {"settled": np.array(settled(site, seed))}


def draw(mean: dict[str, np.ndarray], path: Path) -> None:
    figure = Figure(figsize=(9, 4.4), layout="constrained")
    axes = figure.subplots()
    for name in ["anaconda", "dfs-sg", "steady", RELAYING[0], RELAYING[2]]:
        axes.plot(mean[f"{name} time"], mean[name][:-1], label=f"{name}: {mean[name][-1]:.1f} moves a camera")
    axes.set(
        xscale="log", ylim=(55, 86), xlabel="decision time (s) at τf = 0.01 s, τc = 0.05 s", ylabel="ground covered (%)"
    )
    axes.legend(frameon=False, loc="upper left", fontsize=9)
    axes.grid(alpha=0.3)
    figure.savefig(path, dpi=120)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0, help="the first seed")
    parser.add_argument("--scenes", type=int, default=30)
    parser.add_argument("--figure", type=Path)
    arguments = parser.parse_args()
    runs = defaultdict(list)
    for found in Parallel(-1)(delayed(trial)(arguments.seed + n) for n in range(arguments.scenes)):
        for name, values in found.items():
            runs[name].append(values)
    mean = {name: np.mean(values, axis=0) for name, values in runs.items()}
    for name in list(runs)[:20:2]:
        print(f"{name}: final {mean[name][-31:-1].mean():.2f} %, {mean[name][-1]:.2f} moves")
    first = int((mean["steady"][:-1] >= mean["dfs-sg"][-2]).argmax())
    ours, theirs = mean["steady time"][first], mean["dfs-sg time"][-1]
    print(f"at DFS-SG in {first + 1} rounds: {ours:.2f} s against {theirs:.0f} s, {theirs / ours:.0f} times sooner")
    print(f"settled: {mean['settled'][0]:.2f} moves a scene, {mean['settled'][1]:.4f} switches a camera a round")
    print(f"20 rounds after losing 12 cameras: {mean['after'][119]:.2f} %; a fresh run: {mean['survivors'][119]:.2f} %")
    for kind in ("long range", "packed"):
        print(f"{kind}: {mean[kind + ' candidates']:.1f} candidates; lead ± 95 %, over 60 rounds and in the last")
        for alpha in (1, 2, 3):
            own, *others = (np.array(runs[f"{kind} {alpha} {policy}"])[:, :-1] for policy in RULES)
            leads = [lead for other in others for lead in ((own - other).mean(axis=1), (own - other)[:, -1])]
            text = [f"{lead.mean():+.2f} ± {2.05 * lead.std(ddof=1) / len(lead) ** 0.5:.2f}" for lead in leads]
            print(f"  α = {alpha}: on random {text[0]}, {text[1]}; on nearest {text[2]}, {text[3]}")
    if arguments.figure:
        draw(mean, arguments.figure)


if __name__ == "__main__":
    main()
