"""The diagnostics of one node, in a form that needs no ROS."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

OK, WARN, ERROR = 0, 1, 2  # as in diagnostic_msgs
PREFIX = "anaconda_ros/"  # of our names in diagnostics
CLOCK_STOPPED = "stopped"  # as the value `clock`
WORLD = "(world)"  # no camera can have this id

# A condition is a value that is present only while something lasts. These are their keys, with the text for their end.
CONDITION_ENDS = {
    "hold": "released",
    "look": "its look order has ended",
    "manual": "no longer under manual control",
    "fault": "recovered",
    "private": "no longer shows a private zone",
}


@dataclass
class Health:
    """The content of a DiagnosticStatus, which each part of a node adds to."""

    name: str
    level: int = OK
    problems: list[str] = field(default_factory=list)
    values: dict[str, Any] = field(default_factory=dict)

    def problem(self, level: int, text: str, condition: str = "") -> None:
        """Add a problem, and raise the level to at least `level`. An error with no other `condition` is a fault."""
        self.level = max(self.level, level)
        self.problems.append(text)
        if condition := condition or ("fault" if level >= ERROR else ""):
            self.values[condition] = "; ".join(filter(None, [self.values.get(condition), text]))

    @property
    def conditions(self) -> dict[str, str]:
        """The text of each condition that is present."""
        return {kind: self.values[kind] for kind in CONDITION_ENDS if kind in self.values}


def start_up_time(timeout: float) -> float:
    """Return the seconds after our start for which another node that is silent may still be starting."""
    return 2 * timeout


def changed_conditions(before: Mapping[str, str], after: Mapping[str, str]) -> list[str]:
    """Return the kinds of condition that have begun, ended or changed."""

    def gist(conditions: Mapping[str, str], kind: str) -> str | None:
        text = conditions.get(kind)
        return re.sub(r"[-\d.]+", "", text) if text and kind == "fault" else text  # a fault may count its seconds

    return [kind for kind in {**before, **after} if gist(before, kind) != gist(after, kind)]
