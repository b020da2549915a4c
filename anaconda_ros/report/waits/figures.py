"""The figures that say how long ground went unseen."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from anaconda_ros.report.units import area_text, seconds_text


class Wait(NamedTuple):
    """A patch of ground, or a target, that went unseen for a time."""

    x: float  # [m] of a point within it
    y: float  # [m]
    area: float  # [m²] 0 for a target
    rounds: int  # how long it waited
    last_round: int  # the last round in which it was unseen
    never_seen: bool  # if so, it waited for the whole run


class ZoneWait(NamedTuple):
    """How long a zone with a `max_wait` went unseen. A part of it that no action sees waits for the whole run."""

    name: str
    max_wait: float  # [s]
    longest_wait: float  # [s]

    @property
    def is_broken(self) -> bool:
        """Whether the zone waited longer than its limit."""
        return self.longest_wait > self.max_wait


@dataclass(frozen=True, kw_only=True)
class Staleness:
    """How long ground went unseen in the rounds from `first_round` on. The means are weighted as coverage is."""

    first_round: int
    mean_age: float  # [rounds]
    longest_wait: int  # [rounds] the greatest age
    in_view: float  # the share that is seen at a time, 0 to 1
    rate: float  # rounds a second
    zones: list[ZoneWait] = field(default_factory=list)  # over the whole run
    places: list[Wait] = field(default_factory=list)  # those that waited longest, the longest first
    zone_places: list[Wait | None] = field(default_factory=list)  # where each of `zones` waited longest, if it did
    never_seen_area: float = 0.0  # [m²]
    never_seen_targets: int = 0
    robots_move: bool = False  # if so, all ground was measured, and not only what the site's actions see

    def __str__(self) -> str:
        mean = f"ground was last seen {self.seconds_text(self.mean_age)} ago on average"
        longest = f"and {self.seconds_text(self.longest_wait)} at most"
        if self.never_seen:
            longest = f"but {self.never_seen} went unseen for the whole run"
        lines = [f"{mean}, {longest}; {100 * self.in_view:.1f} % of what can be seen was in view at a time"]
        if self.places:
            lines.append(self._worst_place())
        for zone in self.broken_zones:
            wait, limit = seconds_text(zone.longest_wait), seconds_text(zone.max_wait)
            lines.append(f"Limit broken: {zone.name} waited {wait}, and its limit is {limit}")
        return "\n".join(lines)

    @property
    def broken_zones(self) -> list[ZoneWait]:
        """The zones that waited longer than their limits."""
        return [zone for zone in self.zones if zone.is_broken]

    @property
    def never_seen(self) -> str:
        """What was never seen, such as "51 m² and 1 target". It is empty if everything was seen."""
        parts = []
        if self.never_seen_area:
            parts.append(area_text(self.never_seen_area))
        if count := self.never_seen_targets:
            parts.append("1 target" if count == 1 else f"{count:,} targets")
        return " and ".join(parts)

    def seconds_text(self, rounds: float) -> str:
        """Format a number of rounds as seconds."""
        return seconds_text(rounds / self.rate)

    def notes(self) -> list[str]:
        """Return a note for each zone that waited too long."""
        return [
            f"the zone {zone.name} waited {zone.longest_wait:g} s, and its limit is {zone.max_wait:g} s"
            for zone in self.broken_zones
        ]

    def to_json(self) -> dict[str, Any]:
        """Return the entry of results.json."""
        return vars(self) | {
            "zones": [zone._asdict() for zone in self.zones],
            "places": [place._asdict() for place in self.places],
            "zone_places": [place._asdict() if place else None for place in self.zone_places],
        }

    def _worst_place(self) -> str:
        place = self.places[0]
        where = f"x {place.x:.1f} m, y {place.y:.1f} m"
        if place.never_seen:
            return f"One place that was never seen is at {where}"
        return f"The longest wait was at {where}, until {self.seconds_text(place.last_round + 1)} into the run"
