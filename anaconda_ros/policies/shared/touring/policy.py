"""The exchange of reports between cameras that each plan their own moves. planner.py has one camera's planning."""

from abc import abstractmethod
from dataclasses import replace
from typing import Generic, Protocol, TypeVar

import numpy as np

from anaconda_ros.arrays import Floats
from anaconda_ros.policies.dwell import MAX_DWELL
from anaconda_ros.policies.interface import Choice, Inbox, Observation, Policy
from anaconda_ros.policies.messages import MAX_RELAYED, NO_PLAN, Extra, Report, Reports, TourReport
from anaconda_ros.policies.random_numbers import NOISE_STREAM
from anaconda_ros.policies.settings import check_range
from anaconda_ros.policies.shared.neighbor_scheduler import NeighborScheduler
from anaconda_ros.policies.shared.relay import Relay
from anaconda_ros.policies.shared.touring.neighbor_reports import NeighborReports
from anaconda_ros.policies.team import NOBODY, Team
from anaconda_ros.site import Footprint

_TIE_BREAK = 0.005  # the most that is added at random to an action's gain


class CameraPlanner(Protocol):
    """The planner of one camera. `TourPlanner` explains the members."""

    reports: NeighborReports

    @property
    def action(self) -> int: ...
    @property
    def is_deliberating(self) -> bool: ...
    def plan(self, round: int, uniform: float) -> None: ...
    def report(self) -> Report: ...
    def observe(self, observation: Observation) -> None: ...
    def hear(self, report: TourReport) -> bool: ...
    def camera_changed(self) -> None: ...


Planner = TypeVar("Planner", bound=CameraPlanner)


class PlannerPolicy(Policy, Generic[Planner]):
    """The base of policies that keep a planner for each camera, and send and relay the planners' reports."""

    extras_type = Reports
    keeps_moving = True

    def __init__(self, team: Team, horizon: int | None, name: str, dwell: int, relay: int) -> None:
        """`name` is the policy's, for error messages."""
        super().__init__(team, horizon)
        check_range(name, "dwell", dwell, 1, MAX_DWELL)
        check_range(name, "relay", relay, 0, MAX_RELAYED)
        self._dwell = dwell
        tie_breaks = _TIE_BREAK * team.random(0, team.gains.alone.shape[1], stream=NOISE_STREAM)
        counts = team.gains.counts.tolist()
        self._planners = [self._new_planner(row, tie_breaks[row, :count]) for row, count in enumerate(counts)]
        self._relays = [Relay(team, row, relay) for row in range(len(team))]
        self._scheduler = NeighborScheduler(team)
        self._names = team.names.copy()  # the team erases a candidate's name before we are told that it has left

    @abstractmethod
    def _new_planner(self, row: int, tie_break: Floats) -> Planner: ...

    def choose(self, round: int) -> Choice:
        uniform = self.team.random(round, 1)[:, 0].tolist()
        extras = np.empty(len(self.team), dtype=object)
        for row, planner in enumerate(self._planners):
            planner.plan(round, uniform[row])
            to_relay = self._relays[row].choose(planner.reports.latest())
            relayed = [planner.reports.passed_on(report, round) for report in to_relay]
            extras[row] = Reports((planner.report(), *relayed))
        self._actions = np.array([planner.action for planner in self._planners])
        self._deliberating = np.array([planner.is_deliberating for planner in self._planners])
        self._listen = self._scheduler.choose(hears_all=self._deliberating)
        return Choice(self._actions, self._listen, extras)

    def observe(self, row: int, observation: Observation) -> None:
        self._planners[row].observe(observation)

    def learn(self, inbox: Inbox) -> None:
        has_come = (self._listen != NOBODY) & inbox.footprints.astype(bool)  # (cameras, slots)
        for row, slot in np.argwhere(has_come).tolist():
            extra = None if inbox.extras is None else inbox.extras[row, slot]
            for report in self._reports_in(row, self._listen[row, slot], inbox.footprints[row, slot], extra):
                self._planners[row].hear(report)
        self._scheduler.update(self._listen, inbox.footprints, unsettled=self._deliberating)

    def candidate_changed(self, row: int, column: int, new: bool) -> None:
        self._scheduler.candidate_changed(row, column, new)
        self._relays[row].reset()
        self._names = self.team.widen(self._names, None)
        if not self.team.present[row, column]:
            self._planners[row].reports.forget(self._names[row, column])
        self._names[row, column] = self.team.names[row, column]

    def camera_changed(self, row: int) -> None:
        self._relays[row].reset()
        self._planners[row].camera_changed()

    def _reports_in(self, row: int, column: int, view: Footprint, extra: Extra | None) -> list[TourReport]:
        """Return the tour reports in a neighbour's message, including one that has the neighbour's own view."""
        name = self.team.names[row, column]
        received = extra.reports if isinstance(extra, Reports) else ()
        reports = [report for report in received if isinstance(report, TourReport)]
        if reports and reports[0].id == name:
            return [replace(reports[0], view=view), *reports[1:]]
        # The neighbour is fixed, is held, or runs another policy. All that we know is what it sees.
        x, y = self.team.places[row, :, column].tolist()
        only_its_view = TourReport(name, (x, y), 0, hops=0, probabilities=NO_PLAN, view=view, moves_in=None, age=0)
        return [*reports, only_its_view]
