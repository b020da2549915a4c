"""The world node's part in lockstep: it starts each round when every camera has ended the last."""

import time

from geometry_msgs.msg import PointStamped

from anaconda_ros.errors import listed
from anaconda_ros.msg import Round
from anaconda_ros.nodes.endpoints import advertise, subscribe
from anaconda_ros.nodes.messages.qos import BEST_EFFORT, LATCHED
from anaconda_ros.nodes.world.node import WorldNode
from anaconda_ros.nodes.world.subscriptions import CameraSubscriptions


class LockstepPacer:
    """The pacer of a lockstep run. It scores each round, and fails if one stalls for `stall_timeout`."""

    def __init__(self, world: WorldNode) -> None:
        self._world = world
        self._everyone = {camera.id for camera in world.site.cameras}
        self._waiting_for = set(self._everyone)
        self._last_progress = time.monotonic()
        self._cameras = CameraSubscriptions(world, self._on_message)
        self._round_publisher = advertise(world, Round, f"{world.fleet}/round", LATCHED)
        self._round_publisher.publish(Round(round=0))
        world.create_timer(0.5, self._check_progress, clock=world.round_clock.for_timers)
        subscribe(world, PointStamped, f"{world.fleet}/clicked_point", self._on_click, BEST_EFFORT)

    def _on_click(self, _: PointStamped) -> None:
        self._world.get_logger().warning("no camera can be sent to a point in lockstep: give a rate")

    def _on_message(self, name: str) -> None:
        cameras, round = self._cameras, self._world.rounds
        if cameras.actions[name].round == round and cameras.neighbors[name].round == round:
            self._waiting_for.discard(name)
            self._last_progress = time.monotonic()
            if not self._waiting_for:
                self._next_round()

    def _next_round(self) -> None:
        world = self._world
        next_round = world.rounds + 1
        if next_round != world.options.horizon:  # first, so that the cameras work while we score
            self._round_publisher.publish(Round(round=next_round))
        self._waiting_for = set(self._everyone)
        world.score(self._cameras.views(), self._cameras.neighbors)

    def _check_progress(self) -> None:
        world = self._world
        allowed = world.options.stall_timeout * (1 if world.rounds else 2)  # the first round includes starting up
        if time.monotonic() - self._last_progress <= allowed:
            return
        # Prefer to name cameras that have not begun the round, since the others may be waiting for them.
        begun = {name for name, action in self._cameras.actions.items() if action.round == world.rounds}
        names = sorted(self._waiting_for - begun or self._waiting_for)
        world.fail(f"round {world.rounds} is stuck waiting for {len(names)} cameras: {listed(names, most=8)}")
