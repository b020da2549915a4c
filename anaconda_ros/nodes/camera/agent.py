"""One camera's policy, by names and footprints instead of rows and columns. No ROS in here."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from anaconda_ros.coverage import Objective
from anaconda_ros.nodes.options import Options
from anaconda_ros.policies import Inbox, Team
from anaconda_ros.policies.interface import Extra, checked_choice
from anaconda_ros.policies.registry import find_policy
from anaconda_ros.policies.team import Position
from anaconda_ros.site import Camera, Footprint, Site


class Agent:
    """Change it only between `learn` and the next `choose`."""

    def __init__(
        self, camera: Camera, candidates: Mapping[str, Position], site: Site, objective: Objective, options: Options
    ) -> None:
        self.camera, self.site = camera, site
        self.candidates = dict(candidates)
        self.aims, self.footprints = camera.aims, site.footprints(camera)
        self._objective, self._options = objective, options
        self._usable: list[int] = []
        self.restrict(range(len(self.aims)))

    def restrict(self, usable: Sequence[int]) -> None:
        """Choose among these actions only. The policy starts afresh if they are not those of before."""
        if usable and list(usable) != self._usable:
            self._usable, self.rounds = list(usable), 0
            team = Team([self.camera], [self.candidates], self._objective.gains([self._own()]), self._options.seed)
            self._policy = find_policy(self._options.policy)(team, self._options.horizon)

    def place(self, position: Position, heading: float) -> None:
        """The camera has been carried there."""
        self.camera = replace(self.camera, position=position, heading=heading)
        self.aims, self.footprints = self.camera.aims, self.site.footprints(self.camera)
        self._policy.set_gains(self._objective.gains([self._own()]), {0: position})

    def set_bandwidth(self, neighbors: int) -> None:
        """Change α."""
        if neighbors != self.camera.neighbors:
            self.camera = replace(self.camera, neighbors=neighbors)
            self._policy.set_bandwidth(0, neighbors)

    def set_candidate(self, name: str, position: Position) -> None:
        """It has come into range, or moved, or changed for a reason of its own."""
        self.candidates[name] = position
        self._policy.set_candidate(0, name, position)

    def remove_candidate(self, name: str) -> None:
        """It is gone."""
        del self.candidates[name]
        self._policy.remove_candidate(0, name)

    def choose(self) -> tuple[int, list[str], Extra | None]:
        """The action, whom to hear, and anything more to say."""
        choice, _ = checked_choice(self._policy, self.rounds)
        self.rounds += 1
        self._slots = [self._policy.team.names[0, column] if column >= 0 else "" for column in choice.listen[0]]
        extra = None if choice.extras is None else choice.extras[0]
        return self._usable[choice.actions[0]], sorted(set(self._slots) - {""}), extra

    def learn(self, heard: Mapping[str, tuple[Footprint, Extra | None]]) -> None:
        """Take what came from the chosen neighbours."""
        footprints, extras = np.full((2, 1, len(self._slots)), None, dtype=object)
        for slot, name in enumerate(self._slots):
            footprints[0, slot], extras[0, slot] = heard.get(name, (None, None))
        self._policy.learn(Inbox(footprints, extras if any(extras[0]) else None))

    def _own(self) -> list[Footprint]:
        return [self.footprints[action] for action in self._usable]
