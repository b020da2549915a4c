"""Choosing neighbours by expected news, for all our policies but the paper's.

A camera remembers each candidate's last action, so hearing one again only pays if it has moved since. Moves are
modelled as in survival analysis:

- The *hazard* is the chance, in one round, that a candidate moves. Cameras move in answer to each other, so it is high
  after any news nearby, and falls while all is quiet.
- A candidate's *exposure* is the hazard summed over the rounds since it was last heard. The chance that it has moved
  unheard is then 1 − exp(−exposure).

    expected news = how much its move would matter × the chance that it has moved

The α candidates with the most expected news are heard, except that a change of subscription has a price.
"""

import numpy as np

from anaconda_ros.arrays import Bools, Floats, Footprints, Ints
from anaconda_ros.policies.team import NOBODY, Team

MAX_SILENT_ROUNDS = 16  # a policy forgets a candidate that it listens to in vain this many times in a row

_HAZARD_AFTER_NEWS = 0.25
_HAZARD_DECAY = 0.85  # what is left of it after each quiet round
_MIN_HAZARD = 5e-4  # for all of a camera's candidates together, so that a crowd is polled no more often than a few
_NEVER_HEARD = 10.0  # the exposure of a candidate that is certain to have news

# These three are in shares of the camera's best footprint.
_SWITCH_COST = 0.02  # of a new subscription, which makes discovery traffic
_MIN_OVERLAP = 0.03  # above _SWITCH_COST, so that every candidate is heard in the end
_ABOVE_ALL = 2  # more than any expected news
_MEASURED_WEIGHT = 0.5  # of the overlap last measured, beside the one that distance suggests
_FAR_IN_TURN = 0.3  # what a far candidate counts beside one on the same pole, where all are heard in turn

_FIRST_MESSAGE_WAIT = 12  # rounds for which a new subscription is kept though nothing comes; matching can be slow
# A candidate that stays silent keeps this share of its exposure each round, from at most this much. It is asked again
# for a while, and then gives way to others.
_SILENT_DECAY, _SILENT_EXPOSURE = 0.85, 3.0


class NeighborScheduler:
    """The choice of whom a team's cameras hear. Arrays are (cameras, candidates), unless they say otherwise."""

    def __init__(self, team: Team) -> None:
        self.team = team
        shape = team.present.shape
        self._hazard = np.full(len(team), _HAZARD_AFTER_NEWS)  # (cameras,)
        self._exposure: Floats = np.full(shape, _NEVER_HEARD)
        self._measured_overlap: Floats = np.zeros(shape)  # of our action with its action, when that last changed
        self._listening: Bools = np.zeros(shape, dtype=bool)
        self._wait_left: Ints = np.zeros(shape, dtype=int)  # rounds, for a new subscription's first message

    def choose(self, hears_all: Bools | None = None) -> Ints:
        """Return the (cameras, slots) columns to hear in this round.

        `hears_all` is (cameras,). It marks cameras that must hear all their candidates in turn, whatever that costs.
        """
        team = self.team
        # Before any is heard, expect the overlap of two cameras with our reach that aim anywhere.
        nearness = np.maximum(0, 1 - team.distance / (2 * team.reach[:, None]))
        overlap = _MIN_OVERLAP + nearness**2 + _MEASURED_WEIGHT * self._measured_overlap
        chance_moved = -np.expm1(-self._exposure)
        expected_news = overlap * chance_moved
        inertia = _SWITCH_COST * self._listening
        unanswered = _ABOVE_ALL * (self._wait_left > 0)  # give a new subscription time to deliver
        priority = expected_news + inertia
        if hears_all is not None:
            # The near ones still come sooner: two cameras that overlap much oscillate if they hear each other late.
            turn = chance_moved * (_FAR_IN_TURN + (1 - _FAR_IN_TURN) * nearness**2)
            priority = np.where(hears_all[:, None], turn, priority)
        listen = team.top(priority + unanswered)
        self._subscribe(listen)
        return listen

    def update(self, listen: Ints, heard: Footprints, unsettled: Bools) -> None:
        """End a round.

        `listen` and `heard` are (cameras, slots). `unsettled` is (cameras,), and marks those that had news.
        """
        self._note_answers(listen, heard)
        least_hazard = _MIN_HAZARD / np.maximum(1, self.team.present.sum(axis=1))
        quiet_hazard = np.maximum(least_hazard, _HAZARD_DECAY * self._hazard)
        self._hazard = np.where(unsettled, _HAZARD_AFTER_NEWS, quiet_hazard)
        self._exposure += self._hazard[:, None]

    def measure_overlaps(self, listen: Ints, heard: Footprints, changed: Bools, actions: Ints) -> None:
        """Measure how much each camera's action overlaps the footprints in the `changed` slots.

        Only new footprints are measured, because the accounts count each evaluation of f.
        """
        gains = self.team.gains
        for slot in np.flatnonzero(changed.any(axis=0)):
            rows = np.flatnonzero(changed[:, slot])
            information = gains.mutual_information(actions[rows], heard[rows, slot, None], rows)  # (rows, 1)
            self._measured_overlap[rows, listen[rows, slot]] = information[:, 0] / gains.scale[rows, 0]

    def expect_moves(self, rows: Ints | int) -> None:
        """Raise the hazard of these cameras, because something changed near them."""
        self._hazard[rows] = _HAZARD_AFTER_NEWS

    def candidate_changed(self, row: int, column: int, new: bool) -> None:
        """Make a candidate that joined or moved worth hearing at once."""
        widen = self.team.widen
        self._exposure = widen(self._exposure, _NEVER_HEARD)
        self._measured_overlap = widen(self._measured_overlap, 0.0)
        self._listening = widen(self._listening, False)
        self._wait_left = widen(self._wait_left, 0)

        self._exposure[row, column] = _NEVER_HEARD
        if new:  # the column may have been another's
            self._measured_overlap[row, column] = 0.0
            self._listening[row, column] = False
        self.expect_moves(row)

    def _subscribe(self, listen: Ints) -> None:
        """Note whom we now listen to, and start the wait of those that are new."""
        rows, slots = np.nonzero(listen != NOBODY)
        was_listening = self._listening
        self._listening = np.zeros_like(was_listening)
        self._listening[rows, listen[rows, slots]] = True
        wait_left = np.where(was_listening, self._wait_left - 1, _FIRST_MESSAGE_WAIT)
        self._wait_left = wait_left * self._listening

    def _note_answers(self, listen: Ints, heard: Footprints) -> None:
        """Set the exposure and the wait of each candidate that answered to 0."""
        rows, slots = np.nonzero(listen != NOBODY)
        asked = rows, listen[rows, slots]
        silent = ~heard[rows, slots].astype(bool)
        exposure_if_silent = _SILENT_DECAY * np.minimum(self._exposure[asked], _SILENT_EXPOSURE)
        self._exposure[asked] = silent * exposure_if_silent
        self._wait_left[asked] *= silent
