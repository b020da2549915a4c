"""Merging flags, launch arguments and a parameter file into the options of a run."""

import os
from collections.abc import Mapping
from dataclasses import fields, replace
from typing import Any

from anaconda_ros.nodes.options import Bringup, Options, checked_namespace
from anaconda_ros.nodes.parameter_files import Entry, parameters_in, process_node, read_entries

_OF_BRINGUP = {field.name for field in fields(Bringup)}


def options_from(given: Mapping[str, Any], defaults: Mapping[str, Any]) -> tuple[Options, Bringup]:
    """Merge the options. Those `given` by name win over the parameter file, which wins over `defaults`."""
    named = {**defaults, **given}
    for_all = _entries_for_all(named.get("params_file", ""), named.get("namespace", ""))
    chosen = {**parameters_in(for_all), **given}
    values = {**defaults, **chosen}

    bringup = Bringup(**{name: value for name, value in values.items() if name in _OF_BRINGUP})
    bringup = replace(bringup, assumes_policy=bringup.world_only and "policy" not in chosen)
    values = {name: value for name, value in values.items() if name not in _OF_BRINGUP}
    if bringup.devices != "none":  # motors can follow neither lockstep nor `anaconda`
        values = {"policy": "steady", "rate": 2.0} | values
    return Options(**values, devices=bringup.devices), bringup


def taken_from_file(options: Options, bringup: Bringup) -> list[str]:
    """Return a note that lists the values taken from the parameter file, which may be meant for other nodes."""
    in_force = vars(options) | vars(bringup)
    values = parameters_in(_entries_for_all(bringup.params_file, bringup.namespace))
    taken = [f"{name}={in_force[name]}" for name in sorted(values) if _same(values[name], in_force[name])]
    return [f"from {bringup.params_file}: {', '.join(taken)}"] if taken else []


def _same(in_file: Any, in_force: Any) -> bool:
    return bool(in_file == in_force or (isinstance(in_file, str) and os.path.expanduser(in_file) == in_force))


def _entries_for_all(path: str, namespace: str) -> list[Entry]:
    node = process_node(checked_namespace(namespace))
    entries = [entry for entry in read_entries([path]) if entry.matches(node)]
    for entry in entries:
        if "devices" in entry.values:  # only an argument may start real motors
            raise entry.error("devices: give hardware, dry_run or simulated_devices as an argument instead")
    return entries
