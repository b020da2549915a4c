"""The logic of the bridge, which turns Frigate's messages into detections and diagnostics."""

import math
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

from anaconda_ros.nodes.frigate.aims import SILENCE
from anaconda_ros.nodes.frigate.events import MAX_PAYLOAD, ObjectEvent, find_subject, read_event
from anaconda_ros.nodes.frigate.frame_clock import FrameClock
from anaconda_ros.nodes.frigate.ground import NoPlace, Place
from anaconda_ros.nodes.frigate.sources import BridgedCamera
from anaconda_ros.nodes.frigate.tracker import ObjectTracker
from anaconda_ros.nodes.health import ERROR, WARN, Health
from anaconda_ros.nodes.messages.checks import MalformedError
from anaconda_ros.ptz.text import short_line
from anaconda_ros.site import Site

USUAL_LABELS = ("person", "bicycle", "car", "motorcycle", "bus", "truck")
MOST_EVENTS, MOST_BYTES = 500, 2**22  # the most that are read per second

# Frigate's topics for each camera, with the payloads that mean that it detects nothing on that camera.
_DETECTION_OFF = {"detect/state": (b"OFF",), "enabled/state": (b"OFF",), "status/detect": (b"offline", b"disabled")}
_TRACKER_ON, _TRACKER_ACTIVE = "ptz_autotracker/state", "ptz_autotracker/active"
_CAMERA_TOPICS = (*_DETECTION_OFF, _TRACKER_ON, _TRACKER_ACTIVE)

_COUNTS = (
    *("events", "placed", "cut_off", "expired", "brief_views"),
    *("malformed", "flooded", "unknown_camera", "ignored", "bad_time", "outside_picture", "aim_unknown", "too_many"),
    *(reason.value for reason in NoPlace),
)
_OVERHANG = 1.03  # a box may reach to this multiple of the picture's size; further means that the size is wrong
_MOST_UNKNOWN_NAMES = 32
_LONGEST_STATE = 16  # [bytes]
_WARNS_FOR = 60.0  # [s] after an event that showed a fault; events are sparse
_GRACE = 5.0  # [s] after connecting, for retained messages and the first actions to come


class BridgeSettings(NamedTuple):
    """The settings for reading Frigate's messages, and for publishing detections."""

    prefix: str = "frigate"
    labels: Collection[str] = USUAL_LABELS
    latency: float = 0.5  # [s] the longest delay of Frigate's video behind the camera
    fleet: str = "/"  # an absolute namespace
    frame: str = "map"
    rate: float = 5.0  # [Hz] of the detections


class Bridge:
    """A converter from Frigate's MQTT messages to each camera's detections.

    `now` is in seconds on a steady clock. `log` is called once for each camera name that is not in the site.
    """

    def __init__(
        self, site: Site, sources: Sequence[BridgedCamera], settings: BridgeSettings, log: Callable[[str], None]
    ) -> None:
        self.counts = Counter(dict.fromkeys(_COUNTS, 0))
        self.trackers = {source.name: ObjectTracker(site, source, settings.latency, self.counts) for source in sources}
        self._settings, self._log = settings, log
        self._clock = FrameClock()
        self._connected_at: float | None = None
        self._online: bool | None = None  # None until Frigate has published its state
        self._states: dict[str, dict[str, bytes]] = {}  # by topic, for each camera that Frigate is known to have
        self._unknown_names: set[str] = set()  # of Frigate's cameras that are not in the site
        self._faults: dict[str, float] = {}  # the last time of each warning text; no text quotes an event
        self._second = -1
        self._events_read = self._bytes_read = 0  # in that second

    @property
    def topics(self) -> list[str]:
        """The topics to subscribe to. They are specific, so that we never receive Frigate's snapshots."""
        # The broker sends retained messages in this order, so the cameras' states arrive before `online`.
        endings = [*(f"+/{topic}" for topic in _CAMERA_TOPICS), "available", "events"]
        return [f"{self._settings.prefix}/{ending}" for ending in endings]

    def on_connect(self, now: float) -> None:
        """Note that we have subscribed at the broker."""
        self._connected_at = now

    def on_disconnect(self) -> None:
        """Forget Frigate's state, since we will miss any changes to it."""
        self._connected_at = self._online = None
        for states in self._states.values():
            states.clear()
        self._forget_objects()

    def on_message(self, topic: str, payload: bytes, *, retained: bool, now: float, wall_time: float) -> None:
        """Handle a message on one of `topics`. `wall_time` is in seconds since 1970."""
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
        """Return the positions that each camera sees, by id. A camera is left out while they are unknown."""
        found = {}
        for name, tracker in self.trackers.items():
            places = tracker.detections(now)
            if places is not None and self._online and name in self._states and not self._is_detection_off(name):
                found[tracker.source.camera.id] = places
        return found

    def report(self, health: Health, now: float) -> None:
        """Add to the node's diagnostics. A problem's text stays the same while it lasts, so that it is logged once."""
        health.values |= self.counts
        health.values["unknown_names"] = ",".join(sorted(self._unknown_names))
        health.values["clock_behind"] = round(self._clock.behind, 1)
        for text, when in self._faults.items():
            if now - when < _WARNS_FOR:
                health.problem(WARN, text)
        if self._clock.behind:
            health.problem(WARN, "Frigate's clock differs from ours, or it runs seconds late; set both clocks by NTP")
        for name in self.trackers:
            self._report_autotracker(name, health)
            self._report_brief_views(name, health)

        has_had_time = self._connected_at is not None and now - self._connected_at > _GRACE
        if self._online is False:
            health.problem(ERROR, "Frigate is offline")
        elif self._online is None and has_had_time:
            topic = f"{self._settings.prefix}/available"
            health.problem(ERROR, f"nothing has come on {topic}; check --prefix, and that Frigate uses this broker")
        elif has_had_time:
            self._report_silent_cameras(health, now)

    def _on_state(self, name: str, topic: str, payload: bytes) -> None:
        if name not in self.trackers:
            self._note_unknown_name(name)
            return
        if topic not in _CAMERA_TOPICS or not payload:  # an empty payload only clears a retained message
            return
        states = self._states.setdefault(name, {})
        states[topic] = payload
        if topic == _TRACKER_ON and payload == b"OFF":  # after a restart, Frigate never clears `active`
            states.pop(_TRACKER_ACTIVE, None)
        if self._is_detection_off(name):
            self.trackers[name].forget_all()

    def _on_event(self, payload: bytes, retained: bool, now: float, wall_time: float) -> None:
        self.counts["events"] += 1
        if not self._may_read(payload, now):
            self._fault("flooded", "dropping events, since too many arrive", now)
            self._on_unread(payload, retained, now)
            return
        try:
            event = read_event(payload)
        except MalformedError as error:
            self._fault("malformed", f"dropping malformed events: {error}", now)
            self._on_unread(payload, retained, now)
            return
        if event.camera not in self.trackers:
            self.counts["unknown_camera"] += 1
            self._note_unknown_name(event.camera)
        elif retained:  # Frigate retains no events, so this one is someone else's, and may be very old
            self.counts["bad_time"] += 1
        else:
            self._states.setdefault(event.camera, {})
            self._follow(event, now, wall_time)

    def _follow(self, event: ObjectEvent, now: float, wall_time: float) -> None:
        tracker = self.trackers[event.camera]
        if event.gone:  # its frame_time is seconds old, so it must not enter the estimate of the clock offset
            tracker.forget(event.key)
            return
        age = self._clock.age(event.frame_time, wall_time)
        size = tracker.source.size
        is_outside = event.box.right > _OVERHANG * size.width or event.box.bottom > _OVERHANG * size.height
        if is_outside:
            text = f"{event.camera}: a box lies outside {size}, so --detect-size is wrong, and with it every position"
            self._fault("outside_picture", text, now)
        event = event._replace(box=event.box.clipped(size.width, size.height))

        if event.label not in self._settings.labels:
            tracker.forget(event.key)  # Frigate may change an object's label
            self.counts["ignored"] += 1
        elif is_outside:
            tracker.forget(event.key)
            tracker.on_dropped(event.key, now)
        elif tracker.fixed_aim:  # the aim never changes, so an unknown age does little harm
            tracker.on_event(event, taken=now - (age or 0.0))
        elif age is None:
            self._fault("bad_time", "dropping events whose frame_time is long past, or in the future", now)
            tracker.on_dropped(event.key, now)
        else:
            tracker.on_event(event, taken=now - age)

    def _on_unread(self, payload: bytes, retained: bool, now: float) -> None:
        """Tell the tracker that it has missed an event. If the event names no camera, any tracker may have."""
        subject = None if retained else find_subject(payload)
        if subject is None:
            return
        for name, tracker in self.trackers.items():
            if subject.camera in ("", name):
                tracker.on_dropped(subject.key, now)

    def _may_read(self, payload: bytes, now: float) -> bool:
        """Return whether this second's budget allows parsing the payload. A flood must not delay publishing."""
        if math.floor(now) != self._second:
            self._second, self._events_read, self._bytes_read = math.floor(now), 0, 0
        self._events_read += 1
        if len(payload) <= MAX_PAYLOAD:  # a larger one is rejected without being parsed
            self._bytes_read += len(payload)
        return self._events_read <= MOST_EVENTS and self._bytes_read <= MOST_BYTES

    def _fault(self, count: str, text: str, now: float) -> None:
        self.counts[count] += 1
        self._faults[text] = now

    def _note_unknown_name(self, name: str) -> None:
        name = short_line(name)
        if name not in self._unknown_names and len(self._unknown_names) < _MOST_UNKNOWN_NAMES:
            self._unknown_names.add(name)
            self._log(f"ignoring Frigate's camera {name!r}, which matches none of ours; --camera NAME=ID would pair it")

    def _forget_objects(self) -> None:
        for tracker in self.trackers.values():
            tracker.forget_all()

    def _is_detection_off(self, name: str) -> bool:
        states = self._states.get(name, {})
        return any(states.get(topic) in payloads for topic, payloads in _DETECTION_OFF.items())

    def _report_autotracker(self, name: str, health: Health) -> None:
        states = self._states.get(name, {})
        if b"ON" in (states.get(_TRACKER_ON), states.get(_TRACKER_ACTIVE)):
            is_fixed = self.trackers[name].fixed_aim is not None
            harm = "turns a camera that the site has as fixed" if is_fixed else "competes with us for the motor"
            health.problem(WARN, f"{name}: Frigate's autotracker is on, and {harm}; turn it off")

    def _report_brief_views(self, name: str, health: Health) -> None:
        tracker = self.trackers[name]
        if tracker.has_brief_views:
            health.problem(
                WARN,
                f"{tracker.source.camera.id} keeps turning away before Frigate can tell what it sees; "
                f"raise the policy's dwell to {tracker.shortest_view:g} s of rounds, plus one round",
            )

    def _report_silent_cameras(self, health: Health, now: float) -> None:
        silent: dict[str, list[str]] = {}  # ids, by reason
        for name, tracker in self.trackers.items():
            if name not in self._states:
                reason = "Frigate has reported no such camera (see --camera)"
            elif self._is_detection_off(name):
                reason = "Frigate's detection is off, or its stream is down"
            elif not tracker.fixed_aim and now - tracker.aims.last_heard > SILENCE:
                reason = "no action arrives, so the aim is not known (check --fleet and ROS_DOMAIN_ID)"
            else:
                continue
            silent.setdefault(reason, []).append(tracker.source.camera.id)
        for reason, ids in silent.items():
            health.problem(WARN, f"no detections for {', '.join(ids)}: {reason}")
