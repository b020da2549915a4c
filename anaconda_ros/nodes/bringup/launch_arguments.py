"""A launch file's arguments, to and from text. This part needs no `launch`."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from anaconda_ros.errors import InputError
from anaconda_ros.nodes.bringup.given import options_from
from anaconda_ros.nodes.options import OPTIONS, Bringup, Option, Options

REQUIRED = None  # as the default of an argument that has none

_ID = Option("", "the id of this host's camera, or several with commas between")  # the option `only`, in other words


def option_of(argument: str) -> Option:
    """The option behind a launch argument."""
    return _ID if argument == "id" else OPTIONS[argument]


def describe(argument: str, default: Any) -> str:
    """For `--show-args`. Where a launch file has a default of its own, the usual one may not be allowed."""
    option = option_of(argument)
    if default is REQUIRED:
        return f"Required: {option.help}."
    return option.description if default is ... else option._replace(unset="").description


def default_texts(defaults: Mapping[str, Any]) -> dict[str, str | None]:
    """The defaults as `launch` takes them. `...` stands for the option's usual default."""
    texts: dict[str, str | None] = {}
    for name, default in defaults.items():
        value = option_of(name).default if default is ... else default
        if value is REQUIRED:
            texts[name] = "" if "params_file" in defaults else None  # that file may hold it
        else:
            texts[name] = str(value).lower() if isinstance(value, bool) else str(value)
    return texts


def options_of_launch(
    defaults: Mapping[str, Any], texts: Mapping[str, Any], fixed: Mapping[str, Any]
) -> tuple[Options, Bringup]:
    """`texts` are the launch configurations before any default was filled in. `fixed` is what the file implies."""
    usual = {name: text for name, text in default_texts(defaults).items() if text is not None}
    # An empty text gives nothing, so that a user's launch file can pass on an argument that it was not given.
    given = _parsed({name: texts[name] for name in defaults if texts.get(name)}) | dict(fixed)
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
    pairs: list[Any] = [
        entry for entry in texts.get("global_params", ()) if isinstance(entry, tuple)
    ]  # the rest are files
    return dict(pairs).get("use_sim_time") is True


def _option_name(argument: str) -> str:
    return "only" if argument == "id" else argument


def _parsed(texts: Mapping[str, str]) -> dict[str, Any]:
    return {_option_name(name): option_of(name).parse(name, text) for name, text in texts.items()}
