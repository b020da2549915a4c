"""The world node's subscriptions to every camera."""

import math
from collections.abc import Callable, Iterable
from functools import partial

from anaconda_ros.msg import CameraAction, Neighbors
from anaconda_ros.nodes.graph import cameras_in_graph
from anaconda_ros.nodes.guarded_subscription import GuardedSubscription
from anaconda_ros.nodes.messages.actions import ReceivedAction, read_action
from anaconda_ros.nodes.messages.neighbors import ReceivedNeighbors, read_neighbors
from anaconda_ros.nodes.messages.qos import LATCHED
from anaconda_ros.nodes.world.node import WorldNode
from anaconda_ros.site.view import View

MAX_CAMERAS = 5000
_MAX_AGE_ROUNDS = 3  # a view counts for this many rounds, even if that is longer than the timeout


class CameraSubscriptions:
    """The latest messages of the site's cameras and, after `follow_graph`, of any other cameras in the fleet.

    `on_message` is called after each valid message, once both an action and a neighbour list have come from its camera.
    """

    def __init__(self, world: WorldNode, on_message: Callable[[str], None]) -> None:
        self.actions: dict[str, ReceivedAction] = {}
        self.neighbors: dict[str, ReceivedNeighbors] = {}
        self._world, self._on_message = world, on_message
        self._subscriptions: dict[str, list[GuardedSubscription]] = {}
        self._of_site = {camera.id for camera in world.site.cameras}
        self._subscribe(self._of_site)

    def views(self, max_age: float = math.inf) -> dict[str, View]:
        """Return the view of each camera whose latest action is at most `max_age` seconds old."""
        views, now = {}, self._world.now()
        for name in self._subscriptions:
            action, neighbors = self.actions.get(name), self.neighbors.get(name)
            if action and neighbors and now - action.time <= max_age:
                views[name] = View(
                    position=neighbors.position,
                    action=action.action,
                    aim=action.aim,
                    footprint=action.footprint,
                    heard=neighbors.heard,
                )
        return views

    def recent_views(self) -> dict[str, View]:
        """Return the views of the free-running cameras that have not timed out."""
        options = self._world.options
        return self.views(max(options.timeout, _MAX_AGE_ROUNDS / options.rate))

    def follow_graph(self) -> None:
        """Subscribe to running cameras that are not in our site file, and drop those that have stopped."""
        for name in self._subscriptions.keys() - self._of_site:
            if not self._is_running(name):
                self._unsubscribe(name)
        unknown = sorted(cameras_in_graph(self._world, self._world.fleet) - self._subscriptions.keys())
        room = max(0, MAX_CAMERAS - len(self._subscriptions))
        self._subscribe([name for name in unknown if self._is_running(name)][:room])

    def _is_running(self, name: str) -> bool:
        return bool(self._world.count_publishers(f"{self._world.fleet}/{name}/action"))

    def _subscribe(self, names: Iterable[str]) -> None:
        guard, fleet = self._world.guard, self._world.fleet
        for name in sorted(names):
            self._subscriptions[name] = [
                guard.subscription(CameraAction, f"{fleet}/{name}/action", partial(self._on_action, name), LATCHED),
                guard.subscription(Neighbors, f"{fleet}/{name}/neighbors", partial(self._on_neighbors, name), LATCHED),
            ]
        for pair in self._subscriptions.values():  # this also reopens those that a flood has closed
            for subscription in pair:
                subscription.open()

    def _unsubscribe(self, name: str) -> None:
        for subscription in self._subscriptions.pop(name):
            subscription.close()
        self.actions.pop(name, None)
        self.neighbors.pop(name, None)

    def _on_action(self, name: str, message: CameraAction) -> None:
        self.actions[name] = read_action(name, message, self._world.now())
        if name in self.neighbors:
            self._on_message(name)

    def _on_neighbors(self, name: str, message: Neighbors) -> None:
        self.neighbors[name] = read_neighbors(name, message)
        if name in self.actions:
            self._on_message(name)
