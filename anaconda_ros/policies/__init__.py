"""How cameras choose their actions and neighbours. No I/O and no clock."""

from anaconda_ros.policies.interface import Choice, Inbox, Policy
from anaconda_ros.policies.paper.anaconda import Anaconda
from anaconda_ros.policies.steady.policy import Steady
from anaconda_ros.policies.team import Team

__all__ = ["Anaconda", "Choice", "Inbox", "Policy", "Steady", "Team"]
