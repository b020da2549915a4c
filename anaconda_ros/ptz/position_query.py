"""Reading the position of a device that may never answer that one query."""

import time
from collections.abc import Callable

from anaconda_ros.ptz.backoff import Backoff
from anaconda_ros.ptz.driver import NoAnswer, Position, Refused

_AFTER_FAILURE = Backoff(first=10.0, longest=900.0)  # each try may cost a whole timeout
_PING_PERIOD = 2.0  # [s]


class PositionQuery:
    """A reader of a device's position, which backs off if the device cannot report it.

    If the query fails on connecting but `ping` works, the device is used without a position. If the query has worked
    and then fails, the device has probably gone offline, so the error is raised.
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
        """The entries for `Capabilities.notes`."""
        return [f"its position is unknown: {self._cause}"] if self._failures else []

    def first(self) -> Position | None:
        """Read the position for the first time after connecting."""
        self._failures = 0
        if self._wanted:
            return self._try()
        self._check_alive()
        return None

    def read(self) -> Position | None:
        """Return the position, or None if the device answers but cannot report it."""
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
