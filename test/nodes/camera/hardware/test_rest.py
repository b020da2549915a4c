"""Where a camera comes to rest, judged by where its motor really points. It has views at ±60°, and a garden at 0°."""

import math
from dataclasses import replace
from random import Random

import pytest

from anaconda_ros.ptz import Position
from anaconda_ros.site import Aim, Ptz

from support.mast import PANS, ROUND, Mast, metres_from_garden

PULSES = {"absolute": False, "continuous": True}
DEVICES = {
    "absolute": {},
    "pulses": {"can": PULSES},
    "steps": {"can": {"absolute": False, "relative": True}},
    "coasts": {"head": {"coast": 0.8}},
}


def crossing(tmp_path, to_pan, **more):
    """Return a camera that is on its way from -60° to 60°, and has just passed this pan."""
    mast = Mast(tmp_path, **more)
    mast.run_for(3)
    mast.action = 5
    mast.run_until(lambda: mast.mechanism.position().pan >= to_pan)
    return mast


@pytest.mark.parametrize("device", DEVICES)
@pytest.mark.parametrize("pan", [-55, -42, -30, 0, 25, 45])
@pytest.mark.parametrize("how", ["hold", "signal"])
def test_a_move_that_is_cut_short_never_ends_on_the_garden(tmp_path, device, pan, how):
    mast = crossing(tmp_path, pan, moves_per_hour=1, **DEVICES[device])
    if how == "hold":
        mast.hold(True)
    else:
        assert mast.shut_down() == ""
    mast.run_for(30)
    assert not mast.shows_garden and not mast.mechanism.is_moving


def test_a_hold_outside_the_garden_stops_at_once_and_one_inside_finishes_the_move(tmp_path):
    mast = crossing(tmp_path, -55)
    mast.hold(True)
    assert mast.run_for(20).pan < -40
    mast.hold(False)
    mast.run_until(lambda: mast.shows_garden)
    mast.hold(True)
    assert (mast.run_for(20).pan, len(mast.moves)) == (60, 2)
    assert mast.health().conditions.keys() == {"hold"}


def test_late_readings_after_our_stop_are_not_taken_for_a_hand(tmp_path):
    mast = Mast(tmp_path, speed=120)
    mast.run_for(3)
    mast.action = 5
    mast.run_for(ROUND)
    mast.frozen = mast.mechanism.position()  # its readings stand still for a second
    mast.hold(True)
    mast.run_for(1)
    assert mast.shows_garden and not mast.mechanism.is_moving
    mast.frozen = None
    mast.run_for(10)
    assert not mast.shows_garden


def test_a_device_that_reports_no_position_finishes_its_move(tmp_path):
    mast = Mast(tmp_path)
    mast.tells, mast.action = False, 5
    mast.run_until(lambda: mast.shows_garden)
    assert (mast.shut_down(), mast.run_for(10).pan, mast.stops) == ("", 60, 0)


def test_a_device_that_reports_no_position_is_taken_to_be_where_it_was_last_sent(tmp_path):
    mast = Mast(tmp_path, camera={"pose_topic": "/pose"})
    mast.tells, mast.action = False, 5
    mast.run_for(15)
    mast.hold(True)
    mast.actuator = None
    mast.start()
    assert mast.run_for(15).pan == 60 and any("may show" in problem for problem in mast.health().problems)
    mast.heading = 60
    assert mast.shows_garden
    mast.run_for(15)
    assert not mast.shows_garden


@pytest.mark.parametrize(("device", "pan"), [("pulses", -35), ("absolute", -25)])
def test_a_slow_motor_gets_off_the_garden_within_our_shutdown(tmp_path, device, pan):
    mast = crossing(tmp_path, pan, speed=4, **DEVICES[device])
    assert mast.shows_garden and mast.shut_down() == ""
    assert not mast.shows_garden and not mast.mechanism.is_moving


def test_standing_on_the_garden_counts_before_the_move_has_failed(tmp_path):
    mast = crossing(tmp_path, 0, stall_time=30)
    mast.mechanism.stop()
    mast.run_for(1)
    assert "private" not in mast.health().conditions
    mast.run_for(2)
    assert "private" in mast.health().conditions


def test_a_park_action_onto_the_garden_is_undone_each_time(tmp_path):
    mast = Mast(tmp_path, manual_hold=4)
    for _ in range(4):
        mast.run_for(20)
        assert not mast.shows_garden
        mast.mechanism.place(Position(0, -45))
    assert mast.actuator.motor.status.state == "parked"


def test_a_slow_move_is_left_to_finish_after_our_shutdown_and_that_is_said(tmp_path):
    mast = crossing(tmp_path, -30, speed=2)
    assert "not seen to come to rest" in mast.shut_down()
    assert mast.run_for(60).pan == 60


def test_a_move_that_is_blocked_on_the_garden_goes_back(tmp_path):
    class Blocked(Mast):
        def move(self, position):
            super().move(position._replace(pan=min(position.pan, 20)))

    mast = Blocked(tmp_path, moves_per_hour=2, dwell=600)
    mast.action = 5
    mast.run_until(lambda: "private" in mast.health().conditions)
    assert (mast.run_for(10).pan, len(mast.moves)) == (-60, 2)
    assert "private" not in mast.health().conditions


def test_a_motor_that_jams_on_the_garden_is_an_error_until_it_is_free(tmp_path):
    mast = crossing(tmp_path, 0)
    mast.jammed = True
    mast.mechanism.stop()
    mast.run_for(600)
    assert mast.health().level == 2 and "private" in mast.health().conditions
    assert len(mast.moves) < 15  # it does not hammer the motor
    assert mast.shut_down() == "could not be turned away from a private zone"
    mast.jammed = False
    mast.start()
    assert mast.run_for(20).pan == 60


def test_a_hand_on_the_garden_is_an_error_and_is_undone_after_manual_hold_even_if_held(tmp_path):
    mast = Mast(tmp_path, manual_hold=60)
    mast.hold(True)
    mast.run_for(3)
    mast.mechanism.place(Position(10, -45))
    assert mast.run_for(30).pan == 10
    assert mast.health().level == 2 and "someone else" in mast.health().conditions["private"]
    assert mast.shut_down() == ""
    mast.start()
    assert mast.run_for(15).pan == 10  # the restart does not cut the operator's time short
    assert mast.run_for(25).pan == 60


@pytest.mark.parametrize("camera", [{}, {"pose_topic": "/pose"}])
def test_a_preset_that_leads_to_the_garden_is_given_up(tmp_path, camera):
    def sway():
        mast.heading = 0.1 * (mast.time // 10 % 2) if camera else 0

    mast = Mast(tmp_path, camera=camera, can={"absolute": False, "presets": ("gate", "yard")})
    fov = Ptz(height=7, lens_angle=40, presets=(Aim(-60, -45, 1, "gate"), Aim(60, -45, 1, "yard")))
    mast.site = replace(mast.site, cameras=(replace(mast.site.cameras[0], fov=fov),))
    mast.presets = {"gate": Position(-60, -45), "yard": Position(0, -35)}  # someone has stored it anew
    mast.start()
    assert (mast.run_for(90, sway).pan, len(mast.moves)) == (-60, 2)
    assert any("came to rest on a private zone" in problem for problem in mast.health().problems)


def test_the_limits_hold_across_restarts(tmp_path):
    mast = Mast(tmp_path, dwell=600, moves_per_hour=2)
    for action in (2, 4, 5, 2) * 9:
        mast.action = action
        mast.run_for(100)
        mast.actuator = None
        mast.start()
    first, second = (time for time, _ in mast.moves)
    assert 600 < second - first < 610


def test_a_runaway_after_a_kill_in_a_pulse_is_stopped(tmp_path):
    mast = Mast(tmp_path, speed=20, can=PULSES, moves_per_hour=1)
    mast.action, mast.dies_in_next_pulse = 5, True
    mast.run_until(lambda: mast.shows_garden)
    assert mast.actuator is None and mast.mechanism.is_moving
    mast.start()
    mast.run_for(ROUND)
    assert not mast.mechanism.is_moving and "fault" in mast.health().conditions
    mast.run_for(60)
    assert not mast.shows_garden and mast.health().conditions == {}


@pytest.mark.parametrize("turn_rate", [-10, 30])
def test_on_a_turning_robot_the_moves_last_the_hour_and_the_garden_stays_unseen(tmp_path, turn_rate):
    mast, samples = Mast(tmp_path, speed=120, camera={"pose_topic": "/pose"}, dwell=1), []

    def turn():
        mast.heading = math.remainder(mast.heading + turn_rate * ROUND, 360)
        samples.append(mast.shows_garden and not mast.mechanism.is_moving)

    mast.run_for(60, turn)
    assert not any(samples)
    # Six at once, one every 67 s, and a few in each turn of the robot to keep off the garden.
    assert 4 < len(mast.moves) <= 6 + 1 + 3 * math.ceil(60 * abs(turn_rate) / 360)


class Checker:
    """The three promises, checked in every round against the motor's real position."""

    def __init__(self, mast, limits):
        self.mast, self.limits = mast, limits
        self.excused_until = 0.0  # the time by which it must have recovered from what was not our doing
        self.not_ours_until = 0.0  # someone else's move, or a move that we could not stop, may last until then
        self.rests_on_garden_since = None
        self.held_at = None  # where a held camera has to stay
        self.held_since = None
        self.checked_moves = self.exits = self.rounds_held = 0

    def excuse(self, seconds):
        self.excused_until = max(self.excused_until, self.mast.time + seconds)

    def __call__(self):
        mast = self.mast
        if not mast.actuator or not mast.plugged:
            self.excuse(20)  # the longest wait to reconnect
            self.not_ours_until = mast.time + 20
        if mast.jammed:
            self.excuse(130)  # the longest wait between tries
        self.check_rest()
        self.check_hold()
        self.check_moves()

    def check_rest(self):
        mast = self.mast
        is_deep_in = metres_from_garden(mast.mechanism.position()) == 0 and abs(mast.mechanism.position().pan) < 35
        if not is_deep_in or mast.mechanism.is_moving or mast.time < self.excused_until:
            self.rests_on_garden_since = None
            return
        self.rests_on_garden_since = self.rests_on_garden_since or mast.time
        assert mast.time - self.rests_on_garden_since < 8, "it rests on the garden"

    def check_hold(self):
        mast, position = self.mast, self.mast.mechanism.position()
        if not mast.saved.state.held:
            self.held_since = self.held_at = None
            return
        self.held_since = self.held_since or mast.time
        if self.held_at is None and metres_from_garden(position) < 0.01:
            self.not_ours_until = max(self.not_ours_until, mast.time + 40)  # time to get to a view, even by pulses
        if mast.time < max(self.held_since + 1, self.not_ours_until):  # a motor may coast
            self.held_at = None
            return
        self.held_at = self.held_at or position
        self.rounds_held += 1
        assert position == self.held_at, "it moves while it is held"

    def check_moves(self):
        for n in range(self.checked_moves, len(self.mast.moves)):
            time, position = self.mast.moves[n]
            if metres_from_garden(position) < 0.01:
                self.exits += 1
                continue
            earlier = [then for then, _ in self.mast.moves[:n]]
            assert not (self.held_since and time > self.held_since), "a move begins while it is held"
            assert not earlier or time - earlier[-1] >= self.limits["dwell"], "it has not rested"
            assert sum(then > time - 3600 for then in earlier) < self.limits["moves_per_hour"], "it is over its budget"
        self.checked_moves = len(self.mast.moves)


def befall(mast, checker, random, faults):
    """Let one random thing happen."""
    what = random.choice(["order"] * 5 + ["hold", "release", "release", "signal", *faults])
    if not mast.actuator:
        mast.start()
    elif what == "order":
        mast.action = random.choice(list(PANS))
        mast.dies_in_next_pulse = "kill" in faults and random.random() < 0.2
        # Moves are brief, so wait for one. The next thing then often happens while it is under way.
        for _ in range(40):
            if not mast.mechanism.is_moving:
                mast.run_for(ROUND, checker)
    elif what in ("hold", "release"):
        mast.hold(what == "hold")
    elif what == "signal":
        mast.dies_in_next_pulse = False
        is_excused = mast.time < checker.excused_until
        failure = mast.shut_down()
        mast.run_for(10)
        assert is_excused or failure or not mast.shows_garden, "it was left on the garden, in silence"
        assert is_excused or not failure or "not seen to come to rest" in failure
    elif what == "kill":
        mast.actuator = None
        checker()
    elif what == "cable":
        mast.plugged = False
        mast.run_for(random.uniform(0.3, 20), checker)
        mast.plugged = True
    elif what == "jam":
        mast.jammed = True
        mast.mechanism.stop()
        mast.run_for(random.uniform(0.3, 30), checker)
        mast.jammed = False
    else:
        mast.mechanism.move(Position(random.uniform(-90, 90), -45))
        checker.excuse(checker.limits["manual_hold"] + 15)
        checker.not_ours_until = max(checker.not_ours_until, mast.time + 15)


@pytest.mark.parametrize("device", DEVICES)
def test_the_promises_hold_under_random_orders_faults_and_restarts(tmp_path, device):
    exits = rounds_held = ordinary_moves = 0
    # A fault excuses the camera for a while. With all kinds in every run, it would seldom be checked.
    for seed, faults in enumerate([[], [], ["kill"], ["kill", "cable"], ["hand"], ["jam"], ["kill", "jam", "hand"]]):
        random = Random(seed)
        limits = {"dwell": random.choice([0, 2, 10]), "moves_per_hour": random.choice([8, 1000]), "manual_hold": 20}
        mast = Mast(tmp_path / str(seed), **DEVICES[device], **limits)
        checker = Checker(mast, limits)
        for _ in range(45):
            befall(mast, checker, random, faults)
            mast.run_for(random.choice([0, 0.25, 0.5, 1, 2, 12]), checker)
        exits, rounds_held = exits + checker.exits, rounds_held + checker.rounds_held
        ordinary_moves += len(mast.moves) - checker.exits
    assert exits and rounds_held > 200 and ordinary_moves > 15  # so each promise was put to the test
