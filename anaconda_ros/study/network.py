"""A simulated network: it runs a policy's rounds, and delivers only what each camera chose to hear.

The cameras are split into batches, each with one policy object. A round's actions and messages are gathered in arrays
over the whole fleet, which have two spare entries at the end so that no step needs a special case:

    [ camera 0, camera 1, …, _DISCARD, _SILENT ]

A camera that has left keeps its row in its batch, and writes to _DISCARD, which nobody reads. An empty slot, or a
message that is lost, reads _SILENT, which nobody writes.
"""

from collections import defaultdict, deque
from collections.abc import Sequence

import numpy as np

from anaconda_ros.arrays import Footprints, Ints
from anaconda_ros.coverage import Objective
from anaconda_ros.policies import Choice, Team
from anaconda_ros.policies.interface import PolicyMaker
from anaconda_ros.policies.random_numbers import LOSS_STREAM
from anaconda_ros.policies.rules import without_repeats
from anaconda_ros.policies.runner import Messages, Runner
from anaconda_ros.report import Accounts
from anaconda_ros.site import Site
from anaconda_ros.site.view import NO_ACTION
from anaconda_ros.study.events import Event
from anaconda_ros.study.fleet import Changes, Fleet

BATCH_SIZE = 256  # cameras; larger batches fall out of the processor's cache
_DISCARD, _SILENT = -2, -1


class _Batch:
    """One policy object, and where its cameras and their candidates are in the fleet's arrays."""

    def __init__(self, runner: Runner, members: Sequence[int]) -> None:
        self.runner = runner
        self.members: Ints = np.array(members)  # (cameras,): _DISCARD for one that has left
        self.rows = np.arange(len(members))

    def refresh(self, index: dict[str, int]) -> None:
        """After any change of members, candidates or footprints."""
        team = self.runner.team
        self.gone = np.flatnonzero(self.members == _DISCARD)
        # (cameras, columns + 1), as `Runner.learn` takes it
        self.sender_in_column: Ints = np.array(
            [[index.get(name, _SILENT) for name in (*row, "")] for row in team.names]
        )
        self.sender_in_column[self.gone] = _SILENT
        self.footprints: Footprints = np.full(team.gains.alone.shape, None, dtype=object)  # (cameras, actions)
        for row, own in enumerate(team.gains.actions):
            self.footprints[row, : len(own)] = own

    def choose(self) -> Choice:
        choice = self.runner.choose()
        self.neighbors = without_repeats(choice.listen)  # (cameras, slots): their columns
        return choice

    def learn(self, round: int, messages: Messages, loss: float) -> None:
        self.delivered_from = self.sender_in_column  # the same, but _SILENT where this round's message is lost
        if loss:
            lost = self.runner.team.random(round, self.sender_in_column.shape[1], LOSS_STREAM) < loss
            self.delivered_from = np.where(lost, _SILENT, self.sender_in_column)
        self.runner.learn(messages, self.delivered_from)

    def take_evaluations(self) -> list[int]:
        """How often each camera has evaluated f since the last call."""
        evaluations = self.runner.team.gains.evaluations
        evaluations[self.gone] = 0
        counts: list[int] = evaluations.tolist()
        evaluations.fill(0)
        return counts


class Network:
    """All cameras of a site. After `step`, `aims` holds each one's entry of its offer, or NO_ACTION if absent."""

    def __init__(
        self,
        site: Site,
        objective: Objective,
        make: PolicyMaker,
        horizon: int | None,
        seed: int,
        *,
        events: Sequence[Event] = (),
        loss: float = 0.0,
        delay: int = 0,
    ) -> None:
        self.fleet = fleet = Fleet(site, events)
        self.aims: Ints = np.full(len(fleet.ids), NO_ACTION)  # (cameras,)
        self.accounts = Accounts()
        self._objective, self._make, self._horizon, self._seed, self._loss = objective, make, horizon, seed, loss

        self._silence = np.full(len(fleet.ids) + 2, None, dtype=object)
        self._arriving = Messages(self._silence)
        self._in_flight = deque([self._arriving] * delay)  # one entry for each round of delay
        self._batches: list[_Batch] = []
        self._start([i for i, name in enumerate(fleet.ids) if name in fleet.present])

    def step(self, round: int) -> None:
        """Algorithm 1, lines 3 to 5, for every camera."""
        changes = self.fleet.advance(round)
        if changes:
            self._follow(changes)
        aims, sent = self._choose()
        self.aims = aims[:_DISCARD]
        self._in_flight.append(sent)
        self._arriving = self._in_flight.popleft()
        for batch in self._batches:
            batch.learn(round, self._arriving, self._loss)
        self._charge(aims, sent)

    def heard(self) -> list[list[int]]:
        """For each camera, the senders of the messages that reached it in the last round."""
        heard: list[list[int]] = [[] for _ in self.fleet.ids]
        for batch in self._batches:
            senders = np.take_along_axis(batch.delivered_from, batch.neighbors, axis=1)  # (cameras, slots)
            for listener, chosen in zip(batch.members.tolist(), senders.tolist(), strict=True):
                if listener != _DISCARD:
                    heard[listener] = [sender for sender in chosen if self._arriving.footprints[sender] is not None]
        return heard

    def links(self) -> list[tuple[int, int]]:
        """The same as (listener, sender) pairs."""
        return [(listener, sender) for listener, senders in enumerate(self.heard()) for sender in senders]

    def _choose(self) -> tuple[Ints, Messages]:
        """Every camera's action and message, with the spare entries."""
        aims = np.full(len(self._silence), NO_ACTION)
        footprints = self._silence.copy()
        extras = None
        for batch in self._batches:
            choice = batch.choose()
            aims[batch.members] = choice.actions
            footprints[batch.members] = batch.footprints[batch.rows, choice.actions]
            if choice.extras is not None:
                if extras is None:
                    extras = self._silence.copy()
                extras[batch.members] = choice.extras
        return aims, Messages(footprints, extras)

    def _charge(self, aims: Ints, sent: Messages) -> None:
        """Add the round to the accounts. A message counts once for each receiver, also if it is lost."""
        accounts = self.accounts
        extra_actions = None if sent.extras is None else np.array([len(extra or ()) for extra in sent.extras])
        most_evaluations, longest_message = 0, 1
        for batch in self._batches:
            evaluations = batch.take_evaluations()
            accounts.evaluations += sum(evaluations)
            most_evaluations = max(most_evaluations, max(evaluations))

            senders = batch.sender_in_column[batch.rows[:, None], batch.neighbors]  # (cameras, slots)
            messages = int(np.count_nonzero(aims[senders] != NO_ACTION))
            accounts.messages += messages
            accounts.actions_sent += messages
            if extra_actions is not None:
                accounts.actions_sent += int(extra_actions[senders].sum())
                longest_message = max(longest_message, 1 + int(extra_actions[senders].max(initial=0)))
        accounts.add_round(most_evaluations, longest_message)

    def _start(self, cameras: list[int]) -> None:
        """Give fresh policies to these cameras."""
        fleet = self.fleet
        # A batch is padded to its largest action set, so those within a factor of two go together.
        alike = defaultdict(list)
        for i in cameras:
            alike[len(fleet.actions[i]).bit_length()].append(i)
        for group in alike.values():
            for first in range(0, len(group), BATCH_SIZE):
                members = group[first : first + BATCH_SIZE]
                team = Team(
                    cameras=[fleet.cameras[i] for i in members],
                    candidates=[fleet.candidates(i) for i in members],
                    gains=self._objective.gains([fleet.actions[i] for i in members]),
                    seed=self._seed,
                )
                self._batches.append(_Batch(Runner(self._make, team, self._horizon), members))
        for batch in self._batches:
            batch.refresh(fleet.index)

    def _follow(self, changes: Changes) -> None:
        """Tell each camera what it would notice of the round's events."""
        for batch in self._batches:
            batch.members[np.isin(batch.members, list(changes.left))] = _DISCARD
        self._batches = [batch for batch in self._batches if (batch.members != _DISCARD).any()]
        for batch in self._batches:
            self._tell(batch, changes.placed)
        self._start(sorted(changes.joined))

    def _tell(self, batch: _Batch, placed: set[str]) -> None:
        fleet, runner = self.fleet, batch.runner
        members = {row: i for row, i in enumerate(batch.members.tolist()) if i != _DISCARD}
        moved = {row: fleet.cameras[i].position for row, i in members.items() if fleet.ids[i] in placed}
        if moved:
            actions = [fleet.actions[fleet.index[name]] for name in runner.team.ids]
            runner.policy.set_gains(self._objective.gains(actions), moved)
        for row, i in members.items():
            runner.set_candidates(row, fleet.candidates(i), changed=placed)
