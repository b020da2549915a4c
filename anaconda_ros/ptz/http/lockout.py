"""Keeping a wrong password from locking the owner out. Many cameras lock an account after about five refusals."""

import contextlib
import threading
import time
from collections.abc import Callable
from typing import TypeVar
from weakref import WeakValueDictionary

from anaconda_ros.ptz.address import Address
from anaconda_ros.ptz.backoff import AFTER_REFUSED_LOGIN
from anaconda_ros.ptz.driver import LoginError

_Answer = TypeVar("_Answer")


class Lockout:
    """Gives one password two tries at first, and after that one at a time, ever more rarely."""

    def __init__(self) -> None:
        self._lock = threading.RLock()
        self._failures = 0  # calls in a row that ended in a refusal
        self._refusal = ""
        self._next_try = 0.0

    def call(self, attempt: Callable[[], _Answer], prepare_retry: Callable[[], bool], is_proven: bool) -> _Answer:
        """`attempt` shows the password once. `prepare_retry` says whether a second try could end otherwise.

        Until the caller's login `is_proven`, it takes turns with the others, so that they learn from its refusal.
        """
        with contextlib.nullcontext() if is_proven else self._lock:
            self._check()
            try:
                return attempt()
            except LoginError as refusal:
                with self._lock:
                    self._check()
                    return self._retry(attempt, prepare_retry, refusal)

    def accepted(self) -> None:
        """The device has done something for which it checks the password."""
        self._failures = 0

    def _retry(self, attempt: Callable[[], _Answer], prepare_retry: Callable[[], bool], refusal: LoginError) -> _Answer:
        is_first_failure = not self._failures
        try:
            if prepare_retry() and is_first_failure:
                return attempt()
        except LoginError:
            pass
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
    """The one for this login at this device. The channels of a recorder share it, within a process."""
    with _lockouts_lock:
        return _lockouts.setdefault((address.host, port, address.username, address.password), Lockout())
