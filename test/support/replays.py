"""Runs whose every view a test writes itself."""

from anaconda_ros.report import Result
from anaconda_ros.report.replay import Frame


def replayed(*rounds):
    """A result from one dict of views for each round."""
    frames = [Frame(number, views) for number, views in enumerate(rounds)]
    return Result(policy="steady", seed=0, coverage=[0.5] * len(rounds), aims={}, neighbors={}, moves={}, replay=frames)
