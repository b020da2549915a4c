"""The policy `meanfield`: cameras exchange distributions over their actions until they agree, and then move once.

              at the start, or when it or a candidate joins, leaves or moves
    at rest ──────────────────────────────────────────────────────────────────► deliberating
       ▲  │                                                                      ▲   │
       │  └─ others have come to rest, and left it much to gain: a short one ────┘   │
       └────────────────────────── it takes its likeliest action ────────────────────┘

Gains are in shares of the camera's best footprint.
"""

from dataclasses import dataclass

import numpy as np

from anaconda_ros.arrays import Floats, Ints
from anaconda_ros.coverage.probabilities import ActionProbabilities
from anaconda_ros.policies.interface import Choice, Inbox, Policy
from anaconda_ros.policies.meanfield.known_distributions import KnownDistributions
from anaconda_ros.policies.messages import FULL_PROGRESS, MAX_RELAYED, ActionDistribution, Extra, Reports
from anaconda_ros.policies.random_numbers import NOISE_STREAM
from anaconda_ros.policies.settings import check_range
from anaconda_ros.policies.shared.deliberation import Deliberation, likeliest, softmax
from anaconda_ros.policies.shared.neighbor_scheduler import NeighborScheduler
from anaconda_ros.policies.shared.prior import crowding_penalty
from anaconda_ros.policies.shared.relay import Relay
from anaconda_ros.policies.team import NOBODY, Team
from anaconda_ros.site import Footprint

_GUESS_TEMPERATURE = 0.25  # of the first distribution, which no message has informed
_TIE_BREAK = 0.005  # the most that is added at random to a gain, so that equal cameras on one pole differ
_MOVE_COST = 0.005  # the present action gains this much more
_RETRY_GAIN = 0.04  # the gain for which a camera at rest deliberates again, briefly
_RETRY_GROWTH = 8  # each further retry needs this many times the gain, so that cameras cannot oscillate for ever
_RETRY_SKIPS = 0.6  # the share of a deliberation that a retry skips


@dataclass
class _CameraState:
    """All that the policy keeps for one camera."""

    others: KnownDistributions
    relay: Relay
    tie_break: Floats  # (actions,)
    deliberation: Deliberation | None  # None at rest
    retries: int = 0  # since the last outside change
    has_news: bool = False  # which it has not yet evaluated
    own: ActionDistribution | None = None  # a cache; None if it is out of date
    message: Reports | None = None  # a cache too


class MeanField(Policy):
    """Our policy `meanfield`, which covers the most ground.

    Args:
        relay: How many other cameras' distributions a message passes on, at most 16.
        deliberate: How many rounds the cameras take to agree, if no message is lost or late.
    """

    extras_type = Reports

    def __init__(self, team: Team, horizon: int | None = None, relay: int = 0, deliberate: int = 25) -> None:
        super().__init__(team, horizon)
        check_range("meanfield", "relay", relay, 0, MAX_RELAYED)
        check_range("meanfield", "deliberate", deliberate, 1, 10**6)
        self.relay, self.deliberate = relay, deliberate
        self._scheduler = NeighborScheduler(team)

        # Until it has heard anyone, a camera goes by the position prior.
        gains = team.gains
        guess = gains.alone / gains.scale * np.exp(-crowding_penalty(team, team.present))  # (cameras, actions)
        tie_breaks = _TIE_BREAK * team.random(0, guess.shape[1], stream=NOISE_STREAM)
        self._states = []
        self._actions: Ints = np.zeros(len(team), dtype=int)  # (cameras,)
        for row, count in enumerate(gains.counts.tolist()):
            tie_break = tie_breaks[row, :count]
            first = softmax(guess[row, :count] + tie_break, _GUESS_TEMPERATURE)
            state = _CameraState(
                others=KnownDistributions(team.ids[row]),
                relay=Relay(team, row, relay),
                tie_break=tie_break,
                deliberation=Deliberation(deliberate, first),
            )
            self._states.append(state)
            self._actions[row] = first.argmax()

    def choose(self, round: int) -> Choice:
        if round:
            self._deliberate(round)
        extras = np.empty(len(self.team), dtype=object)
        for row, state in enumerate(self._states):
            state.own = state.own or self._own_distribution(row, round)
            state.message = state.message or self._message(row, state.own)
            extras[row] = state.message
        # A camera at rest keeps hearing all its candidates in turn, until it knows how each has decided.
        hears_all = [bool(state.deliberation) or not state.others.are_certain for state in self._states]
        self._listen = self._scheduler.choose(hears_all=np.array(hears_all))
        return Choice(self._actions, self._listen, extras)

    def learn(self, inbox: Inbox) -> None:
        columns, footprints = self._listen.tolist(), inbox.footprints.tolist()
        extras = (np.full_like(inbox.footprints, None) if inbox.extras is None else inbox.extras).tolist()
        unsettled = np.zeros(len(self.team), dtype=bool)
        for row, state in enumerate(self._states):
            slots = zip(columns[row], footprints[row], extras[row], strict=True)
            progress = [self._hear(row, *slot) for slot in slots if slot[0] != NOBODY]
            if state.deliberation:
                state.deliberation.keep_pace_with(progress)
            if state.others.merge():
                state.has_news, state.message = True, None
            unsettled[row] = bool(state.deliberation) or state.has_news
        self._scheduler.update(self._listen, inbox.footprints, unsettled)

    def candidate_changed(self, row: int, column: int, new: bool) -> None:
        self._scheduler.candidate_changed(row, column, new)
        state = self._states[row]
        has_left = not self.team.present[row, column]
        if has_left:
            state.others.keep_only(self.team.columns[row])
        # A robot nearby causes changes in every round, so a deliberation is reheated only while it is young.
        if (new or has_left) and state.deliberation and state.deliberation.rounds < self.deliberate:
            state.deliberation.reheat()
        self._restart(row)

    def camera_changed(self, row: int) -> None:
        self._scheduler.expect_moves(row)
        self._restart(row)

    def _restart(self, row: int) -> None:
        """Deliberate again, after an outside change."""
        state = self._states[row]
        state.relay.reset()
        state.retries = 0
        state.deliberation = state.deliberation or Deliberation(self.deliberate, self._certainty(row))

    def _hear(self, row: int, column: int, footprint: Footprint | None, extra: Extra | None) -> int | None:
        """Store one chosen neighbour's message. Return that neighbour's progress, or None if we must wait for it."""
        others, name = self._states[row].others, self.team.names[row, column]
        if footprint is None:
            is_awaited = others.note_silence(name)
            return None if is_awaited else FULL_PROGRESS
        message = extra if isinstance(extra, Reports) else Reports()
        reports = tuple([report for report in message.reports if isinstance(report, ActionDistribution)])
        if not reports or reports[0].id != name:  # it is held, or runs another policy
            x, y = self.team.places[row, :, column].tolist()
            reports = (ActionDistribution(name, (x, y), 0, 0, ActionProbabilities.certain(footprint)), *reports)
        others.add(name, reports)
        return message.progress

    def _deliberate(self, round: int) -> None:
        """Evaluate f only for cameras that may act on it, because the accounts count each evaluation."""
        rows = [
            row
            for row, state in enumerate(self._states)
            if state.deliberation or (state.has_news and state.others.are_certain)
        ]
        if not rows:
            return
        gains = self.team.gains
        others = [[report.probabilities for report in self._states[row].others.by_id.values()] for row in rows]
        expected = gains.expected_gain(others, np.array(rows)) / gains.scale[rows]  # (rows, actions)
        uniform = self.team.random(round, 1)[:, 0]
        self._actions = self._actions.copy()  # the last Choice still holds the old array
        for row, padded in zip(rows, expected, strict=True):
            own = padded[: gains.counts[row]]
            own[self._actions[row]] += _MOVE_COST
            self._step(row, own, float(uniform[row]))

    def _step(self, row: int, gains: Floats, uniform: float) -> None:
        state = self._states[row]
        deliberation = state.deliberation
        if deliberation is None:
            state.has_news = False
            if gains.max() - gains[self._actions[row]] > _RETRY_GAIN * _RETRY_GROWTH**state.retries:
                state.retries += 1
                state.deliberation = Deliberation(self.deliberate, self._certainty(row), start=_RETRY_SKIPS)
                state.own = state.message = None
            return
        deliberation.advance(gains, state.tie_break, uniform)
        state.own = state.message = None
        if deliberation.is_over:
            self._actions[row] = deliberation.probabilities.argmax()
            state.deliberation = None

    def _certainty(self, row: int) -> Floats:
        """Return the (actions,) distribution of a camera at rest."""
        probabilities = np.zeros(self.team.gains.counts[row])
        probabilities[self._actions[row]] = 1.0
        return probabilities

    def _own_distribution(self, row: int, round: int) -> ActionDistribution:
        team, deliberation = self.team, self._states[row].deliberation
        probabilities = deliberation.probabilities if deliberation else self._certainty(row)
        x, y = team.position[row].tolist()
        return ActionDistribution(team.ids[row], (x, y), round, 0, likeliest(probabilities, team.gains.actions[row]))

    def _message(self, row: int, own: ActionDistribution) -> Reports:
        state = self._states[row]
        relayed = [report.passed_on() for report in state.relay.choose(state.others.by_id.values())]
        progress = state.deliberation.progress if state.deliberation else FULL_PROGRESS
        return Reports((own, *relayed), progress)
