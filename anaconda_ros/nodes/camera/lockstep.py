"""Cameras in lockstep, which choose exactly the same aims as in the simulator.

The cameras of a process take each step of a round together: all begin it, then all answer, then all end it. The
executor's queue keeps that order. This avoids answering requests that are about to be withdrawn. The processor also
runs the same code many times in a row, which is markedly faster.
"""

import time
from collections.abc import Callable

from anaconda_ros.msg import Round
from anaconda_ros.nodes.camera.agent import Agent
from anaconda_ros.nodes.camera.host import Host
from anaconda_ros.nodes.camera.node import CameraNode
from anaconda_ros.nodes.endpoints import subscribe
from anaconda_ros.nodes.messages.qos import LATCHED


class LockstepCamera(CameraNode):
    """A camera that begins a round when the world node says so, and ends it once all its neighbours were heard."""

    def __init__(self, agent: Agent, host: Host, dispatcher: "RoundDispatcher") -> None:
        super().__init__(agent, host, host.make_node(agent), time.monotonic)
        self._dispatcher = dispatcher
        self._world_round = -1  # the latest that the world node has started
        self._end_if_all_heard = self.boundary.wrap(self._try_to_end)
        self._begin_late = self.boundary.wrap(self._try_to_begin)

    def start(self) -> None:
        super().start()
        self._dispatcher.cameras.append(self)

    def on_round(self, round: int) -> None:
        """Begin the round that the world node has started, unless the last one's detections are still to come."""
        self._world_round = round
        has_detections = not self.detections or self.detections.round == self.round
        if round == self.round + 1 and not self.in_round and has_detections:
            self.begin_round()
            self._dispatcher.defer(self._end_if_all_heard)  # it may have no neighbours, or they may have been quicker

    def on_detections(self) -> None:
        self._dispatcher.defer(self._begin_late)

    def on_action(self, name: str) -> None:
        self._dispatcher.defer(self._end_if_all_heard)

    def _try_to_begin(self) -> None:
        """Begin a round that the world node started before the last one's detections came."""
        if self._world_round > self.round:
            self.on_round(self._world_round)
            self.links.answer()

    def _try_to_end(self) -> None:
        heard = {name: action for name, action in self.links.latest.items() if action.round == self.round}
        if self.in_round and len(heard) == len(self.links.neighbors):
            self.end_round(heard)


class RoundDispatcher:
    """The one subscription to `round` for all cameras of a process, which saves DDS a message for each camera."""

    def __init__(self, host: Host) -> None:
        self.cameras: list[LockstepCamera] = []
        self._host = host
        self._deferred: dict[Callable[[], None], None] = {}  # a set that keeps its order

    def start(self) -> None:
        """Subscribe. Call it once all cameras have started."""
        self._callbacks = [camera.boundary.wrap(camera.on_round) for camera in self.cameras]
        subscribe(self._host, Round, f"{self._host.fleet}/round", self._on_round, LATCHED)

    def defer(self, work: Callable[[], None]) -> None:
        """Call `work` once, after the messages that have arrived by now."""
        if not self._deferred:
            self._host.executor.create_task(self._run_deferred)
        self._deferred[work] = None

    def _on_round(self, message: Round) -> None:
        for callback in self._callbacks:
            callback(message.round)
        self._host.executor.create_task(self._answer)

    def _answer(self) -> None:
        for camera in self.cameras:
            camera.links.answer()

    def _run_deferred(self) -> None:
        deferred, self._deferred = self._deferred, {}
        for work in deferred:
            work()
