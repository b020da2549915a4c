"""Scripted changes to a simulated fleet, and the file that holds them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

from anaconda_ros.errors import InputError
from anaconda_ros.site import Camera, Site
from anaconda_ros.site.document import Document

SCHEMA = Path(__file__).with_name("events.schema.json")


@dataclass(frozen=True)
class Event:
    """Something that happens to one camera just before a round."""

    round: int
    kind: Literal["join", "leave", "move"]
    id: str
    position: tuple[float, float] | None = None  # for a move, or a join at a new place
    like: str | None = None  # a camera that is not in the site copies this one, by default the first
    noticed_after: int = 0  # rounds for which a camera that left is silent but still a candidate


class EventError(InputError):
    """An event that cannot happen."""

    def __init__(self, index: int, cause: str) -> None:
        super().__init__(f"events[{index}]: {cause}")
        self.index, self.cause = index, cause


def load_events(path: str | Path, site: Site) -> list[Event]:
    """Read an events file, and check it against the site."""
    document = Document(path, text_keys=("join", "leave", "move", "like"))
    document.validate(SCHEMA)
    events = []
    for n, entry in enumerate(document.data["events"]):
        kinds = [kind for kind in ("join", "leave", "move") if kind in entry]
        if len(kinds) != 1:
            raise document.error(("events", n), "needs exactly one of the keys join, leave and move")
        position = (float(entry["position"][0]), float(entry["position"][1])) if "position" in entry else None
        details = position, entry.get("like"), int(entry.get("noticed_after", 0))
        events.append(Event(int(entry["round"]), kinds[0], entry[kinds[0]], *details))  # type: ignore[arg-type]
    try:
        cast_of(site, events)
    except EventError as error:
        raise document.error(("events", error.index), error.cause) from None
    return events


def cast_of(site: Site, events: Sequence[Event]) -> tuple[list[Camera], set[str]]:
    """Every camera that ever takes part, and the ids of those that are absent until they join."""
    cameras = {camera.id: camera for camera in site.cameras}
    here: dict[str, bool] = {}
    late = set()
    for n, event in sorted(enumerate(events), key=lambda item: item[1].round):
        if event.round < 0 or event.kind not in ("join", "leave", "move"):
            raise EventError(n, "needs a round of 0 or more, and the kind join, leave or move")
        if event.id not in cameras:
            if event.kind != "join" or event.position is None:
                raise EventError(n, f"the site has no camera {event.id!r}; a new one joins with a position")
            if event.like and event.like not in cameras:
                raise EventError(n, f"there is no camera {event.like!r} to be like")
            cameras[event.id] = replace(cameras[event.like or site.cameras[0].id], id=event.id, position=event.position)
        if event.id not in here and event.kind == "join":
            late.add(event.id)
        if here.get(event.id, event.id not in late) == (event.kind == "join"):
            state = "is there already" if event.kind == "join" else "is not there"
            raise EventError(n, f"{event.id} {state} in round {event.round}")
        if event.kind == "move" and event.position is None:
            raise EventError(n, "a move needs a position")
        here[event.id] = event.kind != "leave"
    return list(cameras.values()), late
