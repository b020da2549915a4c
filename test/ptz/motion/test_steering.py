"""Falling back from one mode to the next, and the view status after each kind of move."""

import pytest

from anaconda_ros.ptz import Position
from anaconda_ros.ptz.calibration import Axis, Calibration
from anaconda_ros.ptz.motion.attempt import Goal

from support.devices.bench import Bench

EVERY_WAY = {"relative": True, "continuous": True, "presets": ("gate", "yard")}
ONLY_PRESETS = {"absolute": False, "presets": ("gate", "yard")}
GATE, YARD, ELSEWHERE = Goal(Position(40, -10), "gate"), Goal(Position(-60, -20), "yard"), Goal(Position(90, -30))


def after(bench, goal, seconds=60, **switches):
    vars(bench).update(switches)
    bench.motor.goal = goal
    return bench.pass_time(seconds)


def points_at(bench, goal):
    return bench.mechanism.position() == pytest.approx(goal.position, abs=1)


@pytest.mark.parametrize("fault", ["ignores", "refuses"])
@pytest.mark.parametrize(
    ("broken", "goal", "way"),
    [
        (["absolute"], YARD, "presets"),
        (["absolute"], ELSEWHERE, "relative"),
        (["absolute", "presets", "relative"], YARD, "continuous"),
    ],
)
def test_a_way_that_fails_falls_back_says_so_and_is_not_tried_first_again(fault, broken, goal, way):
    bench = Bench(can=EVERY_WAY)
    status = after(bench, goal, **{fault: broken})
    assert points_at(bench, goal) and (status.view_status, status.mode, status.moves) == ("confirmed", way, 1)
    (warning,) = status.warnings
    assert f"?mode={way}" in warning and all(f"{name}: " in warning for name in broken)
    bench.ways.clear()
    after(bench, GATE if goal.preset else Goal(Position(0, -45)))
    assert set(bench.ways) == {way}


def test_a_given_mode_is_the_only_one_tried():
    bench = Bench(can=EVERY_WAY | {"mode": "relative"})
    status = after(bench, YARD, 10, ignores=["relative"])
    assert set(bench.ways) == {"relative"} and status.state == "stuck" and "?mode=relative" in status.problem


def test_a_jam_in_a_way_that_has_worked_is_no_reason_to_try_the_others():
    bench = Bench(can=EVERY_WAY)
    after(bench, GATE)
    status = after(bench, YARD, jammed=True)
    assert set(bench.ways) == {"absolute"}
    assert (status.state, status.view_status, status.position) == ("stuck", "contradicted", GATE.position)


@pytest.mark.parametrize("parked", [Position(0, 0), Position(120, -5)])
def test_a_motor_that_never_turns_is_given_no_view_in_any_way(parked):
    bench = Bench(can=EVERY_WAY)
    bench.mechanism.place(parked)
    status = after(bench, YARD, 25, jammed=True)
    assert (status.state, status.view_status, status.position) == ("stuck", "contradicted", None)
    assert status.angles_fail
    assert "mode=" in status.problem


@pytest.mark.parametrize("ignored", ["absolute", "presets"])
def test_with_no_position_it_gets_there_whichever_way_is_ignored(ignored):
    bench = Bench(can=EVERY_WAY)
    assert after(bench, YARD, 2, tells=False, ignores=[ignored]).position is None
    status = bench.pass_time(600)
    assert points_at(bench, YARD) and bench.ways == ["presets", "absolute"]
    assert (status.view_status, status.position) == ("assumed", YARD.position) and "mode=" in status.warnings[0]
    assert after(bench, GATE, 2).position is None  # on its way, the last view is claimed no more


def test_a_preset_that_may_not_be_stored_is_not_recalled_beside_an_absolute_move():
    bench = Bench(can=EVERY_WAY | {"lists_presets": False})
    after(bench, YARD, tells=False)
    assert bench.ways == ["absolute"]


def test_blind_probes_do_not_spoil_an_absolute_move_that_worked():
    bench = Bench(can=EVERY_WAY)
    status = after(bench, ELSEWHERE, 25, frozen=Position(0, 0))
    assert status.view_status == "contradicted" and "position=false" in status.problem and points_at(bench, ELSEWHERE)
    assert "position=false" not in after(Bench(), ELSEWHERE, 5, refuses=["absolute"]).problem


def test_a_jammed_camera_with_only_presets_is_contradicted_by_its_position():
    bench = Bench(can=ONLY_PRESETS)
    bench.mechanism.place(Position(100, -5))
    status = after(bench, YARD, 10, jammed=True)
    assert (status.state, status.view_status, status.position) == ("stuck", "contradicted", None)


def test_an_absolute_move_that_nothing_confirms_is_a_warning():
    status = after(Bench(), ELSEWHERE, tells=False)
    assert (status.view_status, status.position) == ("assumed", ELSEWHERE.position) and "mode=" in status.warnings[0]


@pytest.mark.parametrize("frozen", [Position(0, 0), YARD.position])
def test_presets_are_assumed_and_recalled_once_when_the_position_is_false(frozen):
    bench = Bench(can=ONLY_PRESETS)
    status = after(bench, YARD, 600, frozen=frozen)
    assert points_at(bench, YARD) and bench.ways == ["presets"]
    assert (status.state, status.view_status, status.position) == ("resting", "assumed", YARD.position)


def test_a_position_of_zero_is_not_proof_of_being_there():
    bench = Bench()
    bench.mechanism.place(Position(100, -40))
    after(bench, Goal(Position(0, 0)), frozen=Position(0, 0))
    assert bench.mechanism.position() == (0, 0, 0)


def test_a_camera_that_starts_at_its_goal_is_not_moved_and_not_confirmed():
    bench = Bench()
    bench.mechanism.place(ELSEWHERE.position)
    assert (after(bench, ELSEWHERE).view_status, bench.commands) == ("assumed", [])


@pytest.mark.parametrize(("off_by", "view"), [(0, "confirmed"), (4, "confirmed"), (30, "contradicted")])
def test_a_preset_that_lies_elsewhere_is_reported_where_it_lies_and_left_there(off_by, view):
    bench = Bench(can=ONLY_PRESETS)
    status = after(bench, Goal(Position(40 + off_by, -10), "gate"), 600)
    assert (status.state, status.view_status, status.position) == ("resting", view, (40, -10, 0))
    assert len(bench.commands) == 1
    assert any("30° from the site's aim" in warning for warning in status.warnings) == (view == "contradicted")


def test_a_command_that_hangs_is_judged_by_the_position():
    status = after(Bench(), ELSEWHERE, hangs=["absolute"])
    assert (status.view_status, status.position, status.warnings) == ("confirmed", ELSEWHERE.position, ())
    assert after(Bench(), ELSEWHERE, 10, hangs=["absolute"], tells=False).view_status == "contradicted"


@pytest.mark.parametrize("calibration", [None, Calibration(pan=Axis(sweep=270))])
def test_the_two_ends_of_a_nominal_range_are_not_one_place(calibration):
    bench = Bench(can={"pan_limits": (-180, 180), "nominal": True}, calibration=calibration)
    bench.mechanism.place(Position(-180, -30))
    assert after(bench, Goal(Position(180, -30)), 10, jammed=True).view_status == "contradicted"
    assert after(bench, Goal(Position(180, -30)), jammed=False).position == (180, -30, 0)


def test_the_tolerance_is_in_real_degrees():
    bench = Bench(can={"pan_limits": (-180, 180), "nominal": True}, calibration=Calibration(pan=Axis(sweep=90)))
    bench.mechanism.place(Position(93, -30))  # which is 0.75° off
    after(bench, ELSEWHERE)
    assert not bench.commands


@pytest.mark.parametrize("nominal", [False, True])
def test_an_endless_pan_may_report_its_goal_a_turn_away(nominal):
    bench = Bench(head={"pan_stops": None}, can={"pan_limits": (-180, 180), "nominal": nominal})
    bench.mechanism.move = lambda goal, move=bench.mechanism.move: move(goal._replace(pan=goal.pan + 0.2))
    status = after(bench, Goal(Position(180, -30)), 600)
    assert (status.view_status, status.position.pan, len(bench.commands)) == ("confirmed", pytest.approx(-179.8), 1)


@pytest.mark.parametrize(
    ("tilt", "rests_at", "view"),
    [(-80, (-150, -100), "confirmed"), (-100, (-150, -80), "confirmed"), (-85, (-150, -85), "contradicted")],
)
def test_a_dome_that_flips_is_named_and_not_fought(tilt, rests_at, view):
    bench = Bench(can=EVERY_WAY | {"tilt_limits": (-180, 0)})
    bench.mechanism.move = lambda _, move=bench.mechanism.move: move(Position(*rests_at))
    status = after(bench, Goal(Position(30, tilt)), 1200)
    assert (status.state, status.view_status, len(bench.commands)) == ("resting", view, 1)
    assert "flips past the vertical" in status.warnings[0]
