"""A device and its Motor, on a simulated clock."""

from anaconda_ros.ptz import Capabilities, DeviceError, Driver, Position
from anaconda_ros.ptz.driver import NoAnswer, Refused
from anaconda_ros.ptz.limits import Limits
from anaconda_ros.ptz.motor import Motor

from support.devices.head import Head


class Bench(Driver):
    """A driver with its own Motor. Class attributes are switches; `head` and `can` set its Head and Capabilities."""

    tick = 0.25  # [s] between two steps of the motor; a test may lengthen it while nothing happens
    plugged = True
    jammed = False
    tells = True
    frozen = None  # the position that it always reports
    renewal = 0.0  # [s] between two renewals of the reported position
    ignores = ()  # ways to move that it accepts, and does not carry out
    refuses = ()
    hangs = ()  # ways that it carries out, and does not answer

    def __init__(self, speed=30, head=None, can=None, calibration=None, **limits):
        self.time = 0.0
        self.commands, self.ways, self.connects, self.stops = [], [], [], 0
        self.presets = {"gate": Position(40, -10), "yard": Position(-60, -20)}
        self.device = Capabilities("bench", **{"pan_limits": (-170, 170), "tilt_limits": (-90, 0)} | (can or {}))
        self.mechanism = Head(speed, lambda: self.time, **head or {})
        self.motor = Motor(self, Limits(**limits), lambda _: None, lambda: self.time, calibration, self._sleep)
        self._reported = (-1e9, None)

    def pass_time(self, seconds, each=lambda: None):
        end = self.time + seconds
        while self.time < end - 1e-9:
            self.time += min(self.tick, max(0.25, end - self.time))
            each()
            self.motor.step()
        return self.motor.status

    def connect(self):
        self.connects.append(self.time)
        self.position()
        return self.device

    def position(self):
        if not self.plugged:
            raise DeviceError("no answer")
        if self.time - self._reported[0] >= self.renewal:
            self._reported = self.time, self.mechanism.position()
        return (self.frozen or self._reported[1]) if self.tells else None

    def move(self, position):
        self._command("absolute", self.mechanism.move, position)

    def move_by(self, step):
        self._command("relative", self.mechanism.move_by, step)

    def run(self, velocity):
        self._command("continuous", self.mechanism.run, velocity)

    def go_to_preset(self, name):
        self._command("presets", self.mechanism.move, self.presets[name])

    def stop(self):
        if not self.plugged:
            raise DeviceError("no answer")
        self.stops += 1
        self.mechanism.stop()

    def _sleep(self, seconds):
        self.time += seconds

    def _command(self, way, action, argument):
        self.commands.append((self.time, argument))
        self.ways.append(way)
        if way in self.refuses:
            raise Refused("no")
        if not self.jammed and way not in self.ignores:
            action(argument)
        if way in self.hangs:
            raise NoAnswer("no answer in time")
