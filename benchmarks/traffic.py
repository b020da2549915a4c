"""Bytes on the wire for each camera, DDS discovery included, with one camera a host. Needs root and iproute2."""

import argparse
import time

import numpy as np
import shapely
from fleet import network, start

from anaconda_ros.site import Camera, Site

CASES = {"steady": ["--policy", "steady"], "anaconda": ["--policy", "anaconda"], "everyone": ["--neighbors", 1000]}


def strip(cameras: int) -> Site:
    """A dense street, 20 m wide with a camera every 2 m, so that a larger fleet has no more candidates."""
    across = np.random.default_rng(0).uniform(0, 20, cameras)
    placed = tuple(Camera(f"c{n}", (2.0 * n, float(y)), range=24.0) for n, y in enumerate(across))
    return Site(shapely.box(-10, -10, 2 * cameras + 10, 30), placed)


def measure(site: Site, options: list[object], settle: float, window: float) -> tuple[float, float]:
    """Ethernet bytes a second that a host receives, and sends."""
    with network(len(site.cameras)) as net:
        runs = []
        for n, camera in enumerate(site.cameras):
            runs.append(start(net, n, site, (camera,), *options))
            time.sleep(0.7)
        time.sleep(settle)
        before = np.array([(host.received, host.sent) for host in net.hosts])
        time.sleep(window)
        after = np.array([(host.received, host.sent) for host in net.hosts])
        assert all(run.process.poll() is None for run in runs)
        received, sent = (after - before).mean(axis=0) / window
        return received, sent


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", type=int, nargs="+", default=[12, 24, 36])
    parser.add_argument("--cases", nargs="+", default=list(CASES), choices=CASES)
    arguments = parser.parse_args()
    for size in arguments.sizes:
        site = strip(size)
        print(
            f"{size} cameras, {np.mean([len(near) for near in site.candidates]):.1f} candidates each, 2 rounds a second"
        )
        for case in arguments.cases:
            received, sent = measure(site, CASES[case], 40 if case == "steady" else 12, 20 if case == "steady" else 8)
            print(f"  {case}: receives {received / 1000:.1f} kB/s, sends {sent / 1000:.1f} kB/s", flush=True)
