"""What `steady` remembers: each candidate's last action, and what that candidate last passed on."""

import numpy as np

from anaconda_ros.policies.interface import Extra, Inbox, Relayed
from anaconda_ros.policies.team import Team
from anaconda_ros.site import Footprint
from anaconda_ros.site.footprint import Array

_PATIENCE = 16  # a candidate that is listened to and silent this many times in a row is forgotten


class Memory:
    """One row for each camera, and one column for each candidate.

    Only first-hand actions are passed on, and each message replaces all that its sender passed on before. So
    hearsay is bounded, and word of a camera that has left cannot go round in circles.
    """

    def __init__(self, team: Team) -> None:
        self.team = team
        self._footprints = np.full(team.present.shape, None, dtype=object)
        self._age = np.zeros(team.present.shape, dtype=int)  # rounds since it was heard
        self._silent = np.zeros(team.present.shape, dtype=int)
        self._hearsay: list[dict[int, tuple[Relayed, ...]]] = [{} for _ in team.ids]  # by the sender's column
        self._names = team.names.copy()

    def take(self, listen: Array, inbox: Inbox, rehearsing: bool) -> tuple[Array, Array]:
        """Remember a round. Returns the slots that brought a new footprint, and the cameras that know otherwise."""
        before = {row: self._freshest(row) for row, told in enumerate(self._hearsay) if told}
        heard = self._unpack(listen, inbox, rehearsing) if before or inbox.extras is not None else inbox.footprints
        rows, slots = np.nonzero(listen >= 0)
        columns, dirty = listen[rows, slots], np.zeros(len(listen), dtype=bool)
        new, old = heard[rows, slots], self._footprints[rows, columns]
        came, changed = new.astype(bool), np.zeros(listen.shape, dtype=bool)
        for n in np.flatnonzero(came & (new != old)):
            changed[rows[n], slots[n]] = not _same(new[n], old[n])
        self._age += 1
        self._footprints[rows[came], columns[came]], self._age[rows[came], columns[came]] = new[came], 0
        self._silent[rows, columns] = silent = np.where(came, 0, self._silent[rows, columns] + 1)
        for n in np.flatnonzero(silent == _PATIENCE):
            self._forget(rows[n], columns[n])
            dirty[rows[n]] = True
        for row in {*before, *(row for row, told in enumerate(self._hearsay) if told)}:
            now, known = self._freshest(row), before.get(row, [])
            dirty[row] |= len(now) != len(known) or not all(map(_same, now, known))
        return changed, dirty | changed.any(axis=1)

    def known(self, rows: Array) -> Array:
        """For `Gains`: the latest action of every camera that these know of."""
        if not any(self._hearsay[row] for row in rows):
            return self._footprints[rows]
        lists = [self._freshest(row) for row in rows]
        known = np.full((len(rows), max(map(len, lists))), None, dtype=object)
        for n, footprints in enumerate(lists):
            known[n, : len(footprints)] = footprints
        return known

    def to_relay(self, row: int, count: int) -> tuple[Relayed, ...]:
        """The actions of the farthest candidates: those that a listener is least likely to hear itself."""
        columns = np.argsort(-self.team.distance[row], kind="stable") if count else ()
        return tuple(self._first_hand(row, column) for column in columns if self._footprints[row, column])[:count]

    def candidate_changed(self, row: int, column: int) -> None:
        """Forget a candidate that has left, and what others say of it until they too have noticed."""
        widen = self.team.widen
        self._footprints, self._names = widen(self._footprints, None), widen(self._names, None)
        self._age, self._silent = widen(self._age, 0), widen(self._silent, 0)
        if not self.team.present[row, column]:
            self._forget(row, column)
            for sender, told in self._hearsay[row].items():
                self._hearsay[row][sender] = tuple(item for item in told if item.id != self._names[row, column])
        self._names[row, column], self._silent[row, column] = self.team.names[row, column], 0

    def _unpack(self, listen: Array, inbox: Inbox, rehearsing: bool) -> Array:
        """Store what was passed on, and return the footprints to believe."""
        heard = inbox.footprints.copy()
        for row, slot in np.argwhere(heard.astype(bool)).tolist():
            extra = None if inbox.extras is None else inbox.extras[row, slot]
            if extra is None or (extra.rehearsed and not rehearsing):  # a rehearsal means nothing to an outsider
                extra = Extra()
            heard[row, slot] = extra.rehearsed or heard[row, slot]
            if extra.relayed:
                self._hearsay[row][listen[row, slot]] = extra.relayed
            else:
                self._hearsay[row].pop(listen[row, slot], None)
        return heard

    def _forget(self, row: int, column: int) -> None:
        self._footprints[row, column] = None
        self._hearsay[row].pop(column, None)

    def _first_hand(self, row: int, column: int) -> Relayed:
        return Relayed(self.team.names[row, column], self._footprints[row, column], int(self._age[row, column]))

    def _freshest(self, row: int) -> list[Footprint]:
        ages = self._age[row].tolist()
        first_hand = zip(self._names[row].tolist(), ages, self._footprints[row].tolist(), strict=True)
        best = {name: (age, footprint) for name, age, footprint in first_hand if footprint}
        for column, told in sorted(self._hearsay[row].items()):
            for name, footprint, age in told:
                age += ages[column] + 1
                if name not in best or age < best[name][0]:
                    best[name] = age, footprint
        best.pop(self.team.ids[row], None)
        return [best[name][1] for name in sorted(best)]


def _same(one: Footprint, other: Footprint | None) -> bool:
    """By shape, because a node may decode one footprint twice."""
    if one is other or other is None:
        return one is other
    return bool(one.shape.equals_exact(other.shape, 0) or (one.shape.is_empty and other.shape.is_empty))
