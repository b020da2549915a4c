"""The code that calls a policy, for the simulator and the nodes alike."""

from collections.abc import Container, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from anaconda_ros.arrays import Extras, Floats, Footprints, Ints
from anaconda_ros.coverage import Gains
from anaconda_ros.errors import InputError, RunError
from anaconda_ros.policies.dwell import DwellTime
from anaconda_ros.policies.interface import Choice, Inbox, Observation, Policy, PolicyMaker
from anaconda_ros.policies.messages import Reports
from anaconda_ros.policies.rules import broken_extras_rule, broken_rule
from anaconda_ros.policies.team import Position, Team
from anaconda_ros.site import Device


class Messages(NamedTuple):
    """The messages of one round, by their sender's index. Both arrays hold None where nothing came."""

    footprints: Footprints  # (senders,)
    extras: Extras | None = None  # (senders,), or None if no message has any


class Needs(NamedTuple):
    """What a policy needs from the simulator or the node that runs it. `Policy` explains the fields."""

    extras_type: type | None
    keeps_moving: bool
    uses_neighbors: bool
    observations: bool
    detections: bool


class Runner:
    """The only caller of a policy. It counts the rounds, and holds the policy to the paper's rules.

    Each round, call `choose`, `observe`, `learn` and `detect`. Call the setters only between rounds.
    """

    def __init__(self, make: PolicyMaker, team: Team, horizon: int | None) -> None:
        self.team = team
        self.rounds = 0  # begun so far
        self._policy = policy = make(team, horizon)
        self._rows = np.arange(len(team))[:, None]
        if policy.extras_type not in (None, bytes, Reports):
            raise InputError(f"policy {type(policy).__name__}: extras_type must be bytes or None")
        self.needs = Needs(
            extras_type=policy.extras_type,
            keeps_moving=policy.keeps_moving,
            uses_neighbors=policy.uses_neighbors,
            observations=type(policy).observe is not Policy.observe,
            detections=type(policy).detect is not Policy.detect,
        )
        # The checks would slow the simulator, and tests hold our own policies to the rules.
        self._checks_rules = not type(policy).__module__.startswith("anaconda_ros.policies.")

    def choose(self) -> Choice:
        """Begin a round. Raises RunError if the choice breaks a rule."""
        choice = self._policy.choose(self.rounds)
        if self._checks_rules:
            choice = self._checked(choice)
        self.rounds += 1
        self._listen = choice.listen
        return choice

    def observe(self, row: int, observation: Observation) -> None:
        """Tell the policy what one camera really saw."""
        self._policy.observe(row, observation)

    def learn(self, messages: Messages, sender_in_column: Ints) -> None:
        """Give the policy the messages of the neighbours that it chose, and no others.

        `sender_in_column` is (cameras, columns + 1): each candidate's index in `messages`. A slot that listens to
        NOBODY, which is -1, reads the last column. That column must hold the index of a None.
        """
        senders = sender_in_column[self._rows, self._listen]  # (cameras, slots)
        extras = None
        if messages.extras is not None:
            extras = messages.extras[senders]
        elif self.needs.extras_type:
            extras = np.full(senders.shape, None, dtype=object)
        self._policy.learn(Inbox(messages.footprints[senders], extras))

    def detect(self, row: int, positions: Floats) -> None:
        """Give the policy one camera's (targets, 2) detections."""
        self._policy.detect(row, positions)

    def warning(self, row: int) -> str:
        """Return the policy's present warning about one camera, or ""."""
        return self._policy.warning(row)

    def dwell_time(self, device: Device | None) -> DwellTime | None:
        """Return how long the policy keeps a camera with this device on each view, if it says."""
        return self._policy.dwell_time(device)

    def candidates(self, row: int) -> dict[str, Position]:
        """Return the ids and positions of the cameras that this one takes to be in range."""
        x, y = self.team.places[row].tolist()
        return {name: (x[column], y[column]) for name, column in self.team.columns[row].items()}

    def set_candidates(self, row: int, in_range: Mapping[str, Position], changed: Container[str]) -> None:
        """Tell the policy how `in_range` differs from what a camera knew.

        `changed` names candidates that count as changed even if they have not moved, such as after a restart.
        """
        known = self.candidates(row)
        for name in known:
            if name not in in_range:
                self._policy.remove_candidate(row, name)
        for name, position in in_range.items():
            if name in changed or known.get(name) != tuple(position):
                self._policy.set_candidate(row, name, position)

    def set_bandwidth(self, row: int, neighbors: int) -> None:
        """Change a camera's α."""
        self._policy.set_bandwidth(row, neighbors)

    def set_gains(self, gains: Gains, moved: Mapping[int, Position]) -> None:
        """Give the policy new footprints, for the cameras in the rows of `moved`."""
        self._policy.set_gains(gains, moved)

    def _checked(self, choice: Choice) -> Choice:
        problem = broken_rule(self.team, choice) or broken_extras_rule(self.team, choice, self.needs.extras_type)
        if problem:
            raise RunError(f"in round {self.rounds}, the policy {type(self._policy).__name__} {problem}")
        if choice.extras is None:
            return choice
        # Users may give a list. Empty bytes become None, because ROS messages cannot tell the two apart.
        extras = np.array([extra or None for extra in choice.extras], dtype=object)
        return replace(choice, extras=extras)
