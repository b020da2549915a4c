"""A simulated network. It runs a policy's rounds, and delivers only what each camera chose to hear."""

from collections import defaultdict, deque
from collections.abc import Sequence

import numpy as np
import shapely

from anaconda_ros.arrays import Bools, Ints
from anaconda_ros.coverage import Objective
from anaconda_ros.policies import Team
from anaconda_ros.policies.dwell import DwellTime
from anaconda_ros.policies.interface import MAX_DETECTIONS, PolicyMaker
from anaconda_ros.policies.messages import is_deliberating
from anaconda_ros.policies.runner import Messages, Needs, Runner
from anaconda_ros.policies.team import USUAL_RATE
from anaconda_ros.site import Site
from anaconda_ros.site.footprint import NO_GROUND
from anaconda_ros.site.model import private_ground
from anaconda_ros.site.playback import Playback
from anaconda_ros.site.view import NO_ACTION
from anaconda_ros.study.accounting import Accountant
from anaconda_ros.study.batch import DISCARD, Batch
from anaconda_ros.study.events import Event
from anaconda_ros.study.fleet import Changes, Fleet
from anaconda_ros.study.motors import Motors

BATCH_SIZE = 256  # cameras; larger batches fall out of the processor's cache


class Network:
    """All cameras of a site, with the messages between them.

    After `step`, `aims` holds each camera's index into its allowed actions, or NO_ACTION if the camera is absent.
    `travelling` marks the cameras whose motors have yet to arrive.
    """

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
        rate: float = USUAL_RATE,
        slew: float = 0.0,
    ) -> None:
        self.fleet = fleet = Fleet(site, events)
        self.aims: Ints = np.full(len(fleet.ids), NO_ACTION)  # (cameras,)
        self.travelling: Bools = np.zeros(len(fleet.ids), dtype=bool)
        self._objective, self._make, self._horizon, self._seed = objective, make, horizon, seed
        self._loss, self._delay, self._rate = loss, delay, rate
        self._motors = Motors(fleet, step=slew / rate) if slew else None
        self._private = private_ground(site)

        self._silence = np.full(len(fleet.ids) + 2, None, dtype=object)  # batch.py explains the two spare entries
        self._sent = self._arriving = Messages(self._silence)  # in the last round
        self._in_flight = deque([self._arriving] * delay)  # one entry for each round of delay
        self._accountant = Accountant(senders=len(self._silence))
        self.accounts = self._accountant.accounts

        self._batches: list[Batch] = []
        self._start([i for i, name in enumerate(fleet.ids) if name in fleet.present])
        # If every camera joins later, one is built just to ask the policy what it needs.
        self._any_runner = self._batches[0].runner if self._batches else self._new_runner([0])
        self.needs: Needs = self._any_runner.needs

    def step(self, round: int) -> None:
        """Run one round for every camera: Algorithm 1, lines 3 to 5."""
        changes = self.fleet.advance(round)
        if changes:
            self._apply(changes)
        aims, self._sent, sizes = self._choose()
        self.aims = aims[:DISCARD]
        if self._motors:
            self.travelling = self._motors.turn(self.aims)
        if self.needs.observations or self.needs.keeps_moving:
            self._observe()
        self._in_flight.append(self._sent)
        self._arriving = self._in_flight.popleft()
        for batch in self._batches:
            batch.learn(round, self._arriving, self._loss)
        self._accountant.add_round(self._batches, self._sent, sizes)

    def detect(self, playback: Playback, round: int) -> None:
        """After `step`, give each camera its detections, filtered as a node filters them."""
        if not self.needs.detections:
            return
        for batch in self._batches:
            for row, i in batch.present():
                if not self.travelling[i]:
                    view = self.fleet.actions[i][self.aims[i]]
                    positions = playback.detections(round, self.fleet.ids[i], view)[:MAX_DETECTIONS]
                    is_private = shapely.intersects_xy(self._private, positions[:, 0], positions[:, 1])
                    batch.runner.detect(row, positions[~is_private])

    def dwell_times(self) -> dict[str, DwellTime | None]:
        """Return the dwell time of each camera that can move, by id."""
        steerable = [camera for camera in self.fleet.cameras if len(camera.aims) > 1]
        return {camera.id: self._any_runner.dwell_time(camera.device) for camera in steerable}

    def warnings(self) -> dict[str, str]:
        """Return the policy's present warnings, by camera id."""
        found = {self.fleet.ids[i]: batch.runner.warning(row) for batch in self._batches for row, i in batch.present()}
        return {name: warning for name, warning in found.items() if warning}

    def heard(self) -> list[list[int]]:
        """Return, for each camera, the senders of the messages that reached it in the last round."""
        heard: list[list[int]] = [[] for _ in self.fleet.ids]
        for batch in self._batches:
            senders = np.take_along_axis(batch.delivered_from, batch.neighbors, axis=1).tolist()  # (cameras, slots)
            for row, i in batch.present():
                heard[i] = [sender for sender in senders[row] if self._arriving.footprints[sender] is not None]
        return heard

    def links(self) -> list[tuple[int, int]]:
        """Return the same as (listener, sender) pairs."""
        return [(listener, sender) for listener, senders in enumerate(self.heard()) for sender in senders]

    def deliberating(self) -> list[int]:
        """Return the cameras that had yet to decide in the last round."""
        extras = [] if self._sent.extras is None else self._sent.extras[:DISCARD].tolist()
        return [i for i, extra in enumerate(extras) if is_deliberating(extra)]

    def _choose(self) -> tuple[Ints, Messages, Ints]:
        """Return every camera's action, its message, and that message's bytes without the extra."""
        aims = np.full(len(self._silence), NO_ACTION)
        footprints = self._silence.copy()
        sizes = np.zeros(len(aims), dtype=int)
        extras = None
        for batch in self._batches:
            choice = batch.choose()
            aims[batch.members] = choice.actions
            footprints[batch.members] = batch.footprints[batch.rows, choice.actions]
            sizes[batch.members] = batch.message_bytes[batch.rows, choice.actions]
            if choice.extras is not None:
                if extras is None:
                    extras = self._silence.copy()
                extras[batch.members] = choice.extras
        return aims, Messages(footprints, extras), sizes

    def _observe(self) -> None:
        seen = self._sent.footprints.copy()
        seen[:DISCARD][self.travelling] = NO_GROUND
        for batch in self._batches:
            batch.observe(seen, self.travelling)
        if self.needs.keeps_moving:  # otherwise neighbours hear where a camera is turning to
            self._sent = self._sent._replace(footprints=seen)

    def _start(self, cameras: list[int]) -> None:
        """Give fresh policies to these cameras."""
        # A batch is padded to its largest action set, so those within a factor of two go together.
        alike = defaultdict(list)
        for i in cameras:
            alike[len(self.fleet.actions[i]).bit_length()].append(i)
        for group in alike.values():
            for first in range(0, len(group), BATCH_SIZE):
                members = group[first : first + BATCH_SIZE]
                self._batches.append(Batch(self._new_runner(members), members, self._delay))
        for batch in self._batches:
            batch.refresh(self.fleet.index)

    def _new_runner(self, members: list[int]) -> Runner:
        fleet = self.fleet
        team = Team(
            cameras=[fleet.cameras[i] for i in members],
            candidates=[fleet.candidates(i) for i in members],
            gains=self._objective.gains([fleet.actions[i] for i in members]),
            seed=self._seed,
            rate=self._rate,
        )
        if self._motors:
            team.motor_pans = [self._motors.pans(i) for i in members]
        return Runner(self._make, team, self._horizon)

    def _apply(self, changes: Changes) -> None:
        """Tell each camera what it would notice of the round's events."""
        for batch in self._batches:
            batch.members[np.isin(batch.members, list(changes.left))] = DISCARD
        self._batches = [batch for batch in self._batches if (batch.members != DISCARD).any()]
        for batch in self._batches:
            self._update_positions(batch, changes.placed)
        self._start(sorted(changes.joined))

    def _update_positions(self, batch: Batch, placed: set[str]) -> None:
        fleet, runner = self.fleet, batch.runner
        moved = {row: fleet.cameras[i].position for row, i in batch.present() if fleet.ids[i] in placed}
        if moved:
            cameras = [fleet.index[name] for name in runner.team.ids]
            if self._motors:
                runner.team.motor_pans = [self._motors.pans(i) for i in cameras]
            runner.set_gains(self._objective.gains([fleet.actions[i] for i in cameras]), moved)
        for row, i in batch.present():
            runner.set_candidates(row, fleet.candidates(i), changed=placed)
