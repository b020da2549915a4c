"""The `cameras` executable: any number of camera nodes in one process."""

import os
import sys
import time
import uuid
from dataclasses import replace

from rclpy.node import Node

from anaconda_ros.coverage import Coverage
from anaconda_ros.nodes.camera.agent import Agent
from anaconda_ros.nodes.camera.lockstep import LockstepCamera
from anaconda_ros.nodes.camera.motor_actuator import MotorActuator
from anaconda_ros.nodes.camera.node import CameraNode
from anaconda_ros.nodes.diagnostics import Diagnostics
from anaconda_ros.nodes.options import Option, Options
from anaconda_ros.nodes.runtime import Runtime, declare, declare_options, run_executable
from anaconda_ros.policies.team import Position
from anaconda_ros.site import Site

_ALONE = Option(True, "end after the last round, rather than wait for the world node to")
_STOP_TIME = 10.0  # [s] for all motors together


def main() -> int:
    """Run the cameras that the parameters name."""
    return run_executable(_run)


def _run(runtime: Runtime) -> None:
    with runtime.executor() as executor:
        # This node holds the process's parameters and diagnostics. Its name must be unique among all hosts.
        host = Node(f"cameras_{os.getpid()}_{uuid.uuid4().hex[:4]}")
        executor.add_node(host)
        options = declare_options(host)
        alone = declare(host, "alone", _ALONE)
        site = options.load()
        objective = Coverage(site)
        fleet = host.get_namespace().rstrip("/")

        nodes = []
        for i in options.chosen(site):
            if runtime.stopping.is_set():  # many cameras take a while to make
                return
            agent = Agent(site.cameras[i], _first_candidates(site, i, options), site, objective, options)
            nodes.append(_camera_node(agent, options, fleet))
        own_part = replace(site, cameras=tuple(node.agent.camera for node in nodes))
        for warning in own_part.warnings():
            host.get_logger().warning(warning)
        Diagnostics(host, lambda: [node.health() for node in nodes])

        def end_after_last_round() -> None:
            if min(node.round for node in nodes) >= options.rounds:
                runtime.stop()

        if alone and options.rate and options.rounds:
            host.create_timer(0.05, end_after_last_round)
        try:
            for node in nodes:
                executor.add_node(node)
                node.start()
            runtime.spin(executor)
        finally:
            _stop_motors(nodes)


def _first_candidates(site: Site, i: int, options: Options) -> dict[str, Position]:
    """Those in range by the site file. On own clocks, where a robot stands in the file says nothing of where it is."""
    others = (site.cameras[j] for j in site.candidates[i])
    return {other.id: other.position for other in others if not (options.rate and other.pose_topic)}


def _camera_node(agent: Agent, options: Options, fleet: str) -> CameraNode:
    if not options.rate:
        return LockstepCamera(agent, options, fleet)
    from anaconda_ros.nodes.camera.own_clock import OwnClockCamera  # lockstep is spared its many message types

    return OwnClockCamera(agent, options, fleet)


def _stop_motors(nodes: list[CameraNode]) -> None:
    deadline = time.monotonic() + _STOP_TIME
    threads = [node.actuator.motor.shut_down() for node in nodes if isinstance(node.actuator, MotorActuator)]
    for thread in threads:
        if thread.is_alive():
            thread.join(max(0.0, deadline - time.monotonic()))


if __name__ == "__main__":
    sys.exit(main())
