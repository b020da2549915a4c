"""The paper's rules, which every policy's choice must keep: its own actions, and at most α neighbours in range."""

import numpy as np

from anaconda_ros.arrays import Ints
from anaconda_ros.policies.interface import Choice
from anaconda_ros.policies.team import NOBODY, Team


def broken_rule(team: Team, choice: Choice) -> str | None:
    """What is wrong with a choice, if anything."""
    actions, listen = choice.actions, choice.listen
    if not all(isinstance(array, np.ndarray) and array.dtype.kind == "i" for array in (actions, listen)):
        return "gave something other than arrays of integers"
    if actions.shape != (len(team),) or listen.ndim != 2 or len(listen) != len(team):
        return "gave arrays of the wrong shape"
    if (actions < 0).any() or (actions >= team.gains.counts).any():
        return "chose an action that its camera does not have"
    if (listen < NOBODY).any() or (listen >= team.present.shape[1]).any():
        return "chose a column that does not exist"
    in_range = np.take_along_axis(team.present, listen, axis=1)
    if not in_range[listen != NOBODY].all():
        return "chose a neighbour that is not in range"
    neighbor_count = (without_repeats(listen) != NOBODY).sum(axis=1)
    if (neighbor_count > team.bandwidth).any():
        return "chose more neighbours than the bandwidth allows"
    return None


def without_repeats(listen: Ints) -> Ints:
    """`Choice.listen`, sorted, with each neighbour once: two slots that draw one camera cost one message."""
    listen = np.sort(listen, axis=1)
    repeated = listen[:, 1:] == listen[:, :-1]
    listen[:, 1:][repeated] = NOBODY
    return listen
