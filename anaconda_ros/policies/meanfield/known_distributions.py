"""What one camera has heard of the others' action distributions, first-hand or relayed.

Each message replaces all that its sender said before, and a report is passed on only a few times. So a camera's memory
is bounded, and the report of a camera that has left cannot circulate for ever.
"""

from collections import Counter
from collections.abc import Container, Sequence

from anaconda_ros.policies.messages import ActionDistribution
from anaconda_ros.policies.shared.neighbor_scheduler import MAX_SILENT_ROUNDS
from anaconda_ros.site.footprint import is_same


class KnownDistributions:
    """The best distribution of each other camera. `merge` brings `by_id` up to date, in the order of the ids."""

    def __init__(self, own_id: str) -> None:
        self.by_id: dict[str, ActionDistribution] = {}
        self.are_certain = True  # whether each of those cameras has decided on one action
        self._own_id = own_id
        self._said: dict[str, tuple[ActionDistribution, ...]] = {}  # by sender
        self._silences: Counter[str] = Counter()  # in a row, while listened to
        self._is_merged = True

    def add(self, sender: str, reports: tuple[ActionDistribution, ...]) -> None:
        """Store a message's reports in place of those that this sender sent before."""
        self._silences.pop(sender, None)
        before = self._said.get(sender, ())
        self._said[sender] = reports
        if reports is not before and self._is_merged:
            self._is_merged = _all_same(reports, before)

    def note_silence(self, sender: str) -> bool:
        """Record that a chosen neighbour sent nothing. Return whether it is still worth waiting for."""
        self._silences[sender] += 1
        if self._silences[sender] == MAX_SILENT_ROUNDS:
            self._forget(sender)
        return self._silences[sender] < MAX_SILENT_ROUNDS

    def keep_only(self, candidates: Container[str]) -> None:
        """Forget the senders that are no longer among these."""
        for sender in {*self._said, *self._silences}:
            if sender not in candidates:
                self._forget(sender)
                self._silences.pop(sender, None)

    def merge(self) -> bool:
        """Bring `by_id` up to date. Return whether it has changed."""
        if self._is_merged:
            return False
        self._is_merged = True
        best: dict[str, ActionDistribution] = {}
        for sender in sorted(self._said):
            for report in self._said[sender]:
                rival = best.get(report.id)
                if rival is None or (rival is not report and _rank(report) < _rank(rival)):
                    best[report.id] = report
        best.pop(self._own_id, None)  # others relay our own back to us
        before, self.by_id = self.by_id, dict(sorted(best.items()))
        self.are_certain = all(len(report.probabilities.shares) <= 1 for report in best.values())
        return not _all_same(list(self.by_id.values()), list(before.values()))

    def _forget(self, name: str) -> None:
        """Drop what this camera said, and what others have said about it so far."""
        self._said.pop(name, None)
        for sender, reports in self._said.items():
            self._said[sender] = tuple(report for report in reports if report.id != name)
        self._is_merged = False


def _rank(report: ActionDistribution) -> tuple[int, int]:
    """Prefer the most direct report, and then the latest. The round alone would not do, since a restart resets it."""
    return report.hops, -report.round


def _all_same(these: Sequence[ActionDistribution], those: Sequence[ActionDistribution]) -> bool:
    return len(these) == len(those) and all(map(_same, these, those))


def _same(one: ActionDistribution, other: ActionDistribution) -> bool:
    if one is other:
        return True
    if one.round != other.round or one.hops != other.hops or one.id != other.id:
        return False
    if one.probabilities is other.probabilities:
        return True
    if one.probabilities.shares != other.probabilities.shares:
        return False
    return all(map(is_same, one.probabilities.footprints, other.probabilities.footprints))
