"""The last check on a position before it is sent."""

from anaconda_ros.ptz.driver import Capabilities, DeviceError, Position

_SLACK = 0.01  # beyond a limit that is only rounding


def within_reach(position: Position, device: Capabilities) -> Position:
    """The position, strictly within the device's limits. Raises DeviceError if it cannot go there."""
    if not device.absolute:
        raise DeviceError("it has no absolute moves; use its presets")
    values = []
    for name, value, (low, high) in zip(
        Position._fields, position, (device.pan_limits, device.tilt_limits, (0.0, 1.0)), strict=True
    ):
        if not low - _SLACK <= value <= high + _SLACK:
            raise DeviceError(f"{name} {value:g} is beyond its limits, {low:g} to {high:g}")
        values.append(min(max(value, low), high))
    return Position(*values)
