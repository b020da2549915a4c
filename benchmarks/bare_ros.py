"""Bare rclpy making a run's publications, and its subscription changes or its requests, with no algorithm and no score.

`ros_rounds.py` starts it: `bare_ros.py SCRIPT world`, or `bare_ros.py SCRIPT ID,ID,...` for some cameras.
"""

import pickle
import sys
import time
from functools import partial
from pathlib import Path
from typing import Any

import rclpy
from rclpy.executors import ExternalShutdownException
from rclpy.node import Node
from rclpy.serialization import serialize_message

from anaconda_ros.msg import CameraAction, Coverage, LinkMessage, Neighbors, Request, Round
from anaconda_ros.nodes.camera.links.protocol import Requester, Responder
from anaconda_ros.nodes.messages.qos import LATCHED, LOSSLESS_INBOX, LOSSLESS_OUTBOX
from anaconda_ros.nodes.runtime import Executor, run_as_batch_work


class Camera(Node):
    """By subscription."""

    def __init__(self, name: str, script: dict[str, Any]) -> None:
        super().__init__("camera", namespace=name, enable_rosout=False)
        self.name, self.rounds, self.footprint = name, script["rounds"], script["footprint"]
        self.actions = self.create_publisher(CameraAction, "action", LATCHED)
        self.reports = self.create_publisher(Neighbors, "neighbors", LATCHED)
        self.held: dict[str, Any] = {}
        self.heard: dict[str, int] = {}
        self.round = self.reported = -1

    def begin(self, round: int) -> None:
        self.round, self.wanted = round, self.rounds[round][self.name]
        action = CameraAction(camera_id=self.name, round=self.round, footprint=self.footprint)
        self.actions.publish(action)
        self.exchange(action)
        self.finish()

    def exchange(self, action: CameraAction) -> None:
        for name in set(self.held) - set(self.wanted):
            self.destroy_subscription(self.held.pop(name))
        for name in set(self.wanted) - set(self.held):
            self.held[name] = self.create_subscription(CameraAction, f"/{name}/action", self.hear, LATCHED)

    def hear(self, message: CameraAction) -> None:
        self.heard[message.camera_id] = message.round
        self.finish()

    def finish(self) -> None:
        if self.reported < self.round and all(self.heard.get(name) == self.round for name in self.wanted):
            self.reported = self.round
            report = Neighbors(camera_id=self.name, round=self.round, listening=self.wanted, heard=self.wanted)
            self.reports.publish(report)


class AskingCamera(Camera):
    """By request. Our protocol says when to send, so that the messages are the same."""

    def __init__(self, name: str, script: dict[str, Any]) -> None:
        super().__init__(name, script)
        self.asker, self.answerer = Requester(lockstep=True), Responder()
        peers = {other for round in self.rounds for other in round if name in round[other] or other in round[name]}
        self.outboxes = {peer: self.create_publisher(LinkMessage, f"/{peer}/inbox", LOSSLESS_OUTBOX) for peer in peers}
        self.create_subscription(LinkMessage, "inbox", self.receive, LOSSLESS_INBOX)

    def exchange(self, action: CameraAction) -> None:
        self.action = action
        for name, request in self.asker.begin_round(self.round, self.wanted).items():
            self.outboxes[name].publish(LinkMessage(camera_id=self.name, request=[Request(**request._asdict())]))

    def answer_all(self) -> None:
        self.answer = serialize_message(LinkMessage(camera_id=self.name, answer=[self.action]))
        for name in self.answerer.on_action(self.round):
            self.outboxes[name].publish(self.answer)

    def receive(self, message: LinkMessage) -> None:
        name = message.camera_id
        if message.request and self.answerer.on_request(name, message.request[0]):
            self.outboxes[name].publish(self.answer)
        if message.answer and self.asker.on_answer(name, message.answer[0].round):
            self.hear(message.answer[0])


def begin_round(cameras: list[Camera], message: Round) -> None:
    for camera in cameras:
        camera.begin(message.round)
    if isinstance(cameras[0], AskingCamera):
        cameras[0].executor.create_task(lambda: [camera.answer_all() for camera in cameras])


class World(Node):
    def __init__(self, script: dict[str, Any]) -> None:
        super().__init__("world")
        self.names, self.last = list(script["rounds"][0]), len(script["rounds"]) - 1
        self.seen: set[tuple[str, str]] = set()
        self.round = 0
        self.rounds = self.create_publisher(Round, "round", LATCHED)
        self.scores = self.create_publisher(Coverage, "coverage", LATCHED)
        for name in self.names:
            for kind, topic in ((CameraAction, "action"), (Neighbors, "neighbors")):
                self.create_subscription(kind, f"{name}/{topic}", partial(self.see, topic), LATCHED)
        self.rounds.publish(Round(round=0))

    def see(self, topic: str, message: Any) -> None:
        self.seen.add((topic, message.camera_id))
        if len(self.seen) == 2 * len(self.names):
            self.seen.clear()
            self.scores.publish(Coverage(round=self.round))
            print(f"round {self.round + 1}/{self.last + 1} at {time.time()}", file=sys.stderr, flush=True)
            if self.round == self.last:
                rclpy.shutdown()
                return
            self.round += 1
            self.rounds.publish(Round(round=self.round))


if __name__ == "__main__":
    script = pickle.loads(Path(sys.argv[1]).read_bytes())
    rclpy.init()
    executor = Executor()
    names = sys.argv[2].split(",")
    if names == ["world"]:
        nodes = [World(script)]
    else:
        kind = AskingCamera if script["links"] == "requests" else Camera
        nodes = [kind(name, script) for name in names]
        nodes[0].create_subscription(Round, "/round", partial(begin_round, nodes), LATCHED)
    run_as_batch_work()
    for node in nodes:
        executor.add_node(node)
    try:
        while rclpy.ok():
            executor.spin_once(timeout_sec=0.2)
    except (KeyboardInterrupt, ExternalShutdownException):
        pass
    finally:
        executor.shutdown()
        rclpy.try_shutdown()
