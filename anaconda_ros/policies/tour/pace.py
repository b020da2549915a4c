"""How long a camera stays on each view."""

import math
from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from anaconda_ros.ptz.limits import Limits

DWELL = 10  # rounds, by default
LONGEST_DWELL = 10**6
HOUR = 3600.0  # [s]
_ROUNDING = 1e-9
_MOST_NAMED = 12  # cameras in one note


class Stay(NamedTuple):
    """The fewest rounds on a view, and what makes that longer than was asked, if anything."""

    rounds: int
    limit: str = ""


def stay_of(device: Limits | None, dwell: int, rate: float) -> Stay:
    """An hour's moves are spread evenly over it. Spent at once, they would leave the camera fixed for the rest."""
    stays = [Stay(dwell)]
    if device:
        budget = f"the device's budget of {device.moves_per_hour} moves an hour"
        stays.append(Stay(_rounds(device.dwell, rate), f"the device's dwell of {device.dwell:g} s"))
        stays.append(Stay(even_pace(device, rate), budget))
    return max(stays, key=lambda stay: stay.rounds)


def even_pace(device: Limits, rate: float) -> int:
    """The rounds between moves that use up the device's budget."""
    return _rounds(HOUR / device.moves_per_hour, rate)


def notes_of(stays: Mapping[str, Stay], rate: float) -> list[str]:
    """Which of these cameras are held back by their devices, and how."""
    names_by_stay = defaultdict(list)
    for name, stay in stays.items():
        if stay.limit:
            names_by_stay[stay].append(name)
    notes = []
    for stay, names in names_by_stay.items():
        more = f" and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
        notes.append(
            f"{stay.limit} is what limits {', '.join(names[:_MOST_NAMED])}{more}: "
            f"each view lasts {stay.rounds:,} rounds, which is {stay.rounds / rate:g} s at {rate:g} Hz"
        )
    return notes


def _rounds(seconds: float, rate: float) -> int:
    return math.ceil(seconds * rate - _ROUNDING)
