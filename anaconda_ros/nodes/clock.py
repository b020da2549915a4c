"""The clock that rounds and timeouts follow."""

import time

from rclpy.clock import Clock, ClockType
from rclpy.node import Node

from anaconda_ros.nodes.health import CLOCK_STOPPED, ERROR, WARN, Health

_STANDSTILL = 6.0  # [real s] with no change of simulated time; a simulator that is merely slow ticks far more often


def steady_clock() -> Clock:
    """Return a clock for timers that must keep running whatever /clock and the wall clock do."""
    return Clock(clock_type=ClockType.STEADY_TIME)


class RoundClock:
    """A node's clock for rounds: simulated time if it uses that, or else steady time, which never jumps."""

    def __init__(self, node: Node) -> None:
        self.simulated: bool = node.get_parameter("use_sim_time").value
        self.for_timers = node.get_clock() if self.simulated else steady_clock()
        self._reading = self.for_timers.now().nanoseconds  # 0 until simulated time has come
        self._elapsed = 0  # [ns]
        self._last_change = time.monotonic()

    def now(self) -> float:
        """Return the seconds that the clock has run. The first simulated time, and a jump back, add nothing."""
        reading = self.for_timers.now().nanoseconds
        if reading != self._reading:
            if self._reading:
                self._elapsed += max(0, reading - self._reading)
            self._reading, self._last_change = reading, time.monotonic()
        return self._elapsed / 1e9

    def report(self, health: Health) -> None:
        """Add the state of simulated time to a node's diagnostics."""
        if not self.simulated:
            return
        self.now()
        standing = time.monotonic() - self._last_change
        stopped = not self._reading or standing > _STANDSTILL
        health.values["clock"] = CLOCK_STOPPED if stopped else "running"
        if not self._reading:
            level = ERROR if standing > _STANDSTILL else WARN  # the simulator may still be starting
            health.problem(level, "use_sim_time is set, and no time has come on /clock")
        elif stopped:
            health.problem(WARN, f"/clock has stood still for {standing:.0f} s, so no rounds run")
