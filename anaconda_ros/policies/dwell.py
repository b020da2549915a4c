"""The dwell time: how long a camera stays on each view."""

import math
from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from anaconda_ros.errors import listed
from anaconda_ros.site import Device

DEFAULT_DWELL = 10  # [rounds]
MAX_DWELL = 10**6
HOUR = 3600.0  # [s]
_ROUNDING = 1e-9


class DwellTime(NamedTuple):
    """The least time that a camera stays on a view.

    Attributes:
        rounds: Its length.
        limit: The limit of the device that makes it longer than the policy wants, or "".
    """

    rounds: int
    limit: str = ""


def dwell_within_limits(rounds: int, device: Device | None, rate: float, *, spread_moves: bool = True) -> DwellTime:
    """Return a dwell time of `rounds`, or a longer one if the device needs that.

    With `spread_moves`, the device's hourly moves are spread evenly over the hour. A tour that spent them at once
    would stand still for the rest of it.
    """
    options = [DwellTime(rounds)]
    if device:
        options.append(DwellTime(_rounds(device.dwell, rate), f"the device's dwell of {device.dwell:g} s"))
    if device and spread_moves:
        budget = f"the device's budget of {device.moves_per_hour} moves an hour"
        options.append(DwellTime(rounds_between_moves(device, rate), budget))
    return max(options, key=lambda option: option.rounds)


def rounds_between_moves(device: Device, rate: float) -> int:
    """Return the interval at which evenly spaced moves use up the device's hourly budget."""
    return _rounds(HOUR / device.moves_per_hour, rate)


def dwell_notes(dwell_times: Mapping[str, DwellTime | None], rate: float) -> list[str]:
    """Return notes that name the cameras whose devices lengthen their dwell times."""
    names_by_dwell = defaultdict(list)
    for name, dwell in dwell_times.items():
        if dwell and dwell.limit:
            names_by_dwell[dwell].append(name)
    notes = []
    for dwell, names in names_by_dwell.items():
        notes.append(
            f"{dwell.limit} is what limits {listed(names)}: "
            f"each view lasts {dwell.rounds:,} rounds, which is {dwell.rounds / rate:g} s at {rate:g} Hz"
        )
    return notes


def _rounds(seconds: float, rate: float) -> int:
    return math.ceil(seconds * rate - _ROUNDING)
