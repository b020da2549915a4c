"""Scoring the rounds of a run, for the simulator and the world node alike."""

import math
from array import array
from collections.abc import Callable, Iterable, Sequence

from anaconda_ros.coverage import Objective
from anaconda_ros.errors import listed
from anaconda_ros.report.accounts import Accounts
from anaconda_ros.report.following import FollowingCurve, FollowingMeter
from anaconda_ros.report.replay import Frame, Recorder
from anaconda_ros.report.result import Result, Thinning
from anaconda_ros.report.staleness import StalenessMeter
from anaconda_ros.site.view import View

_MAX_KEPT = 100_000  # coverages of a run with no end
_MAX_NAMED = 30  # cameras in one note
_UNCONFIRMED = {
    "assumed": "assumed: nothing that the device reports confirms it",
    "contradicted": "contradicted by the device's position, and the view that was asked for is not scored",
}


class Scoreboard:
    """The scores of a run. It turns each round's f into a coverage, and all rounds into a `Result`."""

    def __init__(self, objective: Objective, *, keep_coverage: bool, keep_replay: bool, endless: bool = False) -> None:
        """Start with no rounds. An `endless` run keeps an ever sparser sample of them, to bound its memory."""
        self.rounds = 0
        self.covered = 0.0  # f in the latest round
        self.coverable = objective.total
        self.staleness: StalenessMeter | None = None  # for a tour; set it before the first round
        self.following: FollowingMeter | None = None  # for a run with tracks; set it before the first round
        self.policy_follows = False  # whether the policy takes detections
        self._objective = objective
        self._coverage = array("d") if keep_coverage else None
        self._targets_seen = array("q")  # with tracks, in the same rounds as the coverage
        self._targets_present = array("q")
        self._endless = endless
        self._stride = 1  # the coverage of one round in this many is kept
        self._recorder = Recorder()
        self._keep_replay = keep_replay

    @property
    def coverage(self) -> float:
        """The coverage of the latest round, from 0 to 1. Rounding can take f just past the whole."""
        return min(1.0, self.covered / self.coverable)

    def exact_value(self, views: Iterable[View]) -> float:
        """Return the exact f of these views."""
        return self._objective.value([view.footprint for view in views])

    def add_round(self, covered: float, views: Callable[[], dict[str, View]] | None) -> None:
        """Score a round with this f. Without a meter, `views` is called only if the replay keeps the round."""
        self.covered = covered
        if views and (self.staleness or self.following):
            cameras = views()
            views = cameras.copy
            self._measure(cameras)
        if self.rounds % self._stride == 0:
            self._extend_curves()
        if self._keep_replay and views:
            self._recorder.add(self.rounds, views)
        self.rounds += 1

    def _measure(self, cameras: dict[str, View]) -> None:
        if self.following:
            self.following.add_round(self.rounds, cameras.values())
        if self.staleness:
            self.staleness.add_round(view.footprint for view in cameras.values())
            if self._keep_replay:
                self._recorder.add_visits(self.rounds, cameras)

    def _extend_curves(self) -> None:
        if self._coverage is None:
            return
        self._coverage.append(self.coverage)
        if self.following:
            is_seen = self.following.latest.seen
            self._targets_seen.append(int(is_seen.sum()))
            self._targets_present.append(len(is_seen))
        if self._endless and len(self._coverage) > _MAX_KEPT:
            self._coverage = self._coverage[::2]
            self._targets_seen = self._targets_seen[::2]
            self._targets_present = self._targets_present[::2]
            self._stride *= 2

    def _following_curve(self) -> FollowingCurve | None:
        if not self.following:
            return None
        curve = FollowingCurve(self.following.playback.rate, list(self._targets_seen), list(self._targets_present))
        if (self.rounds - 1) % self._stride:
            is_seen = self.following.latest.seen
            curve.seen.append(int(is_seen.sum()))
            curve.present.append(len(is_seen))
        return curve

    def rescore_from(self, first_round: int, covered: float) -> None:
        """Set f to `covered` in all rounds from `first_round` on. It does not work in an endless run."""
        self.covered = covered
        if self._coverage is not None:
            self._coverage[first_round:] = array("d", [self.coverage]) * (self.rounds - first_round)

    def result(
        self,
        *,
        policy: str,
        seed: int,
        views: dict[str, View],
        moves: dict[str, int],
        accounts: Accounts | None = None,
        notes: Sequence[str] = (),
        trust: dict[str, str] | None = None,
    ) -> Result:
        """Return the result of the rounds so far. `views` are those of the latest round."""
        coverage = list(self._coverage or ())
        replay = self._recorder.ending_with(Frame(self.rounds - 1, views))
        following = self.following
        crowds = [following.targets_in(frame.round, frame.cameras.values()) for frame in replay] if following else []
        crowd_ids = [following.playback.ids(frame.round) for frame in replay] if following else []
        notes = [*notes, *following.playback.notes(self.rounds)] if following else notes
        stride = self._stride
        if stride > 1:
            if (self.rounds - 1) % stride:
                coverage.append(self.coverage)
            # The replay's own stride is a larger power of two, so each of its rounds was kept.
            replay = [Frame(math.ceil(frame.round / stride), frame.cameras) for frame in replay]
            notes = [*notes, f"the run had {self.rounds:,} rounds; only one in {stride:,}, and the last, are kept"]
        staleness = self.staleness.second_half() if self.staleness else None
        result = Result(
            policy=policy,
            seed=seed,
            coverage=coverage,
            aims={name: view.action for name, view in views.items()},
            neighbors={name: list(view.heard) for name, view in views.items()},
            moves=moves,
            notes=list(notes),
            trust=trust or {},
            accounts=accounts,
            replay=replay,
            staleness=staleness,
            following=following.so_far if following else None,
            crowds=crowds,
            crowd_ids=crowd_ids,
            following_curve=self._following_curve(),
            thinning=Thinning(stride, self.rounds) if stride > 1 else None,
            trail=self._recorder.trail() if staleness and self._keep_replay else None,
            targets_followed=bool(following) and self.policy_follows,
        )
        if staleness:
            if staleness.never_seen and result.is_about_ages:
                what = f"some ground within reach was never seen ({staleness.never_seen})"
                result.notes.append(f"{what}, so the longest wait is not known")
            result.notes.extend(staleness.notes())
        result.notes.extend(_view_status_notes(trust or {}))
        return result


def _view_status_notes(trust: dict[str, str]) -> list[str]:
    notes = []
    for status, meaning in _UNCONFIRMED.items():
        names = sorted(name for name in trust if trust[name] == status)
        if names:
            notes.append(f"the last view of {listed(names, _MAX_NAMED)} is {meaning}")
    return notes
