"""The `world` executable."""

import sys
import time
from typing import Any

from anaconda_ros.errors import InputError, RunError
from anaconda_ros.nodes.runtime import Runtime, run_as_batch_work, run_executable
from anaconda_ros.nodes.world.lockstep import LockstepPacer
from anaconda_ros.nodes.world.node import WorldNode
from anaconda_ros.nodes.world.sampling import Sampler
from anaconda_ros.report import write_report, write_results


def main() -> int:
    """Run the world node."""
    return run_executable(_run)


def _run(runtime: Runtime) -> None:
    with runtime.executor() as executor:
        world = WorldNode(done=runtime.stop)
        executor.add_node(world)
        if not world.options.rate:
            run_as_batch_work()
        pacer = Sampler if world.options.rate else LockstepPacer
        pacer(world)  # the node's timers and subscriptions keep it alive
        try:
            runtime.spin(executor)
            _wait_for_motors(world, executor)
        finally:
            _write_results(world)
        if world.failure:
            raise RunError(world.failure)


def _wait_for_motors(world: WorldNode, executor: Any) -> None:
    """Listen on while cameras that were stopped along with us come to rest, so that the results can say where."""
    world.end()
    began = time.monotonic()
    is_cut_short = world.rounds != world.options.horizon  # after the last round, the cameras stop only once we have
    while is_cut_short and world.monitor and world.monitor.is_waiting_for_motors(time.monotonic() - began):
        executor.spin_once(timeout_sec=0.1)


def _write_results(world: WorldNode) -> None:
    if world.monitor:
        world.monitor.log.add("", "run", "the world node has stopped", world.now())
    result = world.result()
    has_report = bool(world.options.out and result.coverage)
    try:
        if world.handover:
            write_results(world.handover, result)
    except InputError:  # the temporary folder is full; `run` then reads the results in the report's folder
        if not has_report:
            raise
    if has_report:
        write_report(world.options.out, world.site, result)
        print(f"The results are in {world.options.out}", file=sys.stderr)


if __name__ == "__main__":
    sys.exit(main())
