"""Probabilities of a camera's actions, in the compact form that messages carry."""

from typing import NamedTuple

from anaconda_ros.site.footprint import Footprint

SHARES = 64  # a probability is sent as a whole number of 64ths


class ActionProbabilities(NamedTuple):
    """The probability of each of a camera's actions. If the shares add up to less than 64, it may also see nothing."""

    footprints: tuple[Footprint, ...]
    shares: tuple[int, ...]  # one for each footprint, out of SHARES

    @classmethod
    def certain(cls, footprint: Footprint) -> "ActionProbabilities":
        """One action with probability 1."""
        return cls((footprint,), (SHARES,))
