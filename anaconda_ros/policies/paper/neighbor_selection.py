"""Algorithm 3 of the paper: NeighborSelection. The line numbers in the comments are the paper's.

The loop of line 5, over the slots k = 1 … α_i, is the arrays' second axis.
"""

import numpy as np

from anaconda_ros.arrays import Footprints, Ints
from anaconda_ros.policies.paper.weights import ASSUMED_HORIZON, LOG_OF_ZERO, draw_from, rescaled
from anaconda_ros.policies.random_numbers import NEIGHBOR_STREAM
from anaconda_ros.policies.team import NOBODY, Team


class NeighborSelection:
    """One EXP3-IX learner for each slot of each camera, on the mutual information that the slot's neighbour adds."""

    def __init__(self, team: Team, horizon: int | None) -> None:
        self.team = team
        self.horizon = horizon
        self._set_rates()

        # Line 2: z_j ← 1 for every candidate j, in each slot
        self.log_weights = np.zeros(
            (len(team), team.slots.max(), team.present.shape[1])
        )  # (cameras, slots, candidates)
        self._mask_padding()

    def _set_rates(self) -> None:
        # Line 1: η_2 ← √(2 log|M_i| / (|M_i| T)), and γ ← η_2 / 2
        candidate_count = np.maximum(self.team.present.sum(axis=1, keepdims=True), 1)  # |M_i|: (cameras, 1)
        self.rate = np.sqrt(2 * np.log(candidate_count) / (candidate_count * (self.horizon or ASSUMED_HORIZON)))
        self._gamma = self.rate / 2

    def draw(self, round: int) -> Ints:
        """The column of each slot's neighbour: (cameras, slots)."""
        # Lines 6 and 7: q ← z / ‖z‖, and draw the neighbour j from q
        uniform = self.team.random(round, self.log_weights.shape[1], stream=NEIGHBOR_STREAM)
        neighbor, weights, total = draw_from(self.log_weights, uniform)
        self._drawn = self._camera, self._slot, neighbor
        self._probability = weights[self._drawn] / total  # q_j: (cameras, slots)

        # Line 13: the neighbourhood is what the slots drew
        return np.where(self._in_use, neighbor, NOBODY)

    def update(self, actions: Ints, neighbors_actions: Footprints) -> None:
        """Lines 4 and 8: receive the cameras' own actions, (cameras,), and their neighbours', (cameras, slots)."""
        gains = self.team.gains

        # Line 9: r ← I(a; the first k neighbours) − I(a; the first k − 1), normalised to [0, 1]
        information = gains.mutual_information(actions, neighbors_actions) / gains.scale  # (cameras, slots)
        reward = information.copy()
        reward[:, 1:] -= information[:, :-1]

        # Line 10: r̃_j ← 1 − (1 − r) / (q_j + γ) for the neighbour that was drawn, and 1 for all others.
        # The 1 that every candidate gets alike cancels in q, and is left out.
        estimated_loss = (1 - reward) / (self._probability + self._gamma)

        # Line 11: z_j ← z_j · exp(η_2 r̃_j)
        self.log_weights[self._drawn] -= self.rate * estimated_loss * self._in_use

        self.log_weights = rescaled(self.log_weights, self._is_candidate, self.horizon)

    # The rest is ours. In the paper, each camera has arrays of its own, and its candidates and α never change.

    def refit(self, newcomer: tuple[int, int] | None = None) -> None:
        """Follow a change of the team's candidates or bandwidth. `newcomer` is a row and a column."""
        self._set_rates()
        more_slots = max(0, self.team.slots.max() - self.log_weights.shape[1])
        wider = self.team.widen(self.log_weights, LOG_OF_ZERO)
        self.log_weights = np.pad(wider, ((0, 0), (0, more_slots), (0, 0)))  # new slots start as in line 2
        if newcomer:
            row, column = newcomer
            self.log_weights[row, :, column] = 0.0  # level with the best candidate, whose weight is 1
        self._mask_padding()

    def _mask_padding(self) -> None:
        """A batch's arrays fit its largest camera. An empty column weighs 0, and a spare slot stays as in line 2."""
        team, slot_count = self.team, self.log_weights.shape[1]
        self._in_use = np.arange(slot_count) < team.slots[:, None]  # (cameras, slots)
        self._is_candidate = team.present[:, None]  # (cameras, 1, candidates)
        self.log_weights[~self._in_use] = 0.0
        log_weights = np.where(self._is_candidate, self.log_weights, LOG_OF_ZERO)
        self.log_weights = rescaled(log_weights, self._is_candidate, self.horizon)
        self._camera, self._slot = np.ogrid[: len(team), :slot_count]  # to pick one candidate in each slot
