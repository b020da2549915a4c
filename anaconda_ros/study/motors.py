"""Simulated motors, which take time to turn. A camera sees nothing on its way."""

import math

import numpy as np

from anaconda_ros.arrays import Bools, Floats, Ints
from anaconda_ros.site import Aim, Camera, Disc
from anaconda_ros.site.fov import wrap
from anaconda_ros.site.view import NO_ACTION
from anaconda_ros.study.fleet import Fleet

_ROUNDING = 1e-9


class Motors:
    """The motors of a fleet. Pan and tilt each turn `step` degrees in a round.

    A move begins as the round before ends, so a move of at most one step loses no round. Zooming takes no time.
    """

    def __init__(self, fleet: Fleet, step: float) -> None:
        self._fleet, self._step = fleet, step
        self._aims = [camera.aims for camera in fleet.cameras]
        self._pointing: list[Aim | None] = [None] * len(fleet.ids)  # None before a camera's first aim

    def pans(self, i: int) -> Floats | None:
        """Return camera i's pan angle for each allowed action, or None if its motor has no end stops."""
        if _goes_all_round(self._fleet.cameras[i]):
            return None
        return np.array([self._aims[i][action].pan for action in self._fleet.allowed[i].actions])

    def turn(self, aims: Ints) -> Bools:
        """Turn for one round, towards these indices into the allowed actions. Return which are still on their way."""
        travelling = np.zeros(len(aims), dtype=bool)
        for i, index in enumerate(aims.tolist()):
            action = NO_ACTION if index == NO_ACTION else self._fleet.allowed[i].actions[index]
            goal = None if action == NO_ACTION else self._aims[i][action]
            pointing = self._pointing[i]
            if pointing and goal and pointing is not goal:
                pan = goal.pan - pointing.pan
                pan, tilt = wrap(pan) if _goes_all_round(self._fleet.cameras[i]) else pan, goal.tilt - pointing.tilt
                if max(abs(pan), abs(tilt)) > self._step + _ROUNDING:
                    travelling[i] = True
                    goal = Aim(pointing.pan + self._at_most_a_step(pan), pointing.tilt + self._at_most_a_step(tilt))
            self._pointing[i] = goal
        return travelling

    def _at_most_a_step(self, degrees: float) -> float:
        return math.copysign(min(abs(degrees), self._step), degrees)


def _goes_all_round(camera: Camera) -> bool:
    return isinstance(camera.fov, Disc) or camera.fov.pan_limits[1] - camera.fov.pan_limits[0] >= 360
