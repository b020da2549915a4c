"""Our policy for real motors: remember what was heard, listen where news is worth most, and seldom move."""

import numpy as np

from anaconda_ros.errors import InputError
from anaconda_ros.policies.interface import Choice, Extra, Inbox, Policy
from anaconda_ros.policies.steady.attention import Attention
from anaconda_ros.policies.steady.memory import Memory
from anaconda_ros.policies.team import Team
from anaconda_ros.site.footprint import Array

MAX_RELAY = 16
_RETURN_COST = 0.01  # going back to an action that was left k times takes this much more gain, times 3^k − 1
_EAGERNESS = 0.6  # the chance to take a move in a round, so that two cameras do not keep giving way together
_WARIER = 0.5  # each move cuts that chance, down to a tenth, which outwaits late messages
_OPENING = 20  # rounds of courtesy; a rehearsal follows them, so that the motors wait at useful aims
_COURTESY = 0.4  # at first, an action counts for this much less for each candidate that stands on it
_HOT, _COLD = 0.07, 0.01  # a rehearsal's temperatures, as shares of a camera's best footprint
_REHEARSED = 0.5  # the chance to draw a new rehearsed action in a round


class Steady(Policy):
    """Takes the best response to all that it remembers, if that gains enough.

    `threshold` is the least gain worth a move, as a share of the camera's best footprint. `dwell` is the fewest
    rounds between moves. `relay` is how many heard actions a message passes on. `rehearse` is the number of
    rounds in which choices are tried in messages only.
    """

    def __init__(
        self,
        team: Team,
        horizon: int | None = None,
        threshold: float = 0.005,
        dwell: int = 1,
        relay: int = 0,
        rehearse: int = 0,
    ) -> None:
        super().__init__(team, horizon)
        limits = {
            "threshold": (threshold, 0, 1),
            "dwell": (dwell, 1, 10**9),
            "relay": (relay, 0, MAX_RELAY),
            "rehearse": (rehearse, 0, 10**9),
        }
        for name, (value, low, high) in limits.items():
            if not low <= value <= high:
                raise InputError(f"policy steady: {name} must be from {low} to {high}, not {value}")
        self.threshold, self.dwell, self.relay, self.rehearse = threshold, dwell, relay, rehearse
        self.memory = Memory(team)
        self.attention = Attention(team)
        self._rows = np.arange(len(team))
        self._gains = self._shares(team.gains.alone, self._rows)  # of each action, over what is remembered
        self._stale = np.zeros(len(team), dtype=bool)  # whether those are out of date
        self._left = np.zeros(self._gains.shape)  # how often each action was left since the last outside change
        self._moved = np.zeros(len(team), dtype=int)  # the round of the last move
        self._rehearsing = False
        self.actions = (self._worth(0) + 1e-3 * team.random(0, self._gains.shape[1], stream=2)).argmax(axis=1)
        self._rehearsed = self.actions

    def choose(self, round: int) -> Choice:
        self._refresh()
        chance = self.team.random(round, 1)[:, 0]
        was_rehearsing, self._rehearsing = self._rehearsing, _OPENING <= round < _OPENING + self.rehearse
        if self._rehearsing:
            self._rehearse(round, chance)
        elif was_rehearsing:
            self._left[:] = 0
            self._move(round, self._rehearsed, self._rehearsed != self.actions)
        else:
            worth = self._worth(round)
            surplus = worth - worth[self._rows, self.actions, None] - _RETURN_COST * (3**self._left - 1)
            eagerness = _EAGERNESS * np.maximum(_WARIER ** self._left.sum(axis=1), 0.1)
            willing = (surplus.max(axis=1) > max(self.threshold, 1e-9)) & (chance < eagerness)
            self._move(round, surplus.argmax(axis=1), willing)
        self._listen = self.neighbors(round)
        return Choice(self.actions, self._listen, self._extras() if self.relay or self._rehearsing else None)

    def neighbors(self, round: int) -> Array:
        """Whom each camera hears in this round."""
        return self.attention.choose()

    def learn(self, inbox: Inbox) -> None:
        changed, dirty = self.memory.take(self._listen, inbox, self._rehearsing)
        self._stale |= dirty
        self.attention.update(self._listen, inbox.footprints, changed, self._rehearsed, alert=dirty | self._rehearsing)

    def candidate_changed(self, row: int, column: int, new: bool) -> None:
        self.memory.candidate_changed(row, column)
        self.attention.candidate_changed(row, column, new)
        self._stale[row], self._left[row] = True, 0

    def camera_changed(self, row: int) -> None:
        self.attention.alert(row)
        self._stale[row], self._left[row] = True, 0

    def _shares(self, gains: Array, rows: Array) -> Array:
        own = np.arange(gains.shape[1]) < self.team.gains.counts[rows, None]
        return np.where(own, gains / self.team.gains.scale[rows], -np.inf)

    def _worth(self, round: int) -> Array:
        """The gains. In the opening, ground that candidates could cover as well counts for less."""
        if round >= _OPENING:
            return self._gains
        team, centres = self.team, self.team.gains.centres[..., None]
        apart = np.hypot(centres[:, :, 0] - team.places[:, None, 0], centres[:, :, 1] - team.places[:, None, 1])
        nearness = np.fmax(0, 1 - apart / (1.5 * team.reach[:, None, None])) * team.present[:, None]
        crowd = nearness.cumsum(axis=2)[..., -1]  # unlike a sum, the same to the last bit in any batch
        crowd -= np.where(team.gains.alone > 0, crowd, crowd.max(axis=1, keepdims=True)).min(axis=1, keepdims=True)
        return self._gains * np.exp(-np.clip(_COURTESY * crowd, 0, 1) * (1 - round / _OPENING))

    def _refresh(self) -> None:
        rows = np.flatnonzero(self._stale)
        if len(rows):
            self._gains[rows] = self._shares(self.team.gains.marginal_gain(self.memory.known(rows), rows), rows)
            self._stale[:] = False

    def _move(self, round: int, wanted: Array, willing: Array) -> None:
        rows = np.flatnonzero(willing & (round - self._moved >= self.dwell))
        self._left[rows, self.actions[rows]] += 1
        self._moved[rows] = round
        self.actions = self._rehearsed = self.actions.copy()
        self.actions[rows] = wanted[rows]
        self.attention.alert(rows)

    def _rehearse(self, round: int, chance: Array) -> None:
        """Simulated annealing, in which a camera's action is only what it says."""
        done = (round - _OPENING) / (0.9 * self.rehearse)
        heat = _HOT * (_COLD / _HOT) ** done if done < 1 else 0.0
        noise = -np.log(-np.log(self.team.random(round, self._gains.shape[1], stream=2) + 1e-300))
        drawn = self._gains + heat * noise
        drawn[self._rows, self._rehearsed] += 1e-9
        self._rehearsed = np.where(chance < _REHEARSED, drawn.argmax(axis=1), self._rehearsed)

    def _extras(self) -> Array:
        extras = np.empty(len(self.team), dtype=object)
        for row, own in enumerate(self.team.gains.actions):
            rehearsed = own[self._rehearsed[row]] if self._rehearsing else None
            extras[row] = Extra(rehearsed, self.memory.to_relay(row, self.relay))
        return extras


class SteadyRandom(Steady):
    """A baseline: `steady`, hearing α candidates drawn afresh each round."""

    def neighbors(self, round: int) -> Array:
        return self.team.top(self.team.random(round, self.team.present.shape[1], stream=1))


class SteadyNearest(Steady):
    """A baseline: `steady`, always hearing the α nearest candidates."""

    def neighbors(self, round: int) -> Array:
        return self.team.top(-self.team.distance)
