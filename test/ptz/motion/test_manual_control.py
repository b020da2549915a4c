"""Telling a park action or a guard tour from an operator."""

import itertools

import pytest

from anaconda_ros.ptz import Position
from anaconda_ros.ptz.motion.attempt import Goal

from support.devices.bench import Bench

EAST = Goal(Position(90, -30))
HOME = Position(-40, -10)


class SelfMoving(Bench):
    """A camera that goes to its next stop after `idle` seconds with no command, and then every `pace` seconds."""

    def __init__(self, stops, idle, pace=20, **limits):
        super().__init__(speed=90, **limits)
        self._stops, self._idle, self._pace = itertools.cycle(stops), idle, pace
        self._next = 1e9
        self.motor.goal = EAST

    @property
    def tick(self):
        return 10 if self.motor.status.state in ("parked", "touring") else 0.25

    def move(self, position):
        super().move(position)
        self._next = self.time + self._idle

    def position(self):
        if self.time >= self._next and self._idle:
            self.mechanism.move(next(self._stops))
            self._next += self._pace
        return super().position()


@pytest.mark.parametrize("manual_hold", [0, 300])
@pytest.mark.parametrize("idle", [2, 30, 240])
def test_a_park_action_is_named_and_then_left_alone(idle, manual_hold):
    bench = SelfMoving([HOME], idle, manual_hold=manual_hold)
    status = bench.pass_time(3000)
    assert (status.state, status.position, status.bound_for, len(bench.commands)) == ("parked", HOME, None, 2)
    assert "park action" in status.warnings[0]
    bench.pass_time(6 * 3600)
    assert len(bench.commands) == 4  # after one hour, and after two more


def test_a_camera_whose_park_action_was_turned_off_is_taken_back_on_release():
    bench = SelfMoving([HOME], 30, manual_hold=10)
    assert bench.pass_time(300).state == "parked"
    bench._idle, bench.motor.held = 0, True
    bench.pass_time(1)
    bench.motor.held = False
    status = bench.pass_time(600)
    assert (status.state, status.position, status.warnings) == ("resting", EAST.position, ())


@pytest.mark.parametrize("manual_hold", [3, 300])
def test_a_guard_tour_is_named_and_left_alone(manual_hold):
    bench = SelfMoving([HOME, Position(0, -20), Position(140, -15)], idle=30, manual_hold=manual_hold)
    status = bench.pass_time(3000)
    assert status.state == "touring" and "guard tour" in status.warnings[0] and len(bench.commands) <= 3


def test_a_person_who_likes_one_view_is_no_park_action():
    bench = Bench(manual_hold=20)
    bench.motor.goal = EAST
    for wait in (100, 400, 170, 900, 75, 300):
        assert bench.pass_time(wait).position == EAST.position
        bench.mechanism.move(HOME)
        assert bench.pass_time(10).state == "manual"


def test_a_camera_that_is_taken_the_moment_it_arrives_is_not_thought_to_be_coasting():
    bench = Bench(speed=90)
    bench.motor.goal = EAST
    while not bench.pass_time(0.25).reached:
        assert bench.time < 10
    bench.mechanism.move(HOME)
    status = bench.pass_time(10)
    assert (status.state, status.reached) == ("manual", None)
