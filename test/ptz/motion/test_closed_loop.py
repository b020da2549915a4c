"""Relative and continuous moves, judged by where the head really points."""

import numpy as np
import pytest

from anaconda_ros.ptz import Position
from anaconda_ros.ptz.driver import Refused
from anaconda_ros.ptz.motion.attempt import Goal

from support.devices.bench import Bench

ALL_ROUND = {"absolute": False, "pan_limits": (-180, 180), "tilt_limits": (-90, 90)}


def steered(way, speed=40, **keywords):
    return Bench(speed, can=ALL_ROUND | {way: True}, dwell=0, moves_per_hour=1000, **keywords)


def assert_reaches(bench, goal, seconds=60):
    bench.motor.goal = Goal(goal)
    started = bench.time
    while bench.pass_time(0.25).reached != Goal(goal):
        assert bench.time < started + seconds, bench.motor.status.problem
    took = bench.time - started
    status = bench.pass_time(3)
    pan, tilt, zoom = bench.mechanism.position()
    assert abs((pan - goal.pan + 180) % 360 - 180) <= 1 and abs(tilt - goal.tilt) <= 1 and abs(zoom - goal.zoom) <= 0.02
    assert (status.state, status.view_status, bench.mechanism.is_moving) == ("resting", "confirmed", False)
    return took


@pytest.mark.parametrize("seed", range(40))
@pytest.mark.parametrize("way", ["relative", "continuous"])
def test_any_head_arrives_within_the_tolerance(way, seed):
    random = np.random.default_rng(seed)
    head = {
        "gain": random.choice([0.2, 0.5, 0.9, 1, 2, 4]),
        "signs": random.choice([1, -1], 2),
        "smallest_step": random.choice([0, 0.8]),
        "speed_power": random.choice([0, 1, 1.6]),
        "dead_zone": random.choice([0, 0.1, 0.3]),
        "start_lag": random.choice([0, 0.1]),
        "coast": random.choice([0, 0.01]),
    }
    bench = steered(way, speed=random.choice([15, 40, 120]), head=head)
    bench.renewal = random.choice([0, 0.5, 1])
    for _ in range(4):
        assert_reaches(bench, Position(random.uniform(-180, 180), random.uniform(-90, 90), random.random()), 120)
    assert set(bench.ways) == {way}


@pytest.mark.parametrize("way", ["relative", "continuous"])
def test_what_is_learnt_makes_the_next_move_shorter(way):
    bench = steered(way, head={"gain": 0.5})
    first = assert_reaches(bench, Position(60, -30))
    commands = len(bench.commands)
    assert assert_reaches(bench, Position(0, 0)) < first
    assert len(bench.commands) - commands <= 3


@pytest.mark.parametrize("way", ["relative", "continuous"])
def test_a_reversed_axis_gets_away_from_its_end_stop(way):
    bench = steered(way, head={"signs": (-1, -1)})
    bench.mechanism.place(Position(180, -90))
    assert_reaches(bench, Position(100, -30))


@pytest.mark.parametrize("way", ["relative", "continuous"])
def test_an_endless_pan_that_overshoots_the_seam_does_not_go_round_again(way):
    bench = steered(way, head={"pan_stops": None, "coast": 0.01})
    assert_reaches(bench, Position(120, 0))
    bench.mechanism.gain, bench.mechanism.speed = 1.2, 48
    assert_reaches(bench, Position(179.5, 0), seconds=10)
    assert 181 < bench.mechanism.farthest < 200 and bench.mechanism.unwound_pan == pytest.approx(179.5, abs=1)


@pytest.mark.parametrize("way", ["relative", "continuous"])
def test_a_false_position_ends_the_move_after_three_probes(way):
    bench = steered(way)
    bench.frozen, bench.motor.goal = Position(0, 0), Goal(Position(90, -30))
    status = bench.pass_time(12)
    assert (status.state, status.view_status, status.position) == ("stuck", "contradicted", None)
    assert len(bench.commands) == 3
    assert bench.mechanism.farthest < 25 and not bench.mechanism.is_moving and "position=false" in status.problem


def test_steps_too_coarse_for_the_tolerance_are_not_tried_for_ever():
    bench = steered("continuous", head={"speed_power": 0, "coast": 2})
    bench.mechanism.speed, bench.motor.goal = 10, Goal(Position(8, 0))
    while bench.pass_time(0.25).state != "stuck":
        assert bench.time < 60
    assert "tolerance" in bench.motor.status.problem and len(bench.commands) <= 15


def test_a_continuous_move_is_never_running_while_the_position_is_read():
    class Watched(Bench):
        def position(self):
            assert not self.mechanism.is_moving
            return super().position()

    bench = Watched(can=ALL_ROUND | {"continuous": True})
    assert_reaches(bench, Position(170, -80))


def test_a_continuous_move_whose_stop_was_lost_is_stopped_on_reconnecting():
    class Flaky(Bench):
        def run(self, velocity):
            super().run(velocity)
            self.plugged = False

    bench = Flaky(can=ALL_ROUND | {"continuous": True})
    bench.motor.goal = Goal(Position(170, 0))
    assert bench.pass_time(2).state == "offline" and bench.mechanism.is_moving
    bench.plugged, bench.motor.goal = True, None
    assert bench.pass_time(6).state == "resting" and not bench.mechanism.is_moving


def test_a_stop_that_is_refused_is_sent_until_it_is_taken():
    class Busy(Bench):
        def stop(self):
            if self.time < 4:
                raise Refused("busy")
            super().stop()

    bench = Busy(can=ALL_ROUND | {"continuous": True})
    bench.motor.goal = Goal(Position(170, 0))
    assert "may still be moving" in bench.pass_time(3).problem and bench.mechanism.is_moving
    status = bench.pass_time(4)
    assert (status.state, "may still" in status.problem, bench.mechanism.is_moving) == ("stuck", False, False)


def test_a_motor_that_ignores_its_stop_is_an_error_and_is_not_started_again():
    bench = steered("continuous", speed=10, head={"coast": 60})
    bench.motor.goal = Goal(Position(30, 0))
    status = bench.pass_time(10)
    assert status.state == "stuck" and "may still be moving" in status.problem and bench.stops > 5
    bench.tick = 2
    assert "kept turning" in bench.pass_time(3600).problem and len(bench.commands) == 1


def test_a_late_reading_that_passes_the_goal_does_not_end_the_move():
    class Late(Bench):
        late_until = 0.0

        def position(self):
            is_late = self.mechanism.is_moving and self.time < self.late_until
            return Position(80, 0) if is_late else super().position()

    bench = Late(can=ALL_ROUND | {"relative": True}, dwell=0)
    assert_reaches(bench, Position(40, 0))
    bench.late_until, bench.mechanism.gain = bench.time + 1.5, 2
    assert_reaches(bench, Position(80, 0))
