"""Starting cameras that know only themselves."""

import math
import sys
from dataclasses import replace

import pytest
from geometry_msgs.msg import PoseStamped

from support.scenes import saved

QUICK = ["--policy", "steady", "--rate", 10, "--timeout", 2]


def alone(site, n, folder):
    """The arguments that start one camera from a file that holds nobody else."""
    name = site.cameras[n].id
    return [saved(replace(site, cameras=site.cameras[n : n + 1]), folder, f"{name}.yaml"), "--only", name, *QUICK]


def command(ros, *arguments):
    """Any of `anaconda-ros`."""
    return ros.start(sys.executable, "-m", "anaconda_ros", *arguments)


def status(ros, *arguments):
    """The exit code of `status`, and its JSON."""
    run = command(ros, "status", "--json", *arguments)
    ros.until(lambda: run.process.poll() is not None)  # spinning, so that the test's own publishers go on
    return run.wait(), run.json()


def cameras(ros, *ros_arguments):
    """The `cameras` executable by itself."""
    return ros.start(sys.executable, "-m", "anaconda_ros.nodes.camera", "--ros-args", *ros_arguments)


def riding(site, **keys):
    """The site, with its first camera changed, as for a robot."""
    return replace(site, cameras=(replace(site.cameras[0], **keys), *site.cameras[1:]))


def pose(x, y=0.0, yaw=0.0, frame="map", stamp=0):
    """Metres, degrees and whole seconds."""
    message = PoseStamped()
    message.header.frame_id, message.header.stamp.sec = frame, stamp
    message.pose.position.x, message.pose.position.y = float(x), float(y)
    half = math.radians(yaw) / 2
    message.pose.orientation.z, message.pose.orientation.w = math.sin(half), math.cos(half)
    return message


def after_rounds(ros, health, name, count):
    """Wait until that camera has run so many more."""
    ros.until(lambda: health[name]["round"])
    then = int(health[name]["round"])
    ros.until(lambda: int(health[name]["round"]) >= then + count)


def same_as_simulated(found, expected):
    """The JSON of a lockstep run, and the simulator's Result."""
    assert [found[key] for key in ("aims", "neighbors", "moves")] == [
        expected.aims,
        expected.neighbors,
        expected.moves,
    ]
    assert found["coverage"] == pytest.approx(expected.coverage, abs=2e-3)
    assert found["coverage"][-1] == pytest.approx(expected.coverage[-1], abs=1e-9)
