"""The `cameras` executable: any number of camera nodes in one process."""

import os
import sys
import time
import uuid
from dataclasses import replace

from rclpy.node import Node

from anaconda_ros.coverage import Coverage
from anaconda_ros.nodes.camera.actuator import MotorMount
from anaconda_ros.nodes.camera.agent import Agent
from anaconda_ros.nodes.camera.node import CameraNode, LockstepCamera
from anaconda_ros.nodes.diagnostics import Diagnostics
from anaconda_ros.nodes.runtime import Runtime, declare, declare_options, main_of

_STOP_TIME = 10.0  # [s] for all motors together


def _run(runtime: Runtime) -> None:
    with runtime.executor() as executor:
        host = Node(f"cameras_{os.getpid()}_{uuid.uuid4().hex[:4]}")
        executor.add_node(host)
        options = declare_options(host)
        alone = declare(host, "alone", True, "End after the last round, rather than wait for the world node to.")
        site = options.load()
        objective, fleet = Coverage(site), host.get_namespace().rstrip("/")
        kind: type[CameraNode] = LockstepCamera
        if options.rate:
            from anaconda_ros.nodes.camera.own_clock import ClockedCamera  # lockstep is spared its many message types

            kind = ClockedCamera
        nodes = []
        for i in options.chosen(site):
            if runtime.stopping.is_set():
                return
            # Where a robot stands in the file says nothing of where it is.
            others = (site.cameras[j] for j in site.candidates[i])
            candidates = {other.id: other.position for other in others if not (options.rate and other.pose_topic)}
            nodes.append(kind(Agent(site.cameras[i], candidates, site, objective, options), options, fleet))
        for warning in replace(site, cameras=tuple(node.agent.camera for node in nodes)).warnings():
            host.get_logger().warning(warning)
        Diagnostics(host, lambda: [node.health() for node in nodes])

        def end_after_last_round() -> None:
            if min(node.round for node in nodes) >= options.rounds:
                runtime.stop()

        if alone and options.rate and options.rounds:
            host.create_timer(0.05, end_after_last_round)
        try:
            for node in nodes:
                node.start()
                executor.add_node(node)
            runtime.spin(executor)
        finally:
            _stop_motors(nodes)


def _stop_motors(nodes: list[CameraNode]) -> None:
    deadline = time.monotonic() + _STOP_TIME
    for thread in [node.mount.motor.shut_down() for node in nodes if isinstance(node.mount, MotorMount)]:
        if thread.is_alive():
            thread.join(max(0.0, deadline - time.monotonic()))


def main() -> int:
    """Run the cameras that the parameters name."""
    return main_of(_run)


if __name__ == "__main__":
    sys.exit(main())
