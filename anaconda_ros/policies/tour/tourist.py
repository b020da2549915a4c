"""One camera on its tour.

    ─ travel ─┬─────────────── a stay ───────────────┬─ travel ─┬─ …
              │                  └── it deliberates ─┤
           arrives                           takes its likeliest action

The rounds of travel do not count towards a stay. It deliberates as `meanfield` does, but the move waits for nobody.
Gains are in shares of the best that an action could gain alone.
"""

import numpy as np

from anaconda_ros.arrays import Bools, Floats
from anaconda_ros.policies.interface import NEVER, Inclination, Observation
from anaconda_ros.policies.meanfield.deliberation import Deliberation, likeliest, softmax
from anaconda_ros.policies.team import Team
from anaconda_ros.policies.tour.hearsay import Hearsay
from anaconda_ros.policies.tour.slivers import Duty, Slivers
from anaconda_ros.policies.tour.travel import TravelTimes
from anaconda_ros.policies.tour.urgency import urgency
from anaconda_ros.site import Footprint

_LONGEST_DELIBERATION = 20  # rounds at the end of a stay
_LEAST_MEMORY = 16  # rounds for which a report is kept
_AGE_POWER = 2  # the cost of leaving ground unseen for another stay grows with about the square of its age
_AGE_HEAD_START = 2  # stays; it gives ground that is in view some weight too, which keeps more in view at a time
_FIRST_TEMPERATURE = 0.1
_MOVE_COST = 0.03  # the present action gains this much more, or equal cameras would swap views for nothing
_MOST_TOLD = 4  # actions of its distribution
_SLIVER_CHECK = 0.7  # the part of a deliberation that is left by then; it has heard the others' new views
_UNEVEN_TOUR = 1.5  # stays for each action, within which a sliver is seen where some ground is worth more than the rest
_URGENT = 10.0  # what urgent ground weighs in all, beside the best action's other ground
_FORBIDDEN = -1.0  # the gain of an action that would starve a sliver


class Tourist:
    """`action` is what it looks at, or is on its way to."""

    def __init__(self, team: Team, row: int, stay: int, taste: Floats) -> None:
        """`taste` is (actions,): a small liking of its own, so that equal cameras on one pole part."""
        self._team, self._row, self._stay, self._taste = team, row, stay, taste
        self._window = min(stay, _LONGEST_DELIBERATION)
        self.hearsay = Hearsay(team.ids[row], kept_for=max(_LEAST_MEMORY, self._window))
        self.surroundings = team.gains.surroundings(row)
        # The first view is chosen blind. If it counted, cameras that chose alike could be bound to tour in step.
        self._slivers = self._new_slivers(first_round=stay)

        alone = self.surroundings.gains(self.surroundings.points.weights)
        self.action = int((alone / (alone.max() or 1.0) + taste).argmax())
        self._rounds_left = stay  # of this stay, the present one included
        self._round = 0
        self._sliver_check = int(_SLIVER_CHECK * self._window)  # in rounds left
        self._duty = self._no_duty = Duty(allowed=np.ones(len(taste), dtype=bool))
        self._deliberation: Deliberation | None = None
        self._may_pass_urgent = True  # not twice in a row, or a zone would wait for all slivers at once
        self._passes_urgent = False  # in the stay that is being chosen

        self._travel_times = self._new_travel_times()
        self._came_from: int | None = None  # the action that it left, until it has arrived
        self._rounds_travelled = 0  # since then
        self._is_travelling = False

    @property
    def is_deliberating(self) -> bool:
        return self._rounds_left <= self._window

    def camera_changed(self) -> None:
        """Its footprints are new. What it knows to have been seen still holds."""
        if self.surroundings.actions is self._team.gains.actions[self._row]:
            return
        before, self.surroundings = self.surroundings, self._team.gains.surroundings(self._row)
        for footprint, round in before.sightings.items():
            self.surroundings.note(footprint, round)
        self._slivers = self._new_slivers(self._round)
        self._travel_times = self._new_travel_times()

    def think(self, round: int, uniform: float) -> None:
        """Begin a round. `uniform` is a random number below 1."""
        self._round = round
        self.hearsay.forget_old(round)
        if len(self._taste) == 1 or not self.is_deliberating or self._is_travelling:
            return
        allowed = self._deliberate(uniform)
        if not self._rounds_left:
            self._set_out(allowed)
            if self._stay == 1:  # else it waits for a round, to hear where the others have gone
                self._deliberate(uniform)

    def observe(self, observation: Observation) -> None:
        """End the round."""
        self.surroundings.note(observation.footprint, self._round)
        self._is_travelling = observation.is_travelling
        if observation.is_travelling:
            self._rounds_travelled += 1
            return
        self._rounds_left = max(0, self._rounds_left - 1)
        if self._came_from is not None:
            self._travel_times.learn(self._came_from, self.action, self._rounds_travelled)
            self._came_from = None

    def inclination(self) -> Inclination:
        """What it tells the others in this round. They have its view from its action."""
        probabilities = self._deliberation.probabilities if self._deliberation else self._certainty()
        due = self._rounds_left
        if len(probabilities) == 1:
            due = NEVER
        elif self._is_travelling:
            probabilities, due = self._certainty(), 0
        x, y = self._team.position[self._row].tolist()
        chances = likeliest(probabilities, self.surroundings.actions, _MOST_TOLD)
        return Inclination(self._team.ids[self._row], (x, y), self._round, hops=0, chances=chances, due=min(due, NEVER))

    def _deliberate(self, uniform: float) -> Bools:
        """Take a step. Returns the actions that may come next."""
        start = self._round + self._rounds_left
        gains, allowed = self._expected_gains(start)
        gains[self.action] += _MOVE_COST
        if self._deliberation is None:
            self._deliberation = Deliberation(self._rounds_left + 1, softmax(gains, _FIRST_TEMPERATURE))
        self._deliberation.keep_pace_with([])
        self._deliberation.advance(np.where(allowed, gains, _FORBIDDEN), self._taste, uniform)
        return allowed

    def _expected_gains(self, start: int) -> tuple[Floats, Bools]:
        """(actions,) twice, for a stay that begins in that round: the gains, and which actions are allowed."""
        surroundings = self.surroundings
        held = self.hearsay.held_until(self._round, start - 1)
        if self._rounds_left == self._sliver_check:
            self._duty = self._slivers.duty(self.action, start - 1, held)
        allowed, overdue = self._duty
        weights = self._weights(start, held)
        weights /= surroundings.gains(weights)[allowed].max() or 1.0

        if self._has_wait_limits:
            affordable, urgent = urgency(
                surroundings, self._travel_times, self.action, start, self._stay, self._team.rate
            )
            is_urgent = not (allowed & affordable).any()
            # A sliver gives way to a zone's limit, until it is a whole tour overdue.
            self._passes_urgent = is_urgent and overdue >= len(allowed) and self._may_pass_urgent
            if not is_urgent:
                allowed = allowed & affordable
            elif not self._passes_urgent:
                weights += urgent * (_URGENT / surroundings.gains(urgent.astype(float)).max())
                allowed = np.ones_like(allowed)

        evaluations = self._team.gains.evaluations
        evaluations[self._row] += len(allowed) + self._slivers.evaluations
        self._slivers.evaluations = 0
        gains = surroundings.gains(weights * surroundings.left_by(self.hearsay.during(start, self._stay)))
        time_in_view = self._stay / (self._stay + self._travel_times.rounds_from(self.action))  # (actions,)
        return gains * time_in_view, allowed

    def _weights(self, start: int, held: dict[Footprint, int]) -> Floats:
        """(points,): what it is worth to see each in a stay that begins in that round."""
        last_seen = self.surroundings.last_seen.copy()
        last_seen[self.surroundings.points.inside(self.surroundings.actions[self.action])] = start - 1
        for view, until in held.items():
            inside = self.surroundings.points.inside(view)
            last_seen[inside] = np.maximum(last_seen[inside], until)
        age = start - last_seen + _AGE_HEAD_START * self._stay
        weights: Floats = self.surroundings.points.weights * age**_AGE_POWER
        return weights

    def _set_out(self, allowed: Bools) -> None:
        assert self._deliberation
        self._move_to(int(np.where(allowed, self._deliberation.probabilities, -1).argmax()))
        self._may_pass_urgent = not self._passes_urgent
        self._deliberation = None
        self._duty = self._no_duty
        self._rounds_left = self._stay
        self._slivers.end_stay(self._round - 1)

    def _break_off_tour(self) -> None:
        """It goes on later with a whole stay."""
        self._deliberation = None
        self._rounds_left = self._stay

    def _move_to(self, action: int) -> None:
        if action != self.action:
            self._came_from, self._rounds_travelled = self.action, 0
            self.action = action

    def _new_travel_times(self) -> TravelTimes:
        team, row = self._team, self._row
        return TravelTimes(team.gains.centres[row, : len(self._taste)] - team.position[row])

    def _certainty(self) -> Floats:
        probabilities = np.zeros(len(self._taste))
        probabilities[self.action] = 1.0
        return probabilities

    def _new_slivers(self, first_round: int) -> Slivers:
        """A fixed tour's pace would leave a camera no time for ground that is worth more than the rest."""
        self._has_wait_limits = bool(np.isfinite(self.surroundings.max_wait).any())
        is_even = self.surroundings.points.is_even and not self._has_wait_limits
        return Slivers(self.surroundings, stretch=1.0 if is_even else _UNEVEN_TOUR, first_round=first_round)
