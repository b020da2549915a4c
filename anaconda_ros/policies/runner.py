"""Driving a policy through its rounds. The simulator does so for hundreds of cameras at once, and a node for one."""

from collections.abc import Container, Mapping
from typing import NamedTuple

import numpy as np

from anaconda_ros.arrays import Extras, Footprints, Ints
from anaconda_ros.errors import RunError
from anaconda_ros.policies.interface import Choice, Inbox, PolicyMaker
from anaconda_ros.policies.rules import broken_rule
from anaconda_ros.policies.team import Position, Team


class Messages(NamedTuple):
    """The messages of one round, by their sender's index. Both arrays hold None where nothing came."""

    footprints: Footprints  # (senders,)
    extras: Extras | None = None  # (senders,), or None if no message has any


class Runner:
    """One policy object and its round. Each round, `choose` and then `learn`; change anything only between rounds."""

    def __init__(self, make: PolicyMaker, team: Team, horizon: int | None) -> None:
        self.team = team
        self.policy = make(team, horizon)
        self.rounds = 0  # begun so far
        self._rows = np.arange(len(team))[:, None]
        # The check would slow the simulator, and tests hold our own policies to the rules.
        self._checked = not type(self.policy).__module__.startswith("anaconda_ros.policies.")

    def choose(self) -> Choice:
        """Begin a round. A choice that breaks the paper's rules ends the run."""
        choice = self.policy.choose(self.rounds)
        problem = broken_rule(self.team, choice) if self._checked else None
        if problem:
            raise RunError(f"in round {self.rounds}, the policy {type(self.policy).__name__} {problem}")
        self.rounds += 1
        self._listen = choice.listen
        return choice

    def learn(self, messages: Messages, sender_in_column: Ints) -> None:
        """End the round: give the policy the messages of the neighbours that it chose, and no others.

        `sender_in_column` is (cameras, columns + 1): each candidate's index in `messages`. A slot that listens to
        NOBODY, which is -1, reads the extra column. That must hold the index of a None.
        """
        senders = sender_in_column[self._rows, self._listen]  # (cameras, slots)
        extras = None if messages.extras is None else messages.extras[senders]
        self.policy.learn(Inbox(messages.footprints[senders], extras))

    def candidates(self, row: int) -> dict[str, Position]:
        """Whom a camera takes to be in range, and where."""
        x, y = self.team.places[row].tolist()
        return {name: (x[column], y[column]) for name, column in self.team.columns[row].items()}

    def set_candidates(self, row: int, in_range: Mapping[str, Position], changed: Container[str]) -> None:
        """Tell the policy how `in_range` differs from what a camera knew.

        `changed` names those that have news even if they stand where they stood, such as after a restart.
        """
        known = self.candidates(row)
        for name in known:
            if name not in in_range:
                self.policy.remove_candidate(row, name)
        for name, position in in_range.items():
            if name in changed or known.get(name) != tuple(position):
                self.policy.set_candidate(row, name, position)
