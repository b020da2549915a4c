"""One camera's tour.

    ─ travel ─┬──────────── the dwell time ──────────┬─ travel ─┬─ …
              │                  └── it deliberates ─┤
           arrives                           takes its likeliest action

The rounds of travel do not count towards the dwell time. The camera deliberates as in `meanfield`, but it moves on
time, without waiting for its neighbours. Gains are shares of the most that one action could gain alone.
"""

import numpy as np

from anaconda_ros.arrays import Bools, Floats
from anaconda_ros.coverage.probabilities import ActionProbabilities
from anaconda_ros.policies.interface import Observation
from anaconda_ros.policies.messages import MAX_MOVES_IN, ActionDistribution, Report, TourReport
from anaconda_ros.policies.shared.deliberation import Deliberation, likeliest, softmax
from anaconda_ros.policies.shared.touring.neighbor_reports import NeighborReports
from anaconda_ros.policies.shared.touring.revisit_deadlines import NextVisit, RevisitDeadlines
from anaconda_ros.policies.shared.touring.travel_times import TravelTimes
from anaconda_ros.policies.shared.touring.zone_deadlines import zone_deadlines
from anaconda_ros.policies.team import Position, Team
from anaconda_ros.site import Footprint

_MAX_DELIBERATION = 20  # rounds at the end of a dwell time
_MIN_REPORT_LIFE = 16  # rounds for which a neighbour's report is kept
_AGE_POWER = 2  # the cost of leaving ground unseen for one more visit grows with about the square of its age
_AGE_OFFSET = 2  # [dwell times] gives ground that is in view some weight too, which keeps more in view at a time
_FIRST_TEMPERATURE = 0.1
_MOVE_COST = 0.03  # the present action gains this much more, or equal cameras would swap views for nothing
_REPORTED_ACTIONS = 4
_REVISIT_CHECK = 0.7  # revisit deadlines are checked with this share of a deliberation left, once new views are heard
_UNEVEN_STRETCH = 1.5  # of the revisit deadlines, where some ground is worth more than the rest
_URGENT_WEIGHT = 10.0  # of all ground that is due, relative to the best action's other ground
_FORBIDDEN = -1.0  # the gain of an action that would miss a deadline


class TourPlanner:
    """The planner of one camera's tour. Each round, call `plan`, `report`, `observe`, and `hear` for each report.

    `dwell` is in rounds. `tie_break` is (actions,): small random gains, so that equal cameras on one pole differ.
    """

    def __init__(self, team: Team, row: int, dwell: int, tie_break: Floats) -> None:
        self._team, self._row, self._dwell, self._tie_break = team, row, dwell, tie_break
        self._deliberation_rounds = min(dwell, _MAX_DELIBERATION)
        self.reports = NeighborReports(team.ids[row], max_age=max(_MIN_REPORT_LIFE, self._deliberation_rounds))
        self.ground = team.gains.surroundings(row)
        self.travel_times = TravelTimes(team, row)
        # The first view is chosen blind. If it counted, cameras that chose alike could be forced to tour in step.
        self._revisits = self._new_revisit_deadlines(first_round=dwell)

        alone = self.ground.gains(self.ground.points.weights)
        self.action = int((alone / (alone.max() or 1.0) + tie_break).argmax())  # where it looks, or is turning to
        self.round = 0
        self.is_travelling = False
        self._rounds_left = dwell  # on this view, the present round included
        self._came_from: int | None = None  # the action that it left, until it has arrived
        self._rounds_travelled = 0

        self._deliberation: Deliberation | None = None
        self._next_visit = self._any_visit = NextVisit(allowed=np.ones(len(tie_break), dtype=bool))
        self._postpones_zones = False  # whether the next visit serves a revisit deadline although a zone is due
        self._postponed_zones = False  # whether the present one does

    @property
    def is_deliberating(self) -> bool:
        """Whether it is choosing its next view, and so needs to hear all its candidates."""
        return self._rounds_left <= self._deliberation_rounds

    @property
    def can_move(self) -> bool:
        """Whether the camera has more than one action."""
        return len(self._tie_break) > 1

    @property
    def position(self) -> Position:
        """Where the camera stands."""
        x, y = self._team.position[self._row].tolist()
        return x, y

    def plan(self, round: int, uniform: float) -> None:
        """Begin a round, and move on if the dwell time is over. `uniform` is a random number below 1."""
        self.begin_round(round)
        if not self.can_move or not self.is_deliberating or self.is_travelling:
            return
        allowed = self._deliberate(uniform)
        if not self._rounds_left:
            self._move_on(allowed)
            if self._dwell == 1:  # otherwise it waits for a round, to hear where the others have gone
                self._deliberate(uniform)

    def begin_round(self, round: int) -> None:
        """Begin a round without planning, for a caller that steers the camera itself."""
        self.round = round
        self.reports.forget_old(round)

    def report(self) -> Report:
        """Return what the camera tells its neighbours in this round."""
        probabilities = ActionProbabilities.certain(self.ground.actions[self.action])
        if self._deliberation and not self.is_travelling:
            probabilities = likeliest(self._deliberation.probabilities, self.ground.actions, _REPORTED_ACTIONS)
        moves_in = 0 if self.is_travelling else self._rounds_left
        name = self._team.ids[self._row]
        if not self.can_move or moves_in > MAX_MOVES_IN:
            return ActionDistribution(name, self.position, self.round, 0, probabilities)
        return TourReport(name, self.position, self.round, 0, probabilities, view=None, moves_in=moves_in, age=0)

    def observe(self, observation: Observation) -> None:
        """Record what the camera saw, and how long its last move took."""
        self.ground.note(observation.footprint, self.round)
        self.is_travelling = observation.is_travelling
        if observation.is_travelling:
            self._rounds_travelled += 1
            return
        self._rounds_left = max(0, self._rounds_left - 1)
        if self._came_from is not None:
            self.travel_times.learn(self._came_from, self.action, self._rounds_travelled)
            self._came_from = None

    def hear(self, report: TourReport) -> bool:
        """Take in another camera's report. Return whether it was new."""
        is_new = self.reports.add(report, self.round)
        if is_new and report.view:
            self.ground.note(report.view, self.round - report.age)
        return is_new

    def camera_changed(self) -> None:
        """Adopt the camera's new footprints, if it has any, and keep the record of what was seen when."""
        if self.ground.actions is self._team.gains.actions[self._row]:
            return
        before, self.ground = self.ground, self._team.gains.surroundings(self._row)
        for footprint, round in before.sightings.items():
            self.ground.note(footprint, round)
        self._revisits = self._new_revisit_deadlines(self.round)
        self.travel_times = TravelTimes(self._team, self._row)

    def pause(self) -> None:
        """Interrupt the tour. It resumes with a whole dwell time."""
        self._deliberation = None
        self._rounds_left = self._dwell

    def move_to(self, action: int) -> None:
        """Send the camera to this action."""
        if action != self.action:
            self._came_from, self._rounds_travelled = self.action, 0
            self.action = action

    def _deliberate(self, uniform: float) -> Bools:
        """Take one step of the deliberation. Return the actions that may come next."""
        start = self.round + self._rounds_left
        gains, allowed = self._expected_gains(start)
        gains[self.action] += _MOVE_COST
        if self._deliberation is None:
            self._deliberation = Deliberation(self._rounds_left + 1, softmax(gains, _FIRST_TEMPERATURE))
        self._deliberation.keep_pace_with([])  # a whole step, since the move waits for nobody
        self._deliberation.advance(np.where(allowed, gains, _FORBIDDEN), self._tie_break, uniform)
        return allowed

    def _expected_gains(self, start: int) -> tuple[Floats, Bools]:
        """Return the (actions,) gains of a visit that begins in the round `start`, and which actions are allowed."""
        ground = self.ground
        kept_until = self.reports.views_kept_until(self.round, start - 1)
        if self._rounds_left == int(_REVISIT_CHECK * self._deliberation_rounds):
            self._next_visit = self._revisits.next_visit(self.action, start - 1, kept_until)
        allowed = self._next_visit.allowed
        weights = self._weights(start, kept_until)
        weights /= ground.gains(weights)[allowed].max() or 1.0
        if self._has_zone_deadlines:
            weights, allowed = self._with_zone_deadlines(start, weights)

        self._team.gains.evaluations[self._row] += len(allowed) + self._revisits.evaluations
        self._revisits.evaluations = 0
        left_by_others = ground.left_by(self.reports.views_during(start, self._dwell))  # (points,)
        share_in_view = self._dwell / (self._dwell + self.travel_times.rounds_from(self.action))  # (actions,)
        return ground.gains(weights * left_by_others) * share_in_view, allowed

    def _with_zone_deadlines(self, start: int, weights: Floats) -> tuple[Floats, Bools]:
        """Return the points' weights and the allowed actions, once the zones' `max_wait` is taken into account."""
        allowed, overdue = self._next_visit
        zones = zone_deadlines(self.ground, self.travel_times, self.action, start, self._dwell, self._team.rate)
        can_meet_both = (allowed & zones.in_time).any()
        # In a conflict the zones come first, until a revisit is a whole tour overdue. They are never postponed twice
        # in a row, or they would wait for all the overdue revisits at once.
        self._postpones_zones = not can_meet_both and overdue >= len(allowed) and not self._postponed_zones
        if can_meet_both:
            return weights, allowed & zones.in_time
        if self._postpones_zones:
            return weights, allowed
        most_due_in_one_view = self.ground.gains(zones.first_due.astype(float)).max()
        return weights + zones.first_due * (_URGENT_WEIGHT / most_due_in_one_view), np.ones_like(allowed)

    def _weights(self, start: int, kept_until: dict[Footprint, int]) -> Floats:
        """Return the (points,) value of seeing each point on a visit that begins in the round `start`."""
        points = self.ground.points
        last_seen = self.ground.last_seen.copy()
        last_seen[points.inside(self.ground.actions[self.action])] = start - 1
        for view, until in kept_until.items():
            inside = points.inside(view)
            last_seen[inside] = np.maximum(last_seen[inside], until)
        age = start - last_seen + _AGE_OFFSET * self._dwell
        weights: Floats = points.weights * age**_AGE_POWER
        return weights

    def _move_on(self, allowed: Bools) -> None:
        assert self._deliberation
        self.move_to(int(np.where(allowed, self._deliberation.probabilities, -1).argmax()))
        self._postponed_zones = self._postpones_zones
        self._deliberation = None
        self._next_visit = self._any_visit
        self._rounds_left = self._dwell
        self._revisits.end_visit(self.round - 1)

    def _new_revisit_deadlines(self, first_round: int) -> RevisitDeadlines:
        self._has_zone_deadlines = bool(np.isfinite(self.ground.max_wait).any())
        # At a fixed tour's pace, a camera would have no time left for ground that is worth more than the rest.
        is_even = self.ground.points.is_even and not self._has_zone_deadlines
        return RevisitDeadlines(self.ground, stretch=1.0 if is_even else _UNEVEN_STRETCH, first_round=first_round)
