"""The objects that one camera sees now, tracked from Frigate's infrequent events."""

from collections import Counter, deque
from typing import NamedTuple

import shapely

from anaconda_ros.nodes.frigate.aims import SILENCE, AimHistory, Rest, is_same_aim
from anaconda_ros.nodes.frigate.events import ObjectEvent
from anaconda_ros.nodes.frigate.ground import GroundProjector, NoPlace, Place
from anaconda_ros.nodes.frigate.sighting import Sighting, course_between
from anaconda_ros.nodes.frigate.sources import BridgedCamera
from anaconda_ros.site import Aim, Site

MAX_DETECTIONS = 64  # in one message
LIFETIME = 75.0  # [s] Frigate repeats each object once a minute, so a longer silence means that we missed its `end`
_MAX_OBJECTS = 4 * MAX_DETECTIONS
_ANY_OBJECT = ""  # the key for dropped events whose object is not known
_TIME_TO_REPORT = 1.0  # [s] Frigate reports an object in its fourth frame, at 5 frames a second, plus processing
_TIME_TO_END = 6.0  # [s] Frigate ends an object that it has missed for 5 s
_VIEWS_JUDGED, _MOST_BRIEF = 8, 3  # warn if more than 3 of the last 8 views were too brief
_LONG_VIEW = 60.0  # [s] on one view, which clears that warning


class _Unplaced(NamedTuple):
    """An event for which no aim is known yet."""

    event: ObjectEvent
    taken: float  # the time of its frame


class ObjectTracker:
    """A tracker of the objects in one camera's view.

    Times are in seconds on any steady clock. `latency` is the longest delay of Frigate's video behind the camera.
    """

    def __init__(self, site: Site, source: BridgedCamera, latency: float, counts: Counter[str]) -> None:
        self.source = source
        self.aims = AimHistory()
        self.fixed_aim = source.camera.aims[0] if source.is_fixed else None
        self.shortest_view = latency + _TIME_TO_REPORT  # [s] at rest, before Frigate's silence means nobody
        self._site, self._latency, self._counts = site, latency, counts
        self._projector = GroundProjector(site, source)
        # Each of these four is indexed by the event's key.
        self._waiting: dict[str, deque[_Unplaced]] = {}  # for the next action, which shows whether the aim was steady
        self._unplaced: dict[str, _Unplaced] = {}  # last reported before the camera came to rest
        self._sightings: dict[str, Sighting] = {}  # ordered by last update
        self._dropped: dict[str, float] = {}  # the time of an event that was dropped, until a later one is used
        self._were_brief: deque[bool] = deque(maxlen=_VIEWS_JUDGED)
        self._last_with_objects: Rest | None = None  # the latest rest that gave a position

    @property
    def has_brief_views(self) -> bool:
        """Whether the camera often turns away before Frigate has had time to report what it sees."""
        return sum(self._were_brief) > _MOST_BRIEF

    def on_action(self, aim: Aim | None, now: float) -> None:
        """Record the camera's aim, which is None if it is moving or unknown."""
        before = self.aims.present(now)
        self.aims.add(aim, now)
        self._place_waiting(now)
        if before and not is_same_aim(before.aim, aim):
            self._were_brief.append(before.seconds < self.shortest_view and before is not self._last_with_objects)
            self._counts["brief_views"] += self._were_brief[-1]
        elif before and before.seconds > _LONG_VIEW:
            self._were_brief.clear()

    def on_event(self, event: ObjectEvent, taken: float) -> None:
        """Record that an object was in the frame of time `taken`."""
        self._dropped.pop(event.key, None)
        if self.fixed_aim:
            self._place(event, taken, self.fixed_aim)
        elif event.key in self._waiting or len(self._waiting) < _MAX_OBJECTS:
            last_two = self._waiting.setdefault(event.key, deque(maxlen=2))  # two give a velocity
            last_two.append(_Unplaced(event, taken))
            self._place_waiting_of(event.key, until=self.aims.last_heard)
        else:
            self._drop_excess(event.key, taken)

    def on_dropped(self, key: str, when: float) -> None:
        """Record that an event was dropped, so that its object may be in view. `key` is empty if it is not known."""
        has_room = key in self._dropped or len(self._dropped) < _MAX_OBJECTS
        key = key if has_room else _ANY_OBJECT
        self._dropped[key] = max(when, self._dropped.get(key, when))

    def forget(self, key: str) -> None:
        """Drop one object."""
        self._waiting.pop(key, None)
        self._unplaced.pop(key, None)
        self._sightings.pop(key, None)
        self._dropped.pop(key, None)

    def forget_all(self) -> None:
        """Drop all objects, as after a gap in the events."""
        self._waiting.clear()
        self._unplaced.clear()
        self._sightings.clear()
        self._dropped.clear()

    def detections(self, now: float) -> list[Place] | None:
        """Return the objects' positions, or None if unknown. If there are too many, moving and recent ones win."""
        self._place_waiting(now)
        for objects in (self._sightings, self._unplaced):
            for key in [key for key, latest in objects.items() if now - latest.taken > LIFETIME]:
                del objects[key]
                self._counts["expired"] += 1
        self._dropped = {key: when for key, when in self._dropped.items() if now - when <= LIFETIME}
        if self.fixed_aim:
            places = self._places(now, heard_until=now)
            is_in_doubt = self._sightings or self._dropped
            return places if places or not is_in_doubt else None

        rest = self.aims.present(now)
        if rest is None or rest.aim is None or rest.seconds <= self._latency:
            return None
        self._leave_earlier_views(rest.aim)
        if rest.seconds > self._latency + _TIME_TO_END:
            self._place_remaining(rest.aim)
        places = self._places(now, heard_until=rest.until)
        if places:
            self._last_with_objects = rest
        return places if places or self._is_surely_empty(rest) else None

    def _is_surely_empty(self, rest: Rest) -> bool:
        """Return whether nobody is in view. In doubt we say no, since an empty list makes a camera drop its target."""
        times_not_placed = [*(unplaced.taken for unplaced in self._unplaced.values()), *self._dropped.values()]
        may_be_in_view = any(when >= rest.since for when in times_not_placed)
        is_in_doubt = may_be_in_view or self._waiting or self._sightings
        return rest.seconds >= self.shortest_view and not is_in_doubt

    def _places(self, now: float, heard_until: float) -> list[Place]:
        """Return the present positions. Events of frames after `heard_until` have not been placed yet."""
        ranked = sorted(self._sightings.values(), key=lambda seen: (seen.event.stationary, -seen.taken))
        places = (self._present_place(seen, now, heard_until) for seen in ranked)
        return [place for place in places if place][:MAX_DETECTIONS]

    def _present_place(self, seen: Sighting, now: float, heard_until: float) -> Place | None:
        """Return where the object is now, or None if it seems to have left the view or entered a private zone."""
        if seen.course is None:
            return seen.place
        delay = self._latency / 2  # the video's delay is between 0 and the latency, so assume half
        silence = heard_until - seen.taken
        if silence <= seen.course.lasts:
            place = seen.place_after(min(now - seen.taken, seen.course.lasts) + delay)
            return None if self._projector.is_private(shapely.LineString([seen.place, place])) else place
        # It has stopped or gone, and Frigate takes seconds to tell which.
        way = shapely.LineString([seen.place, seen.place_after(seen.course.lasts)])
        may_be_gone = silence < seen.course.lasts + _TIME_TO_END
        if may_be_gone and (seen.course.leads_out or self._projector.is_private(way)):
            return None
        return seen.place

    def _place_waiting(self, now: float) -> None:
        until = max(self.aims.last_heard, now - SILENCE)  # for older frames no action will come in time
        for key in list(self._waiting):
            self._place_waiting_of(key, until)

    def _place_waiting_of(self, key: str, until: float) -> None:
        events = self._waiting[key]
        while events and events[0].taken <= until:
            event, taken = events.popleft()
            # Frigate stamps a frame when it has decoded it, some time after the camera took it.
            aim = self.aims.throughout(taken - self._latency, taken)
            if aim:
                self._place(event, taken, aim)
            else:
                self._counts["aim_unknown"] += 1
                self._unplace(event, taken)
        if not events:
            del self._waiting[key]

    def _unplace(self, event: ObjectEvent, taken: float) -> None:
        self._sightings.pop(event.key, None)
        if event.key in self._unplaced or len(self._unplaced) < _MAX_OBJECTS:
            self._unplaced[event.key] = _Unplaced(event, taken)
        else:
            self._drop_excess(event.key, taken)

    def _drop_excess(self, key: str, taken: float) -> None:
        self._counts["too_many"] += 1
        self.on_dropped(key, taken)

    def _place_remaining(self, aim: Aim) -> None:
        """Place objects that Frigate has neither ended nor updated since the turn: their boxes are still valid."""
        for event, taken in list(self._unplaced.values()):
            if event.stationary:  # Frigate may keep such a box for many seconds without looking
                del self._unplaced[event.key]
                self.on_dropped(event.key, taken)
            else:
                self._place(event, taken, aim)

    def _place(self, event: ObjectEvent, taken: float, aim: Aim) -> None:
        self._unplaced.pop(event.key, None)
        before = self._sightings.pop(event.key, None)
        place = self._projector.place_of(event.box, aim)
        if isinstance(place, NoPlace):
            self._counts[place.value] += 1
            return
        self._counts["placed"] += 1
        if self._projector.is_cut_off(event.box):
            self._counts["cut_off"] += 1
        sighting = Sighting(event=event, place=place, aim=aim, taken=taken)
        if before and is_same_aim(before.aim, aim):
            sighting = sighting._replace(course=course_between(before, sighting, self.source.size))
        self._sightings[event.key] = sighting
        if len(self._sightings) > _MAX_OBJECTS:
            oldest = self._sightings.pop(next(iter(self._sightings)))
            self._drop_excess(oldest.event.key, oldest.taken)

    def _leave_earlier_views(self, aim: Aim) -> None:
        """Unplace objects seen with another aim. After a turn Frigate often gives a person a new id."""
        # The old id would otherwise linger as a duplicate.
        earlier = {key: seen for key, seen in self._sightings.items() if not is_same_aim(seen.aim, aim)}
        if not earlier:
            return
        (footprint,) = self._site.footprints(self.source.camera, [aim])
        for key, seen in earlier.items():
            if seen.event.stationary and shapely.intersects_xy(footprint.shape, *seen.place):
                self._sightings[key] = seen._replace(aim=aim)
            else:
                self._unplace(seen.event, seen.taken)
