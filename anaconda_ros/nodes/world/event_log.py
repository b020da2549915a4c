"""The event log of a free-running fleet: a file that grows as the run goes, and the entries for the results."""

import json
import os
from collections import deque
from collections.abc import Callable
from datetime import datetime, timezone
from pathlib import Path

from anaconda_ros.report.event_log import LogEntry

VERSION = 1
FILE_NAME = "event_log.jsonl"
_MOST_KEPT = 2000  # entries in the results
_MAX_BYTES = 32 * 2**20  # of the file; beyond that it is renamed, and replaces the one before


class EventLog:
    """A log of events. With a `folder`, each is at once appended to a file there, after those of earlier runs."""

    def __init__(self, folder: str, rounds: Callable[[], int], warn: Callable[[str], None]) -> None:
        self.entries: deque[LogEntry] = deque(maxlen=_MOST_KEPT)
        self.problem = ""  # why the latest entry is not in the file
        self._path = Path(folder, FILE_NAME) if folder else None
        self._rounds, self._warn = rounds, warn
        self._added = self._unwritten = 0

    def add(self, camera: str, kind: str, text: str, duration: float | None = None) -> None:
        """Record something that happens now. The arguments are as in `LogEntry`."""
        time = datetime.now(timezone.utc).isoformat(timespec="milliseconds")
        entry = LogEntry(time, self._rounds(), camera, kind, text, None if duration is None else round(duration, 1))
        self.entries.append(entry)
        self._added += 1
        if self._path is None:
            return
        try:
            _append(self._path, json.dumps({"version": VERSION, **entry._asdict()}))
            self.problem = ""
        except OSError as error:
            problem = f"{self._path}: cannot be written: {error.strerror}"
            if not self.problem:
                self._warn(problem)
            self.problem = problem
            self._unwritten += 1

    def notes(self) -> list[str]:
        """Return notes on the entries that the results or the file lack."""
        notes = []
        if self._added > len(self.entries):
            notes.append(f"of the run's {self._added:,} events, the results keep the last {len(self.entries):,}")
        if self._unwritten:
            notes.append(f"{self._unwritten:,} events could not be written to {FILE_NAME}")
        return notes


def _append(path: Path, line: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    if path.is_file() and path.stat().st_size > _MAX_BYTES:
        path.replace(path.with_suffix(".1.jsonl"))
    with open(path, "a+b") as file:
        if file.tell():
            file.seek(-1, os.SEEK_END)
            if file.read(1) != b"\n":  # a full disk or a power cut has left half a line
                line = "\n" + line
        file.write(f"{line}\n".encode())
