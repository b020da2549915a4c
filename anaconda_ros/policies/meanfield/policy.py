"""Our policy for the most ground: cameras send what they are inclined to do, agree, and then move once.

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
from anaconda_ros.coverage.probabilities import SHARES, ActionProbabilities
from anaconda_ros.policies.interface import (
    DONE,
    MAX_RELAY,
    Choice,
    Extra,
    Inbox,
    Inclination,
    IntentPolicy,
)
from anaconda_ros.policies.meanfield.beliefs import Beliefs
from anaconda_ros.policies.meanfield.deliberation import Deliberation, likeliest, softmax
from anaconda_ros.policies.meanfield.relay import Relay
from anaconda_ros.policies.random_numbers import NOISE_STREAM
from anaconda_ros.policies.settings import check_range
from anaconda_ros.policies.steady.attention import Attention
from anaconda_ros.policies.steady.prior import crowding_penalty
from anaconda_ros.policies.team import NOBODY, Team
from anaconda_ros.site import Footprint

_GUESS_TEMPERATURE = 0.25  # of the first distribution, which no message has informed
_TASTE = 0.005  # the spread of a camera's own liking for its actions, so that equal cameras on one pole part
_MOVE_COST = 0.005  # the present action gains this much more
_SECOND_THOUGHT = 0.04  # the gain that is worth a short deliberation more
_EACH_FURTHER = 8  # times as much for the next, so that cameras cannot chase each other for ever
_SHORT = 0.6  # the part of a deliberation that a short one skips


@dataclass
class _Mind:
    """All that one camera keeps."""

    beliefs: Beliefs
    relay: Relay
    taste: Floats  # (actions,)
    deliberation: Deliberation | None  # None at rest
    second_thoughts: int = 0  # since the last outside change
    has_news: bool = False  # that it has not yet weighed
    own: Inclination | None = None  # None if it is out of date
    extra: Extra | None = None  # likewise


class MeanField(IntentPolicy):
    """`relay` is how many other cameras' inclinations a message passes on.

    `deliberate` is how many rounds the cameras take to agree, if no message is lost or late.
    """

    def __init__(self, team: Team, horizon: int | None = None, relay: int = 0, deliberate: int = 25) -> None:
        super().__init__(team, horizon)
        check_range("meanfield", "relay", relay, 0, MAX_RELAY)
        check_range("meanfield", "deliberate", deliberate, 1, 10**6)
        self.relay, self.deliberate = relay, deliberate
        self._attention = Attention(team)

        # Until it has heard anyone, a camera goes by the position prior.
        gains = team.gains
        guess = gains.alone / gains.scale * np.exp(-crowding_penalty(team, team.present))  # (cameras, actions)
        tastes = _TASTE * team.random(0, guess.shape[1], stream=NOISE_STREAM)
        self._minds = []
        self._actions: Ints = np.zeros(len(team), dtype=int)  # (cameras,)
        for row, count in enumerate(gains.counts.tolist()):
            taste = tastes[row, :count]
            first = softmax(guess[row, :count] + taste, _GUESS_TEMPERATURE)
            mind = _Mind(
                beliefs=Beliefs(team.ids[row]),
                relay=Relay(team, row, relay),
                taste=taste,
                deliberation=Deliberation(deliberate, first),
            )
            self._minds.append(mind)
            self._actions[row] = first.argmax()

    def choose(self, round: int) -> Choice:
        if round:
            self._think(round)
        extras = np.empty(len(self.team), dtype=object)
        for row, mind in enumerate(self._minds):
            mind.own = mind.own or self._own_inclination(row, round)
            mind.extra = mind.extra or self._extra(row, mind.own)
            extras[row] = mind.extra
        # One at rest goes on hearing all in turn until it knows how each has decided.
        in_turn = [bool(mind.deliberation) or not mind.beliefs.are_certain for mind in self._minds]
        self._listen = self._attention.choose(in_turn=np.array(in_turn))
        return Choice(self._actions, self._listen, extras)

    def learn(self, inbox: Inbox) -> None:
        columns, footprints = self._listen.tolist(), inbox.footprints.tolist()
        extras = np.full_like(inbox.footprints, None) if inbox.extras is None else inbox.extras
        unsettled = np.zeros(len(self.team), dtype=bool)
        for row, (mind, *slots) in enumerate(zip(self._minds, columns, footprints, extras.tolist(), strict=True)):
            self._hear(row, [slot for slot in zip(*slots, strict=True) if slot[0] != NOBODY])
            unsettled[row] = bool(mind.deliberation) or mind.has_news
        no_overlaps_to_measure = np.zeros(self._listen.shape, dtype=bool)
        self._attention.update(self._listen, inbox.footprints, no_overlaps_to_measure, self._actions, unsettled)

    def candidate_changed(self, row: int, column: int, new: bool) -> None:
        self._attention.candidate_changed(row, column, new)
        mind = self._minds[row]
        has_left = not self.team.present[row, column]
        if has_left:
            mind.beliefs.keep_to(self.team.columns[row])
        # A robot nearby has news in every round, so a deliberation is drawn out only so far.
        if (new or has_left) and mind.deliberation and mind.deliberation.rounds < self.deliberate:
            mind.deliberation.reheat()
        self._think_again(row)

    def camera_changed(self, row: int) -> None:
        self._attention.expect_moves(row)
        self._think_again(row)

    def _think_again(self, row: int) -> None:
        """After an outside change."""
        mind = self._minds[row]
        mind.relay.reset()
        mind.second_thoughts = 0
        mind.deliberation = mind.deliberation or Deliberation(self.deliberate, self._certainty(row))

    def _hear(self, row: int, messages: list[tuple[int, Footprint | None, Extra | None]]) -> None:
        """The column of each chosen neighbour, with its footprint and its extra if they came."""
        team, mind = self.team, self._minds[row]
        progress: list[int | None] = []
        for column, footprint, extra in messages:
            name = team.names[row, column]
            if footprint is None:
                is_awaited = mind.beliefs.note_silence(name)
                progress.append(None if is_awaited else DONE)
                continue
            reports = extra.inclinations if extra else ()
            if reports and reports[0].is_of_a_tour:
                reports = ()
            if not reports or reports[0].id != name:  # it has another policy, or is not free to follow ours
                x, y = team.places[row, :, column].tolist()
                reports = (
                    Inclination(name, (x, y), round=0, hops=0, chances=ActionProbabilities((footprint,), (SHARES,))),
                    *reports,
                )
            mind.beliefs.take(name, reports)
            progress.append(extra.progress if extra else DONE)
        if mind.deliberation:
            mind.deliberation.keep_pace_with(progress)

        if mind.beliefs.sum_up():
            mind.has_news, mind.extra = True, None

    def _think(self, round: int) -> None:
        """Evaluate f only for cameras that may act on it, because each evaluation is charged."""
        rows = [
            row
            for row, mind in enumerate(self._minds)
            if mind.deliberation or (mind.has_news and mind.beliefs.are_certain)
        ]
        if not rows:
            return
        gains = self.team.gains
        others = [[report.chances for report in self._minds[row].beliefs.known.values()] for row in rows]
        expected = gains.expected_gain(others, np.array(rows)) / gains.scale[rows]  # (rows, actions)
        uniform = self.team.random(round, 1)[:, 0]
        self._actions = self._actions.copy()  # the last Choice still holds the old array
        for row, padded in zip(rows, expected, strict=True):
            own = padded[: gains.counts[row]]
            own[self._actions[row]] += _MOVE_COST
            self._weigh(row, own, float(uniform[row]))

    def _weigh(self, row: int, gains: Floats, uniform: float) -> None:
        mind = self._minds[row]
        deliberation = mind.deliberation
        if deliberation is None:
            mind.has_news = False
            if gains.max() - gains[self._actions[row]] > _SECOND_THOUGHT * _EACH_FURTHER**mind.second_thoughts:
                mind.second_thoughts += 1
                mind.deliberation = Deliberation(self.deliberate, self._certainty(row), start=_SHORT)
                mind.own = mind.extra = None
            return
        deliberation.advance(gains, mind.taste, uniform)
        mind.own = mind.extra = None
        if deliberation.is_over:
            self._actions[row] = deliberation.probabilities.argmax()
            mind.deliberation = None

    def _certainty(self, row: int) -> Floats:
        """(actions,): the distribution of a camera at rest."""
        probabilities = np.zeros(self.team.gains.counts[row])
        probabilities[self._actions[row]] = 1.0
        return probabilities

    def _own_inclination(self, row: int, round: int) -> Inclination:
        team, deliberation = self.team, self._minds[row].deliberation
        probabilities = deliberation.probabilities if deliberation else self._certainty(row)
        chances = likeliest(probabilities, team.gains.actions[row])
        x, y = team.position[row].tolist()
        return Inclination(team.ids[row], (x, y), round=round, hops=0, chances=chances)

    def _extra(self, row: int, own: Inclination) -> Extra:
        mind = self._minds[row]
        relayed = [report._replace(hops=report.hops + 1) for report in mind.relay.choose(mind.beliefs.known.values())]
        return Extra(inclinations=(own, *relayed), progress=mind.deliberation.progress if mind.deliberation else DONE)
