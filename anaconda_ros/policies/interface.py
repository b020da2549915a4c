"""The interface of an online policy, as the simulator and the nodes both drive it."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from anaconda_ros.coverage import Gains
from anaconda_ros.errors import RunError
from anaconda_ros.policies.team import Position, Team
from anaconda_ros.site.footprint import Array, Footprint


class Relayed(NamedTuple):
    """Another camera's action, passed on."""

    id: str
    footprint: Footprint
    age: int  # rounds since the sender heard it


@dataclass(frozen=True)
class Extra:
    """What a message carries beyond the paper's one action. Its length is what that is charged, in actions."""

    rehearsed: Footprint | None = None  # an action that the sender is trying out without moving
    relayed: tuple[Relayed, ...] = ()

    def __len__(self) -> int:
        return (self.rehearsed is not None) + len(self.relayed)


@dataclass(frozen=True)
class Choice:
    """What a batch of cameras do in one round."""

    actions: Array  # (cameras,): an index into each camera's action set
    listen: Array  # (cameras, slots): the columns of the candidates to hear; -1 for none; repeats are free
    extras: Array | None = None  # (cameras,): an Extra or None for each


@dataclass(frozen=True)
class Inbox:
    """What they heard in it."""

    footprints: Array  # shaped like Choice.listen: each neighbour's Footprint, or None if nothing came
    extras: Array | None = None  # shaped alike: each message's Extra or None


class Policy(ABC):
    """Each round, `choose` and then `learn`. Candidates and cameras change only between rounds.

    Keyword arguments after `horizon`, with a bool, int or float default, are the policy's settings.
    """

    def __init__(self, team: Team, horizon: int | None = None) -> None:
        self.team = team
        self.horizon = horizon  # the paper's T, or None to run for ever

    @abstractmethod
    def choose(self, round: int) -> Choice:
        """Pick actions and neighbours. Algorithm 1, lines 3 and 4."""

    @abstractmethod
    def learn(self, inbox: Inbox) -> None:
        """Take in what the chosen neighbours sent. Algorithm 1, line 5."""

    def candidate_changed(self, row: int, column: int, new: bool) -> None:  # noqa: B027
        """A candidate came (`new`), moved or left. The team's arrays show it already, and may be wider."""

    def camera_changed(self, row: int) -> None:  # noqa: B027
        """A camera's own footprints or bandwidth changed."""

    def set_candidate(self, row: int, name: str, position: Position) -> None:
        """Tell a camera that `name` is in range, or has moved."""
        new = name not in self.team.columns[row]
        self.candidate_changed(row, self.team._place(row, name, position), new)

    def remove_candidate(self, row: int, name: str) -> None:
        """Tell a camera that `name` is gone."""
        if name in self.team.columns[row]:
            self.candidate_changed(row, self.team._remove(row, name), False)

    def set_bandwidth(self, row: int, neighbors: int) -> None:
        """Change a camera's α."""
        self.team.bandwidth[row] = neighbors
        self.camera_changed(row)

    def set_gains(self, gains: Gains, moved: Mapping[int, Position]) -> None:
        """Swap in the gains of new footprints, after the cameras in these rows have moved there."""
        self.team.gains = gains
        for row, position in moved.items():
            self.team.position[row] = position
            self.team.distance[row] = [math.dist(position, place) for place in self.team.places[row].T]
            self.camera_changed(row)


def checked_choice(policy: Policy, round: int) -> tuple[Choice, Array]:
    """The policy's choice, and its `listen` with repeats set to -1. Users' policies are held to the rules."""
    choice = policy.choose(round)
    if not type(policy).__module__.startswith("anaconda_ros.policies") and (
        problem := broken_rule(policy.team, choice)
    ):
        raise RunError(f"in round {round}, the policy {type(policy).__name__} {problem}")
    return choice, _distinct(choice.listen)


def broken_rule(team: Team, choice: Choice) -> str | None:
    """What is wrong with a choice, if anything."""
    actions, listen = choice.actions, choice.listen
    if not all(isinstance(array, np.ndarray) and array.dtype.kind == "i" for array in (actions, listen)):
        return "gave something other than arrays of integers"
    if actions.shape != (len(team),) or listen.ndim != 2 or len(listen) != len(team):
        return "gave arrays of the wrong shape"
    if actions.min() < 0 or (actions >= team.gains.counts).any():
        return "chose an action that its camera does not have"
    if listen.max(initial=-1) >= team.present.shape[1] or listen.min(initial=0) < -1:
        return "chose a column that does not exist"
    if ((listen >= 0) & ~np.take_along_axis(team.present, listen, axis=1)).any():
        return "chose a neighbour that is not in range"
    if ((_distinct(listen) >= 0).sum(axis=1) > team.bandwidth).any():
        return "chose more neighbours than the bandwidth allows"
    return None


def _distinct(listen: Array) -> Array:
    listen = np.sort(listen, axis=1)
    listen[:, 1:][listen[:, 1:] == listen[:, :-1]] = -1
    return listen
