"""A made-up Frigate that watches a walker through cameras that turn. It shares no geometry with the product.

It sends events when Frigate's source of July 2026 does with its defaults (`camera/state.py`, `track/`). It lacks the
updates for zones and better snapshots, missed detections, and the pause in which motion detection recalibrates.
"""

import contextlib
import itertools
import math
import random
import threading
import time
from collections import deque
from dataclasses import dataclass, field

from paho.mqtt import client as paho

from support.frigate import event

WIDTH, HEIGHT, FPS = 1280, 720, 5
TALL, WIDE = 1.7, 0.5  # [m] the walker
LEAST_SHOWN = 0.4  # of the box, for a detection
JITTER = 1.5  # [px]
SAME_WITHIN = 2.5  # box sizes, between two frames of one object
FRAMES_TO_REPORT, FRAMES_TO_END, FRAMES_TO_STATIONARY = 4, 5 * FPS, 10 * FPS
PATH_STEP = 0.05 * math.hypot(WIDTH, HEIGHT) / WIDTH  # in shares of the width and of the height


def pixel_of(camera, aim, x, y, z=0.0):
    """Where a pinhole camera shows a point; None if that is behind it."""
    fov = camera.fov
    x, y, z = x - camera.position[0], y - camera.position[1], z - fov.height
    yaw, tilt = math.radians(camera.heading - aim.pan), math.radians(aim.tilt)
    ahead, left = x * math.cos(yaw) + y * math.sin(yaw), y * math.cos(yaw) - x * math.sin(yaw)
    depth, up = ahead * math.cos(tilt) + z * math.sin(tilt), z * math.cos(tilt) - ahead * math.sin(tilt)
    if depth <= 0:
        return None
    scale = WIDTH / 2 / math.tan(math.radians(fov.lens_angle) / 2) / depth
    return WIDTH / 2 - scale * left, HEIGHT / 2 - scale * up


def shows(camera, aim, place):
    """Whether the feet are in the picture."""
    foot = pixel_of(camera, aim, *place)
    return bool(foot) and 0 <= foot[0] <= WIDTH and 0 <= foot[1] <= HEIGHT


def box_of(camera, aim, place, shake):
    """The walker's, clipped to the picture; None if too little of it shows."""
    foot, head = pixel_of(camera, aim, *place), pixel_of(camera, aim, *place, TALL)
    if not (foot and head):
        return None
    half = (foot[1] - head[1]) * WIDE / TALL / 2
    whole = foot[0] - half, head[1], foot[0] + half, foot[1]
    limits = (WIDTH - 1, HEIGHT - 1) * 2
    box = [min(max(round(edge + shake()), 0), limit) for edge, limit in zip(whole, limits, strict=True)]
    return box if _area(box) > LEAST_SHOWN * _area(whole) > 0 else None


def _area(box):
    return max(0, box[2] - box[0]) * max(0, box[3] - box[1])


def _foot(box):
    return (box[0] + box[2]) / 2 / WIDTH, box[3] / HEIGHT


@dataclass
class _Tracked:
    id: str
    box: list
    frame_time: float = 0.0
    frames: int = 0
    missed: int = 0
    still: int = 0  # frames since its path grew
    path: list = field(default_factory=list)

    def matches(self, box):
        (x, y), (new_x, new_y) = _foot(self.box), _foot(box)
        width, height = self.box[2] - self.box[0], self.box[3] - self.box[1]
        return math.hypot((new_x - x) * WIDTH / width, (new_y - y) * HEIGHT / height) < SAME_WITHIN


class FrigateCamera:
    """The events of one camera, frame by frame."""

    def __init__(self, camera, seed=0):
        self.camera, self._tracked, self._ids, self._random = camera, [], itertools.count(), random.Random(seed)

    def frame(self, aim, place, frame_time):
        """`place` is the walker's, or None."""
        box = place and box_of(self.camera, aim, place, lambda: self._random.gauss(0, JITTER))
        for tracked in self._tracked:
            tracked.missed += 1
        events = self._detect(box, frame_time) if box else []
        for tracked in list(self._tracked):
            if tracked.missed > min(tracked.frames, FRAMES_TO_END):
                self._tracked.remove(tracked)
                events += [self._event("end", tracked)] if tracked.path else []
        return events

    def _detect(self, box, frame_time):
        tracked = next((tracked for tracked in self._tracked if tracked.matches(box)), None)
        if not tracked:
            tracked = _Tracked(f"{frame_time}-{next(self._ids)}", box)
            self._tracked.append(tracked)
        tracked.box, tracked.frame_time, tracked.missed = box, frame_time, 0
        tracked.frames += 1
        tracked.still += 1
        if tracked.frames < FRAMES_TO_REPORT:
            return []
        if len(tracked.path) < 2 or math.dist(tracked.path[-1], _foot(box)) >= PATH_STEP:
            tracked.path.append(_foot(box))
            tracked.still = 0
        elif tracked.still % (60 * FPS) != FRAMES_TO_STATIONARY:
            return []
        return [self._event("new" if len(tracked.path) == 1 else "update", tracked)]

    def _event(self, kind, tracked):
        stationary = tracked.still >= FRAMES_TO_STATIONARY
        return event(self.camera.id, tracked.frame_time, kind, id=tracked.id, box=tracked.box, stationary=stationary)


class LiveFrigate(contextlib.AbstractContextManager):
    """Publishes in real time, on a thread of its own.

    `aims` has a function for each camera, which tells where it truly points. `walker(camera)` is the present place of
    whoever that camera may see, or None. Pictures are stamped `latency` late, and their events come a frame later.
    """

    def __init__(self, broker, aims, walker, latency):
        self._broker, self._aims, self._walker = broker, aims, walker
        self._frames_late = round(latency * FPS)
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run)

    def __enter__(self):
        for camera in self._aims:
            self._broker.publish(f"frigate/{camera.id}/detect/state", "ON", retain=True)
        self._broker.publish("frigate/available", "online", retain=True)
        self._thread.start()
        return self

    def __exit__(self, *_):
        self._stopping.set()
        self._thread.join()

    def _run(self):
        has_versions = hasattr(paho, "CallbackAPIVersion")
        client = paho.Client(paho.CallbackAPIVersion.VERSION2) if has_versions else paho.Client()
        client.connect("127.0.0.1", self._broker.port)
        cameras = [FrigateCamera(camera, seed) for seed, camera in enumerate(self._aims)]
        pictures, events = deque(), []
        while not self._stopping.wait(1 / FPS):
            for payload in events:
                client.publish("frigate/events", payload)
            client.loop(timeout=0)
            pictures.append([(self._aims[one.camera](), self._walker(one.camera)) for one in cameras])
            if len(pictures) > self._frames_late:
                shown = zip(cameras, pictures.popleft(), strict=True)
                events = [sent for one, (aim, place) in shown for sent in one.frame(aim, place, time.time())]
        client.disconnect()
