"""One camera that follows targets, and tours while it has none.

                there are targets that the others leave
    touring ───────────────────────────────────────────► following
            ◄───────────────────────────────────────────
                      none for ten seconds

Following, it takes the action with the most targets that no other camera has claimed. Gains are in targets. Two that
jumped at once would land on the same one, so each also announces the move that it means to make in the next round.
"""

import numpy as np

from anaconda_ros.arrays import Floats
from anaconda_ros.coverage.probabilities import SHARES, ActionProbabilities
from anaconda_ros.policies.follow.appearances import Appearances
from anaconda_ros.policies.follow.budget import Budget
from anaconda_ros.policies.follow.claims import Rank, unclaimed
from anaconda_ros.policies.follow.forecast import Forecast
from anaconda_ros.policies.follow.tracker import Tracker
from anaconda_ros.policies.interface import MOST_TARGETS, Inclination, Observation, Scan
from anaconda_ros.policies.team import Position, Team
from anaconda_ros.policies.tour.pace import DWELL
from anaconda_ros.policies.tour.tourist import Tourist
from anaconda_ros.site.footprint import NO_GROUND, is_same

_MOVE_COST = 0.12  # [targets]
_WORTH_ANNOUNCING = 0.025  # [targets]
_WORTH_FOLLOWING = 0.2  # [targets]
_FIND = 0.75  # what a target that may be found counts, beside a known one
_JUMP_CHANCE = 0.7  # to go unannounced to other ground in a round
_TIE = 0.1  # [targets] times its taste, which only parts equal gains
_NEWS_HOLDS = 6  # rounds for which a camera is taken to be where it was bound
_QUIET = 10.0  # [s]
_DETECTOR_LAG = 3.0  # [s] for which it waits for the first scan of a new view
_DETECTOR_GONE = 60.0  # [s] with no scan, after which it waits for none


class Follower(Tourist):
    """`rest` is the fewest rounds on a view."""

    def __init__(self, team: Team, row: int, rest: int, taste: Floats) -> None:
        self.budget = Budget(team.devices[row], team.rate)
        # A tour spends a quarter of the device's budget at most, and leaves the rest for targets.
        super().__init__(team, row, max(rest, DWELL, 4 * self.budget.even_pace), taste)
        self._rest, self._rate = rest, team.rate
        self._tracker = Tracker(self.surroundings.private)
        self._appearances = Appearances(self.surroundings, self._rate)
        self._scan: Scan | None = None  # of the last round
        self._view = NO_GROUND  # likewise
        self._told: list[tuple[int, Scan]] = []  # with their rounds, and in the site's frame; not yet taken in
        self._rank = Rank(0, team.ids[row])  # as the others last heard it
        self._announced: int | None = None  # the action that it means to take in the next round
        self._follows_until = -1  # a round
        self._last_scanned = -np.inf  # a round
        self._rounds_at_rest = 0
        self._reached = self.action  # the last that it has really taken

    @property
    def is_following(self) -> bool:
        return self._round <= self._follows_until

    @property
    def is_deliberating(self) -> bool:
        return self.is_following or super().is_deliberating

    def camera_changed(self) -> None:
        before = self.surroundings
        super().camera_changed()
        if self.surroundings is not before:
            self._appearances = Appearances(self.surroundings, self._rate)

    def observe(self, observation: Observation) -> None:
        super().observe(observation)
        self._view, self._scan = observation.footprint, None
        self._rounds_at_rest += not observation.is_travelling
        # A move counts once it is made. A camera that is held, or offline, makes none of those that it chooses.
        if self.action != self._reached and is_same(self.surroundings.actions[self.action], observation.footprint):
            self._reached = self.action
            self.budget.spend(self._round)

    def detect(self, positions: Floats) -> None:
        """After `observe`: (targets, 2), all that its view held."""
        if not self._view.shape.is_empty:
            with_no_velocity = np.pad(positions, ((0, 0), (0, 2)), constant_values=np.nan)
            self._scan = Scan(self._view, self._tracker.allowed(with_no_velocity))
            self._last_scanned = self._round

    def hear_of(self, scan: Scan, position: Position, round: int) -> None:
        """Another camera's scan of that round, and where that camera stands."""
        self._told.append((round, Scan(scan.view, self._tracker.allowed(scan.targets + np.array([*position, 0, 0])))))

    def think(self, round: int, uniform: float) -> None:
        self._round = round
        self.budget.begin_round(round)
        self._take_scans()
        announced, self._announced = self._announced, None
        if len(self._taste) > 1 and not self._is_travelling:
            forecast, finds = self._look_ahead()
            targets = forecast.targets()
            if targets.max() > _WORTH_FOLLOWING:
                self._follows_until = round + int(_QUIET * self._rate)
            if self.is_following:
                self._break_off_tour()
                self._respond(targets + finds, announced, uniform)
                self._announce(forecast.targets(wait=1 / self._rate) + finds)
        if self.is_following:
            self.hearsay.forget_old(round)
        else:
            super().think(round, uniform)
        self._rank = self._rank._replace(targets=len(self._scan.targets) if self._scan else 0)

    def inclination(self) -> Inclination:
        inclination = super().inclination()._replace(scan=self._scan)
        if self._announced is not None:
            next_view = self.surroundings.actions[self._announced]
            return inclination._replace(chances=ActionProbabilities((next_view,), (SHARES,)), due=1)
        return inclination._replace(due=0) if self.is_following else inclination

    def _respond(self, gains: Floats, announced: int | None, uniform: float) -> None:
        """Take the best action. Where that would surprise the others, do so only by chance, as `steady` does."""
        best = self._best(gains)
        if gains[best] - gains[self.action] <= _MOVE_COST or self._must_rest(0) or self._awaits_scan():
            return
        is_expected = self._overlap(best, self.action) or (announced is not None and self._overlap(best, announced))
        if is_expected or uniform < _JUMP_CHANCE:
            self._move_to(best)

    def _announce(self, gains: Floats) -> None:
        """`gains` are those of the next round."""
        best = self._best(gains)
        if gains[best] - gains[self.action] > _WORTH_ANNOUNCING and not self._must_rest(1):
            self._announced = best

    def _best(self, gains: Floats) -> int:
        return int((gains + _TIE * self._taste).argmax())

    def _overlap(self, one: int, other: int) -> bool:
        actions = self.surroundings.actions
        return bool(actions[one].shape.intersects(actions[other].shape))

    def _move_to(self, action: int) -> None:
        if action != self.action:
            self._rounds_at_rest = 0
        super()._move_to(action)

    def _must_rest(self, rounds_ahead: int) -> bool:
        return self._rounds_at_rest + rounds_ahead < max(self._rest, self.budget.rest)

    def _awaits_scan(self) -> bool:
        """A real detector trails the camera. One that turned again before its first scan would never see anything."""
        unscanned = self._round - self._last_scanned  # [rounds]
        has_detector = unscanned < _DETECTOR_GONE * self._rate
        return has_detector and self._rounds_at_rest < min(unscanned, _DETECTOR_LAG * self._rate)

    def _take_scans(self) -> None:
        """The oldest first. Our own then has the velocities that we hold, for the others."""
        for round, scan in sorted(self._told, key=lambda told: (told[0], told[1].view.shape.bounds)):
            self._take(round, scan)
        self._told.clear()
        if self._scan:
            targets = self._take(self._round - 1, self._scan)
            from_camera = targets[:MOST_TARGETS] - np.array([*self._team.position[self._row], 0, 0])
            self._scan = Scan(self._scan.view, from_camera.astype(np.float32).astype(float))  # as a message holds them
        self._tracker.forget(self._round / self._rate)
        self._appearances.fade()

    def _take(self, round: int, scan: Scan) -> Floats:
        targets, is_new = self._tracker.take(round / self._rate, scan.view.shape, scan.targets)
        self._appearances.take(round, scan.view, scan.targets[is_new, :2])
        return targets

    def _look_ahead(self) -> tuple[Forecast, Floats]:
        """The tracks' forecast, and (actions,) the gains from targets that may be found."""
        surroundings, tracks = self.surroundings, self._tracker.tracks
        left = unclaimed(surroundings.points, self.hearsay.reports(since=self._round - _NEWS_HOLDS), self._rank)
        travel = self._travel_times.rounds_from(self.action) / self._rate
        forecast = Forecast(self._round / self._rate, travel, round_time=1 / self._rate, rest=self._rest)
        is_own = tracks.time >= (self._round - 1) / self._rate  # the others' scans are older by the time they come
        forecast.count(surroundings, tracks, is_own, left)

        unfound = self._appearances.expected(self._round) * left.ground * surroundings.points.ground_weights
        self._team.gains.evaluations[self._row] += forecast.evaluations + len(travel)
        return forecast, _FIND * surroundings.gains(unfound) * forecast.time_in_view
