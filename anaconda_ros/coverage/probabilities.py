"""Probabilities of a camera's actions, in the compact form that messages carry."""

from typing import NamedTuple

from anaconda_ros.site.footprint import Footprint

SHARES = 64  # a probability is sent as a whole number of 64ths


class ActionProbabilities(NamedTuple):
    """A probability distribution over a camera's actions. Any shares missing from 64 stand for seeing nothing."""

    footprints: tuple[Footprint, ...]
    shares: tuple[int, ...]  # one for each footprint, out of SHARES

    @classmethod
    def certain(cls, footprint: Footprint) -> "ActionProbabilities":
        """Return the distribution that gives this footprint the probability 1."""
        return cls((footprint,), (SHARES,))
