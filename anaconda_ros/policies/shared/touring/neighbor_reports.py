"""What one camera has heard about the others: what each saw, and where it will look next.

A report gets older with every round and every hop, and only the youngest report of each camera is kept. So the reports
of a camera that has failed disappear by themselves.
"""

import math
from dataclasses import replace
from typing import NamedTuple

from anaconda_ros.coverage.probabilities import SHARES, ActionProbabilities
from anaconda_ros.policies.messages import TourReport
from anaconda_ros.site import Footprint
from anaconda_ros.site.footprint import is_same


class _DatedReport(NamedTuple):
    report: TourReport
    made_in: int  # the round in which it was made, by our own count


class NeighborReports:
    """The latest report of each other camera. A report is dropped once it is more than `max_age` rounds old."""

    def __init__(self, own_id: str, max_age: int) -> None:
        self._own_id, self._max_age = own_id, max_age
        self._latest: dict[str, _DatedReport] = {}

    def add(self, report: TourReport, round: int) -> bool:
        """Store a report that arrived in this round. Return whether it is newer or more direct than the one we had."""
        if report.id == self._own_id:
            return False
        made_in = round - report.age
        known = self._latest.get(report.id)
        if known and (known.made_in, -known.report.hops) >= (made_in, -report.hops):
            return False
        self._latest[report.id] = _DatedReport(report, made_in)
        return True

    def forget(self, name: str) -> None:
        """Drop the report of a camera that has left."""
        self._latest.pop(name, None)

    def forget_old(self, round: int) -> None:
        """Drop old reports, and sort the rest, so that sums over them do not depend on the order of arrival."""
        by_id = sorted(self._latest.items())
        self._latest = {name: dated for name, dated in by_id if round - dated.made_in <= self._max_age}

    def latest(self, since: float = -math.inf) -> list[TourReport]:
        """Return the reports that were made in the round `since` or later."""
        return [dated.report for dated in self._latest.values() if dated.made_in >= since]

    def passed_on(self, report: TourReport, round: int) -> TourReport:
        """Return one of our reports as we relay it in this round."""
        return replace(report, hops=report.hops + 1, age=round - self._latest[report.id].made_in)

    def views_kept_until(self, round: int, last_round: int) -> dict[Footprint, int]:
        """Return the round until which each reported view will be kept, looking no further than `last_round`."""
        kept: dict[Footprint, int] = {}
        for report, made_in in self._latest.values():
            if not report.view:
                continue
            until = last_round
            if report.moves_in is not None:
                move_round = made_in + max(1, report.moves_in)
                will_stay = move_round > round and _is_likeliest(report.view, report.probabilities)
                if not will_stay:
                    until = min(last_round, move_round - 1)
            kept[report.view] = max(until, kept.get(report.view, until))
        return kept

    def views_during(self, start: int, rounds: int) -> list[ActionProbabilities]:
        """Predict what each camera sees in a typical round of the period that begins at `start`."""
        views = []
        for report, made_in in self._latest.values():
            move_round = math.inf if report.moves_in is None else made_in + report.moves_in
            before_move = (move_round - start) / rounds  # the share of the period that passes before it moves
            if report.view and before_move >= 1:
                views.append(ActionProbabilities.certain(report.view))
            elif report.view and before_move > 0:
                views.append(_mixed(report.view, before_move, report.probabilities))
            elif -1 < before_move < 1:
                views.append(report.probabilities)
        return views


def _mixed(view: Footprint, share_of_time: float, afterwards: ActionProbabilities) -> ActionProbabilities:
    """Combine a view that lasts for a share of the time with the probabilities for the rest of it."""
    shares = [int((1 - share_of_time) * share) for share in afterwards.shares]
    return ActionProbabilities((*afterwards.footprints, view), (*shares, SHARES - sum(shares)))


def _is_likeliest(view: Footprint, probabilities: ActionProbabilities) -> bool:
    footprints, shares = probabilities
    return bool(shares) and is_same(view, footprints[shares.index(max(shares))])
