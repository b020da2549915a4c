"""A camera's subscriptions to its neighbours' actions."""

from collections.abc import Callable, Collection
from functools import partial

from rclpy.node import Node

from anaconda_ros.msg import CameraAction
from anaconda_ros.nodes.messages import LATEST, Heard, read_action
from anaconda_ros.nodes.subscription import Inlet, Refusals


class Listener:
    """Holds one subscription for each chosen neighbour, and none besides."""

    def __init__(
        self,
        node: Node,
        fleet: str,
        limit: float,
        refusals: Refusals,
        now: Callable[[], float],
        on_heard: Callable[[str], None],
    ) -> None:
        self.heard: dict[str, Heard] = {}
        self.inlets: dict[str, Inlet] = {}
        self._node, self._fleet, self._limit, self._refusals = node, fleet, limit, refusals
        self._now, self._on_heard = now, on_heard

    def listen_to(self, names: Collection[str]) -> None:
        """Change only the subscriptions that differ."""
        for name in [name for name in self.inlets if name not in names]:
            self.inlets.pop(name).close()
            self.heard.pop(name, None)
        for name in [name for name in names if name not in self.inlets]:
            topic, receive = f"{self._fleet}/{name}/action", partial(self._receive, name)
            self.inlets[name] = Inlet(self._node, CameraAction, topic, LATEST, receive, self._refusals, self._limit)
        if not all(inlet.is_open for inlet in self.inlets.values()):
            # The executor lets go of the old ones on its next turn. Wait for that, to never have more than α.
            self._node.executor.create_task(self._open)

    def renew(self, names: Collection[str]) -> None:
        """Subscribe afresh to these neighbours. Under load, a new subscription now and then never delivers."""
        for name in names:
            self.inlets[name].close()
        self.listen_to(list(self.inlets))

    def _open(self) -> None:
        for inlet in self.inlets.values():
            inlet.open()

    def _receive(self, name: str, message: CameraAction) -> None:
        self.heard[name] = read_action(name, message, self._now())
        self._on_heard(name)
