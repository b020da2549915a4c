"""Bytes on the wire for each camera, DDS discovery included, with one camera a host. Needs root and iproute2."""

import argparse
import time

import numpy as np
import psutil
import shapely
from fleet import network, start

from anaconda_ros.site import Camera, Site

# Options, seconds to settle, and seconds to measure. `everyone` is steady with a slot for every candidate.
CASES = {
    "steady": ([], 120, 40),
    "anaconda": (["--policy", "anaconda"], 35, 12),
    "everyone": (["--neighbors", 1000], 35, 9),
}


def clusters(count: int, size: int) -> Site:
    """Groups far apart, in each of which all hear all: a larger fleet then has no more candidates."""
    places = np.random.default_rng(0).uniform(8, 24, (size, 2)).tolist()
    cameras = [
        Camera(f"c{k}_{n}", (x + 320 * k, y), range=24.0) for k in range(count) for n, (x, y) in enumerate(places)
    ]
    return Site(shapely.box(-10, -10, 320 * count, 42), tuple(cameras))


def measure(site: Site, options: list[object], settle: float, window: float) -> str:
    """Ethernet bytes a second, at one round a second. They mean little if the processors are full."""
    with network(len(site.cameras)) as net:
        runs = []
        for n, camera in enumerate(site.cameras):
            runs.append(start(net, n, site, (camera,), "--rate", 1, *options))
            time.sleep(1.2)
        time.sleep(settle)
        before = np.array([(host.received, host.sent) for host in net.hosts])
        busy = psutil.cpu_percent(window)
        after = np.array([(host.received, host.sent) for host in net.hosts])
        assert all(run.process.poll() is None for run in runs)
    received, sent = (after - before).mean(axis=0) / window / 1000
    return f"receives {received:.1f} kB/s, sends {sent:.1f} kB/s; processors {busy:.0f} % busy"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("fleets", nargs="*", default=["1x6", "2x6", "3x6", "1x12"], metavar="GROUPSxCAMERAS")
    parser.add_argument("--cases", nargs="+", default=list(CASES), choices=CASES)
    arguments = parser.parse_args()
    for fleet in arguments.fleets:
        for case in arguments.cases:
            print(f"{fleet} {case}: {measure(clusters(*map(int, fleet.split('x'))), *CASES[case])}", flush=True)
