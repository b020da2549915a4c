"""From a made-up Frigate, through a real broker and the bridge, to camera nodes that follow with a test device."""

import math
import time

import pytest
import shapely
from geometry_msgs.msg import PoseArray

from anaconda_ros.site import Aim, Camera, Device, Ptz, Site

from support.devices.vapix_device import FakeVapix
from support.fleet import command
from support.frigate_scene import LiveFrigate, shows
from support.mosquitto import Mosquitto, needs_mosquitto
from support.ros import Healths
from support.scenes import saved

AT_THE_GATE = Aim(0, -60)
GATE = Camera("gate", (12.0, -14.0), Ptz(height=7, lens_angle=70, presets=(AT_THE_GATE,)), range=30, heading=90.0)
MAST_LENS = Ptz(height=7, lens_angle=30, pan_limits=(-40, 40), pan_steps=7, tilt_limits=(-28, -28), tilt_steps=1)
START, SPEED, LENGTH = (12.0, -11.5), 1.2, 18.0  # of a walk to the north, out of the gate's view and past the mast


class Walker:
    """Walks again and again, so that a moment's load on the machine costs only one walk."""

    def __init__(self):
        self.began = None

    def place(self, _camera=None):
        if self.began is None:
            return None
        return START[0], START[1] + SPEED * (time.monotonic() - self.began) % LENGTH


@needs_mosquitto
@pytest.mark.slow
def test_a_walker_is_placed_by_a_fixed_camera_and_by_a_steerable_one_as_it_turns(ros, tmp_path):
    walker, health = Walker(), Healths(ros)
    with FakeVapix(speed=200) as head, Mosquitto(tmp_path) as broker:
        mast = Camera("mast", (0.0, 0.0), MAST_LENS, range=30, device=Device(head.url, dwell=0.2, moves_per_hour=6000))
        site = saved(Site(shapely.box(5, -14, 20, 12), (GATE, mast)), tmp_path)
        aims = {GATE: lambda: AT_THE_GATE, mast: head.mechanism.position}
        on_the_walker = {"gate": [], "mast": []}  # the true pan at each position that is within 0.6 m of the truth

        def judge(camera, message):
            place = walker.place()
            misses = [math.dist(place, (pose.position.x, pose.position.y)) for pose in message.poses if place]
            # Boxes left where they were would trail by over 0.7 m: the picture is 0.4 s late, and its event 0.2 s more.
            if len(misses) == 1 and misses[0] < 0.6 and shows(camera, aims[camera](), place):
                on_the_walker[camera.id].append(round(aims[camera]().pan))

        def has_followed():
            pans = on_the_walker["mast"]
            return len({pan for pan in pans if pans.count(pan) >= 2}) >= 2

        ros.node.create_subscription(PoseArray, "/gate/detections", lambda message: judge(GATE, message), 1)
        ros.node.create_subscription(PoseArray, "/mast/detections", lambda message: judge(mast, message), 1)
        with LiveFrigate(broker, aims, walker.place, latency=0.4):
            bridge = command(ros, "frigate", site, "--broker", broker.url, "--latency", 0.6, "--rate", 10)
            run = ros.run(site, "--hardware", "--policy", "follow,dwell=10", "--rate", 5, "--only", "gate,mast")
            ros.until(lambda: all(int(health[name]["detections"] or 0) for name in on_the_walker), 60)
            walker.began = time.monotonic()
            ros.until(lambda: len(on_the_walker["gate"]) >= 3 and has_followed(), 120)

        assert [health[name]["detections_invalid"] for name in on_the_walker] == ["0", "0"]
        assert health["anaconda_ros_frigate"]["malformed"] == "0"
        assert (run.interrupt(), bridge.interrupt()) == (0, 0)
    assert "Traceback" not in run.log + bridge.log
