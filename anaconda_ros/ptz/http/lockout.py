"""Keeping a wrong password from locking the owner out. Many cameras lock an account after about five failed logins."""

import contextlib
import threading
import time
from collections.abc import Callable
from typing import TypeVar
from weakref import WeakValueDictionary

from anaconda_ros.ptz.address import Address
from anaconda_ros.ptz.backoff import AFTER_REFUSED_LOGIN
from anaconda_ros.ptz.driver import LoginError

Answer = TypeVar("Answer")


class Lockout:
    """A rate limit on failed logins. A password gets two tries at first, and then single tries at growing intervals."""

    def __init__(self) -> None:
        self._lock = threading.RLock()
        self._failures = 0  # calls in a row that ended in a refusal
        self._refusal = ""
        self._next_try = 0.0

    def call(self, attempt: Callable[[], Answer], prepare_retry: Callable[[], bool], login_accepted: bool) -> Answer:
        """Return the result of `attempt`, which sends the password once, or raise LoginError.

        After a rejection, `prepare_retry` returns whether a second try could succeed. Until `login_accepted`, callers
        take turns, so that one rejection stops them all.
        """
        with contextlib.nullcontext() if login_accepted else self._lock:
            self._check()
            try:
                return attempt()
            except LoginError as refusal:
                with self._lock:
                    self._check()
                    return self._retry(attempt, prepare_retry, refusal)

    def accepted(self) -> None:
        """Reset the count of failures, because the device has accepted the password."""
        self._failures = 0

    def _retry(self, attempt: Callable[[], Answer], prepare_retry: Callable[[], bool], refusal: LoginError) -> Answer:
        is_first_failure = not self._failures
        with contextlib.suppress(LoginError):
            if prepare_retry() and is_first_failure:
                return attempt()
        self._refusal = str(refusal)
        self._next_try = time.monotonic() + AFTER_REFUSED_LOGIN.wait(self._failures)
        self._failures += 1
        raise refusal

    def _check(self) -> None:
        if self._failures and time.monotonic() < self._next_try:
            raise LoginError(self._refusal)


_lockouts: WeakValueDictionary[tuple[str, int, str, str], Lockout] = WeakValueDictionary()
_lockouts_lock = threading.Lock()


def lockout_of(address: Address, port: int) -> Lockout:
    """Return the lockout for this login at this device. Within a process, a recorder's channels share it."""
    with _lockouts_lock:
        return _lockouts.setdefault((address.host, port, address.username, address.password), Lockout())
