"""What a run or a plan found."""

from dataclasses import dataclass, field
from typing import Any

from anaconda_ros.report.accounts import TAU_C, TAU_F, Accounts
from anaconda_ros.report.following import Following, TargetPositions
from anaconda_ros.report.replay import Frame, Trail
from anaconda_ros.report.staleness import Staleness, ages_matter

VERSION = 1


def percent(share: float) -> str:
    """A coverage for people to read; that of a whole district can be very small."""
    return f"{100 * share:.1f} %" if share >= 0.01 or not share else f"{100 * share:.2g} %"


@dataclass(frozen=True, kw_only=True)
class Result:
    """The outcome of `run` or `simulate`."""

    policy: str
    seed: int
    coverage: list[float]  # the share of the coverable ground, 0 to 1, for each round
    aims: dict[str, int]  # each camera's action in the last round
    neighbors: dict[str, list[str]]  # whom it heard in the last round
    moves: dict[str, int]  # how often its action changed
    notes: list[str] = field(default_factory=list)
    trust: dict[str, str] = field(default_factory=dict)  # of each device's last view: confirmed, assumed, contradicted
    accounts: Accounts | None = None  # only `simulate` keeps them
    replay: list[Frame] = field(default_factory=list, compare=False, repr=False)  # ends with the last round
    staleness: Staleness | None = None  # only of a tour
    trail: Trail | None = field(default=None, compare=False, repr=False)  # of a tour with a replay
    following: Following | None = None  # only with tracks
    crowds: list[TargetPositions] = field(default_factory=list, compare=False, repr=False)  # the targets in each frame
    history: dict[str, list[int]] | None = field(default=None, repr=False)  # each camera's action in each round

    @property
    def is_about_ages(self) -> bool:
        """Whether `staleness` is one of the run's scores."""
        return self.staleness is not None and ages_matter(self.staleness, self.policy, bool(self.following))

    def to_json(self) -> dict[str, Any]:
        """The content of results.json."""
        names = ("policy", "seed", "coverage", "aims", "neighbors", "moves", "notes")
        content = {"version": VERSION, **{name: getattr(self, name) for name in names}}
        if self.trust:
            content["trust"] = self.trust
        if self.staleness:
            zones = [zone._asdict() for zone in self.staleness.zones]
            content["staleness"] = vars(self.staleness) | {"zones": zones}
        if self.following:
            content["following"] = {"in_view": self.following.in_view, **self.following._asdict()}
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


@dataclass(frozen=True, kw_only=True)
class Plan:
    """The outcome of `plan`."""

    seed: int
    coverage: float  # of `aims`, 0 to 1
    upper_bound: float  # no aims cover more
    aims: dict[str, int]
    parts: int  # groups of cameras that cannot overlap each other
    notes: list[str] = field(default_factory=list)

    @property
    def gap(self) -> float:
        """The share by which `coverage` can at most fall short of the best possible."""
        return max(0.0, 1 - self.coverage / self.upper_bound) if self.upper_bound else 0.0

    def to_json(self) -> dict[str, Any]:
        """The content of results.json."""
        names = ("seed", "coverage", "upper_bound", "gap", "aims", "parts", "notes")
        return {"version": VERSION, "policy": "plan", **{name: getattr(self, name) for name in names}}
