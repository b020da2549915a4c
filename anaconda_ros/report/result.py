"""What a run found."""

from dataclasses import dataclass
from typing import Any

VERSION = 1


@dataclass(frozen=True, kw_only=True)
class Result:
    """The outcome of `run` or `simulate`."""

    policy: str
    seed: int
    coverage: list[float]  # the share of the coverable ground, 0 to 1, for each round
    aims: dict[str, int]  # each camera's action in the last round
    neighbors: dict[str, list[str]]  # whom it heard in the last round
    moves: dict[str, int]  # how often its action changed

    def to_json(self) -> dict[str, Any]:
        """The content of results.json."""
        return {"version": VERSION, **vars(self)}
