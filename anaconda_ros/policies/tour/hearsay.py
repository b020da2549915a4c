"""What one camera has been told of the others: what each saw, and where it means to look next.

A report grows older with every round and every hop, and the youngest is believed. So word of a camera that has failed
dies out by itself.
"""

import math
from typing import NamedTuple

from anaconda_ros.coverage.probabilities import SHARES, ActionProbabilities
from anaconda_ros.policies.interface import Inclination
from anaconda_ros.site import Footprint
from anaconda_ros.site.footprint import is_same


class _Heard(NamedTuple):
    report: Inclination
    round: int  # ours, in which it was new


class Hearsay:
    """A report is forgotten once it is more than `kept_for` rounds old."""

    def __init__(self, own_id: str, kept_for: int) -> None:
        self._own_id, self._kept_for = own_id, kept_for
        self._heard: dict[str, _Heard] = {}

    def take(self, report: Inclination, round: int) -> bool:
        """It has come in this round. Returns whether it is news."""
        was_new_in = round - report.age
        before = self._heard.get(report.id)
        if report.id == self._own_id or (before and (before.round, -before.report.hops) >= (was_new_in, -report.hops)):
            return False
        self._heard[report.id] = _Heard(report, was_new_in)
        return True

    def forget(self, name: str) -> None:
        """That camera has left."""
        self._heard.pop(name, None)

    def forget_old(self, round: int) -> None:
        """Once a round. It also sorts them, so that sums over them do not depend on the order in which they came."""
        self._heard = {
            name: heard for name, heard in sorted(self._heard.items()) if round - heard.round <= self._kept_for
        }

    def reports(self, since: float = -math.inf) -> list[Inclination]:
        """As they came; only those that were new in that round or later."""
        return [heard.report for heard in self._heard.values() if heard.round >= since]

    def passed_on(self, report: Inclination, round: int) -> Inclination:
        """One of `reports`, as we send it in this round."""
        return report._replace(hops=report.hops + 1, age=round - self._heard[report.id].round)

    def held_until(self, round: int, last_round: int) -> dict[Footprint, int]:
        """The round until which each view is to be held, as far as `last_round`."""
        held: dict[Footprint, int] = {}
        for report, was_new_in in self._heard.values():
            if report.view:
                moves_in = was_new_in + max(1, report.due)
                is_set_to_stay = moves_in > round and _leans_to(report.chances, report.view)
                until = last_round if is_set_to_stay else min(last_round, moves_in - 1)
                held[report.view] = max(until, held.get(report.view, until))
        return held

    def during(self, start: int, rounds: int) -> list[ActionProbabilities]:
        """What each camera sees in any one of so many rounds from `start` on, as far as we can tell."""
        views = []
        for report, was_new_in in self._heard.values():
            until_its_move = (was_new_in + report.due - start) / rounds
            if until_its_move > 0 and report.view:
                views.append(_first_and_then(report.view, min(1.0, until_its_move), report.chances))
            elif -1 < until_its_move < 1:
                views.append(report.chances)
        return views


def _first_and_then(view: Footprint, part: float, chances: ActionProbabilities) -> ActionProbabilities:
    """The view for that part of the time, and the chances for the rest."""
    if part == 1:
        return ActionProbabilities((view,), (SHARES,))
    shares = [int((1 - part) * share) for share in chances.shares]
    return ActionProbabilities((*chances.footprints, view), (*shares, SHARES - sum(shares)))


def _leans_to(chances: ActionProbabilities, view: Footprint) -> bool:
    """Whether it is the likeliest."""
    return bool(chances.shares) and is_same(view, chances.footprints[chances.shares.index(max(chances.shares))])
