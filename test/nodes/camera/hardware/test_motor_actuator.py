"""What a camera with a device claims to see, and to be bound for, in each state of its motor."""

from dataclasses import replace
from pathlib import Path

import pytest

from anaconda_ros.coverage import Coverage
from anaconda_ros.nodes.camera.agent import Agent
from anaconda_ros.nodes.camera.hardware.motor_actuator import MotorActuator
from anaconda_ros.nodes.camera.state_file import StateFile
from anaconda_ros.nodes.health import Health
from anaconda_ros.nodes.options import Options
from anaconda_ros.ptz import Capabilities, Position, open_driver
from anaconda_ros.ptz.motion.attempt import Goal
from anaconda_ros.ptz.motor_status import Status
from anaconda_ros.site import Aim, Device, Disc, Ptz

from support.scenes import row

DEVICE = Capabilities("test", pan_limits=(-170, 170), tilt_limits=(-90, 0))  # so action 2, at 180°, is out of reach
EAST, NORTH, BETWEEN = Position(0, -45), Position(-90, -45), Position(-30, -45)  # actions 0 and 1


def pointing(action, rounds=4, fov=None, **status):
    """The actuator, and what it says when the policy has run that many rounds. Its motor never starts."""
    site = row(0, fov=fov or Disc(7, 4))
    agent = Agent(
        replace(site.cameras[0], device=Device("sim://")), {}, site, Coverage(site), Options(devices="real", rate=2)
    )
    actuator = MotorActuator(agent, open_driver("sim://"), StateFile(Path("never written"), print), log=lambda _: None)
    actuator.motor.status = Status(**{"state": "resting", "capabilities": DEVICE, "position": EAST} | status)
    actuator.prepare()
    for _ in range(rounds):
        agent.choose()
    return actuator, actuator.point(action)


def test_the_policy_is_told_where_each_action_lies_along_the_motors_travel():
    actuator, _ = pointing(0, fov=Disc(7, 4), capabilities=replace(DEVICE, pan_limits=(0, 350)))
    assert actuator.agent._runner.team.motor_pans[0].tolist() == [0, 270, 180, 90]  # so east to north is the long way


@pytest.mark.parametrize(
    ("action", "status", "at", "bound", "disturbed"),
    [
        (0, {}, 0, False, False),
        (1, {}, 0, True, False),  # the motor has yet to see the goal
        (1, {"state": "moving", "position": BETWEEN, "goal": Goal(NORTH), "bound_for": Goal(NORTH)}, -1, True, False),
        (1, {"position": BETWEEN, "goal": Goal(NORTH)}, -1, False, False),  # it has seen the goal, and rests
        (1, {"state": "stuck", "position": BETWEEN}, -1, False, True),
        (1, {"state": "manual"}, 0, False, True),
        (1, {"capped": True}, 0, False, True),
        (2, {}, 0, False, True),
    ],
)
def test_it_claims_where_the_device_is_and_promises_only_what_will_come(action, status, at, bound, disturbed):
    actuator, (view, bound_for, disturbance) = pointing(action, **status)
    assert (view.action, view.aim.pan) == (at, status.get("position", EAST).pan)
    assert view.footprint.shape.area == pytest.approx(actuator.agent.footprints[0].shape.area, rel=1e-3)
    assert bound_for is (actuator.agent.footprints[action] if bound else None)
    assert bool(disturbance) == disturbed


@pytest.mark.parametrize(
    ("action", "status", "bound"),
    [
        (None, {}, False),
        (1, {"state": "offline"}, False),
        (1, {"capabilities": None}, False),
        (1, {"position": None}, True),
    ],
)
def test_it_claims_nothing_while_the_view_is_unknown(action, status, bound):
    _, (view, bound_for, disturbance) = pointing(action, **status)
    assert (view.action, view.aim, view.footprint.shape.is_empty) == (-1, None, True)
    assert (bound_for is not None, disturbance) == (bound, "no view")


def test_the_motor_gets_no_goal_until_the_camera_has_listened_for_three_rounds():
    for rounds, goal in ((3, None), (4, Goal(NORTH))):
        actuator, (_, bound_for, _) = pointing(1, rounds)
        assert (actuator.motor.goal, bound_for) == (goal, actuator.agent.footprints[1])


@pytest.mark.parametrize(("presets", "left_out"), [(("gate",), 1), ((), 0)])
def test_once_angles_fail_only_presets_are_offered_if_there_are_any(presets, left_out):
    fov = Ptz(presets=(Aim(0, -30, 1, "gate"), Aim(90, -30)))
    actuator, _ = pointing(0, fov=fov, capabilities=replace(DEVICE, presets=presets), angles_fail=True)
    health = Health("a")
    actuator.report(health)
    assert health.values["actions_left_out"] == left_out
