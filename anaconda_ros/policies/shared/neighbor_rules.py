"""Fixed rules for choosing neighbours. Variants of a policy use them to show what its own choice is worth."""

from anaconda_ros.arrays import Ints
from anaconda_ros.policies.random_numbers import NEIGHBOR_STREAM
from anaconda_ros.policies.team import Team


def random_neighbors(team: Team, round: int) -> Ints:
    """Draw α different candidates for each camera, afresh in each round."""
    columns = team.present.shape[1]
    return team.top(team.random(round, columns, stream=NEIGHBOR_STREAM))


def nearest_neighbors(team: Team) -> Ints:
    """Return each camera's α nearest candidates."""
    return team.top(-team.distance)
