"""The diagnostics of one node, in a form that needs no ROS."""

from dataclasses import dataclass, field
from typing import Any

OK, WARN, ERROR = 0, 1, 2  # as in diagnostic_msgs
PREFIX = "anaconda_ros/"  # of our names in diagnostics
CLOCK_STOPPED = "stopped"  # as the value `clock`
WORLD = "(world)"  # no camera can have this id


@dataclass
class Health:
    """The content of a DiagnosticStatus, which each part of a node adds to."""

    name: str
    level: int = OK
    problems: list[str] = field(default_factory=list)
    values: dict[str, Any] = field(default_factory=dict)

    def problem(self, level: int, text: str) -> None:
        """Add a problem, and raise the level to at least `level`."""
        self.level = max(self.level, level)
        self.problems.append(text)
