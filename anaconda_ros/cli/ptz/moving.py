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
from anaconda_ros.ptz.motion.attempt import REST, Goal, MoveContext, MoveResult
from anaconda_ros.ptz.motion.steering import Steering
from anaconda_ros.ptz.motion.travel import Travel, describe

POLL = 0.1  # [s]
_ENDING_SIGNALS = (signal.SIGTERM, signal.SIGHUP, signal.SIGQUIT)


def steering_for(driver: Driver, device: Capabilities, tolerance: float = Limits.tolerance) -> Steering:
    """Return the steering for one command. It does not wait for a device that cannot report its position."""
    limits = Limits(tolerance=tolerance)
    context = MoveContext(driver, Travel(device), limits, blind_time=0.0, clock=time.monotonic, sleep=time.sleep)
    return Steering(context, longest_attempt=math.inf)


def move_and_wait(steering: Steering, goal: Goal, wait: float) -> tuple[MoveResult, Position | None]:
    """Move to the goal, and return the result and the last position. Raise RunError after `wait` seconds."""
    driver = steering.context.driver
    position = driver.position()
    deadline = time.monotonic() + wait
    with stopping_on_failure(driver):
        result = steering.begin(goal, position)
        while result is None:
            position = driver.position()
            result = steering.step(position)
            if result is None and time.monotonic() > deadline:
                where = f"; it is at {describe(position)}" if position else ""
                raise RunError(f"the device did not arrive within {wait:g} s{where}")
            time.sleep(0.0 if result else POLL)
        _wait_for_stop(steering, result)
    return result, position


def _wait_for_stop(steering: Steering, result: MoveResult) -> None:
    deadline = time.monotonic() + Limits.stall_time + REST
    while steering.context.may_be_running:
        if time.monotonic() > deadline:
            raise RunError(f"the device may still be moving: {result.remark}")
        steering.keep_stopping(steering.context.driver.position())
        time.sleep(POLL)


@contextlib.contextmanager
def stopping_on_failure(driver: Driver) -> Iterator[None]:
    """Stop the motors if an error or a signal, such as Ctrl-C, ends this block."""
    # These signals would end the process with the motors running, so they are made to raise KeyboardInterrupt.
    previous_handlers = {}
    if threading.current_thread() is threading.main_thread():  # no other thread may set a handler
        for number in _ENDING_SIGNALS:
            if signal.getsignal(number) != signal.SIG_IGN:  # nohup ignores SIGHUP
                previous_handlers[number] = signal.signal(number, signal.default_int_handler)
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
    finally:
        for number, handler in previous_handlers.items():
            signal.signal(number, handler)


def _stop(driver: Driver) -> None:
    try:
        driver.stop()
    except DeviceError:  # the connection may be what failed
        driver.close()
        driver.connect()
        driver.stop()
