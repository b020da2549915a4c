"""Helpers for tests of free-running cameras, and of the commands that talk to them."""

import math
import sys
import threading
from dataclasses import replace

import pytest
from geometry_msgs.msg import PoseStamped
from rclpy.serialization import serialize_message

from support.scenes import saved

QUICK = ["--policy", "steady", "--rate", 10, "--timeout", 2]


def alone(site, n, folder):
    """Return the arguments that start camera `n` from a site file that has no other camera."""
    name = site.cameras[n].id
    return [saved(replace(site, cameras=site.cameras[n : n + 1]), folder, f"{name}.yaml"), "--only", name, *QUICK]


def command(ros, *arguments):
    """Start `anaconda-ros` with these arguments."""
    return ros.start(sys.executable, "-m", "anaconda_ros", *arguments)


def finished(ros, run):
    """Return a command's exit code. The test's node spins meanwhile, so that its own publishers go on."""
    ros.until(lambda: run.process.poll() is not None)
    return run.wait()


def status(ros, *arguments):
    """Run `status`, and return its exit code and its JSON."""
    run = command(ros, "status", "--json", *arguments)
    return finished(ros, run), run.json()


def hold(ros, *arguments):
    """Run `hold` for named cameras, and return its output. It ends as soon as they have answered."""
    run = command(ros, "hold", "--wait", 40, *arguments)
    assert finished(ros, run) == 0, run.log
    return run.log


def cameras(ros, *ros_arguments):
    """Start the `cameras` executable by itself."""
    return ros.start(sys.executable, "-m", "anaconda_ros.nodes.camera", "--ros-args", *ros_arguments)


def riding(site, **keys):
    """Return the site with its first camera changed, as for a robot."""
    return replace(site, cameras=(replace(site.cameras[0], **keys), *site.cameras[1:]))


def pose(x, y=0.0, yaw=0.0, frame="map", stamp=0):
    """Make a pose from metres, degrees and whole seconds."""
    message = PoseStamped()
    message.header.frame_id, message.header.stamp.sec = frame, stamp
    message.pose.position.x, message.pose.position.y = float(x), float(y)
    half = math.radians(yaw) / 2
    message.pose.orientation.z, message.pose.orientation.w = math.sin(half), math.cos(half)
    return message


def after_rounds(ros, health, name, count):
    """Wait until the camera has run `count` more rounds."""
    ros.until(lambda: health[name]["round"])
    then = int(health[name]["round"])
    ros.until(lambda: int(health[name]["round"]) >= then + count)


def send_until_counted(ros, health, key, publisher, message):
    """Keep sending a message to camera `a` until its counter `key` has risen."""
    before = health.count("a", key)
    ros.repeat(lambda: publisher.publish(message), until=lambda: health.count("a", key) > before)


def flood_until_counted(ros, health, publisher, message, burst=1):
    """Send 500 bursts a second until camera `a` has counted a flood.

    A subscription of depth 1 reads only the last message of a burst. So a thread spaces them evenly, which the test's
    executor cannot do on a busy machine.
    """
    before, payload, done = health.count("a", "floods"), serialize_message(message), threading.Event()

    def flood():
        while not done.wait(0.002):
            for _ in range(burst):
                publisher.publish(payload)

    thread = threading.Thread(target=flood)
    thread.start()
    try:
        ros.until(lambda: health.count("a", "floods") > before)
    finally:
        done.set()
        thread.join()


def same_as_simulated(found, expected):
    """Check the JSON of a lockstep run against the simulator's Result."""
    assert [found[key] for key in ("aims", "neighbors", "moves")] == [
        expected.aims,
        expected.neighbors,
        expected.moves,
    ]
    assert found["coverage"] == pytest.approx(expected.coverage, abs=2e-3)
    assert found["coverage"][-1] == pytest.approx(expected.coverage[-1], abs=1e-9)
