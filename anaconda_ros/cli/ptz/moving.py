"""Moving a device from the command line, and waiting for it. A move that is cut short is stopped."""

import contextlib
import math
import signal
import threading
import time
from collections.abc import Iterator

from anaconda_ros.cli.common import print_notes
from anaconda_ros.errors import RunError
from anaconda_ros.ptz import Capabilities, DeviceError, Driver, Position
from anaconda_ros.ptz.limits import Limits
from anaconda_ros.ptz.motion.attempt import REST, Goal, Outcome
from anaconda_ros.ptz.motion.steering import Steering, new_rig
from anaconda_ros.ptz.motion.travel import describe

POLL = 0.1  # [s]
_STALL_TIME = Limits.stall_time
_ENDING_SIGNALS = (signal.SIGTERM, signal.SIGHUP, signal.SIGQUIT)


def steering_for(driver: Driver, device: Capabilities, tolerance: float = Limits.tolerance) -> Steering:
    """For one command, which does not wait for a device that cannot tell when it has arrived."""
    rig = new_rig(driver, device, Limits(tolerance=tolerance, stall_time=_STALL_TIME))
    rig.blind_time = 0.0
    return Steering(rig, longest_attempt=math.inf)


def go(steering: Steering, goal: Goal, wait: float) -> tuple[Outcome, Position | None]:
    """How the move ended, and where. Raises RunError if that takes more than `wait` seconds."""
    driver = steering.rig.driver
    position = driver.position()
    deadline = time.monotonic() + wait
    with guarded(driver):
        outcome = steering.begin(goal, position)
        while outcome is None:
            position = driver.position()
            outcome = steering.step(position)
            if outcome is None and time.monotonic() > deadline:
                where = f"; it is at {describe(position)}" if position else ""
                raise RunError(f"the device did not arrive within {wait:g} s{where}")
            time.sleep(0.0 if outcome else POLL)
        _see_it_stop(steering, outcome)
    return outcome, position


def _see_it_stop(steering: Steering, outcome: Outcome) -> None:
    deadline = time.monotonic() + _STALL_TIME + REST
    while steering.rig.may_be_running:
        if time.monotonic() > deadline:
            raise RunError(f"the device may still be moving: {outcome.remark}")
        steering.keep_stopping(steering.rig.driver.position())
        time.sleep(POLL)


@contextlib.contextmanager
def guarded(driver: Driver) -> Iterator[None]:
    """An error or a signal within this stops the motors."""
    with _signals_as_interrupt(), _stopping_on_failure(driver):
        yield


@contextlib.contextmanager
def _signals_as_interrupt() -> Iterator[None]:
    """They raise KeyboardInterrupt, where they would end the process with the motors running."""
    if threading.current_thread() is not threading.main_thread():  # only that one may set a handler
        yield
        return
    fatal = [number for number in _ENDING_SIGNALS if signal.getsignal(number) != signal.SIG_IGN]  # as under nohup
    previous_handlers = {number: signal.signal(number, signal.default_int_handler) for number in fatal}
    try:
        yield
    finally:
        for number, handler in previous_handlers.items():
            signal.signal(number, handler)


@contextlib.contextmanager
def _stopping_on_failure(driver: Driver) -> Iterator[None]:
    """Whatever cuts a move short, Ctrl-C included, the motors are told to stop."""
    try:
        yield
    except BaseException as cause:
        try:
            _stop(driver)
        except DeviceError:
            if isinstance(cause, RunError):
                raise RunError(f"{cause}; it did not confirm a stop, and may still be moving") from None
            print_notes(["the device did not confirm a stop, and may still be moving"])
        raise


def _stop(driver: Driver) -> None:
    try:
        driver.stop()
    except DeviceError:  # the connection may be what failed
        driver.close()
        driver.connect()
        driver.stop()
