"""One camera's policy, addressed by camera ids and footprints instead of array indices. No ROS in here."""

from collections.abc import Collection, Container, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely

from anaconda_ros.arrays import Floats
from anaconda_ros.coverage import Gains, Objective
from anaconda_ros.nodes.camera.hardware.device import as_run
from anaconda_ros.nodes.options import Options
from anaconda_ros.policies import Team
from anaconda_ros.policies.interface import Observation
from anaconda_ros.policies.messages import Extra
from anaconda_ros.policies.registry import find_policy
from anaconda_ros.policies.runner import Messages, Runner
from anaconda_ros.policies.team import NOBODY, Position
from anaconda_ros.site import Camera, Footprint, Site
from anaconda_ros.site.allowed_actions import (
    AllowedActions,
    allowed_indices,
    allowed_when_stationary,
    allowed_with_substitutes,
)

_ROW = 0  # the team holds this camera alone


class Decision(NamedTuple):
    """What the policy wants in one round."""

    action: int  # NO_ACTION if private zones leave it none
    neighbors: list[str]
    extra: Extra | None


class Agent:
    """The paper's agent i: one camera and its policy. Change it only between `learn` and the next `choose`."""

    def __init__(
        self, camera: Camera, candidates: Mapping[str, Position], site: Site, objective: Objective, options: Options
    ) -> None:
        self.camera, self.site = camera, site
        self.has_failed = False  # if set, `place` no longer calls the policy
        self.aims, self.footprints = camera.aims, site.footprints(camera)
        self.options, self._objective = options, objective
        # As in `Site.offers`, which would work out every camera's footprints.
        self._indices = range(len(self.aims)) if camera.is_mobile else allowed_when_stationary(self.footprints).actions
        self._reachable: Container[int] = range(len(self.aims))
        self._allowed = self._find_allowed()
        team = Team(
            [as_run(camera, options.devices)], [candidates], self._gains(), options.seed, options.rounds_a_second
        )
        self._runner = Runner(find_policy(options.policy), team, options.horizon)
        self.needs = self._runner.needs
        self.dwell_time = self._runner.dwell_time(team.devices[_ROW])

    @property
    def rounds(self) -> int:
        """The number of rounds that the policy has begun."""
        return self._runner.rounds

    @property
    def warning(self) -> str:
        """The policy's present warning, or ""."""
        return self._runner.warning(_ROW)

    @property
    def candidates(self) -> dict[str, Position]:
        """The cameras that the policy takes to be in range, with their positions."""
        return self._runner.candidates(_ROW)

    @property
    def candidate_ids(self) -> Collection[str]:
        """The ids of the candidates."""
        return self._runner.team.columns[_ROW].keys()

    def choose(self) -> Decision:
        """Begin a round."""
        choice = self._runner.choose()
        names = self._runner.team.names[_ROW]
        neighbors = {names[column] for column in choice.listen[_ROW] if column != NOBODY}
        extra = None if choice.extras is None else choice.extras[_ROW]
        return Decision(self._allowed.actions[choice.actions[_ROW]], sorted(neighbors), extra)

    def observe(self, observation: Observation) -> None:
        """Tell the policy what the camera really saw. Call it before `learn`."""
        self._runner.observe(_ROW, observation)

    def learn(self, heard: Mapping[str, tuple[Footprint, Extra | None]]) -> None:
        """End the round with what came from the chosen neighbours."""
        team = self._runner.team
        senders = np.arange(team.present.shape[1] + 1)  # one for each column, and a silent one
        footprints = np.full(len(senders), None, dtype=object)
        extras = footprints.copy()
        for name, (footprint, extra) in heard.items():
            column = team.columns[_ROW][name]
            footprints[column], extras[column] = footprint, extra
        self._runner.learn(Messages(footprints, extras if any(extras) else None), senders[None])

    def detect(self, positions: Floats) -> None:
        """Give the policy the (targets, 2) detections in the view of the last `observe`."""
        self._runner.detect(_ROW, positions)

    def action_towards(self, place: Position) -> int | None:
        """Return the available action whose view has the place furthest from its edge, or None if none sees it."""
        point = shapely.Point(place)
        depths = {
            action: footprint.shape.boundary.distance(point)
            for action, footprint in zip(*self._allowed, strict=True)
            if footprint.shape.intersects(point)
        }
        return max(depths, key=depths.__getitem__, default=None)

    def set_candidates(self, in_range: Mapping[str, Position], changed: Container[str]) -> None:
        """Tell the policy who is in range now: see `Runner.set_candidates`."""
        self._runner.set_candidates(_ROW, in_range, changed)

    def set_bandwidth(self, neighbors: int) -> None:
        """Change the bandwidth α."""
        if neighbors != self.camera.neighbors:
            self.camera = replace(self.camera, neighbors=neighbors)
            self._runner.set_bandwidth(_ROW, neighbors)

    def place(self, position: Position, heading: float) -> None:
        """Move the camera to where its robot has carried it."""
        self.camera = replace(self.camera, position=position, heading=heading)
        self.aims, self.footprints = self.camera.aims, self.site.footprints(self.camera)
        self._allowed = self._find_allowed()
        if not self.has_failed:
            self._runner.set_gains(self._gains(), {_ROW: position})

    def restrict(self, motor_pans: Mapping[int, float]) -> None:
        """Take only the actions that the motor can reach. `motor_pans` has the angle of each along its travel.

        The policy keeps all its actions, and all that it has learned, because what a turning robot's gimbal can reach
        changes all the time. An action out of reach is replaced by the nearest one in reach, with its footprint.
        """
        if not motor_pans:
            return
        self._reachable = set(motor_pans)
        before, self._allowed = self._allowed, self._find_allowed()
        pans = [motor_pans.get(action, np.nan) for action in self._allowed.actions]
        self._runner.team.motor_pans[_ROW] = np.array(pans)
        if self._allowed.actions != before.actions:
            self._runner.set_gains(self._gains(), {_ROW: self.camera.position})

    def _find_allowed(self) -> AllowedActions:
        permitted = allowed_indices(self.footprints)
        available = [action for action in permitted if action in self._reachable]
        return allowed_with_substitutes(self._indices, available or permitted, self.aims, self.footprints)

    def _gains(self) -> Gains:
        return self._objective.gains([self._allowed.footprints])
