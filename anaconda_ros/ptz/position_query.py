"""Asking for the position, on a device that may never answer that one question."""

import time
from collections.abc import Callable

from anaconda_ros.ptz.backoff import Backoff
from anaconda_ros.ptz.driver import NoAnswer, Position, Refused

_AFTER_FAILURE = Backoff(first=10.0, longest=900.0)  # each try may cost a whole timeout
_PING_PERIOD = 2.0  # [s]


class PositionQuery:
    """A device that fails to tell its position on connecting, but answers `ping`, loses only that.

    One that has told it, and then fails to, has more likely gone. That is an error, and the next connection decides.
    """

    def __init__(self, ask: Callable[[], Position | None], ping: Callable[[], object], wanted: bool) -> None:
        self._ask = ask
        self._ping = ping
        self._wanted = wanted
        self._failures = 0  # in a row, since connecting
        self._cause = ""
        self._ask_at = 0.0
        self._ping_at = 0.0

    @property
    def notes(self) -> list[str]:
        """For `Capabilities.notes`."""
        return [f"its position is unknown: {self._cause}"] if self._failures else []

    def first(self) -> Position | None:
        """The position, on connecting."""
        self._failures = 0
        if self._wanted:
            return self._try()
        self._check_alive()
        return None

    def read(self) -> Position | None:
        """The position, or None if the device is alive but cannot tell."""
        if self._wanted and not self._failures:
            return self._ask()
        if self._wanted and time.monotonic() >= self._ask_at:
            return self._try()
        if time.monotonic() >= self._ping_at:
            self._check_alive()
        return None

    def _try(self) -> Position | None:
        try:
            position = self._ask()
        except (NoAnswer, Refused) as error:
            self._check_alive()
            self._cause = str(error)
            self._ask_at = time.monotonic() + _AFTER_FAILURE.wait(self._failures)
            self._failures += 1
            return None
        self._failures = 0
        return position

    def _check_alive(self) -> None:
        self._ping()
        self._ping_at = time.monotonic() + _PING_PERIOD
