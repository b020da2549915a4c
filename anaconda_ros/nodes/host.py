"""The `cameras` executable: any number of camera nodes in one process."""

import os
import sys
import uuid
from dataclasses import replace

from rclpy.node import Node

from anaconda_ros.coverage import Coverage
from anaconda_ros.nodes.camera import ClockedCamera, LockstepCamera
from anaconda_ros.nodes.runtime import Runtime, declare, declare_options, main_of


def _run(runtime: Runtime) -> None:
    with runtime.executor() as executor:
        host = Node(f"cameras_{os.getpid()}_{uuid.uuid4().hex[:4]}")
        executor.add_node(host)
        options = declare_options(host)
        alone = declare(host, "alone", True, "End after the last round, rather than wait for the world node to.")
        site = options.load()
        objective, fleet = Coverage(site), host.get_namespace().rstrip("/")
        kind = ClockedCamera if options.rate else LockstepCamera
        nodes = []
        for i in options.chosen(site):
            if runtime.stopping.is_set():
                return
            camera, others = site.cameras[i], [site.cameras[j] for j in site.candidates[i]]
            candidates = {other.id: other.position for other in others}
            nodes.append(kind(camera, candidates, site, objective, options, fleet))
        for warning in replace(site, cameras=tuple(node.camera for node in nodes)).warnings():
            host.get_logger().warning(warning)
        for node in nodes:
            node.start()
            executor.add_node(node)

        def end_after_last_round() -> None:
            if min(node.round for node in nodes) >= options.rounds:
                runtime.stop()

        if alone and options.rate and options.rounds:
            host.create_timer(0.05, end_after_last_round)
        runtime.spin(executor)


def main() -> int:
    """Run the cameras that the parameters name."""
    return main_of(_run)


if __name__ == "__main__":
    sys.exit(main())
