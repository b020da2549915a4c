"""A simulated network: it runs a policy's rounds, and delivers only what each camera chose to hear."""

from collections.abc import Sequence

import numpy as np

from anaconda_ros.coverage import Objective
from anaconda_ros.policies import Inbox, Policy, Team
from anaconda_ros.policies.base import checked_choice
from anaconda_ros.policies.registry import PolicyMaker
from anaconda_ros.report import Accounts
from anaconda_ros.site import Site
from anaconda_ros.site.footprint import Array

_BATCH = 256  # cameras; larger batches fall out of the processor's cache


class _Batch:
    """One policy object, and where its cameras and their candidates are in the network's arrays."""

    def __init__(self, policy: Policy, members: Sequence[int], index: dict[str, int]) -> None:
        self.policy = policy
        self.members = np.array(members)
        self.rows = np.arange(len(members))
        self.refresh(index)

    def refresh(self, index: dict[str, int]) -> None:
        team = self.policy.team
        # The extra column makes "listen to -1" mean "sender -1".
        self.senders = np.array([[index.get(name, -1) for name in (*names, "")] for names in team.names])
        self.footprints = np.full(team.gains.alone.shape, None, dtype=object)
        for row, own in enumerate(team.gains.actions):
            self.footprints[row, : len(own)] = own


class Network:
    """All cameras of a site. After `step`, `aims` holds each camera's action."""

    def __init__(self, site: Site, objective: Objective, make: PolicyMaker, horizon: int | None, seed: int) -> None:
        self.ids = [camera.id for camera in site.cameras]
        self.aims = np.full(len(self.ids), -1)
        self._heard: list[tuple[Array, Array]] = []
        self._batches = []
        self.accounts = Accounts()
        index = {name: i for i, name in enumerate(self.ids)}
        # Cameras with about as many actions share a batch, because a batch is padded to its largest.
        sizes = np.array([len(own).bit_length() for own in site.actions])
        for size in np.unique(sizes):
            alike = np.flatnonzero(sizes == size).tolist()
            for first in range(0, len(alike), _BATCH):
                members = alike[first : first + _BATCH]
                cameras = [site.cameras[i] for i in members]
                candidates = [
                    {self.ids[j]: camera.distance(site.cameras[j].position) for j in site.candidates[i]}
                    for i, camera in zip(members, cameras, strict=True)
                ]
                team = Team(cameras, candidates, objective.gains([site.actions[i] for i in members]), seed)
                self._batches.append(_Batch(make(team, horizon), members, index))

    def step(self, round: int) -> None:
        """Algorithm 1, lines 3 to 5, for every camera."""
        said = np.full(len(self.ids) + 1, None, dtype=object)
        self.aims = np.full(len(self.ids), -1)
        choices = [checked_choice(batch.policy, round) for batch in self._batches]
        for batch, (choice, _) in zip(self._batches, choices, strict=True):
            self.aims[batch.members] = choice.actions
            said[batch.members] = batch.footprints[batch.rows, choice.actions]
        self._heard = []
        for batch, (choice, distinct) in zip(self._batches, choices, strict=True):
            batch.policy.learn(Inbox(said[batch.senders[batch.rows[:, None], choice.listen]]))
            self._heard.append((batch.members, batch.senders[batch.rows[:, None], distinct]))
        self._account()

    def _account(self) -> None:
        """A round waits for the slowest camera's evaluations, and for one action to be sent."""
        slowest = 0
        for batch, (_, senders) in zip(self._batches, self._heard, strict=True):
            evaluations = batch.policy.team.gains.evaluations
            slowest = max(slowest, int(evaluations.max()))
            self.accounts.evaluations += int(evaluations.sum())
            evaluations[:] = 0
            messages = int(np.count_nonzero(senders >= 0))
            self.accounts.messages += messages
            self.accounts.actions_sent += messages
        self.accounts.add_round(slowest, 1)

    def links(self) -> list[tuple[int, int]]:
        """The (listener, sender) pairs of the last round."""
        return [
            (listener, sender)
            for members, senders in self._heard
            for listener, heard in zip(members.tolist(), senders.tolist(), strict=True)
            for sender in heard
            if sender >= 0
        ]
