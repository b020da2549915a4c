"""Which reports a camera passes on: those of cameras that its candidates can overlap, but cannot hear."""

from collections.abc import Iterable
from typing import TypeVar

import numpy as np

from anaconda_ros.policies.messages import Report
from anaconda_ros.policies.team import Position, Team

AnyReport = TypeVar("AnyReport", bound=Report)

MAX_HOPS = 3  # times that a report is passed on
_IN_RANGE_WORTH = 0.2  # of a report to a candidate that is likely to hear that camera itself
_WORTH_A_HOP = 0.7  # what is left of that after each hop, which makes it a round older
_MAX_KEPT = 512  # cached values; robots keep sending new positions


class Relay:
    """One camera's choice of at most `count` reports to pass on in each message."""

    def __init__(self, team: Team, row: int, count: int) -> None:
        self._team, self._row, self._count = team, row, count
        self._worth: dict[tuple[str, Position], float] = {}

    def reset(self) -> None:
        """Clear the cache, after the camera or its candidates have changed."""
        self._worth.clear()

    def choose(self, known: Iterable[AnyReport]) -> list[AnyReport]:
        """Return the most useful of these reports, in the order given."""
        reports = [report for report in known if report.hops < MAX_HOPS]
        if len(reports) <= self._count:
            return reports
        if not (self._count and self._team.columns[self._row]):
            return []
        worth = [self._worth_of(report.id, report.position) * _WORTH_A_HOP**report.hops for report in reports]
        best = sorted(range(len(reports)), key=worth.__getitem__, reverse=True)[: self._count]
        return [reports[n] for n in sorted(best)]

    def _worth_of(self, name: str, position: Position) -> float:
        if (name, position) not in self._worth:
            if len(self._worth) > _MAX_KEPT:
                self.reset()
            self._worth[name, position] = self._worth_to_candidates(name, position)
        return self._worth[name, position]

    def _worth_to_candidates(self, name: str, position: Position) -> float:
        """Estimate a report's use to our listeners. We assume that they are our candidates, with our reach."""
        team, row = self._team, self._row
        present = team.present[row]
        x, y = team.places[row][:, present]  # (candidates,) each
        distance = np.hypot(position[0] - x, position[1] - y)
        overlap = np.maximum(0, 1 - distance / (2 * team.reach[row]))
        in_range = distance <= team.distance[row, present].max()
        is_another = team.names[row, present] != name
        return float((overlap * np.where(in_range, _IN_RANGE_WORTH, 1.0) * is_another).sum())
