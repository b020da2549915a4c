"""The `world` executable."""

import sys

from anaconda_ros.errors import RunError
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
        finally:
            _write_results(world)
        if world.failure:
            raise RunError(world.failure)


def _write_results(world: WorldNode) -> None:
    result = world.result()
    if world.handover:
        write_results(world.handover, result)
    if world.options.out and result.coverage:
        write_report(world.options.out, world.site, result)
        print(f"The results are in {world.options.out}", file=sys.stderr)


if __name__ == "__main__":
    sys.exit(main())
