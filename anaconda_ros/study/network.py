"""A simulated network: it runs a policy's rounds, and delivers only what each camera chose to hear."""

from collections import defaultdict, deque
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from anaconda_ros.coverage import Objective
from anaconda_ros.policies import Inbox, Policy, Team
from anaconda_ros.policies.interface import checked_choice
from anaconda_ros.policies.registry import PolicyMaker
from anaconda_ros.policies.team import Position
from anaconda_ros.report import Accounts
from anaconda_ros.site import Site
from anaconda_ros.site.footprint import Array
from anaconda_ros.site.model import in_range
from anaconda_ros.study.events import Event, cast_of

_BATCH = 256  # cameras; larger batches fall out of the processor's cache
_LOSS_STREAM = 255
# The network's arrays have two spare entries: one that nobody writes, and one that nobody reads.
_NOBODY, _SINK = -1, -2


class _Batch:
    """One policy object, and where its cameras and their candidates are in the network's arrays."""

    def __init__(self, policy: Policy, members: Sequence[int], first_round: int) -> None:
        self.policy, self.first_round = policy, first_round
        self.members = np.array(members)  # _SINK for a camera that has left
        self.rows = np.arange(len(members))

    def refresh(self, index: dict[str, int]) -> None:
        team = self.policy.team
        # The extra column makes "listen to -1" mean _NOBODY.
        self.senders = np.array([[index.get(name, _NOBODY) for name in (*names, "")] for names in team.names])
        self.gone = np.flatnonzero(self.members == _SINK)
        self.senders[self.gone] = _NOBODY
        self.footprints = np.full(team.gains.alone.shape, None, dtype=object)
        for row, own in enumerate(team.gains.actions):
            self.footprints[row, : len(own)] = own


class Network:
    """All cameras of a site. After `step`, `aims` holds each camera's action, or -1 while it is absent."""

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
        self.cameras, late = cast_of(site, events)
        self.ids = [camera.id for camera in self.cameras]
        self.actions = [*site.actions, *map(site.footprints, self.cameras[len(site.cameras) :])]  # new when one changes
        self.aims = np.full(len(self.ids), -1)
        self.accounts = Accounts()
        self._site, self._objective, self._loss = site, objective, loss
        self._make, self._horizon, self._seed = make, horizon, seed
        self._index = {name: i for i, name in enumerate(self.ids)}
        self._known = {name for name in self.ids if name not in late}  # whom the others take to be there
        self._here = set(self._known)
        self._events: dict[int, list[Event]] = defaultdict(list)
        self._noticed: dict[str, int] = {}  # the round in which each leave is noticed
        for event in events:
            self._events[event.round].append(event)
        self._silence = np.full(len(self.ids) + 2, None, dtype=object)
        self._in_flight: deque[tuple[Array, Array | None]] = deque(maxlen=delay + 1)
        self._heard: list[tuple[_Batch, Array, Array | None]] = []
        self._batches: list[_Batch] = []
        candidates = self._candidates(in_range(self.cameras) if events else site.candidates)
        self._start([i for i, name in enumerate(self.ids) if name in self._here], candidates, 0)

    def step(self, round: int) -> None:
        """Algorithm 1, lines 3 to 5, for every camera."""
        if round in self._events or round in self._noticed.values():
            self._change(round)
        said, extras, aims = self._silence.copy(), None, np.full(len(self._silence), -1)
        choices = [checked_choice(batch.policy, round - batch.first_round) for batch in self._batches]
        for batch, (choice, _) in zip(self._batches, choices, strict=True):
            aims[batch.members] = choice.actions
            said[batch.members] = batch.footprints[batch.rows, choice.actions]
            if choice.extras is not None:
                extras = self._silence.copy() if extras is None else extras
                extras[batch.members] = choice.extras
        self.aims = aims[:_SINK]
        sizes = None if extras is None else np.array([0 if e is None else len(e) for e in extras])
        self._in_flight.append((said, extras))
        self._arriving, extras = (
            self._in_flight[0] if len(self._in_flight) == self._in_flight.maxlen else (self._silence, None)
        )

        self._heard, slowest, longest = [], 0, 1
        for batch, (choice, distinct) in zip(self._batches, choices, strict=True):
            team, rows, reaching = batch.policy.team, batch.rows[:, None], batch.senders
            if self._loss:
                reaching = np.where(team.random(round, reaching.shape[1], _LOSS_STREAM) < self._loss, _NOBODY, reaching)
            senders = reaching[rows, choice.listen]
            batch.policy.learn(Inbox(self._arriving[senders], None if extras is None else extras[senders]))
            self._heard.append((batch, distinct, reaching))

            evaluations, sent = team.gains.evaluations, batch.senders[rows, distinct]
            evaluations[batch.gone] = 0
            spent = evaluations.tolist()
            evaluations.fill(0)
            slowest, messages = max(slowest, *spent), int(np.count_nonzero(aims[sent] >= 0))
            self.accounts.evaluations += sum(spent)
            self.accounts.messages += messages
            self.accounts.actions_sent += messages
            if sizes is not None:
                self.accounts.actions_sent += int(sizes[sent].sum())
                longest = max(longest, 1 + int(sizes[sent].max(initial=0)))
        self.accounts.add_round(slowest, longest)

    def links(self) -> list[tuple[int, int]]:
        """The (listener, sender) pairs of the messages that arrived in the last round."""
        return [
            (listener, sender)
            for batch, listen, reaching in self._heard
            for listener, heard in zip(
                batch.members.tolist(), np.take_along_axis(reaching, listen, 1).tolist(), strict=True
            )
            for sender in heard
            if self._arriving[sender] is not None
        ]

    def _candidates(self, near: list[list[int]]) -> list[dict[str, Position]]:
        return [
            {self.ids[j]: self.cameras[j].position for j in others if self.ids[j] in self._known} for others in near
        ]

    def _start(self, cameras: list[int], candidates: list[dict[str, Position]], round: int) -> None:
        """Give fresh policies to these cameras. A batch is padded to its largest, so like goes with like."""
        alike = defaultdict(list)
        for i in cameras:
            alike[len(self.actions[i]).bit_length()].append(i)
        for group in alike.values():
            for first in range(0, len(group), _BATCH):
                members = group[first : first + _BATCH]
                gains = self._objective.gains([self.actions[i] for i in members])
                team = Team([self.cameras[i] for i in members], [candidates[i] for i in members], gains, self._seed)
                self._batches.append(_Batch(self._make(team, self._horizon), members, round))
        for batch in self._batches:
            batch.refresh(self._index)

    def _change(self, round: int) -> None:
        """Apply the round's events, and tell each camera what it would notice of them."""
        placed, joined = set(), set()
        for event in self._events.pop(round, ()):
            i = self._index[event.id]
            if event.kind == "leave":
                self._here.discard(event.id)
                self._noticed[event.id] = round + event.noticed_after
                joined.discard(i)
                for batch in self._batches:
                    batch.members[batch.members == i] = _SINK
                continue
            if event.position is not None:
                self.cameras[i] = replace(self.cameras[i], position=event.position)
                self.actions = [*self.actions[:i], self._site.footprints(self.cameras[i]), *self.actions[i + 1 :]]
            placed.add(event.id)
            if event.kind == "join":
                self._here.add(event.id)
                self._noticed.pop(event.id, None)
                joined.add(i)
        self._noticed = {name: when for name, when in self._noticed.items() if when > round}
        self._known = self._here | set(self._noticed)
        candidates = self._candidates(in_range(self.cameras))
        self._batches = [batch for batch in self._batches if (batch.members != _SINK).any()]
        for batch in self._batches:
            self._tell(batch, candidates, placed)
        self._start(sorted(joined), candidates, round)

    def _tell(self, batch: _Batch, candidates: list[dict[str, Position]], placed: set[str]) -> None:
        policy, team = batch.policy, batch.policy.team
        here = [(row, i) for row, i in enumerate(batch.members.tolist()) if i != _SINK]
        moved = {row: self.cameras[i].position for row, i in here if self.ids[i] in placed}
        if moved:
            policy.set_gains(self._objective.gains([self.actions[self._index[name]] for name in team.ids]), moved)
        for row, i in here:
            for name in [name for name in team.columns[row] if name not in candidates[i]]:
                policy.remove_candidate(row, name)
            for name, position in candidates[i].items():
                if name in placed or name not in team.columns[row]:
                    policy.set_candidate(row, name, position)
