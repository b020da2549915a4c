"""Algorithm 2 of the paper: ActionCoordination. The line numbers in the comments are the paper's."""

import numpy as np

from anaconda_ros.arrays import Footprints, Ints
from anaconda_ros.policies.paper.weights import ASSUMED_HORIZON, LOG_OF_ZERO, draw_from, rescaled
from anaconda_ros.policies.team import Team


class ActionCoordination:
    """Multiplicative weights on marginal gains, for each camera of a team."""

    def __init__(self, team: Team, horizon: int | None) -> None:
        self.team = team
        self.horizon = horizon
        action_count = team.gains.counts[:, None]  # |V_i|: (cameras, 1)
        self._is_action = np.arange(action_count.max()) < action_count  # (cameras, actions); the rest is padding

        # Line 1: η_1 ← √(8 log|V_i| / T)
        self.rate = np.sqrt(8 * np.log(action_count) / (horizon or ASSUMED_HORIZON))  # (cameras, 1)

        # Line 2: w_a ← 1 for every action a
        self.log_weights = np.where(self._is_action, 0.0, LOG_OF_ZERO)  # (cameras, actions)

    def draw(self, round: int) -> Ints:
        """Each camera's action: (cameras,)."""
        # Lines 4 and 5: p ← w / ‖w‖, and draw the action from p
        uniform = self.team.random(round, 1)[:, 0]
        return draw_from(self.log_weights, uniform).picked

    def update(self, neighbors_actions: Footprints) -> None:
        """Line 6: receive the neighbours' actions, (cameras, slots), and learn from them."""
        gains = self.team.gains

        # Line 7: r_a ← f(a | the neighbours' actions), normalised to [0, 1]
        reward = gains.marginal_gain(neighbors_actions) / gains.scale  # (cameras, actions)

        # Line 8: w_a ← w_a · exp(η_1 r_a)
        self.log_weights += self.rate * reward

        self.log_weights = rescaled(self.log_weights, self._is_action, self.horizon)
