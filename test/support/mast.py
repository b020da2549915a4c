"""One camera beside a private zone, with its state file and a test device, on a simulated clock and without ROS."""

import math

import shapely

from anaconda_ros.coverage import Coverage
from anaconda_ros.nodes.camera.agent import Agent
from anaconda_ros.nodes.camera.hardware.motor_actuator import MotorActuator
from anaconda_ros.nodes.camera.state_file import StateFile
from anaconda_ros.nodes.health import Health
from anaconda_ros.nodes.options import Options
from anaconda_ros.ptz import Position
from anaconda_ros.site import Camera, Device, Disc, Site, Zone

from support.devices.bench import Bench

GARDEN = Zone(shapely.box(11, -1, 13, 1), 0, "garden", private=True)
PANS = {1: -60, 2: -120, 4: 120, 5: 60}  # of the allowed actions; 0 sees the garden, and 3 is out of reach
ROUND = 0.25  # [s]
_EPOCH = 1.8e9


def garden_site(**camera):
    return Site(shapely.box(-20, -20, 20, 20), (Camera("a", (0, 0), Disc(7, 6), **camera),), zones=(GARDEN,))


def metres_from_garden(position, heading=0.0):
    """How far a device's view is from the garden, or 0 if it shows it. This uses none of our geometry."""
    away, yaw = 7 / math.tan(math.radians(-position.tilt)), math.radians(heading - position.pan)
    return max(0.0, GARDEN.polygon.distance(shapely.Point(away * math.cos(yaw), away * math.sin(yaw))) - 7)


class Killed(BaseException):
    """Raised in a pulse, to end the process there as `kill -9` would."""


class Mast(Bench):
    """The device, and the process that drives it. `actuator` is None while that process is down."""

    dies_in_next_pulse = False

    def __init__(self, folder, speed=30, head=None, can=None, camera=None, **limits):
        super().__init__(speed, head, can)
        self.site = garden_site(device=Device("onvif://192.0.2.1", **limits), **camera or {})
        self.path = folder / "a.json"
        self.mechanism.place(Position(-60, -45))
        self.action, self.heading = 1, 0.0
        self.moves = []  # (time, the real position then), of all processes
        self.start()

    def start(self):
        boot = self.time - 5  # each process has its own monotonic clock
        self.saved = StateFile(self.path, print, clock=lambda: _EPOCH + self.time)
        options = Options(policy="steady", devices="real", rate=1 / ROUND)
        self.agent = Agent(self.site.cameras[0], {}, self.site, Coverage(self.site), options)
        self.actuator = MotorActuator(self.agent, self, self.saved, self._log, lambda: self.time - boot, self._sleep)
        self.actuator.hold(self.saved.state.held)
        for _ in range(4):  # the rounds in which no motor moves
            self.agent.choose()
            self.agent.learn({})

    def hold(self, held):
        self.saved.update(held=held)
        self.actuator.hold(held)

    def shut_down(self):
        """Stop as on Ctrl-C, and return what the process would report as its failure."""
        self.actuator.shut_down()
        while self.actuator and not self.actuator.has_stopped:
            self.run_for(ROUND)
        failure, self.actuator = self.actuator and self.actuator.unsafe_stop(), None
        return failure

    def run_for(self, seconds, each=lambda: None):
        end = self.time + seconds
        while self.time < end - 1e-9:
            self.time += ROUND
            each()
            if self.actuator:
                self._round()
        return self.mechanism.position()

    def run_until(self, condition):
        for _ in range(2000):
            if condition():
                return
            self.run_for(ROUND)
        raise AssertionError("it never happened")

    def health(self):
        health = Health("a")
        self.actuator.report(health)
        self.actuator.report_device(health)
        return health

    @property
    def shows_garden(self):
        return metres_from_garden(self.mechanism.position(), self.heading) == 0

    def stop(self):
        if self.actuator:  # a process that was killed sends nothing more
            super().stop()

    def _round(self):
        if self.agent.camera.heading != self.heading:
            self.agent.place((0, 0), self.heading)
        self.actuator.prepare()
        self.actuator.point(self.action)
        try:
            self.actuator.motor.step()
        except Killed:
            self.dies_in_next_pulse = False

    def _sleep(self, seconds):
        if self.dies_in_next_pulse:
            self.actuator = None
            raise Killed
        self.time += seconds

    def _log(self, text):
        if text.startswith("moving to"):
            self.moves.append((self.time, self.mechanism.position()))
