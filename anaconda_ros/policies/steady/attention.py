"""Whom `steady` listens to: the mutual information that it expects, times the chance that it has missed a move."""

import numpy as np

from anaconda_ros.policies.team import Team
from anaconda_ros.site.footprint import Array

_ALERT = 0.25  # the chance a round that a candidate moves, just after any news nearby
_CALMING = 0.85  # what is left of that chance after each quiet round
_CALM = 5e-4  # and the least that it falls to, for all candidates together: a crowd is polled no more often
_UNHEARD = 10.0  # the exposure of a candidate that is certain to have news
_SWITCH = 0.02  # what a change of subscription must be worth, as a share of the camera's best footprint
_LEAST_STAKE = 0.03  # above _SWITCH, so that every candidate is heard in the end
_WAIT = 12  # rounds for which a new subscription is kept though nothing comes; on a bad link, matching is slow
_RETRY = 0.85  # what is left of a candidate's claim to a slot after each round in which it stays silent


class Attention:
    """One row for each camera, and one column for each candidate."""

    def __init__(self, team: Team) -> None:
        self.team = team
        self._hazard = np.full(len(team), _ALERT)
        self._exposure = np.full(team.present.shape, _UNHEARD)  # the hazard summed since it was last heard
        self._information = np.zeros(team.present.shape)  # with our action, when it last changed its own
        self._listening = np.zeros(team.present.shape, dtype=bool)
        self._waiting = np.zeros(team.present.shape, dtype=int)  # rounds left for a new subscription

    def choose(self) -> Array:
        """The columns to hear in this round."""
        # Before any is heard, expect the overlap of two cameras with our reach that aim anywhere.
        nearness = np.maximum(0, 1 - self.team.distance / (2 * self.team.reach[:, None]))
        stake = _LEAST_STAKE + nearness**2 + 0.5 * self._information
        listen = self.team.top(stake * -np.expm1(-self._exposure) + _SWITCH * self._listening + 2 * (self._waiting > 0))
        rows, slots = np.nonzero(listen >= 0)
        before, self._listening = self._listening, np.zeros_like(self._listening)
        self._listening[rows, listen[rows, slots]] = True
        self._waiting = np.where(before, self._waiting - 1, _WAIT) * self._listening
        return listen

    def update(self, listen: Array, heard: Array, changed: Array, actions: Array, alert: Array) -> None:
        """After a round. `changed` marks the slots that brought a new footprint."""
        gains = self.team.gains
        rows, slots = np.nonzero(listen >= 0)
        exposure = np.minimum(self._exposure[rows, listen[rows, slots]], 3.0)
        silent = ~heard[rows, slots].astype(bool)
        self._exposure[rows, listen[rows, slots]] = silent * _RETRY * exposure
        self._waiting[rows, listen[rows, slots]] *= silent
        for slot in np.flatnonzero(changed.any(axis=0)):
            rows = np.flatnonzero(changed[:, slot])
            overlap = gains.mutual_information(actions[rows], heard[rows, slot, None], rows) / gains.scale[rows]
            self._information[rows, listen[rows, slot]] = overlap[:, 0]
        calm = _CALM / np.maximum(1, self.team.present.sum(axis=1))
        self._hazard = np.where(alert, _ALERT, np.maximum(calm, _CALMING * self._hazard))
        self._exposure += self._hazard[:, None]

    def alert(self, rows: Array | int) -> None:
        """Something has changed near these cameras, so their candidates may move too."""
        self._hazard[rows] = _ALERT

    def candidate_changed(self, row: int, column: int, new: bool) -> None:
        """It is worth hearing at once."""
        widen = self.team.widen
        self._exposure, self._information = widen(self._exposure, _UNHEARD), widen(self._information, 0.0)
        self._listening, self._waiting = widen(self._listening, False), widen(self._waiting, 0)
        self._exposure[row, column] = _UNHEARD
        if new:
            self._information[row, column], self._listening[row, column] = 0.0, False
        self.alert(row)
