"""A connection to a device that is opened again after every error, ever more slowly."""

import contextlib
import math
from collections import Counter

from anaconda_ros.ptz.backoff import AFTER_REFUSED_LOGIN, Backoff
from anaconda_ros.ptz.driver import Capabilities, DeviceError, Driver, LoginError

_AFTER_ERROR = Backoff(first=0.5, longest=15.0)


class Connection:
    """The state of one driver's connection, and the time of the next try."""

    def __init__(self, driver: Driver) -> None:
        self.is_open = False
        self.capabilities: Capabilities | None = None  # of the latest connection
        self.problem = ""  # why it is not open
        self.next_try = -math.inf
        self._driver = driver
        self._errors_in_a_row: Counter[Backoff] = Counter()  # counted separately for each backoff

    def open(self) -> Capabilities:
        """Connect. The caller passes any error to `fail`."""
        self.capabilities = self._driver.connect()
        self.is_open, self.problem = True, ""
        return self.capabilities

    def note_success(self) -> None:
        """Record that the device has answered, so that the next wait is short again."""
        self._errors_in_a_row.clear()

    def fail(self, error: Exception, now: float) -> None:
        """Close the connection, and schedule the next."""
        self.close()
        # Only the text of a DeviceError is known to hold no password.
        self.problem = str(error) if isinstance(error, DeviceError) else f"{type(error).__name__} in the driver"
        backoff = AFTER_REFUSED_LOGIN if isinstance(error, LoginError) else _AFTER_ERROR
        self.next_try = now + backoff.wait(self._errors_in_a_row[backoff])
        self._errors_in_a_row[backoff] += 1

    def close(self) -> None:
        with contextlib.suppress(Exception):  # `close` should never raise, but a faulty driver's may
            self._driver.close()
        self.is_open = False
