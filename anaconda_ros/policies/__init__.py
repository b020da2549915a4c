"""Policies: how cameras choose their actions and their neighbours. A policy has no I/O and no clock."""

from anaconda_ros.policies.dwell import DwellTime
from anaconda_ros.policies.follow.policy import Follow
from anaconda_ros.policies.interface import Choice, Inbox, Observation, Policy
from anaconda_ros.policies.paper.anaconda import Anaconda
from anaconda_ros.policies.steady.policy import Steady
from anaconda_ros.policies.team import Team
from anaconda_ros.policies.tour.policy import Tour

__all__ = ["Anaconda", "Choice", "DwellTime", "Follow", "Inbox", "Observation", "Policy", "Steady", "Team", "Tour"]
