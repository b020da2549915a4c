"""The `cameras` executable: any number of camera nodes in one process."""

import sys
import time
from collections.abc import Callable
from functools import partial

from anaconda_ros.errors import InputError, RunError
from anaconda_ros.nodes.camera.agent import Agent
from anaconda_ros.nodes.camera.hardware.motor_actuator import MotorActuator
from anaconda_ros.nodes.camera.host import Host
from anaconda_ros.nodes.camera.lockstep import LockstepCamera, Rounds
from anaconda_ros.nodes.camera.node import CameraNode, report_failure
from anaconda_ros.nodes.clock import steady_clock
from anaconda_ros.nodes.diagnostics import Diagnostics
from anaconda_ros.nodes.health import Health
from anaconda_ros.nodes.runtime import Runtime, run_as_batch_work, run_executable
from anaconda_ros.site.model import with_cameras

_STOP_TIME = 10.0  # [s] for all motors together
_END_CHECK = 0.1  # [s]


def main() -> int:
    """Run the cameras that the parameters name."""
    return run_executable(_run)


def _run(runtime: Runtime) -> None:
    with runtime.executor() as executor:
        host = Host()
        executor.add_node(host)
        rounds = None if host.options.rate else Rounds(host)
        if rounds:
            run_as_batch_work()
        nodes, unstarted = _make_nodes(host, rounds, runtime)
        agents = [node.agent for node in nodes]
        own_part = with_cameras(host.site, [agent.camera for agent in agents], [agent.footprints for agent in agents])
        for warning in own_part.warnings():
            host.get_logger().warning(warning)
        Diagnostics(host, host.fleet, lambda: [*unstarted, *(node.health() for node in nodes)])

        def failures() -> list[Health]:
            return [*unstarted, *(node.failure for node in nodes if node.failure)]

        def end_if_over() -> None:
            if _is_over(host, [node for node in nodes if not node.failure], any_failed=bool(failures())):
                runtime.stop()

        host.create_timer(_END_CHECK, end_if_over, clock=steady_clock())
        try:
            for node in nodes:
                executor.add_node(node)
                node.start()
            if rounds:
                rounds.start()
            runtime.spin(executor)
        finally:
            _stop_motors(nodes)
        if failures():
            raise RunError("; ".join(f"camera {health.name} {health.problems[0]}" for health in failures()))


def _make_nodes(host: Host, rounds: Rounds | None, runtime: Runtime) -> tuple[list[CameraNode], list[Health]]:
    """The nodes, and the health of those whose policy or driver raised as it was made. Bad input ends them all."""
    kind: Callable[[Agent, Host], CameraNode]
    if rounds:
        kind = partial(LockstepCamera, rounds=rounds)
    else:
        from anaconda_ros.nodes.camera.free_running import FreeRunningCamera  # slow to import

        kind = FreeRunningCamera
    nodes, unstarted = [], []
    for i in host.options.chosen(host.site):
        if runtime.stopping.is_set():  # many cameras take a while to make
            break
        name = host.site.cameras[i].id
        try:
            nodes.append(kind(host.agent(i), host))
        except InputError:
            raise
        except (Exception, SystemExit) as error:
            unstarted.append(report_failure(host, name, error))
    return nodes, unstarted


def _is_over(host: Host, working: list[CameraNode], any_failed: bool) -> bool:
    options = host.options
    if not options.rate:  # a lockstep round needs every camera, and only the world node knows of the last
        return any_failed
    if not working:  # so that whatever restarts processes gets its turn
        return True
    return bool(host.alone and options.rounds) and all(node.round >= options.rounds for node in working)


def _stop_motors(nodes: list[CameraNode]) -> None:
    deadline = time.monotonic() + _STOP_TIME
    threads = [node.actuator.motor.shut_down() for node in nodes if isinstance(node.actuator, MotorActuator)]
    for thread in threads:
        if thread.is_alive():
            thread.join(max(0.0, deadline - time.monotonic()))


if __name__ == "__main__":
    sys.exit(main())
