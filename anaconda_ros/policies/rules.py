"""The rules that every policy's choice must keep: its own actions, at most α neighbours, and small messages."""

import numpy as np

from anaconda_ros.arrays import Ints
from anaconda_ros.policies.interface import Choice
from anaconda_ros.policies.messages import MAX_DATA_BYTES, ExtraActions, Reports
from anaconda_ros.policies.team import NOBODY, Team


def broken_rule(team: Team, choice: Choice) -> str | None:
    """Return what is wrong with a choice's actions or neighbours, if anything."""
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


def broken_extras_rule(team: Team, choice: Choice, extras_type: type | None) -> str | None:
    """Return what is wrong with a choice's extras, if anything."""
    if choice.extras is None:
        return None
    if not isinstance(choice.extras, list | tuple | np.ndarray) or len(choice.extras) != len(team):
        return "gave extras that are not a list with one entry for each camera"
    if isinstance(choice.extras, np.ndarray) and choice.extras.dtype != object:
        return "gave extras in a numpy array, which drops trailing zero bytes; give a list of bytes"
    for extra in choice.extras:
        if extra is None or isinstance(extra, ExtraActions):  # every action message has room for these
            continue
        if extras_type is None:
            return "sent a message of its own; to allow that, set `extras_type = bytes` in its class"
        if isinstance(extra, Reports) and extras_type is bytes:
            return "cannot send bytes, because the policy that it extends already sends messages of its own"
        if not isinstance(extra, extras_type):
            return f"sent a message of the type {type(extra).__name__}, but its extras_type is {extras_type.__name__}"
        if isinstance(extra, bytes) and len(extra) > MAX_DATA_BYTES:
            return f"sent a message of {len(extra):,} bytes, which is over the limit of {MAX_DATA_BYTES:,}"
    return None


def without_repeats(listen: Ints) -> Ints:
    """Sort `Choice.listen` and keep each neighbour once, because two slots that draw one camera cost one message."""
    listen = np.sort(listen, axis=1)
    repeated = listen[:, 1:] == listen[:, :-1]
    listen[:, 1:][repeated] = NOBODY
    return listen
