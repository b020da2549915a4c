"""Private zones and heights in the nodes."""

from dataclasses import replace

import pytest
import shapely

from anaconda_ros.coverage import Coverage
from anaconda_ros.nodes.camera.actuator import Actuator
from anaconda_ros.nodes.camera.agent import Agent
from anaconda_ros.nodes.options import Options
from anaconda_ros.ptz import Position
from anaconda_ros.site import Camera, Device, Disc, Site, Zone
from anaconda_ros.study import simulate

from support.devices.onvif_device import FakeOnvif
from support.rays import random_yard
from support.ros import Healths
from support.scenes import saved

GARDEN = Zone(shapely.box(13, -0.1, 13.1, 0.1), 0, private=True)  # within the eastern disc of a camera at 0, 0


@pytest.mark.slow
def test_the_nodes_repeat_the_simulator_among_low_obstacles_and_private_zones(ros, tmp_path):
    site = random_yard(0, cameras=5, subject_height=0.0)
    trapped = Camera("trapped", (50, 50), Disc(7, 4), range=90)
    zones = (Zone(shapely.box(18, 18, 22, 22), 0, private=True), Zone(shapely.box(49, 49, 51, 51), 0, private=True))
    site = replace(site, cameras=(*site.cameras, trapped), zones=zones)
    assert 1 < min(len(offer.actions) for offer in site.offers[:5]) < 8

    run = ros.run(saved(site, tmp_path), "--rounds", 25, "--json")
    assert run.wait() == 0, run.log
    expected = simulate(site, rounds=25)
    assert (run.json()["aims"], run.json()["moves"]) == (expected.aims, expected.moves)
    assert run.json()["coverage"][-1] == pytest.approx(expected.coverage[-1], abs=1e-9)
    assert expected.aims["trapped"] == -1 and "trapped has no action left" in run.log


@pytest.mark.slow
def test_a_motor_is_never_sent_to_a_private_zone_and_one_that_rests_there_is_named(ros, tmp_path):
    with FakeOnvif(speed=1e9) as device:
        wiring = Device(device.url, dwell=0.0, moves_per_hour=10_000)
        site = Site(shapely.box(-1, -9, 20, 9), (Camera("a", (0, 0), Disc(7, 4), device=wiring),), zones=(GARDEN,))
        ros.run(saved(site, tmp_path), "--hardware", "--rate", 10, "--policy", "anaconda")
        health = Healths(ros)
        ros.until(lambda: len(device.moves) >= 6 and health["a"]["level"] == 0)
        assert all(abs(move.pan) > 45 for move in device.moves)

        device.frozen = Position(0, -45)
        ros.until(lambda: "sees a private zone" in health["a"]["message"])


def test_a_robots_camera_turns_from_a_zone_that_it_comes_upon_even_if_held():
    camera = Camera("a", (-5, 0), Disc(7, 4), pose_topic="/pose")
    site = Site(shapely.box(-4, -6, 30, 6), (camera,), zones=(GARDEN,))
    agent = Agent(camera, {}, site, Coverage(site), Options(policy="steady"))
    actuator = Actuator(agent)

    def actions(rounds):
        taken = []
        for _ in range(rounds):
            taken.append(actuator.point(agent.choose().action).view.action)
            agent.learn({})
        return taken

    assert actions(10)[-1] == 0
    actuator.hold(True)
    agent.place((0, 0), 0.0)
    assert 0 not in actions(10)
    actuator.hold(False)
    agent.place((-5, 0), 0.0)
    assert actions(40)[-1] == 0


def test_a_robots_policy_is_offered_no_withheld_action_wherever_it_stands():
    camera = Camera("a", (-5, 0), Disc(7, 4), pose_topic="/pose")
    site = Site(shapely.box(-20, -20, 20, 20), (camera,), zones=(GARDEN,))
    agent = Agent(camera, {}, site, Coverage(site), Options(policy="anaconda"))
    for position, expected in (((0, 0), {1, 2, 3}), ((-5, 0), {0, 1, 2, 3}), ((13.05, 0), {-1})):
        agent.place(position, 0.0)
        assert {(agent.choose().action, agent.learn({}))[0] for _ in range(60)} == expected
