"""From what a user gave, by flags, launch arguments and a parameter file, to the options of a run."""

from collections.abc import Mapping, Sequence
from dataclasses import fields
from typing import Any

from anaconda_ros.errors import InputError
from anaconda_ros.nodes.options import OPTIONS, Bringup, Options, checked_namespace
from anaconda_ros.nodes.parameter_files import Entry, process_node, read_entries

_OF_BRINGUP = {field.name for field in fields(Bringup)}
# What the executables take. `devices` is left out, so that only a flag can start real motors.
_PARAMETERS = ({field.name for field in fields(Options)} | {"use_sim_time"}) - {"params_file", "devices"}


def options_from(given: Mapping[str, Any], defaults: Mapping[str, Any]) -> tuple[Options, Bringup]:
    """What the user gave by name wins over the parameter file, and that over `defaults`, such as a launch file's."""
    named = {**defaults, **given}
    node = process_node(checked_namespace(named.get("namespace", "")))
    for_all = [entry for entry in read_entries([named.get("params_file", "")]) if entry.matches(node)]
    values = {**defaults, **parameters_in(for_all), **given}

    bringup = Bringup(**{name: value for name, value in values.items() if name in _OF_BRINGUP})
    values = {name: value for name, value in values.items() if name not in _OF_BRINGUP}
    if bringup.devices != "none":  # motors can follow neither lockstep nor `anaconda`
        values = {"policy": "steady", "rate": 2.0} | values
    return Options(**values, devices=bringup.devices), bringup


def parameters_in(entries: Sequence[Entry]) -> dict[str, Any]:
    """Ours among their values. The others may be meant for other nodes."""
    values: dict[str, Any] = {}
    for entry in entries:
        try:
            if "devices" in entry.values:
                raise InputError("devices: give hardware, dry_run or simulated_devices as an argument instead")
            values |= {name: OPTIONS[name].parse(name, entry.values[name]) for name in _PARAMETERS & set(entry.values)}
        except InputError as error:
            raise entry.error(error) from None
    return values
