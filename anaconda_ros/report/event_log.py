"""The entries of a run's event log: what operators did, and what went wrong."""

from typing import NamedTuple


class LogEntry(NamedTuple):
    """One event in a free-running fleet. Something that lasts has one entry for its start, and one for its end.

    Attributes:
        time: When it happened, in ISO 8601 and UTC.
        round: The number of rounds that had been scored by then.
        camera: The camera's id, or "" for the run as a whole.
        kind: One of "run", "hold", "look", "manual", "fault", "private" and "settings".
        text: What happened, in words.
        duration: For an entry that ends something, the seconds that it lasted.
    """

    time: str
    round: int
    camera: str
    kind: str
    text: str
    duration: float | None = None
