"""One camera that follows targets, and tours while it has none.

                there are targets that the others leave
    touring ───────────────────────────────────────────► following
            ◄───────────────────────────────────────────
                      none for ten seconds

While following, it takes the action with the most targets that no other camera has claimed. Gains are counted in
targets. Two cameras that moved at once could pick the same target, so each announces its move a round ahead.
"""

import numpy as np

from anaconda_ros.arrays import Floats
from anaconda_ros.coverage.probabilities import ActionProbabilities
from anaconda_ros.policies.dwell import DEFAULT_DWELL
from anaconda_ros.policies.follow.appearances import Appearances
from anaconda_ros.policies.follow.budget import MovePacer
from anaconda_ros.policies.follow.claims import Priority, unclaimed
from anaconda_ros.policies.follow.forecast import Forecast
from anaconda_ros.policies.follow.tracker import Tracker
from anaconda_ros.policies.interface import Observation
from anaconda_ros.policies.messages import MAX_SCANNED_TARGETS, FollowReport, Report, Scan, TourReport
from anaconda_ros.policies.shared.touring.planner import TourPlanner
from anaconda_ros.policies.team import Team
from anaconda_ros.site.footprint import NO_GROUND, is_same

_MOVE_COST = 0.12  # [targets]
_WORTH_ANNOUNCING = 0.025  # [targets]
_WORTH_FOLLOWING = 0.2  # [targets]
_UNFOUND_WEIGHT = 0.75  # of a target that may be found, relative to a known one
_UNANNOUNCED_MOVE_CHANCE = 0.7  # in one round
_TIE_BREAK_WEIGHT = 0.1  # [targets]
_MAX_CLAIM_AGE = 6  # rounds for which another camera's report counts as a claim
_FOLLOW_TIMEOUT = 10.0  # [s] with no target, after which it tours again
_MAX_DETECTOR_LAG = 3.0  # [s] for which it waits for the first scan of a new view
_DETECTOR_TIMEOUT = 60.0  # [s] with no scan, after which it stops waiting for scans


class FollowPlanner:
    """The planner of one following camera. It steers a `TourPlanner`, and lets that plan while there are no targets.

    `dwell` is the fewest rounds on a view.
    """

    def __init__(self, team: Team, row: int, dwell: int, tie_break: Floats) -> None:
        self._team, self._row, self._dwell, self._tie_break = team, row, dwell, tie_break
        self._rate = team.rate
        self._budget = MovePacer(team.devices[row], team.rate)
        # Touring uses at most a quarter of the device's budget, and leaves the rest for targets.
        self._tour = TourPlanner(team, row, max(dwell, DEFAULT_DWELL, 4 * self._budget.even_interval), tie_break)
        self.reports = self._tour.reports
        self._tracker = Tracker(self._tour.ground.private)
        self._appearances = Appearances(self._tour.ground, self._rate)

        self._round = 0
        self._view = NO_GROUND  # in the last round
        self._scan: Scan | None = None  # of that view
        self._heard_scans: list[tuple[int, Scan]] = []  # with their rounds, in the site's frame; not yet tracked
        self._priority = Priority(0, team.ids[row])  # as the others last heard it
        self._announced: int | None = None  # the action that it means to take in the next round
        self._follows_until = -1  # a round
        self._last_scanned = -np.inf  # a round
        self._rounds_at_rest = 0
        self._reached = self.action  # the last action that the camera really took

    @property
    def action(self) -> int:
        return self._tour.action

    @property
    def is_deliberating(self) -> bool:
        return self._is_following or self._tour.is_deliberating

    @property
    def _is_following(self) -> bool:
        return self._round <= self._follows_until

    def plan(self, round: int, uniform: float) -> None:
        self._round = round
        self._budget.begin_round(round)
        self._track_scans()
        action_before = self.action
        announced, self._announced = self._announced, None
        if self._tour.can_move and not self._tour.is_travelling:
            self._follow(announced, uniform)
        if self._is_following:
            self._tour.begin_round(round)
        else:
            self._tour.plan(round, uniform)
        if self.action != action_before:
            self._rounds_at_rest = 0
        self._priority = self._priority._replace(targets=len(self._scan.targets) if self._scan else 0)

    def report(self) -> Report:
        of_tour = self._tour.report()
        probabilities = of_tour.probabilities
        moves_in = of_tour.moves_in if isinstance(of_tour, TourReport) else None
        if self._announced is not None:
            probabilities, moves_in = ActionProbabilities.certain(self._tour.ground.actions[self._announced]), 1
        elif self._is_following:
            moves_in = 0  # it may move at any time
        common = of_tour.id, of_tour.position, of_tour.round, of_tour.hops, probabilities
        if self._scan:
            return FollowReport(*common, view=None, moves_in=moves_in, age=0, scan=self._scan)
        return of_tour if moves_in is None else TourReport(*common, view=None, moves_in=moves_in, age=0)

    def observe(self, observation: Observation) -> None:
        self._tour.observe(observation)
        self._view, self._scan = observation.footprint, None
        self._rounds_at_rest += not observation.is_travelling
        # A move counts once it is made. A camera that is held or offline makes none of the moves that it chooses.
        if self.action != self._reached and is_same(self._tour.ground.actions[self.action], observation.footprint):
            self._reached = self.action
            self._budget.spend(self._round)

    def hear(self, report: TourReport) -> bool:
        is_new = self._tour.hear(report)
        if is_new and isinstance(report, FollowReport):
            in_site_frame = report.scan.targets + np.array([*report.position, 0, 0])
            scan = Scan(report.scan.view, self._tracker.outside_private_zones(in_site_frame))
            self._heard_scans.append((self._round - report.age - 1, scan))
        return is_new

    def detect(self, positions: Floats) -> None:
        """Take in the (targets, 2) positions that were detected in the view of the last `observe`."""
        if not self._view.shape.is_empty:
            with_no_velocity = np.pad(positions, ((0, 0), (0, 2)), constant_values=np.nan)
            self._scan = Scan(self._view, self._tracker.outside_private_zones(with_no_velocity))
            self._last_scanned = self._round

    def camera_changed(self) -> None:
        before = self._tour.ground
        self._tour.camera_changed()
        if self._tour.ground is not before:
            self._appearances = Appearances(self._tour.ground, self._rate)

    def warning(self) -> str:
        """Return what keeps the camera from following well, or ""."""
        if self._tour.can_move and not self._tour.ground.points.ground_weights.any():
            return "follows nothing, since no ground in its reach has any weight"
        device = self._team.devices[self._row]
        if device and self._budget.is_half_spent:
            return f"has used half of its budget of {device.moves_per_hour} moves an hour, and spreads the rest evenly"
        return ""

    def _follow(self, announced: int | None, uniform: float) -> None:
        """If there are targets to follow, choose this round's action and announce the next."""
        forecast, unfound = self._look_ahead()
        targets = forecast.targets()
        if targets.max() > _WORTH_FOLLOWING:
            self._follows_until = self._round + int(_FOLLOW_TIMEOUT * self._rate)
        if self._is_following:
            self._tour.pause()
            self._move_if_worthwhile(targets + unfound, announced, uniform)
            self._announce(forecast.targets(wait=1 / self._rate) + unfound)

    def _move_if_worthwhile(self, gains: Floats, announced: int | None, uniform: float) -> None:
        """Take the best action. If the others cannot expect that move, make it only by chance, as `steady` does."""
        best = self._best(gains)
        if gains[best] - gains[self.action] <= _MOVE_COST or self._must_dwell(0) or self._awaits_scan():
            return
        is_expected = self._overlap(best, self.action) or (announced is not None and self._overlap(best, announced))
        if is_expected or uniform < _UNANNOUNCED_MOVE_CHANCE:
            self._tour.move_to(best)
            self._rounds_at_rest = 0

    def _announce(self, next_gains: Floats) -> None:
        best = self._best(next_gains)
        if next_gains[best] - next_gains[self.action] > _WORTH_ANNOUNCING and not self._must_dwell(1):
            self._announced = best

    def _best(self, gains: Floats) -> int:
        return int((gains + _TIE_BREAK_WEIGHT * self._tie_break).argmax())

    def _overlap(self, one: int, other: int) -> bool:
        actions = self._tour.ground.actions
        return bool(actions[one].shape.intersects(actions[other].shape))

    def _must_dwell(self, rounds_ahead: int) -> bool:
        return self._rounds_at_rest + rounds_ahead < max(self._dwell, self._budget.min_dwell)

    def _awaits_scan(self) -> bool:
        """A real detector lags behind the camera. A camera that turned before its first scan would detect nothing."""
        unscanned = self._round - self._last_scanned  # [rounds]
        has_detector = unscanned < _DETECTOR_TIMEOUT * self._rate
        return has_detector and self._rounds_at_rest < min(unscanned, _MAX_DETECTOR_LAG * self._rate)

    def _track_scans(self) -> None:
        """Give the tracker all new scans, oldest first. Then add the tracked velocities to our own, for the report."""
        for round, scan in sorted(self._heard_scans, key=lambda heard: (heard[0], heard[1].view.shape.bounds)):
            self._track(round, scan)
        self._heard_scans.clear()
        if self._scan:
            targets = self._track(self._round - 1, self._scan)
            from_camera = targets[:MAX_SCANNED_TARGETS] - np.array([*self._tour.position, 0, 0])
            self._scan = Scan(self._scan.view, from_camera.astype(np.float32).astype(float))  # as a message holds them
        self._tracker.drop_unlikely(self._round / self._rate)
        self._appearances.decay()

    def _track(self, round: int, scan: Scan) -> Floats:
        targets, is_new = self._tracker.update(round / self._rate, scan.view.shape, scan.targets)
        self._appearances.update(round, scan.view, scan.targets[is_new, :2])
        return targets

    def _look_ahead(self) -> tuple[Forecast, Floats]:
        """Return the forecast of known targets, and the (actions,) gains from targets that nobody has found yet."""
        ground, tracks = self._tour.ground, self._tracker.tracks
        left = unclaimed(ground.points, self.reports.latest(since=self._round - _MAX_CLAIM_AGE), self._priority)
        travel = self._tour.travel_times.rounds_from(self.action) / self._rate  # (actions,) [s]
        forecast = Forecast(self._round / self._rate, travel, round_time=1 / self._rate, dwell=self._dwell)
        is_own = tracks.time >= (self._round - 1) / self._rate  # the others' scans are older by the time they come
        forecast.add_tracks(ground, tracks, is_own, left)

        unfound = self._appearances.expected(self._round) * left.ground * ground.points.ground_weights
        self._team.gains.evaluations[self._row] += forecast.evaluations + len(travel)
        return forecast, _UNFOUND_WEIGHT * ground.gains(unfound) * forecast.time_in_view
