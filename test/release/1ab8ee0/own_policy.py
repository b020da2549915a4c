"""A policy of your own: hear the nearest cameras, and half the time take the best reply to what they said.

anaconda-ros simulate --policy examples/own_policy.py:BestReply,eagerness=0.3
"""

import numpy as np

from anaconda_ros.policies import Choice, Inbox, Policy, Team


class BestReply(Policy):
    def __init__(self, team: Team, horizon: int | None = None, eagerness: float = 0.5) -> None:
        super().__init__(team, horizon)
        self.eagerness = eagerness
        self.actions = self.best = team.gains.alone.argmax(axis=1)

    def choose(self, round: int) -> Choice:
        eager = self.team.random(round, 1)[:, 0] < self.eagerness
        self.actions = np.where(eager, self.best, self.actions)
        return Choice(self.actions, self.team.top(-self.team.distance))

    def learn(self, inbox: Inbox) -> None:
        self.best = self.team.gains.marginal_gain(inbox.footprints).argmax(axis=1)
