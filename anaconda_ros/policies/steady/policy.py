"""Our policy for real motors: remember what was heard, listen where news is worth most, and seldom move.

A camera's rounds, counted from its own start:

    0 ─ opening ─ 20 ─ rehearsal, if asked for ─ 20 + rehearse ─ for ever

It always takes best responses to what it remembers, except in a rehearsal. In the opening it also uses the position
prior, less each round. In a rehearsal its motor stands still while it tries actions in messages alone, and at the end
it moves once. Gains are in shares of the camera's best footprint.
"""

import numpy as np

from anaconda_ros.arrays import Bools, Extras, Floats, Ints
from anaconda_ros.policies.interface import Choice, Inbox, Policy
from anaconda_ros.policies.messages import MAX_RELAYED, ExtraActions
from anaconda_ros.policies.random_numbers import NOISE_STREAM
from anaconda_ros.policies.settings import check_range
from anaconda_ros.policies.shared.neighbor_scheduler import NeighborScheduler
from anaconda_ros.policies.shared.prior import crowding_penalty
from anaconda_ros.policies.steady.memory import ActionMemory
from anaconda_ros.policies.team import Team

_OPENING = 20  # rounds; a rehearsal comes after them, so that the motors wait at useful aims
_FIRST_AIM_NOISE = 1e-3  # so that equal cameras on one pole do not all start alike
_ROUNDING = 1e-9  # a gain this small is no gain

_RETURN_COST = 0.01  # going back to an action that was left k times takes this much more gain, times 3^k − 1
_MOVE_CHANCE = 0.6  # to take a worthwhile move in a round, so that two cameras do not keep giving way together
_MOVE_CHANCE_DECAY, _MIN_DECAY = (
    0.5,
    0.1,
)  # each move halves it, down to a tenth, so that late messages have time to come

_HOT, _COLD = 0.07, 0.01  # a rehearsal's first and last temperature
_COOLING_SHARE = 0.9  # of a rehearsal; its rest is at temperature 0
_REDRAW_CHANCE = 0.5  # to draw a new rehearsed action in a round


class Steady(Policy):
    """Our policy `steady`. Each camera takes its best action given all that it remembers, and seldom moves.

    Args:
        threshold: The least gain that is worth a move, as a share of the camera's best footprint.
        dwell: The fewest rounds between two moves.
        relay: How many other cameras' actions a message passes on, at most 16.
        rehearse: The number of rounds, from round 20, in which cameras try actions in messages without moving.
        prior: Whether cameras at first prefer ground that is far from other cameras.
    """

    def __init__(
        self,
        team: Team,
        horizon: int | None = None,
        threshold: float = 0.005,
        dwell: int = 1,
        relay: int = 0,
        rehearse: int = 0,
        prior: bool = True,
    ) -> None:
        super().__init__(team, horizon)
        check_range("steady", "threshold", threshold, 0, 1)
        check_range("steady", "dwell", dwell, 1, 10**9)
        check_range("steady", "relay", relay, 0, MAX_RELAYED)
        check_range("steady", "rehearse", rehearse, 0, 10**9)
        self.threshold, self.dwell, self.relay, self.rehearse = threshold, dwell, relay, rehearse
        self._uses_prior = prior
        self.memory = ActionMemory(team)
        self.attention = NeighborScheduler(team)

        self._rows = np.arange(len(team))
        self._gains = self._normalised(team.gains.alone, self._rows)  # (cameras, actions), over what is remembered
        self._stale = np.zeros(len(team), dtype=bool)  # (cameras,): whether those gains are out of date
        self._times_left = np.zeros(self._gains.shape)  # (cameras, actions), since the last outside change
        self._last_move = np.zeros(len(team), dtype=int)  # (cameras,): its round
        self._rehearsing = False

        noise = _FIRST_AIM_NOISE * team.random(0, self._gains.shape[1], stream=NOISE_STREAM)
        self.actions: Ints = (self._gains_with_prior(0) + noise).argmax(axis=1)  # (cameras,)
        self._rehearsed = self.actions  # outside a rehearsal, the real actions

    def choose(self, round: int) -> Choice:
        self._refresh_gains()
        uniform = self.team.random(round, 1)[:, 0]
        was_rehearsing = self._rehearsing
        self._rehearsing = _OPENING <= round < _OPENING + self.rehearse
        if self._rehearsing:
            self._rehearse(round, uniform)
        elif was_rehearsing:
            self._times_left[:] = 0
            self._move(round, self._rehearsed, willing=self._rehearsed != self.actions)
        else:
            self._take_best_responses(round, uniform)
        self._listen = self.neighbors(round)
        extras = self._extras() if self.relay or self._rehearsing else None
        return Choice(self.actions, self._listen, extras)

    def neighbors(self, round: int) -> Ints:
        """Return the (cameras, slots) columns to hear in this round. Override it to try another rule."""
        return self.attention.choose()

    def learn(self, inbox: Inbox) -> None:
        news = self.memory.take(self._listen, inbox, self._rehearsing)
        self._stale |= news.cameras
        unsettled = news.cameras | self._rehearsing
        self.attention.measure_overlaps(self._listen, inbox.footprints, news.slots, self._rehearsed)
        self.attention.update(self._listen, inbox.footprints, unsettled)

    def candidate_changed(self, row: int, column: int, new: bool) -> None:
        self.memory.candidate_changed(row, column)
        self.attention.candidate_changed(row, column, new)
        self._start_afresh(row)

    def camera_changed(self, row: int) -> None:
        self.attention.expect_moves(row)
        self._start_afresh(row)

    def _start_afresh(self, row: int) -> None:
        """Reset the cost of going back to an old action. After an outside change, that is no sign of oscillation."""
        self._stale[row] = True
        self._times_left[row] = 0

    def _normalised(self, gains: Floats, rows: Ints) -> Floats:
        """Return these cameras' gains as shares of their best footprints, with -inf beyond their actions."""
        is_action = np.arange(gains.shape[1]) < self.team.gains.counts[rows, None]
        return np.where(is_action, gains / self.team.gains.scale[rows], -np.inf)

    def _refresh_gains(self) -> None:
        """Evaluate f only for cameras that know something new, because the accounts count each evaluation."""
        rows = np.flatnonzero(self._stale)
        if len(rows):
            gains = self.team.gains.marginal_gain(self.memory.known(rows), rows)
            self._gains[rows] = self._normalised(gains, rows)
            self._stale[:] = False

    def _gains_with_prior(self, round: int) -> Floats:
        if round >= _OPENING or not self._uses_prior:
            return self._gains
        strength = 1 - round / _OPENING
        return self._gains * np.exp(-crowding_penalty(self.team, self.team.present) * strength)

    def _take_best_responses(self, round: int, uniform: Floats) -> None:
        gains = self._gains_with_prior(round)
        present_gain = gains[self._rows, self.actions, None]
        return_cost = _RETURN_COST * (3**self._times_left - 1)
        surplus = gains - present_gain - return_cost  # (cameras, actions)
        worthwhile = surplus.max(axis=1) > max(self.threshold, _ROUNDING)

        moves_so_far = self._times_left.sum(axis=1)
        move_chance = _MOVE_CHANCE * np.maximum(_MOVE_CHANCE_DECAY**moves_so_far, _MIN_DECAY)
        self._move(round, surplus.argmax(axis=1), willing=worthwhile & (uniform < move_chance))

    def _move(self, round: int, wanted: Ints, willing: Bools) -> None:
        rested = round - self._last_move >= self.dwell
        rows = np.flatnonzero(willing & rested)
        self._times_left[rows, self.actions[rows]] += 1
        self._last_move[rows] = round
        self.actions = self.actions.copy()  # the last Choice still holds the old array
        self.actions[rows] = wanted[rows]
        self._rehearsed = self.actions
        self.attention.expect_moves(rows)

    def _rehearse(self, round: int, uniform: Floats) -> None:
        """Take one step of simulated annealing, in which a camera announces an action without moving."""
        cooled = (round - _OPENING) / (_COOLING_SHARE * self.rehearse)
        temperature = _HOT * (_COLD / _HOT) ** cooled if cooled < 1 else 0.0

        # The largest of gain + T × Gumbel noise is a draw from softmax(gain / T).
        noise = self.team.random(round, self._gains.shape[1], stream=NOISE_STREAM)
        gumbel = -np.log(-np.log(noise + 1e-300))
        score = self._gains + temperature * gumbel
        score[self._rows, self._rehearsed] += _ROUNDING  # in a tie, stay
        self._rehearsed = np.where(uniform < _REDRAW_CHANCE, score.argmax(axis=1), self._rehearsed)

    def _extras(self) -> Extras:
        extras = np.empty(len(self.team), dtype=object)
        for row, footprints in enumerate(self.team.gains.actions):
            rehearsed = footprints[self._rehearsed[row]] if self._rehearsing else None
            extras[row] = ExtraActions(rehearsed, self.memory.to_relay(row, self.relay))
        return extras
