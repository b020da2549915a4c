"""The world node's watch over a free-running fleet. It turns the cameras' diagnostics into the event log."""

import time
from collections import defaultdict
from collections.abc import Callable, Collection
from dataclasses import dataclass, field

from diagnostic_msgs.msg import DiagnosticArray
from rclpy.node import Node
from rclpy.qos import QoSProfile

from anaconda_ros.errors import listed
from anaconda_ros.nodes.diagnostics import healths_in
from anaconda_ros.nodes.endpoints import subscribe
from anaconda_ros.nodes.health import CONDITION_ENDS, WARN, Health, changed_conditions
from anaconda_ros.nodes.options import Options
from anaconda_ros.nodes.shared_settings import camera_settings, disagreement, from_text, run_settings, site_settings
from anaconda_ros.nodes.world.event_log import EventLog
from anaconda_ros.ptz.limits import STOP_TIME
from anaconda_ros.ptz.motion.view_status import VIEW_STATUSES
from anaconda_ros.ptz.text import printable
from anaconda_ros.site import Site
from anaconda_ros.site.ids import is_id

_MAX_CAMERAS = 5000  # bounds the memory, since anyone may publish diagnostics
_LONGEST_TEXT = 500  # characters of one event
_TIME_TO_BEGIN_STOPPING = 1.5  # [s] for cameras that got the same signal as we did
_ENDS = CONDITION_ENDS | {"settings": "its host now agrees with the world node"}


@dataclass
class _Watched:
    """What is known of one camera."""

    values: dict[str, str] = field(default_factory=dict)  # of its latest diagnostics
    conditions: dict[str, str] = field(default_factory=dict)
    since: dict[str, float] = field(default_factory=dict)  # [s] when each condition began
    last_heard: float = 0.0
    silent_since: float | None = None
    disagreement: tuple[int, str] | None = None  # as a level and a text
    had_outage: bool = False  # its device was offline at some time
    private_seconds: float | None = None  # in the times on a private zone that have ended; None if there were none


class FleetMonitor:
    """A listener to the cameras' diagnostics. It logs their conditions, and compares their settings with ours."""

    def __init__(self, node: Node, site: Site, options: Options, fleet: str, rounds: Callable[[], int]) -> None:
        self.log = EventLog(options.out, rounds, warn=lambda text: node.get_logger().warning(text))
        self._node, self._fleet = node, fleet or "/"
        self._settings = {**site_settings(site), **run_settings(options)}
        self._site_cameras = {camera.id: camera for camera in site.cameras}
        self._has_private_zones = any(zone.private for zone in site.zones)
        self._cameras: dict[str, _Watched] = defaultdict(_Watched)
        self._running: set[str] = set()  # the cameras whose actions have ever arrived
        subscribe(node, DiagnosticArray, f"{fleet}/diagnostics", self._receive, QoSProfile(depth=500))
        self.log.add("", "run", "the world node has started")

    def value(self, name: str, key: str) -> str:
        """Return a value from a camera's latest diagnostics, or "" if it has none."""
        return self._cameras[name].values.get(key, "") if name in self._cameras else ""

    def view_statuses(self, names: Collection[str]) -> dict[str, str]:
        """Return the view status of each of these cameras that has a device."""
        return {name: self.value(name, "view") for name in names if self.value(name, "view") in VIEW_STATUSES}

    def note_silence(self, heard: Collection[str], expects_all: bool) -> None:
        """Log each camera that has fallen silent or come back. Those of the site count if `expects_all` is set."""
        if len(self._running) < _MAX_CAMERAS:
            self._running.update(heard)
        for name in sorted(self._running | self._site_cameras.keys() if expects_all else self._running):
            camera = self._cameras[name]
            if name not in heard and camera.silent_since is None:
                camera.silent_since = time.monotonic()
                self.log.add(name, "fault", "silent: the world node does not hear it")
            elif name in heard and camera.silent_since is not None:
                self.log.add(name, "fault", "heard again", time.monotonic() - camera.silent_since)
                camera.silent_since = None

    def is_waiting_for_motors(self, seconds: float) -> bool:
        """Return whether, so long after our own stop signal, it is still open where the motors will come to rest."""
        heard = [camera for camera in self._cameras.values() if camera.silent_since is None]
        phases = {camera.values.get("phase", "running") for camera in heard if "device" in camera.values}
        if not self._has_private_zones or seconds > STOP_TIME + _TIME_TO_BEGIN_STOPPING:
            return False
        return "stopping" in phases or ("running" in phases and seconds < _TIME_TO_BEGIN_STOPPING)

    def report(self, health: Health) -> None:
        """Add to the world node's diagnostics."""
        disagreements = self._disagreements(only_heard=True)
        levels = [f"{name}={level}" for (level, _), names in disagreements.items() for name in names]
        health.values["disagreeing"] = ";".join(levels)  # for `status`, which shows it in each camera's row
        for (level, text), names in disagreements.items():
            health.problem(level, f"{listed(names)}: {text}")
        if self.log.problem:
            health.problem(WARN, self.log.problem)

    def notes(self) -> list[str]:
        """Return what the results must say about private zones, differing settings and the log."""
        differing = [f"{listed(names)}: {text}" for (_, text), names in self._disagreements(only_heard=False).items()]
        return [*self._notes_on_privacy(), *differing, *self.log.notes()]

    def _receive(self, array: DiagnosticArray) -> None:
        for health in healths_in(array):
            has_room = health.name in self._cameras or len(self._cameras) < _MAX_CAMERAS
            if health.values.get("fleet") == self._fleet and is_id(health.name) and has_room:
                self._update(health.name, self._cameras[health.name], health)

    def _update(self, name: str, camera: _Watched, health: Health) -> None:
        camera.last_heard = now = time.monotonic()
        if health.values.get("settings") != camera.values.get("settings"):
            self._compare_settings(name, camera, health.values.get("settings", ""))
        camera.values = health.values
        camera.had_outage |= health.values.get("device") == "offline" and "fault" in health.values
        conditions = {kind: printable(text[:_LONGEST_TEXT]) for kind, text in health.conditions.items()}
        if camera.disagreement:
            conditions["settings"] = camera.disagreement[1]

        for kind in changed_conditions(camera.conditions, conditions):
            if kind in conditions:
                camera.since.setdefault(kind, now)
                self.log.add(name, kind, conditions[kind])
                continue
            duration = now - camera.since.pop(kind)
            self.log.add(name, kind, _ENDS[kind], duration)
            if kind == "private":
                camera.private_seconds = (camera.private_seconds or 0.0) + duration
        camera.conditions = conditions

    def _compare_settings(self, name: str, camera: _Watched, text: str) -> None:
        own_entry = camera_settings(self._site_cameras[name]) if name in self._site_cameras else {}
        before = camera.disagreement
        camera.disagreement = disagreement(from_text(text), {**self._settings, **own_entry}, "the world node")
        if camera.disagreement and camera.disagreement != before:
            self._node.get_logger().warning(f"{name}: {camera.disagreement[1]}")

    def _disagreements(self, only_heard: bool) -> dict[tuple[int, str], list[str]]:
        """Return the cameras that have each disagreement. If our own site file is the odd one, all have the same."""
        found = defaultdict(list)
        for name, camera in sorted(self._cameras.items()):
            if camera.disagreement and not (only_heard and camera.silent_since is not None):
                found[camera.disagreement].append(name)
        return found

    def _notes_on_privacy(self) -> list[str]:
        notes = []
        for name, camera in sorted(self._cameras.items()):
            if "private" in camera.conditions:
                seconds = (camera.private_seconds or 0.0) + camera.last_heard - camera.since["private"]
                notes.append(
                    f"{name} showed a private zone for at least {seconds:,.1f} s, and still did when last heard"
                )
            elif camera.private_seconds is not None:
                notes.append(f"{name} showed a private zone for at least {camera.private_seconds:,.1f} s")

        with_devices = {name: camera for name, camera in self._cameras.items() if "device" in camera.values}
        if not (self._has_private_zones and with_devices):
            return notes
        unchecked = sorted(name for name, camera in with_devices.items() if not self._is_checked(camera))
        if unchecked:
            notes.append(f"we could not check for the whole run whether {listed(unchecked)} showed a private zone")
        if not notes:
            have_stopped = all(camera.values.get("phase") == "stopped" for camera in with_devices.values())
            when = "" if have_stopped else " up to the last round"
            notes.append(f"no camera was seen to rest on a private zone{when}, but a motor may have swept across one")
        return notes

    def _is_checked(self, camera: _Watched) -> bool:
        """Return whether the camera knows where it points, and judges that by the same private zones as we do."""
        private_zones = from_text(camera.values.get("settings", "")).get("private zones")
        is_lost = camera.silent_since is not None and camera.values.get("phase") != "stopped"
        is_at_rest = camera.values["device"] != "moving" and "fault" not in camera.conditions
        knows_its_view = camera.values.get("view") in ("confirmed", "contradicted") and not camera.had_outage
        return private_zones == self._settings["private zones"] and is_at_rest and knows_its_view and not is_lost
