"""Ranges of values, and checking a position against a device's limits before it is sent."""

from anaconda_ros.ptz.driver import ZOOM_RANGE, Capabilities, Position, Range, Refused

_ROUNDING = 0.01  # a value this far beyond a limit is treated as the limit


def is_within(value: float, limits: Range) -> bool:
    """Return whether the value lies within the limits, allowing for rounding. NaN does not."""
    low, high = limits
    return low - _ROUNDING <= value <= high + _ROUNDING


def clamp(value: float, limits: Range) -> float:
    """Return the nearest value within the limits."""
    low, high = limits
    return min(max(value, low), high)


def rescale(value: float, source: Range, target: Range) -> float:
    """Map a value linearly from one range to another."""
    if source == target:
        return value  # with no rounding
    source_low, source_high = source
    target_low, target_high = target
    return target_low + (value - source_low) * (target_high - target_low) / (source_high - source_low)


def within_reach(position: Position, device: Capabilities) -> Position:
    """Return the position with rounding errors clamped to the device's limits. Raise Refused if it is out of reach."""
    if not device.absolute:
        raise Refused("the device has no absolute moves; use its presets, or `ptz goto`")
    return Position(
        _checked("pan", position.pan, device.pan_limits),
        _checked("tilt", position.tilt, device.tilt_limits),
        _checked("zoom", position.zoom, ZOOM_RANGE),
    )


def _checked(axis: str, value: float, limits: Range) -> float:
    if not is_within(value, limits):
        low, high = limits
        raise Refused(f"{axis} {value:g} is beyond its limits, {low:g} to {high:g}")
    return clamp(value, limits)
