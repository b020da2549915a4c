"""Our policy for sweeping: the paper's objective, with a weight that grows while ground goes unseen.

This file has the messages, and tourist.py what one camera makes of them.
"""

import numpy as np

from anaconda_ros.arrays import Floats
from anaconda_ros.coverage.probabilities import ActionProbabilities
from anaconda_ros.policies.interface import (
    MAX_RELAY,
    Choice,
    Extra,
    Inbox,
    Inclination,
    IntentPolicy,
    Observation,
    TouringPolicy,
)
from anaconda_ros.policies.meanfield.relay import Relay
from anaconda_ros.policies.random_numbers import NOISE_STREAM
from anaconda_ros.policies.settings import check_range
from anaconda_ros.policies.steady.attention import Attention
from anaconda_ros.policies.team import NOBODY, Team
from anaconda_ros.policies.tour.pace import DWELL, LONGEST_DWELL
from anaconda_ros.policies.tour.tourist import Tourist
from anaconda_ros.site import Footprint

_TASTE = 0.005  # the spread of a camera's own liking for its actions


class Tour(TouringPolicy, IntentPolicy):
    """`dwell` is the fewest rounds on a view. `relay` is how many other cameras' reports a message passes on."""

    name = "tour"

    def __init__(self, team: Team, horizon: int | None = None, dwell: int = DWELL, relay: int = 8) -> None:
        super().__init__(team, horizon)
        check_range(self.name, "dwell", dwell, 1, LONGEST_DWELL)
        check_range(self.name, "relay", relay, 0, MAX_RELAY)
        self.stays = [self.stay_of(device, dwell, team.rate) for device in team.devices]
        tastes = _TASTE * team.random(0, team.gains.alone.shape[1], stream=NOISE_STREAM)
        self._tourists = [
            self._new_tourist(row, tastes[row, :count]) for row, count in enumerate(team.gains.counts.tolist())
        ]
        self._relays = [Relay(team, row, relay) for row in range(len(team))]
        self._attention = Attention(team)
        self._names = team.names.copy()  # (cameras, candidates): to tell who has left

    def choose(self, round: int) -> Choice:
        self._round = round
        uniform = self.team.random(round, 1)[:, 0].tolist()
        extras = np.empty(len(self.team), dtype=object)
        for row, tourist in enumerate(self._tourists):
            tourist.think(round, uniform[row])
            hearsay = tourist.hearsay
            relayed = [hearsay.passed_on(report, round) for report in self._relays[row].choose(hearsay.reports())]
            extras[row] = Extra(inclinations=(tourist.inclination(), *relayed))
        self._actions = np.array([tourist.action for tourist in self._tourists])
        self._in_turn = np.array([tourist.is_deliberating for tourist in self._tourists])
        self._listen = self._attention.choose(self._in_turn)
        return Choice(self._actions, self._listen, extras)

    def observe(self, row: int, observation: Observation) -> None:
        self._tourists[row].observe(observation)

    def learn(self, inbox: Inbox) -> None:
        for row, slot in np.argwhere((self._listen != NOBODY) & inbox.footprints.astype(bool)).tolist():
            extra = None if inbox.extras is None else inbox.extras[row, slot]
            self._hear(row, self._listen[row, slot], inbox.footprints[row, slot], extra)
        no_overlaps_to_measure = np.zeros(self._listen.shape, dtype=bool)
        self._attention.update(self._listen, inbox.footprints, no_overlaps_to_measure, self._actions, self._in_turn)

    def candidate_changed(self, row: int, column: int, new: bool) -> None:
        self._attention.candidate_changed(row, column, new)
        self._relays[row].reset()
        self._names = self.team.widen(self._names, None)
        if not self.team.present[row, column]:
            self._tourists[row].hearsay.forget(self._names[row, column])
        self._names[row, column] = self.team.names[row, column]

    def camera_changed(self, row: int) -> None:
        self._relays[row].reset()
        self._tourists[row].camera_changed()

    def _new_tourist(self, row: int, taste: Floats) -> Tourist:
        return Tourist(self.team, row, self.stays[row].rounds, taste)

    def _hear(self, row: int, column: int, footprint: Footprint, extra: Extra | None) -> None:
        team, tourist = self.team, self._tourists[row]
        name = team.names[row, column]
        reports = [report for report in extra.inclinations if report.is_of_a_tour] if extra else []
        if reports and reports[0].id == name:
            reports[0] = reports[0]._replace(view=footprint)
        else:  # it is fixed, has another policy, or is not free to follow ours
            x, y = team.places[row, :, column].tolist()
            reports.append(
                Inclination(name, (x, y), round=0, hops=0, chances=ActionProbabilities((), ()), view=footprint)
            )
        for report in reports:
            if tourist.hearsay.take(report, self._round):
                self._take_news(row, report)

    def _take_news(self, row: int, report: Inclination) -> None:
        if report.view:
            self._tourists[row].surroundings.note(report.view, self._round - report.age)
