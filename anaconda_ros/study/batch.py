"""A batch of simulated cameras that share one policy object.

The cameras are split into batches, each with one policy object. A round's actions and messages are gathered in arrays
over the whole fleet, which have two spare entries at the end so that no step needs a special case:

    [ camera 0, camera 1, …, DISCARD, SILENT ]

A camera that has left keeps its row in its batch, and writes to DISCARD, which nobody reads. An empty slot, or a
message that is lost, reads SILENT, which nobody writes.
"""

from collections.abc import Sequence

import numpy as np

from anaconda_ros.arrays import Bools, Extras, Footprints, Ints
from anaconda_ros.policies import Choice
from anaconda_ros.policies.interface import Observation
from anaconda_ros.policies.messages import Reports
from anaconda_ros.policies.random_numbers import LOSS_STREAM, QUESTION_LOSS_STREAM, REPLY_LOSS_STREAM
from anaconda_ros.policies.rules import without_repeats
from anaconda_ros.policies.runner import Messages, Runner
from anaconda_ros.policies.sizes import MESSAGE, footprints_bytes
from anaconda_ros.study.fetching import Fetch, FootprintCache

DISCARD, SILENT = -2, -1


class Batch:
    """One policy's runner, with the indices of its cameras and their candidates in the fleet's arrays."""

    def __init__(self, runner: Runner, members: Sequence[int], delay: int) -> None:
        self.runner = runner
        self.members: Ints = np.array(members)  # (cameras,): DISCARD for one that has left
        self.rows = np.arange(len(members))
        reads_reports = runner.needs.extras_type is Reports
        self._caches = [FootprintCache(name, delay) for name in runner.team.ids] if reads_reports else []
        self.fetches: list[Fetch] = []  # of the last round, if they needed messages

    def present(self) -> list[tuple[int, int]]:
        """Return the row and the fleet's index of each camera that has not left."""
        return [(row, i) for row, i in enumerate(self.members.tolist()) if i != DISCARD]

    def refresh(self, index: dict[str, int]) -> None:
        """Rebuild the tables, after any change of members, candidates or footprints."""
        team = self.runner.team
        self.gone = np.flatnonzero(self.members == DISCARD)
        # (cameras, columns + 1), as `Runner.learn` takes it
        self.sender_in_column: Ints = np.array([[index.get(name, SILENT) for name in (*row, "")] for row in team.names])
        self.sender_in_column[self.gone] = SILENT
        self.footprints: Footprints = np.full(team.gains.alone.shape, None, dtype=object)  # (cameras, actions)
        self.message_bytes: Ints = np.zeros(self.footprints.shape, dtype=int)  # with each action, and no extra
        for row, own in enumerate(team.gains.actions):
            self.footprints[row, : len(own)] = own
            self.message_bytes[row, : len(own)] = MESSAGE + footprints_bytes(own)

    def choose(self) -> Choice:
        choice = self.runner.choose()
        self.neighbors = without_repeats(choice.listen)  # (cameras, slots): their columns
        return choice

    def observe(self, footprints: Footprints, travelling: Bools) -> None:
        """Tell each camera what it saw. Both arrays are over the whole fleet."""
        for row, i in self.present():
            self.runner.observe(row, Observation(footprints[i], bool(travelling[i])))

    def learn(self, round: int, messages: Messages, loss: float) -> None:
        self.delivered_from = self.sender_in_column  # the same, but SILENT where this round's message is lost
        if loss:
            self.delivered_from = np.where(self._lost(round, loss, LOSS_STREAM), SILENT, self.sender_in_column)
        self.fetches = []
        if self._caches and messages.extras is not None:
            self._fetch_footprints(round, messages.extras, loss)
        self.runner.learn(messages, self.delivered_from)

    def _lost(self, round: int, loss: float, stream: int) -> Bools:
        """Draw which of the (cameras, columns + 1) messages are lost."""
        return self.runner.team.random(round, self.sender_in_column.shape[1], stream) < loss

    def _fetch_footprints(self, round: int, extras: Extras, loss: float) -> None:
        """Fetch the footprints that reports name. A message whose footprints have not come counts as lost."""
        self.delivered_from = self.delivered_from.copy()
        questions_lost = self._lost(round, loss, QUESTION_LOSS_STREAM).tolist()
        replies_lost = self._lost(round, loss, REPLY_LOSS_STREAM).tolist()
        senders = self.delivered_from.tolist()
        for row, columns in enumerate(self.neighbors.tolist()):
            for column in columns:
                sender = senders[row][column]
                if not isinstance(extras[sender], Reports):
                    continue
                is_lost = questions_lost[row][column], replies_lost[row][column]
                fetch = self._caches[row].read(sender, extras[sender], round, *is_lost)
                if fetch.messages:
                    self.fetches.append(fetch)
                if not fetch.is_readable:
                    self.delivered_from[row, column] = SILENT

    def take_evaluations(self) -> list[int]:
        """Return how often each camera has evaluated f since the last call."""
        evaluations = self.runner.team.gains.evaluations
        evaluations[self.gone] = 0
        counts: list[int] = evaluations.tolist()
        evaluations.fill(0)
        return counts
