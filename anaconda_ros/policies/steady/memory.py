"""What `steady` remembers: each candidate's last action, and what that candidate last relayed.

Only first-hand actions are relayed, and each message replaces all that its sender relayed before. So what a camera
knows second-hand is bounded, and the action of a camera that has left cannot circulate for ever.
"""

from typing import NamedTuple

import numpy as np

from anaconda_ros.arrays import Bools, Footprints, Ints
from anaconda_ros.policies.interface import Inbox
from anaconda_ros.policies.messages import ExtraActions, Relayed
from anaconda_ros.policies.shared.neighbor_scheduler import MAX_SILENT_ROUNDS
from anaconda_ros.policies.team import NOBODY, Team
from anaconda_ros.site import Footprint
from anaconda_ros.site.footprint import is_same


class News(NamedTuple):
    """What a round changed in the memory."""

    slots: Bools  # (cameras, slots): those that brought a new footprint
    cameras: Bools  # (cameras,): those whose knowledge changed, first-hand or by relay


class ActionMemory:
    """The latest known action of each camera that a team has heard of. Arrays are (cameras, candidates)."""

    def __init__(self, team: Team) -> None:
        self.team = team
        shape = team.present.shape
        self._footprints: Footprints = np.full(shape, None, dtype=object)
        self._age: Ints = np.zeros(shape, dtype=int)  # rounds since it was heard
        self._silent_rounds: Ints = np.zeros(shape, dtype=int)  # in a row, while listened to
        self._names = team.names.copy()  # the team's own are erased before we are told that one has left
        self._relayed: list[dict[int, tuple[Relayed, ...]]] = [{} for _ in team.ids]  # by the sender's column
        self._freshest_cache: dict[int, list[Footprint]] = {}  # by row; emptied by whatever changes the above

    def take(self, listen: Ints, inbox: Inbox, rehearsing: bool) -> News:
        """Store what was heard in a round, and return what that changed."""
        # Cameras with second-hand knowledge are compared whole, before and after. That is slow, but needs `relay`.
        known_before = {row: self._freshest(row) for row in self._rows_with_relayed()}
        heard = inbox.footprints
        if known_before or inbox.extras is not None:
            heard = self._take_extras(listen, inbox, rehearsing)
        news = self._take_first_hand(listen, heard)
        self._freshest_cache.clear()
        for row in {*known_before, *self._rows_with_relayed()}:
            news.cameras[row] |= not _all_same(self._freshest(row), known_before.get(row, []))
        return news

    def known(self, rows: Ints) -> Footprints:
        """Return the latest action of every camera that these rows know of, padded with None: (rows, actions)."""
        if not any(self._relayed[row] for row in rows):
            return self._footprints[rows]
        lists = [self._freshest(row) for row in rows]
        known = np.full((len(rows), max(map(len, lists))), None, dtype=object)
        for n, footprints in enumerate(lists):
            known[n, : len(footprints)] = footprints
        return known

    def to_relay(self, row: int, count: int) -> tuple[Relayed, ...]:
        """Return the actions of the farthest candidates, which a listener is least likely to hear itself."""
        if not count:
            return ()
        farthest_first = np.argsort(-self.team.distance[row], kind="stable")
        columns = [column for column in farthest_first if self._footprints[row, column]]
        return tuple(self._first_hand(row, column) for column in columns[:count])

    def candidate_changed(self, row: int, column: int) -> None:
        """Forget a candidate that has left, and what others say of it until they too have noticed."""
        widen = self.team.widen
        self._footprints = widen(self._footprints, None)
        self._age = widen(self._age, 0)
        self._silent_rounds = widen(self._silent_rounds, 0)
        self._names = widen(self._names, None)

        if not self.team.present[row, column]:
            self._forget(row, column)
            gone = self._names[row, column]
            for sender, relayed in self._relayed[row].items():
                self._relayed[row][sender] = tuple(item for item in relayed if item.id != gone)
        self._names[row, column] = self.team.names[row, column]
        self._silent_rounds[row, column] = 0
        self._freshest_cache.pop(row, None)

    def _take_extras(self, listen: Ints, inbox: Inbox, rehearsing: bool) -> Footprints:
        """Store what was relayed. Return the footprints to use, which in a rehearsal are the rehearsed ones."""
        believed = inbox.footprints.copy()
        for row, slot in np.argwhere(believed.astype(bool)).tolist():
            extra = None if inbox.extras is None else inbox.extras[row, slot]
            # A camera that is not rehearsing itself ignores the extras of one that is.
            if not isinstance(extra, ExtraActions) or (extra.rehearsed and not rehearsing):
                extra = ExtraActions()
            if extra.rehearsed:
                believed[row, slot] = extra.rehearsed
            sender = listen[row, slot]
            if extra.relayed:
                self._relayed[row][sender] = extra.relayed
            else:
                self._relayed[row].pop(sender, None)
        return believed

    def _take_first_hand(self, listen: Ints, heard: Footprints) -> News:
        # From here on, arrays have one entry for each neighbour that was listened to.
        rows, slots = np.nonzero(listen != NOBODY)
        columns = listen[rows, slots]
        new, old = heard[rows, slots], self._footprints[rows, columns]
        came = new.astype(bool)

        changed = np.zeros(listen.shape, dtype=bool)
        for n in np.flatnonzero(came & (new != old)):  # only other objects can be other shapes
            changed[rows[n], slots[n]] = not is_same(new[n], old[n])
        news = News(slots=changed, cameras=np.asarray(changed.any(axis=1)))

        answered = rows[came], columns[came]
        self._footprints[answered] = new[came]
        self._age += 1
        self._age[answered] = 0

        silent_rounds = np.where(came, 0, self._silent_rounds[rows, columns] + 1)
        self._silent_rounds[rows, columns] = silent_rounds
        for n in np.flatnonzero(silent_rounds == MAX_SILENT_ROUNDS):
            self._forget(rows[n], columns[n])
            news.cameras[rows[n]] = True
        return news

    def _forget(self, row: int, column: int) -> None:
        self._footprints[row, column] = None
        self._relayed[row].pop(column, None)

    def _rows_with_relayed(self) -> list[int]:
        return [row for row, relayed in enumerate(self._relayed) if relayed]

    def _first_hand(self, row: int, column: int) -> Relayed:
        return Relayed(self.team.names[row, column], self._footprints[row, column], int(self._age[row, column]))

    def _freshest(self, row: int) -> list[Footprint]:
        """Return the youngest report of each other camera, in the order of their ids."""
        if row not in self._freshest_cache:
            self._freshest_cache[row] = self._find_freshest(row)
        return self._freshest_cache[row]

    def _find_freshest(self, row: int) -> list[Footprint]:
        names, ages, footprints = self._names[row].tolist(), self._age[row].tolist(), self._footprints[row].tolist()
        age_of = dict(zip(names, ages, strict=True))
        footprint_of = {name: footprint for name, footprint in zip(names, footprints, strict=True) if footprint}
        for sender, relayed in sorted(self._relayed[row].items()):
            for name, footprint, age_when_sent in relayed:
                age = age_when_sent + 1 + ages[sender]  # it was relayed in the round after it was heard
                if name not in footprint_of or age < age_of[name]:
                    footprint_of[name], age_of[name] = footprint, age
        footprint_of.pop(self.team.ids[row], None)  # others relay our own action back to us
        return [footprint_of[name] for name in sorted(footprint_of)]


def _all_same(these: list[Footprint], those: list[Footprint]) -> bool:
    return len(these) == len(those) and all(map(is_same, these, those))
