import numpy as np
import pytest

from anaconda_ros.ptz import Capabilities, DeviceError, Driver, Position
from anaconda_ros.ptz.driver import LoginError
from anaconda_ros.ptz.limits import Limits
from anaconda_ros.ptz.motor import Goal, Motor
from anaconda_ros.ptz.simulated import Mechanism

DEVICE = Capabilities("bench", (-170, 170), (-90, 0))
EAST, WEST = Goal(Position(90, -30)), Goal(Position(-90, -30))


class Bench(Driver):
    """A device and its motor on a clock that the test turns."""

    def __init__(self, **limits):
        self.time, self.plugged, self.jammed, self.tells = 0.0, True, False, True
        self.commands, self.connects, self.stops = [], [], 0
        self.mechanism = Mechanism(30, lambda: self.time)
        self.motor = Motor(self, Limits(**limits), lambda _: None, lambda: self.time)

    def run(self, seconds, each=lambda: None):
        for _ in range(round(seconds / 0.25)):
            self.time += 0.25
            each()
            self.motor.step()
        return self.motor.status

    def connect(self):
        self.connects.append(self.time)
        self.position()
        return DEVICE

    def position(self):
        if not self.plugged:
            raise DeviceError("no answer")
        return self.mechanism.position() if self.tells else None

    def move(self, position):
        self.commands.append((self.time, position))
        if not self.jammed:
            self.mechanism.move(position)

    def go_to_preset(self, name):
        self.move(Position(40, -10))

    def stop(self):
        self.stops += 1
        self.mechanism.stop()


def test_no_move_without_an_aim_and_no_repeated_command():
    bench = Bench()
    assert (bench.run(60).state, bench.commands) == ("resting", [])
    bench.motor.goal = EAST
    status = bench.run(1.5)
    assert (status.state, status.bound_for) == ("moving", EAST) and 0 < status.position.pan < 90
    status = bench.run(600)
    assert (status.state, status.position, status.bound_for, len(bench.commands)) == ("resting", EAST.position, None, 1)


def test_the_latest_aim_wins_after_the_dwell():
    bench = Bench(dwell=10)
    bench.motor.goal = EAST
    bench.run(1)
    bench.motor.goal = Goal(Position(10, -10))
    bench.run(5)
    bench.motor.goal = WEST
    bench.run(30)
    (first, _), (second, where) = bench.commands
    assert where == WEST.position and second - first >= 3 + 10  # the slew, then the dwell


@pytest.mark.parametrize("seed", range(3))
def test_limits_hold_under_a_restless_policy_and_a_flaky_cable(seed):
    bench, random = Bench(dwell=4, moves_per_hour=20), np.random.default_rng(seed)

    def meddle():
        bench.motor.goal = Goal(Position(float(random.integers(-3, 4) * 45), -30))
        bench.plugged = random.random() > 0.02

    bench.run(2.5 * 3600, meddle)
    times = np.array([time for time, _ in bench.commands])
    assert 40 < len(times) <= 60 and np.diff(times).min() >= 4
    assert (times[20:] - times[:-20]).min() >= 3600


def test_a_dead_device_is_retried_ever_more_slowly_and_then_rejoins():
    bench = Bench()
    bench.motor.goal = EAST
    bench.run(20)
    bench.plugged = False
    status = bench.run(120)
    assert (status.state, status.position, status.problem) == ("offline", None, "no answer")
    assert np.diff(bench.connects[1:]).tolist()[:6] == [1, 2, 4, 8, 15, 15]
    bench.plugged = True
    bench.mechanism.place(Position(170, 0))
    bench.mechanism.move(Position(0, 0))  # it homes after the reboot, which is nobody's hand
    assert (bench.run(40).state, bench.motor.status.position) == ("resting", EAST.position)


def test_a_wrong_password_is_seldom_tried():
    class Locked(Bench):
        def position(self):
            raise LoginError("it refused the login")

    bench = Locked()
    assert bench.run(3600).problem == "it refused the login"
    assert len(bench.connects) < 12


def test_a_stuck_motor_is_stopped_reported_and_tried_again():
    bench = Bench()
    bench.jammed, bench.motor.goal = True, EAST
    status = bench.run(12)
    assert (status.state, status.position, status.bound_for, bench.stops) == ("stuck", Position(0, 0), None, 1)
    bench.run(100)
    assert (np.diff(np.diff([time for time, _ in bench.commands])) > 0).all()
    bench.jammed = False
    assert (bench.run(200).state, bench.motor.status.position) == ("resting", EAST.position)


def test_a_camera_moved_by_hand_is_left_alone_for_the_set_time():
    bench = Bench(manual_hold=100)
    bench.motor.goal = EAST
    bench.run(20)
    bench.mechanism.move(Position(30, -30))
    status = bench.run(100)
    assert (status.state, status.position, status.bound_for) == ("manual", Position(30, -30), None)
    assert bench.run(10).position == EAST.position


def test_a_hold_stops_a_move_until_the_release():
    bench = Bench()
    bench.motor.goal = EAST
    bench.run(2)
    bench.motor.held = True
    status = bench.run(60)
    assert (status.state, bench.stops, len(bench.commands)) == ("held", 1, 1) and status.position.pan < 80
    bench.motor.held = False
    assert bench.run(5).position == EAST.position


@pytest.mark.parametrize(("tells", "expected"), [(True, Position(40, -10)), (False, Position(45, -10))])
def test_a_preset_is_reached_when_the_motion_ends(tells, expected):
    bench = Bench()
    bench.tells, bench.motor.goal = tells, Goal(Position(45, -10), "gate")
    status = bench.run(100)
    assert (status.state, status.position, len(bench.commands)) == ("resting", expected, 1)
