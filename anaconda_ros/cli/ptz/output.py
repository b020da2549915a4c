"""What an action of `ptz` prints."""

from typing import Any, NamedTuple

from anaconda_ros.ptz import Capabilities, Position
from anaconda_ros.ptz.motion.steering import goes_to_angles, usable_modes
from anaconda_ros.ptz.motion.travel import describe

_MOST_PRESETS_SHOWN = 12


class ActionOutput(NamedTuple):
    """The output of an action, as JSON data and as text."""

    data: dict[str, Any]  # with --json
    lines: list[str]


def position_output(position: Position | None) -> ActionOutput:
    """Return the output for a position, which may be unknown."""
    if position is None:
        return ActionOutput(dict.fromkeys(Position._fields), ["unknown: the device cannot tell where it points"])
    # Adding 0.0 turns -0.0 into 0.0.
    data = {axis: round(value, 4) + 0.0 for axis, value in position._asdict().items()}
    return ActionOutput(data, [describe(position)])


def device_lines(device: Capabilities, position: Position | None) -> list[str]:
    """Format a device's capabilities and position as a table."""
    lines = [
        f"model     {device.model}",
        f"pan       {device.pan_limits[0]:g}° to {device.pan_limits[1]:g}°",
        f"tilt      {device.tilt_limits[0]:g}° to {device.tilt_limits[1]:g}°",
        f"zoom      {'yes' if device.zoom else 'no'}",
        f"moves     {_describe_modes(device, position)}",
        f"presets   {_preset_list(device.presets)}",
        f"position  {position_output(position).lines[0]}",
    ]
    return lines + channel_lines(device) if len(device.channels) > 1 else lines


def channel_lines(device: Capabilities) -> list[str]:
    """Format a device's channels, each with the URL option that selects it."""
    lines = []
    width = max(len(channel.name) for channel in device.channels)
    for number, channel in enumerate(device.channels, 1):
        heading = "channels" if number == 1 else ""
        in_use = "  (in use)" if channel.chosen else ""
        lines.append(f"{heading:9} {number}. camera {channel.head}  {channel.name:{width}}  ?{channel.option}{in_use}")
    return lines


def _describe_modes(device: Capabilities, position: Position | None) -> str:
    modes = usable_modes(device, reports_position=position is not None)
    if goes_to_angles(device, reports_position=position is not None):
        return f"to any angle ({', '.join(modes)})"
    return "only to presets"


def _preset_list(names: tuple[str, ...]) -> str:
    if len(names) > _MOST_PRESETS_SHOWN:
        names = (*names[: _MOST_PRESETS_SHOWN - 2], "…", names[-1])
    return ", ".join(names) or "none"
