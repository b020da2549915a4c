"""Conversion between a launch file's arguments and the options of a run. This module does not need `launch`."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from anaconda_ros.errors import InputError
from anaconda_ros.nodes.bringup.given import options_from
from anaconda_ros.nodes.options import OPTIONS, Bringup, Option, Options

REQUIRED = None  # as the default of an argument that has none

_ID = Option("", "id of this host's camera, or several ids separated by commas")  # another name for the option `only`


def option_of(argument: str) -> Option:
    """Return the option behind a launch argument."""
    return _ID if argument == "id" else OPTIONS[argument]


def describe(argument: str, default: Any) -> str:
    """Return an argument's description for `--show-args`, given its default in the launch file."""
    option = option_of(argument)
    if default is REQUIRED:
        return f"Required: {option.help}."
    if default is ...:
        return option.description
    return option._replace(unset="").description  # the usual default may not be allowed in this launch file


def default_texts(defaults: Mapping[str, Any]) -> dict[str, str | None]:
    """Return all arguments of a launch file, with their defaults as text. `...` is the option's usual default."""
    texts: dict[str, str | None] = {}
    common = {name: ... for name, option in OPTIONS.items() if option.in_every_launch_file and name not in defaults}
    for name, default in {**defaults, **common}.items():
        value = option_of(name).default if default is ... else default
        if value is REQUIRED:
            texts[name] = "" if "params_file" in defaults else None  # the parameter file may give it
        else:
            texts[name] = str(value).lower() if isinstance(value, bool) else str(value)
    return texts


def options_of_launch(
    defaults: Mapping[str, Any], texts: Mapping[str, Any], fixed: Mapping[str, Any]
) -> tuple[Options, Bringup]:
    """Return the options of a launch.

    `defaults` is the launch file's table of arguments, and `fixed` has the options that the file always sets.
    `texts` has the launch configurations as they were before any default was filled in.
    """
    arguments = default_texts(defaults)
    usual = {name: text for name, text in arguments.items() if text is not None}
    # Empty counts as not given, so that a user's launch file can pass on an argument that it was not given.
    given = _parsed({name: texts[name] for name in arguments if texts.get(name)}) | dict(fixed)
    pushed = texts.get("ros_namespace", "")  # by PushRosNamespace
    own = given.get("namespace", usual.get("namespace", ""))
    given["namespace"] = f"{pushed.rstrip('/')}/{own.strip('/')}" if pushed else own

    options, bringup = options_from(given, _parsed(usual))
    for name, default in defaults.items():
        if default is REQUIRED and not str((vars(options) | vars(bringup))[_option_name(name)]).strip(" ,"):
            raise InputError(f"{name}: must be given, and not empty")
    if options.rate and "use_sim_time" not in given and _group_uses_sim_time(texts):
        bringup = replace(bringup, use_sim_time=True)
    return options, bringup


def _group_uses_sim_time(texts: Mapping[str, Any]) -> bool:
    """Whether the user's launch file has set it for all its nodes, by SetParameter or SetUseSimTime."""
    # Each entry is either a (name, value) pair or the path of a parameter file.
    pairs: list[Any] = [entry for entry in texts.get("global_params", ()) if isinstance(entry, tuple)]
    return dict(pairs).get("use_sim_time") is True


def _option_name(argument: str) -> str:
    return "only" if argument == "id" else argument


def _parsed(texts: Mapping[str, str]) -> dict[str, Any]:
    return {_option_name(name): option_of(name).parse(name, text) for name, text in texts.items()}
