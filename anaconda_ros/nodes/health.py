"""One component's state of health, gathered from its parts."""

from dataclasses import dataclass, field
from typing import Any

OK, WARN, ERROR = 0, 1, 2  # as in diagnostic_msgs
PREFIX = "anaconda_ros/"  # of our names in diagnostics
CLOCK_STOPPED = "stopped"  # as the value `clock`
WORLD = "(world)"  # no camera can have this id


@dataclass
class Health:
    """What goes into a DiagnosticStatus."""

    name: str
    level: int = OK
    problems: list[str] = field(default_factory=list)
    values: dict[str, Any] = field(default_factory=dict)

    def problem(self, level: int, text: str) -> None:
        """Note something that is wrong."""
        self.level = max(self.level, level)
        self.problems.append(text)
