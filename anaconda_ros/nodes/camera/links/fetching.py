"""Intents name footprints by key. Each is fetched once, from a camera that names it. No ROS endpoints in here."""

from collections import Counter, OrderedDict
from collections.abc import Container, Iterable

from anaconda_ros.msg import Footprint as FootprintMessage
from anaconda_ros.nodes.camera.links.protocol import MAX_COPIES
from anaconda_ros.nodes.messages.actions import ReceivedAction
from anaconda_ros.nodes.messages.footprints import from_message
from anaconda_ros.nodes.messages.intents import ReceivedIntent, key_of, key_of_message
from anaconda_ros.policies.messages import Extra, Reports
from anaconda_ros.site import Footprint

_MOST_KEPT = 2048  # footprints; beyond that, the least recently named is dropped, and fetched again if needed


class FootprintFetcher:
    """A listener's cache of footprints. A neighbour's latest intent waits here until all its footprints arrive."""

    def __init__(self) -> None:
        self.fetched = 0  # footprints so far
        self._footprints: OrderedDict[int, Footprint] = OrderedDict()
        self._waiting: dict[str, ReceivedIntent] = {}
        self._asked: set[int] = set()  # in this round, and not yet come; several neighbours may name one key

    def begin_round(self, neighbors: Container[str]) -> None:
        """Forget the intents of former neighbours. Footprints that have not arrived may be requested again."""
        self._asked.clear()
        self._waiting = {name: intent for name, intent in self._waiting.items() if name in neighbors}

    def on_intent(self, name: str, intent: ReceivedIntent) -> list[int]:
        """Keep an intent, and return the keys to request from its sender."""
        self._waiting[name] = intent
        keys = intent.keys
        for key in keys & self._footprints.keys():
            self._footprints.move_to_end(key)
        wanted = {key for key in keys if key not in self._footprints} - self._asked
        self._asked |= wanted
        return sorted(wanted)

    def on_footprints(self, messages: Iterable[FootprintMessage]) -> None:
        """Keep the footprints that were requested or are needed. Raises MalformedError."""
        wanted = self._asked.union(*(intent.keys for intent in self._waiting.values()))
        for message in messages:
            key = key_of_message(message)
            if key in wanted and key not in self._footprints:
                self._footprints[key] = from_message(message)
                self._asked.discard(key)
                self.fetched += 1

    def take_readable(self) -> dict[str, ReceivedAction]:
        """Remove and return the intents whose footprints have all arrived, by sender."""
        names = [name for name, intent in self._waiting.items() if intent.keys <= self._footprints.keys()]
        readable = {name: self._waiting.pop(name).with_footprints(self._footprints) for name in names}
        if len(self._footprints) > _MOST_KEPT:
            self._make_room()
        return readable

    def _make_room(self) -> None:
        needed = set().union(*(intent.keys for intent in self._waiting.values()))
        spare = [key for key in self._footprints if key not in needed]
        for key in spare[: len(self._footprints) - _MOST_KEPT]:
            del self._footprints[key]


class FootprintServer:
    """A sender's store of footprints. It keeps those of two intents, since a request can cross the next intent."""

    def __init__(self) -> None:
        self._latest: dict[int, Footprint] = {}
        self._previous: dict[int, Footprint] = {}
        self._copies: Counter[tuple[str, int]] = Counter()  # in this round, by receiver and key

    def on_intent(self, extra: Extra | None) -> None:
        """Store the footprints of the intent that the camera has just sent."""
        reports = extra.reports if isinstance(extra, Reports) else ()
        self._previous = self._latest
        self._latest = {key_of(footprint): footprint for report in reports for footprint in report.footprints}
        self._copies.clear()

    def on_wanted(self, name: str, keys: Iterable[int]) -> list[Footprint]:
        """Return the footprints to send to the camera that has requested these keys."""
        footprints = []
        for key in set(keys):
            footprint = self._latest.get(key) or self._previous.get(key)
            if footprint and self._copies[name, key] < MAX_COPIES:
                self._copies[name, key] += 1
                footprints.append(footprint)
        return footprints
