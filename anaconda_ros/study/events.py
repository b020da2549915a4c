"""Scripted changes to a simulated fleet, and the file that holds them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

from anaconda_ros.errors import InputError
from anaconda_ros.site import Camera, Site
from anaconda_ros.site.document import Document

SCHEMA = Path(__file__).with_name("events.schema.json")

Kind = Literal["join", "leave", "move"]
_KINDS: tuple[Kind, ...] = ("join", "leave", "move")


@dataclass(frozen=True)
class Event:
    """A change to one camera, just before a round of a simulation.

    Attributes:
        round: The round, from 0.
        kind: "join", "leave" or "move".
        id: The camera's id. A camera whose first event is a join is absent until then.
        position: The new x and y in metres, for a move or for a join at a new place.
        like: For a camera that is not in the site, the id of the camera to copy. The default is the first.
        noticed_after: For a leave, the rounds until the other cameras notice.
    """

    round: int
    kind: Kind
    id: str
    position: tuple[float, float] | None = None
    like: str | None = None
    noticed_after: int = 0


class EventError(InputError):
    """An event that cannot happen."""

    def __init__(self, index: int, cause: str) -> None:
        super().__init__(f"events[{index}]: {cause}")
        self.index, self.cause = index, cause


def load_events(path: str | Path, site: Site) -> list[Event]:
    """Read a YAML file of events for `simulate`. Raises `InputError` if the file is not valid for this site."""
    document = Document(path, text_keys=(*_KINDS, "like"))
    document.validate(SCHEMA)
    events = [_read_event(document, n) for n in range(len(document.data["events"]))]
    try:
        all_cameras(site, events)
    except EventError as error:
        raise document.error(("events", error.index), error.cause) from None
    return events


def _read_event(document: Document, n: int) -> Event:
    entry = document.data["events"][n]
    kinds = [kind for kind in _KINDS if kind in entry]
    if len(kinds) != 1:
        raise document.error(("events", n), "needs exactly one of the keys join, leave and move")
    position = None
    if "position" in entry:
        x, y = entry["position"]
        position = float(x), float(y)
    return Event(
        round=int(entry["round"]),
        kind=kinds[0],
        id=entry[kinds[0]],
        position=position,
        like=entry.get("like"),
        noticed_after=int(entry.get("noticed_after", 0)),
    )


def all_cameras(site: Site, events: Sequence[Event]) -> tuple[list[Camera], set[str]]:
    """Return every camera that ever takes part, and the ids of those that join late. Raises EventError."""
    cameras = {camera.id: camera for camera in site.cameras}
    present: dict[str, bool] = {}  # of those that have had an event
    late = set()
    for n in sorted(range(len(events)), key=lambda n: events[n].round):
        event = events[n]
        if event.round < 0 or event.kind not in _KINDS:
            raise EventError(n, "needs a round of 0 or more, and the kind join, leave or move")
        joins = event.kind == "join"
        if event.id not in cameras:
            if not joins or event.position is None:
                raise EventError(n, f"the site has no camera {event.id!r}; a new one joins with a position")
            if event.like and event.like not in cameras:
                raise EventError(n, f"there is no camera {event.like!r} to be like")
            model = cameras[event.like or site.cameras[0].id]
            cameras[event.id] = replace(model, id=event.id, position=event.position)
        if event.id not in present:  # a camera whose first event is a join was absent until now
            present[event.id] = not joins
            if joins:
                late.add(event.id)
        if joins and present[event.id]:
            raise EventError(n, f"{event.id} is there already in round {event.round}")
        if not joins and not present[event.id]:
            raise EventError(n, f"{event.id} is not there in round {event.round}")
        if event.kind == "move" and event.position is None:
            raise EventError(n, "a move needs a position")
        present[event.id] = event.kind != "leave"
    return list(cameras.values()), late
