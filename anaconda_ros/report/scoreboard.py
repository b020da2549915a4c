"""Scoring the rounds of a run, for the simulator and the world node alike."""

from array import array
from collections.abc import Callable, Iterable, Sequence

from anaconda_ros.coverage import Objective
from anaconda_ros.report.accounts import Accounts
from anaconda_ros.report.replay import Frame, Recorder
from anaconda_ros.report.result import Result
from anaconda_ros.site.view import View


class Scoreboard:
    """Turns each round's f into a coverage, and all rounds into a `Result`."""

    def __init__(self, objective: Objective, *, keep_coverage: bool, keep_replay: bool) -> None:
        """With neither kept, it knows only the latest round, and its memory does not grow."""
        self.rounds = 0
        self.covered = 0.0  # f in the latest round
        self.coverable = objective.total
        self._objective = objective
        self._coverage = array("d") if keep_coverage else None
        self._recorder = Recorder()
        self._keep_replay = keep_replay

    @property
    def coverage(self) -> float:
        """That of the latest round, from 0 to 1. Rounding can take f just past the whole."""
        return min(1.0, self.covered / self.coverable)

    def exact_value(self, views: Iterable[View]) -> float:
        """f of what these cameras see, whatever their own grids make of it."""
        return self._objective.value([view.footprint for view in views])

    def add_round(self, covered: float, views: Callable[[], dict[str, View]] | None) -> None:
        """Score a round with this f. `views` is called only if the replay keeps the round."""
        self.covered = covered
        if self._coverage is not None:
            self._coverage.append(self.coverage)
        if self._keep_replay and views:
            self._recorder.add(self.rounds, views)
        self.rounds += 1

    def rescore_from(self, first_round: int, covered: float) -> None:
        """Give all rounds from this one on that f."""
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
    ) -> Result:
        """The rounds so far. `views` are those of the latest."""
        return Result(
            policy=policy,
            seed=seed,
            coverage=list(self._coverage or ()),
            aims={name: view.action for name, view in views.items()},
            neighbors={name: list(view.heard) for name, view in views.items()},
            moves=moves,
            notes=list(notes),
            accounts=accounts,
            replay=self._recorder.ending_with(Frame(self.rounds - 1, views)),
        )
