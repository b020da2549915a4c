"""The `cameras` executable: any number of camera nodes in one process."""

import sys
import time
from collections.abc import Callable
from functools import partial
from typing import Any

from anaconda_ros.errors import InputError, RunError
from anaconda_ros.nodes.camera.agent import Agent
from anaconda_ros.nodes.camera.failure import report_failure
from anaconda_ros.nodes.camera.hardware.motor_actuator import MotorActuator
from anaconda_ros.nodes.camera.host import Host
from anaconda_ros.nodes.camera.lockstep import LockstepCamera, RoundDispatcher
from anaconda_ros.nodes.camera.node import CameraNode
from anaconda_ros.nodes.clock import steady_clock
from anaconda_ros.nodes.health import Health
from anaconda_ros.nodes.runtime import Runtime, run_as_batch_work, run_executable
from anaconda_ros.ptz.limits import STOP_TIME
from anaconda_ros.site.model import with_cameras

_LAST_REQUEST = 3.0  # [s] after STOP_TIME, for a motor's last request to its device
_CHECK_PERIOD = 0.1  # [s]
_MakeCamera = Callable[[Agent, Host], CameraNode]


def main() -> int:
    """Run the cameras that the parameters name."""
    return run_executable(_run)


def _run(runtime: Runtime) -> None:
    with runtime.executor() as executor:
        host = Host()
        executor.add_node(host)
        dispatcher = RoundDispatcher(host)
        if not host.options.rate:
            run_as_batch_work()
        kind = _free_running(host) if host.options.rate else partial(LockstepCamera, dispatcher=dispatcher)
        cameras, unstarted = _make_cameras(host, kind, runtime)
        agents = [camera.agent for camera in cameras]
        own_part = with_cameras(host.site, [agent.camera for agent in agents], [agent.footprints for agent in agents])
        for warning in own_part.warnings():
            host.get_logger().warning(warning)
        host.gather_health = lambda: [*unstarted, *(camera.health() for camera in cameras)]

        def failures() -> list[Health]:
            return [*unstarted, *(camera.boundary.failure for camera in cameras if camera.boundary.failure)]

        def check() -> None:
            for camera in cameras:
                camera.report_changes()
            working = [camera for camera in cameras if not camera.boundary.failure]
            if _is_over(host, working, any_failed=bool(failures())):
                runtime.stop()

        host.create_timer(_CHECK_PERIOD, check, clock=steady_clock())
        try:
            for camera in cameras:
                executor.add_node(camera.node)
                camera.start()
            if not host.options.rate:
                dispatcher.start()
            runtime.spin(executor)
        finally:
            _stop_motors(host, cameras, executor)
        errors = [f"camera {health.name} {health.problems[0]}" for health in failures()]
        errors += [f"camera {camera.id} {why}" for camera in cameras if (why := camera.actuator.unsafe_stop())]
        if errors:
            raise RunError("; ".join(errors))


def _free_running(host: Host) -> _MakeCamera:
    # These are slow to import, and lockstep does not need them.
    from anaconda_ros.nodes.camera.free_running import FreeRunningCamera
    from anaconda_ros.nodes.camera.pose.transforms import Transforms

    return partial(FreeRunningCamera, transforms=Transforms(host))


def _make_cameras(host: Host, kind: _MakeCamera, runtime: Runtime) -> tuple[list[CameraNode], list[Health]]:
    """Return the cameras, and the health of those whose policy or driver failed to start. Bad input stops them all."""
    cameras, unstarted = [], []
    for i in host.options.chosen(host.site):
        if runtime.stopping.is_set():  # many cameras take a while to make
            break
        name = host.site.cameras[i].id
        try:
            cameras.append(kind(host.make_agent(i), host))
        except InputError:
            raise
        except (Exception, SystemExit) as error:
            unstarted.append(report_failure(host, name, error))
    return cameras, unstarted


def _is_over(host: Host, working: list[CameraNode], any_failed: bool) -> bool:
    options = host.options
    if not options.rate:  # a lockstep round needs every camera, and only the world node knows which round is the last
        return any_failed
    if not working:  # end the process, so that its supervisor can restart it
        return True
    return bool(host.alone and options.rounds) and all(camera.round >= options.rounds for camera in working)


def _stop_motors(host: Host, cameras: list[CameraNode], executor: Any) -> None:
    """Bring all motors to rest, and publish where. ROS runs meanwhile, since a gimbal and a pose depend on it."""
    with_motors = [camera for camera in cameras if isinstance(camera.actuator, MotorActuator)]
    for camera in with_motors:
        camera.actuator.shut_down()
    deadline = time.monotonic() + STOP_TIME + _LAST_REQUEST
    while not all(camera.actuator.has_stopped for camera in with_motors) and time.monotonic() < deadline:
        executor.spin_once(timeout_sec=_CHECK_PERIOD)
    if with_motors:
        host.diagnostics.publish(camera.health() for camera in with_motors)
        host.diagnostics.flush()


if __name__ == "__main__":
    sys.exit(main())
