"""The motors of a test camera, with the ways in which real ones depart from the ideal."""

import math
import threading
import time

from anaconda_ros.ptz import Position

_ZOOM_SPEED = 0.4


def _towards(start, end, distance):
    return end if abs(end - start) <= distance else start + math.copysign(distance, end - start)


class Head:
    """Every class attribute is a switch. Motion is worked out when it is asked for, on any clock."""

    pan_stops = (-180, 180)  # None: endless, and reported from -180 to 180
    tilt_stops = (-90, 90)
    gain = 1.0  # of a relative move
    signs = (1, 1)  # of relative and continuous moves, against the position
    smallest_step = 0.0  # [deg] of a relative move
    speed_power = 1.0  # the speed is the top speed times the velocity to this power; 0 is a motor with one speed
    dead_zone = 0.0  # velocities below this do nothing
    start_lag = 0.0  # [s]
    coast = 0.0  # [s] for which a continuous move goes on after its stop

    def __init__(self, speed=60.0, clock=None, **switches):
        for name, value in switches.items():
            assert hasattr(self, name), f"no switch {name}"
            setattr(self, name, value)
        self.speed, self._clock, self._lock = speed, clock or time.monotonic, threading.RLock()
        self.farthest = 0.0  # [deg] that pan or tilt has been from where it was placed
        self.place(Position(0.0, 0.0))

    def place(self, position):
        with self._lock:
            self._from = self._to = self._placed = position
            self._rates, self._starts, self._ends = (0, 0, 0), self._clock(), self._clock()

    def position(self):
        pan, tilt, zoom = self._travelled()
        return Position(pan if self.pan_stops else math.remainder(pan, 360), tilt, zoom)

    @property
    def unwound_pan(self):
        return self._travelled().pan

    @property
    def is_moving(self):
        return self._clock() < self._ends and self._travelled() != self._to

    def move(self, position):
        self._go(position, (self.speed, self.speed, _ZOOM_SPEED), math.inf)

    def move_by(self, step):
        pan, tilt, zoom = (self.gain * amount for amount in step)
        pan, tilt = (amount if abs(amount) >= self.smallest_step else 0 for amount in (pan, tilt))
        steps = pan * self.signs[0], tilt * self.signs[1], zoom
        self.move(self._within_stops(*(a + b for a, b in zip(self._travelled(), steps, strict=True))))

    def run(self, velocity, timeout=math.inf):
        if not any(velocity):
            return self.stop()
        shares = [abs(v) ** self.speed_power if abs(v) > self.dead_zone else 0 for v in velocity]
        ends = [math.copysign(1e6, v * sign) for v, sign in zip(velocity, (*self.signs, 1), strict=True)]
        ends = [end if share else now for end, share, now in zip(ends, shares, self._travelled(), strict=True)]
        rates = (self.speed * shares[0], self.speed * shares[1], _ZOOM_SPEED * shares[2])
        self._go(self._within_stops(*ends), rates, timeout)

    def stop(self):
        with self._lock:
            self._ends = min(self._ends, self._clock() + self.coast)

    def _go(self, end, rates, timeout):
        with self._lock:
            self._from, self._to, self._rates = self._travelled(), end, rates
            self._starts, self._ends = self._clock() + self.start_lag, self._clock() + timeout

    def _within_stops(self, pan, tilt, zoom):
        stops = (self.pan_stops or (-math.inf, math.inf), self.tilt_stops, (0, 1))
        return Position(*(min(max(a, low), high) for a, (low, high) in zip((pan, tilt, zoom), stops, strict=True)))

    def _travelled(self):
        with self._lock:
            seconds = max(0.0, min(self._clock(), self._ends) - self._starts)
            now = Position(*map(_towards, self._from, self._to, [rate * seconds for rate in self._rates]))
            self.farthest = max(self.farthest, abs(now.pan - self._placed.pan), abs(now.tilt - self._placed.tilt))
            return now
