"""The time of a 60-camera round of `simulate` with α = 3, and how time and memory grow with the fleet."""

import argparse
import os
import shlex
import subprocess
import sys
import time

from anaconda_ros.site import paper_scene
from anaconda_ros.study import simulate


def round_times(rounds: int, cameras: int) -> tuple[float, float]:
    """Seconds a round for each 60 cameras, over five scenes, scoring included: without set-up, and with it."""
    inner = whole = 0.0
    for seed in range(5):
        stamps: list[float] = []
        start = time.perf_counter()
        simulate(
            paper_scene(seed, cameras),
            rounds=rounds,
            seed=seed,
            on_round=lambda *_, s=stamps: s.append(time.perf_counter()),
        )
        inner += (stamps[-1] - stamps[0]) / (rounds - 1)
        whole += (time.perf_counter() - start) / rounds
    return inner / 5 * 60 / cameras, whole / 5 * 60 / cameras


def whole_command(cameras: int) -> tuple[float, float]:
    """Seconds and peak MB of the command."""
    start = time.perf_counter()
    command = [sys.executable, "-m", "anaconda_ros", "simulate", "--cameras", str(cameras)]
    child = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    if status:
        sys.exit(f"simulate failed for {cameras} cameras")
    return time.perf_counter() - start, usage.ru_maxrss / 1000


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--beside", metavar="COMMAND", help="prints another implementation's seconds a round")
    parser.add_argument("--scaling", action="store_true", help="compare 1,000 cameras with 10,000 instead")
    arguments = parser.parse_args()
    if arguments.scaling:
        small, large = whole_command(1000), whole_command(10_000)
        for unit, few, many in zip(("s", "MB"), small, large, strict=True):
            print(f"{few:.1f} {unit} for 1,000 cameras, {many:.1f} {unit} for 10,000: {many / few:.1f} times")
        return
    other = float(subprocess.check_output(shlex.split(arguments.beside))) if arguments.beside else None
    for rounds, cameras in ((300, 60), (2000, 60), (2000, 240)):
        for what, seconds in zip(("without", "with"), round_times(rounds, cameras), strict=True):
            ratio = f"; {other / seconds:.0f} times faster than {1000 * other:.0f} ms" if other else ""
            print(f"T = {rounds}, {cameras} cameras, {what} set-up: {1000 * seconds:.3f} ms a round{ratio}")


if __name__ == "__main__":
    main()
