from random import Random

import numpy as np
import pytest

from anaconda_ros.ptz import DeviceError, Position
from anaconda_ros.ptz.driver import LoginError
from anaconda_ros.ptz.limits import Limits
from anaconda_ros.ptz.motion.attempt import Goal
from anaconda_ros.ptz.motor import Motor

from support.devices.bench import Bench

EAST, WEST = Goal(Position(90, -30)), Goal(Position(-90, -30))


def test_no_move_without_an_aim_and_no_repeated_command():
    bench = Bench()
    assert (bench.pass_time(60).state, bench.commands) == ("resting", [])
    bench.motor.goal = EAST
    status = bench.pass_time(1.5)
    assert (status.state, status.bound_for) == ("moving", EAST) and 0 < status.position.pan < 90
    status = bench.pass_time(600)
    assert (status.state, status.position, status.bound_for, len(bench.commands)) == ("resting", EAST.position, None, 1)


def test_the_latest_aim_wins_after_the_dwell():
    bench = Bench(dwell=10)
    bench.motor.goal = EAST
    bench.pass_time(1)
    bench.motor.goal = Goal(Position(10, -10))
    bench.pass_time(5)
    bench.motor.goal = WEST
    bench.pass_time(30)
    (first, _), (second, where) = bench.commands
    assert where == WEST.position and second - first >= 3 + 10  # the slew, then the dwell


@pytest.mark.parametrize("seed", range(3))
def test_limits_hold_under_a_restless_policy_and_a_flaky_cable(seed):
    bench, random = Bench(dwell=4, moves_per_hour=20), Random(seed)

    def meddle():
        bench.motor.goal = Goal(Position(random.randint(-3, 3) * 45.0, -30))
        bench.plugged = random.random() > 0.02
        bench.tick = 2 if bench.motor.status.capped else 0.25

    bench.pass_time(2.5 * 3600, meddle)
    times = np.array([time for time, _ in bench.commands])
    assert 40 < len(times) <= 60 and np.diff(times).min() >= 4
    assert (times[20:] - times[:-20]).min() >= 3600


def test_a_dead_device_is_retried_ever_more_slowly_and_then_rejoins():
    bench = Bench()
    bench.motor.goal = EAST
    bench.pass_time(20)
    bench.plugged = False
    status = bench.pass_time(120)
    assert (status.state, status.position, status.problem) == ("offline", None, "no answer")
    assert np.diff(bench.connects[1:]).tolist()[:6] == [1, 2, 4, 8, 15, 15]
    bench.plugged = True
    bench.mechanism.place(Position(170, 0))
    bench.mechanism.move(Position(0, 0))  # it homes after the reboot, which is not manual control
    assert (bench.pass_time(40).state, bench.motor.status.position) == ("resting", EAST.position)


def test_a_wrong_password_is_seldom_tried():
    class Locked(Bench):
        def position(self):
            raise LoginError("it refused the login")

    bench = Locked()
    assert bench.pass_time(3600).problem == "it refused the login"
    assert np.diff(bench.connects).tolist() == [300, 600, 1200]


def test_a_stuck_motor_is_stopped_reported_and_tried_again():
    bench = Bench()
    bench.jammed, bench.motor.goal = True, EAST
    status = bench.pass_time(12)
    assert (status.state, status.view_status, status.bound_for, bench.stops) == ("stuck", "contradicted", None, 1)
    bench.pass_time(100)
    assert (np.diff(np.diff([time for time, _ in bench.commands])) > 0).all()
    bench.jammed = False
    assert (bench.pass_time(200).state, bench.motor.status.position) == ("resting", EAST.position)


def test_a_camera_under_manual_control_is_left_alone_for_the_set_time():
    bench = Bench(manual_hold=100)
    bench.motor.goal = EAST
    bench.pass_time(20)
    bench.mechanism.move(Position(30, -30))
    status = bench.pass_time(100)
    assert (status.state, status.position, status.bound_for) == ("manual", Position(30, -30), None)
    assert bench.pass_time(10).position == EAST.position


def test_a_hold_stops_a_move_until_the_release():
    bench = Bench()
    bench.motor.goal = EAST
    bench.pass_time(2)
    bench.motor.held = True
    status = bench.pass_time(60)
    assert (status.state, bench.stops, len(bench.commands)) == ("held", 1, 1) and status.position.pan < 80
    bench.motor.held = False
    assert bench.pass_time(5).position == EAST.position


def test_a_slow_move_is_no_stall():
    bench = Bench(speed=2)
    bench.motor.goal = EAST
    status = bench.pass_time(50)
    assert (status.state, bench.stops) == ("resting", 0)
    assert status.position == pytest.approx(EAST.position, abs=1)


def test_a_move_that_never_ends_is_stopped():
    bench = Bench(speed=0.5)
    bench.motor.goal = EAST
    assert (bench.pass_time(119).state, bench.stops) == ("moving", 0)
    assert (bench.pass_time(3).state, bench.stops) == ("stuck", 1)


def test_coasting_after_a_move_is_not_taken_for_manual_control():
    bench = Bench()
    bench.motor.goal = EAST
    while not bench.pass_time(0.25).reached:
        assert bench.time < 10
    bench.mechanism.place(Position(92, -30))
    assert bench.pass_time(1).state == "resting"


def test_homing_after_a_reboot_is_not_interrupted():
    bench = Bench()
    bench.mechanism.place(Position(-150, 0))
    bench.mechanism.move(Position(0, 0))
    bench.motor.goal = EAST
    assert (bench.pass_time(5).state, bench.commands) == ("manual", [])  # only while it turns
    assert bench.pass_time(5).position == EAST.position


def test_a_drift_is_taken_for_manual_control_only_beyond_the_tolerance():
    bench = Bench()
    bench.pass_time(1)
    bench.mechanism.place(Position(0.8, 0))
    assert bench.pass_time(1).state == "resting"
    bench.mechanism.place(Position(1.6, 0))
    assert bench.pass_time(1).state == "manual"


def test_a_capped_motor_promises_no_view():
    bench = Bench(moves_per_hour=1)
    bench.motor.goal = EAST
    bench.pass_time(20)
    bench.motor.goal = WEST
    status = bench.pass_time(20)
    assert (status.capped, status.bound_for, status.position) == (True, None, EAST.position)
    bench.tick = 2
    assert bench.pass_time(3600).position == WEST.position


def test_the_wait_to_reconnect_is_short_again_after_a_recovery():
    bench = Bench()
    bench.plugged = False
    bench.pass_time(60)
    bench.plugged = True
    bench.pass_time(20)
    bench.plugged = False
    assert bench.pass_time(0.25).state == "offline"
    bench.plugged = True
    assert bench.pass_time(0.5).state == "resting"


def test_a_bug_in_a_driver_is_named_but_not_quoted():
    class Buggy(Bench):
        def position(self):
            raise KeyError("hunter2")

    status = Buggy().pass_time(1)
    assert (status.state, status.problem) == ("offline", "KeyError in the driver")


@pytest.mark.parametrize("answer_lost", [False, True])
def test_a_move_is_stopped_on_shutdown(answer_lost):
    class Watched(Bench):
        def move(self, position):
            super().move(position)
            if answer_lost:
                raise DeviceError("no answer")

    bench = Watched()
    bench.pass_time(1)
    bench.motor.goal = EAST
    bench.pass_time(0.25)
    bench.motor.shut_down()
    bench.pass_time(0.25)
    assert (bench.motor.has_stopped, bench.mechanism.is_moving) == (True, False)
    assert (bench.stops, len(bench.connects)) == (1, 2 if answer_lost else 1)


def turning_for_ever(bench):
    """Start the kind of move that a crash leaves running, or a camera's own auto-pan."""
    bench.mechanism.run(Position(0.5, 0, 0))
    return bench


def test_a_camera_that_is_already_turning_is_reported_and_left_alone():
    bench = turning_for_ever(Bench(head={"pan_stops": None}))
    bench.motor.goal = EAST
    assert [bench.pass_time(seconds).state for seconds in (1, 20, 100)] == ["manual"] * 3
    assert (bench.stops, bench.commands) == (0, [])


@pytest.mark.parametrize("after", [2, 60])
def test_a_hold_stops_a_camera_that_it_finds_turning_but_not_the_next_hand(after):
    bench = turning_for_ever(Bench(head={"pan_stops": None}))
    bench.pass_time(after)
    bench.motor.held = True
    assert (bench.pass_time(5).is_manual, bench.mechanism.is_moving, bench.stops) == (False, False, 1)
    status = turning_for_ever(bench).pass_time(5)
    assert (status.state, status.is_manual, bench.stops) == ("held", True, 1)


def test_a_paced_motor_spreads_its_moves_over_the_hour():
    bench = Bench(dwell=1, moves_per_hour=60)
    bench.motor = Motor(bench, Limits(dwell=1, moves_per_hour=60), lambda _: None, lambda: bench.time, paced=True)
    bench.tick = 1

    def turn_the_robot():
        bench.motor.goal = Goal(Position(bench.time % 20, -30))

    bench.pass_time(3600, turn_the_robot)
    times = np.array([time for time, _ in bench.commands])
    # Six at once, and then the other 54 of the hour at even intervals of 66.7 s.
    assert (times < 30).sum() == 6 and len(times) in (59, 60)
    assert np.diff(times[6:]) == pytest.approx(3600 / 54, abs=2)
