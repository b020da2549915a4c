"""What a run or a plan found."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from anaconda_ros.report.accounts import TAU_C, TAU_F, Accounts
from anaconda_ros.report.event_log import LogEntry
from anaconda_ros.report.following import Following, FollowingCurve, TargetPositions
from anaconda_ros.report.replay import Frame, Trail
from anaconda_ros.report.waits.figures import Staleness

VERSION = 1


def percent(share: float) -> str:
    """Format a share for people to read. That of a whole district can be very small."""
    return f"{100 * share:.1f} %" if share >= 0.01 or not share else f"{100 * share:.2g} %"


class Thinning(NamedTuple):
    """How a very long run was thinned out. Its `coverage` has one round in `stride`, and the last of all `rounds`."""

    stride: int
    rounds: int


@dataclass(frozen=True, kw_only=True)
class Result:
    """The outcome of `run` or `simulate`.

    Attributes:
        policy: The policy's name, with its settings.
        seed: The run's seed.
        coverage: The covered share of the ground in each round, from 0 to 1.
        aims: Each camera's action in the last round, by id, or -1 for none.
        neighbors: Whom each camera heard in the last round.
        moves: How often each camera changed its action.
        notes: What was assumed, dropped or missed.
        trust: Whether each real device's last view was "confirmed", "assumed" or "contradicted".
        accounts: The evaluations and messages that the run used. Only `simulate` counts them.
        replay: The rounds that were kept for the report, ending with the last.
        staleness: For cameras that keep moving: `mean_age` and `longest_wait` in rounds, the share `in_view`,
            and the `places` that waited longest.
        following: With tracks: the share of the targets `in_view`.
        history: Each camera's action in each round, if that was asked for.
        targets_followed: Whether the policy was given detections of the tracks.
        event_log: For a free-running fleet: its holds, looks, manual control, faults and time on private zones.
    """

    policy: str
    seed: int
    coverage: list[float]
    aims: dict[str, int]
    neighbors: dict[str, list[str]]
    moves: dict[str, int]
    notes: list[str] = field(default_factory=list)
    trust: dict[str, str] = field(default_factory=dict)
    accounts: Accounts | None = None
    replay: list[Frame] = field(default_factory=list, compare=False, repr=False)
    staleness: Staleness | None = None
    trail: Trail | None = field(default=None, compare=False, repr=False)  # every view of a tour, for the replay
    following: Following | None = None
    crowds: list[TargetPositions] = field(default_factory=list, compare=False, repr=False)  # for each replay frame
    crowd_ids: list[list[str]] = field(default_factory=list, compare=False, repr=False)  # of the targets in `crowds`
    following_curve: FollowingCurve | None = field(default=None, repr=False)
    thinning: Thinning | None = None
    history: dict[str, list[int]] | None = field(default=None, repr=False)
    targets_followed: bool = False
    event_log: list[LogEntry] = field(default_factory=list, repr=False)

    @property
    def is_about_ages(self) -> bool:
        """Whether `staleness` is a score of this run. Cameras that follow targets ignore empty ground on purpose."""
        return self.staleness is not None and (bool(self.staleness.zones) or not self.targets_followed)

    def to_json(self) -> dict[str, Any]:
        """Return the content of results.json."""
        names = ("policy", "seed", "coverage", "aims", "neighbors", "moves", "notes")
        content = {"version": VERSION, **{name: getattr(self, name) for name in names}}
        if self.trust:
            content["trust"] = self.trust
        if self.staleness:
            content["staleness"] = self.staleness.to_json()
        if self.following:
            content["following"] = {"in_view": self.following.in_view, **self.following._asdict()}
            content["targets_followed"] = self.targets_followed
        if self.following_curve:
            content["following_curve"] = self.following_curve._asdict()
        if self.thinning:
            content["thinning"] = self.thinning._asdict()
        if self.event_log:
            content["event_log"] = [entry._asdict() for entry in self.event_log]
        if self.history is not None:
            content["history"] = self.history
        if self.accounts:
            content["accounts"] = {
                "evaluations": self.accounts.evaluations,
                "messages": self.accounts.messages,
                "actions_sent": self.accounts.actions_sent,
                "moves": sum(self.moves.values()),
                "tau_f": TAU_F,
                "tau_c": TAU_C,
                "decision_time": self.accounts.decision_time(),
                "paths": [[list(part) for part in parts] for parts in self.accounts.paths],
            }
            if self.accounts.bytes_sent or not self.accounts.messages:
                content["accounts"]["bytes_sent"] = self.accounts.bytes_sent
        return content


def rounds_of(result: Result) -> int:
    """Return how many rounds were run. The `coverage` of a very long run has fewer."""
    return result.thinning.rounds if result.thinning else len(result.coverage)


def rate_of(result: Result) -> float | None:
    """Return the rounds a second. Only a tour and a run with tracks are scored in seconds, and record them."""
    timed = result.staleness or result.following_curve
    return timed.rate if timed else None


@dataclass(frozen=True, kw_only=True)
class Plan:
    """The outcome of `plan`.

    Attributes:
        seed: The search's seed.
        coverage: The share of the ground that `aims` cover, from 0 to 1.
        upper_bound: A coverage that no aims can exceed.
        aims: Each camera's action, by id.
        parts: The number of groups of cameras that cannot overlap each other.
        notes: Whether the search was cut short.
    """

    seed: int
    coverage: float
    upper_bound: float
    aims: dict[str, int]
    parts: int
    notes: list[str] = field(default_factory=list)

    @property
    def gap(self) -> float:
        """The share by which `coverage` can at most fall short of the best possible."""
        return max(0.0, 1 - self.coverage / self.upper_bound) if self.upper_bound else 0.0

    def to_json(self) -> dict[str, Any]:
        """Return the content of results.json."""
        names = ("seed", "coverage", "upper_bound", "gap", "aims", "parts", "notes")
        return {"version": VERSION, "policy": "plan", **{name: getattr(self, name) for name in names}}
