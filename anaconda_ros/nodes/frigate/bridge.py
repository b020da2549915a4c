"""What Frigate's messages mean for each camera, and what is wrong. It has no ROS, no MQTT and no clock."""

import math
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

from anaconda_ros.nodes.frigate.aims import SILENCE
from anaconda_ros.nodes.frigate.events import MAX_PAYLOAD, Event, read_event
from anaconda_ros.nodes.frigate.frame_clock import FrameClock
from anaconda_ros.nodes.frigate.ground import NoPlace, Place
from anaconda_ros.nodes.frigate.sources import Source
from anaconda_ros.nodes.frigate.watch import Watch
from anaconda_ros.nodes.health import ERROR, WARN, Health
from anaconda_ros.nodes.messages.checks import MalformedError
from anaconda_ros.ptz.text import short_line
from anaconda_ros.site import Site

USUAL_LABELS = ("person", "bicycle", "car", "motorcycle", "bus", "truck")
MOST_EVENTS, MOST_BYTES = 500, 2**22  # that are read in a second

# A camera's own topics, each with the payloads that mean that it reports no objects.
_DEAF_WHEN = {"detect/state": (b"OFF",), "enabled/state": (b"OFF",), "status/detect": (b"offline", b"disabled")}
_TRACKER_ON, _TRACKER_ACTIVE = "ptz_autotracker/state", "ptz_autotracker/active"
_CAMERA_TOPICS = (*_DEAF_WHEN, _TRACKER_ON, _TRACKER_ACTIVE)

_COUNTS = (
    *("events", "placed", "cut_off", "expired", "brief_views"),
    *("malformed", "flooded", "unknown_camera", "ignored", "bad_time", "outside_picture", "aim_unknown", "too_many"),
    *(reason.value for reason in NoPlace),
)
_MOST_STRANGERS = 32
_LONGEST_STATE = 16  # [bytes]
_WARNS_FOR = 60.0  # [s] after an event that showed a fault; events are sparse
_GRACE = 5.0  # [s] after connecting, for retained messages and the first actions to come


class Settings(NamedTuple):
    """How to read Frigate."""

    prefix: str = "frigate"
    labels: Collection[str] = USUAL_LABELS
    latency: float = 0.5  # [s] the most by which Frigate's picture trails the camera


class Bridge:
    """`now` is seconds on a steady clock. `log` is told once of each name that matches no camera."""

    def __init__(self, site: Site, sources: Sequence[Source], settings: Settings, log: Callable[[str], None]) -> None:
        self.counts = Counter(dict.fromkeys(_COUNTS, 0))
        self.watches = {source.name: Watch(site, source, settings.latency, self.counts) for source in sources}
        self._settings, self._log = settings, log
        self._clock = FrameClock()
        self._connected_at: float | None = None
        self._online: bool | None = None  # None until Frigate has said
        self._states: dict[str, dict[str, bytes]] = {}  # by topic, for each camera that Frigate is known to have
        self._strangers: set[str] = set()  # Frigate's cameras that are none of ours
        self._faults: dict[str, float] = {}  # when each last showed; they quote no event, so there are few
        self._second = -1
        self._events_read = self._bytes_read = 0  # in that second

    @property
    def topics(self) -> list[str]:
        """To subscribe to. They are narrow, so that Frigate's snapshots never even reach us."""
        # The broker sends what it has retained in this order, so the cameras' states are known by `online`.
        endings = [*(f"+/{topic}" for topic in _CAMERA_TOPICS), "available", "events"]
        return [f"{self._settings.prefix}/{ending}" for ending in endings]

    def on_connect(self, now: float) -> None:
        """The broker has let us in."""
        self._connected_at = now

    def on_disconnect(self) -> None:
        """All that we knew may change unheard."""
        self._connected_at = self._online = None
        for states in self._states.values():
            states.clear()
        self._forget_objects()

    def on_message(self, topic: str, payload: bytes, *, retained: bool, now: float, wall_time: float) -> None:
        """Any message on one of `topics`. `wall_time` is in seconds since 1970."""
        topic = topic.removeprefix(f"{self._settings.prefix}/")
        if topic == "events":
            self._on_event(payload, retained, now, wall_time)
        elif topic == "available":
            self._online = payload == b"online"
            if not self._online:
                self._forget_objects()
        else:
            name, _, ending = topic.partition("/")
            self._on_state(name, ending, payload[:_LONGEST_STATE])

    def detections(self, now: float) -> dict[str, list[Place]]:
        """By id, all that each camera sees. A camera is left out while that cannot be known."""
        found = {}
        for name, watch in self.watches.items():
            places = watch.detections(now)
            if places is not None and self._online and name in self._states and not self._is_deaf(name):
                found[watch.source.camera.id] = places
        return found

    def report(self, health: Health, now: float) -> None:
        """Add to the node's diagnostics. A problem's text stays the same while it lasts, so that it is logged once."""
        health.values |= self.counts
        health.values["unknown_names"] = ",".join(sorted(self._strangers))
        health.values["clock_behind"] = round(self._clock.behind, 1)
        for text, when in self._faults.items():
            if now - when < _WARNS_FOR:
                health.problem(WARN, text)
        if self._clock.behind:
            health.problem(WARN, "Frigate's clock differs from ours, or it runs seconds late; set both clocks by NTP")
        for name in self.watches:
            self._report_tracker(name, health)
            self._report_restlessness(name, health)

        has_had_time = self._connected_at is not None and now - self._connected_at > _GRACE
        if self._online is False:
            health.problem(ERROR, "Frigate is offline")
        elif self._online is None and has_had_time:
            topic = f"{self._settings.prefix}/available"
            health.problem(ERROR, f"nothing has come on {topic}; check --prefix, and that Frigate uses this broker")
        elif has_had_time:
            self._report_silent_cameras(health, now)

    def _on_state(self, name: str, topic: str, payload: bytes) -> None:
        if name not in self.watches:
            self._note_stranger(name)
            return
        if topic not in _CAMERA_TOPICS or not payload:  # an empty one only clears what the broker retains
            return
        states = self._states.setdefault(name, {})
        states[topic] = payload
        if topic == _TRACKER_ON and payload == b"OFF":  # a Frigate that was restarted never takes back `active`
            states.pop(_TRACKER_ACTIVE, None)
        if self._is_deaf(name):
            self.watches[name].forget_all()

    def _on_event(self, payload: bytes, retained: bool, now: float, wall_time: float) -> None:
        self.counts["events"] += 1
        if not self._may_read(payload, now):
            self._fault("flooded", "dropping events, since too many come", now)
            return
        try:
            event = read_event(payload)
        except MalformedError as error:
            self._fault("malformed", f"dropping malformed events: {error}", now)
            return
        if event.camera not in self.watches:
            self.counts["unknown_camera"] += 1
            self._note_stranger(event.camera)
        elif retained:  # not by Frigate, and of any age
            self.counts["bad_time"] += 1
        else:
            self._states.setdefault(event.camera, {})
            self._follow(event, now, wall_time)

    def _follow(self, event: Event, now: float, wall_time: float) -> None:
        watch = self.watches[event.camera]
        if event.gone:  # its frame is the last that showed it, seconds ago, and must not be held against the clock
            watch.forget(event.key)
            return
        age = self._clock.age(event.frame_time, wall_time)
        size = watch.source.size
        if event.box.right > size.width or event.box.bottom > size.height:
            watch.forget(event.key)
            text = f"{event.camera}: a box lies outside {size}, so that --detect-size is wrong, and every position too"
            self._fault("outside_picture", text, now)
        elif event.label not in self._settings.labels:
            watch.forget(event.key)  # Frigate may change its mind about a label
            self.counts["ignored"] += 1
        elif watch.fixed_aim:  # the same at any time, so that an unknown age does little harm
            watch.on_event(event, taken=now - (age or 0.0))
        elif age is None:
            self._fault("bad_time", "dropping events whose frame_time is long past, or in the future", now)
        else:
            watch.on_event(event, taken=now - age)

    def _may_read(self, payload: bytes, now: float) -> bool:
        """Whether this second's allowance has room. Reading is the costly part, and shares a core with publishing."""
        if math.floor(now) != self._second:
            self._second, self._events_read, self._bytes_read = math.floor(now), 0, 0
        self._events_read += 1
        if len(payload) <= MAX_PAYLOAD:  # a larger one is refused unread
            self._bytes_read += len(payload)
        return self._events_read <= MOST_EVENTS and self._bytes_read <= MOST_BYTES

    def _fault(self, count: str, text: str, now: float) -> None:
        self.counts[count] += 1
        self._faults[text] = now

    def _note_stranger(self, name: str) -> None:
        name = short_line(name)
        if name not in self._strangers and len(self._strangers) < _MOST_STRANGERS:
            self._strangers.add(name)
            self._log(f"ignoring Frigate's camera {name!r}, which matches none of ours; --camera NAME=ID would pair it")

    def _forget_objects(self) -> None:
        for watch in self.watches.values():
            watch.forget_all()

    def _is_deaf(self, name: str) -> bool:
        states = self._states.get(name, {})
        return any(states.get(topic) in payloads for topic, payloads in _DEAF_WHEN.items())

    def _report_tracker(self, name: str, health: Health) -> None:
        states = self._states.get(name, {})
        if b"ON" in (states.get(_TRACKER_ON), states.get(_TRACKER_ACTIVE)):
            is_fixed = self.watches[name].fixed_aim is not None
            harm = "turns a camera that the site has as fixed" if is_fixed else "fights us for the motor"
            health.problem(WARN, f"{name}: Frigate's autotracker is on, and {harm}; turn it off")

    def _report_restlessness(self, name: str, health: Health) -> None:
        watch = self.watches[name]
        if watch.is_restless:
            health.problem(
                WARN,
                f"{watch.source.camera.id} keeps turning away before Frigate can tell what it sees; "
                f"raise the policy's dwell to {watch.shortest_view:g} s of rounds, and one round more",
            )

    def _report_silent_cameras(self, health: Health, now: float) -> None:
        silent: dict[str, list[str]] = {}  # ids, by reason
        for name, watch in self.watches.items():
            if name not in self._states:
                reason = "Frigate has told of no such camera (see --camera)"
            elif self._is_deaf(name):
                reason = "Frigate's detection is off, or its stream is down"
            elif not watch.fixed_aim and now - watch.aims.last_heard > SILENCE:
                reason = "no action comes, so the aim is not known (check --fleet and ROS_DOMAIN_ID)"
            else:
                continue
            silent.setdefault(reason, []).append(watch.source.camera.id)
        for reason, ids in silent.items():
            health.problem(WARN, f"no detections for {', '.join(ids)}: {reason}")
