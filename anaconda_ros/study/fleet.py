"""Who takes part in a simulation and where they stand, as scripted events change that."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from anaconda_ros.policies.team import Position
from anaconda_ros.site import Camera, Site
from anaconda_ros.site.allowed_actions import AllowedActions, allowed_when_mobile
from anaconda_ros.site.model import in_range
from anaconda_ros.study.events import Event, all_cameras


@dataclass
class Changes:
    """What one round's events did."""

    left: set[int] = field(default_factory=set)  # also those that came back at once, since they lost their memory
    joined: set[int] = field(default_factory=set)
    placed: set[str] = field(default_factory=set)  # the ids of those that joined or were moved


class Fleet:
    """The cameras of a simulation. Each one that ever takes part keeps one index for the whole run."""

    def __init__(self, site: Site, events: Sequence[Event]) -> None:
        self.cameras, late = all_cameras(site, events)
        self.ids = [camera.id for camera in self.cameras]
        self.index = {name: i for i, name in enumerate(self.ids)}
        self._site = site
        carried = {event.id for event in events if event.position is not None}
        self.allowed = [
            self._allowed_when_mobile(camera) if camera.id in carried else site.offers[i]
            for i, camera in enumerate(self.cameras)
        ]
        # When a camera moves, this list is replaced, so that callers can tell by identity that their caches are old.
        self.actions = [allowed.footprints for allowed in self.allowed]
        self.present = {name for name in self.ids if name not in late}

        self._in_range = in_range(self.cameras) if events else site.candidates
        self._unnoticed: dict[str, int] = {}  # those that have left, and the round in which the others will notice
        self._events: dict[int, list[Event]] = defaultdict(list)
        for event in events:
            self._events[event.round].append(event)

    def candidates(self, i: int) -> dict[str, Position]:
        """Return the ids and positions of the cameras that camera i takes to be in its range."""
        others = (self.cameras[j] for j in self._in_range[i])
        return {other.id: other.position for other in others if other.id in self.present or other.id in self._unnoticed}

    def advance(self, round: int) -> Changes | None:
        """Apply what happens just before this round; None if nothing does."""
        if round not in self._events and round not in self._unnoticed.values():
            return None
        changes = Changes()
        for event in self._events.pop(round, ()):
            self._apply(event, changes)
        self._unnoticed = {name: when for name, when in self._unnoticed.items() if when > round}
        self._in_range = in_range(self.cameras)
        return changes

    def _allowed_when_mobile(self, camera: Camera) -> AllowedActions:
        return allowed_when_mobile(camera.aims, self._site.footprints(camera))

    def _apply(self, event: Event, changes: Changes) -> None:
        i = self.index[event.id]
        if event.kind == "leave":
            self.present.discard(event.id)
            self._unnoticed[event.id] = event.round + event.noticed_after
            changes.left.add(i)
            changes.joined.discard(i)
            return
        changes.placed.add(event.id)
        if event.position is not None:
            self.cameras[i] = replace(self.cameras[i], position=event.position)
            self.actions = self.actions.copy()
            self.allowed[i] = self._allowed_when_mobile(self.cameras[i])
            self.actions[i] = self.allowed[i].footprints
        if event.kind == "join":
            self.present.add(event.id)
            self._unnoticed.pop(event.id, None)
            changes.joined.add(i)
