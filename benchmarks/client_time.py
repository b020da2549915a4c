"""How long `status` and `hold` take on six cameras, beside a program that only starts ROS. Needs root and iproute2.

Each camera has a host of its own, and so has the command. In the layout `apart`, no camera is in range of another.
"""

import argparse
import statistics
import sys
import time
from dataclasses import replace

from fleet import Lan, network, start
from traffic import clusters

CAMERAS = 6
COMMANDS = {
    "bare": ["-c", "import rclpy; rclpy.init(); rclpy.create_node('bare')"],
    "status": ["-m", "anaconda_ros", "status"],
    "hold": ["-m", "anaconda_ros", "hold"],
}


def timed(net: Lan, arguments: list[str], names: list[str]) -> tuple[float, bool]:
    """Return the command's seconds, and whether its output names every camera."""
    began = time.perf_counter()
    command = net.start(CAMERAS, sys.executable, *arguments)
    command.process.wait()
    return time.perf_counter() - began, all(f"{name} " in command.out.read_text() for name in names)


def measure(links: str, layout: str, repeats: int) -> None:
    site = clusters(1, CAMERAS)
    if layout == "apart":
        site = replace(site, cameras=tuple(replace(camera, range=0.01) for camera in site.cameras))
    names = [camera.id for camera in site.cameras]
    with network(CAMERAS + 1) as net:
        for n, camera in enumerate(site.cameras):
            start(net, n, site, (camera,), "--rate", 2, "--links", links)
        time.sleep(25)  # until the hosts' first, quicker announcements are over
        runs = [{name: timed(net, line, names) for name, line in COMMANDS.items()} for _ in range(repeats)]
    bare = statistics.median(run["bare"][0] for run in runs)
    for name in ("status", "hold"):
        seconds, found_all = zip(*(run[name] for run in runs), strict=True)
        median = statistics.median(seconds)
        print(
            f"{links}, {layout}, {name}: median {median:.1f} s ({median / bare:.1f} times bare), "
            f"longest {max(seconds):.1f} s, all cameras found in {sum(found_all)} of {repeats}"
        )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=10)
    repeats = parser.parse_args().repeats
    for links, layout in (("subscriptions", "together"), ("requests", "together"), ("requests", "apart")):
        measure(links, layout, repeats)
