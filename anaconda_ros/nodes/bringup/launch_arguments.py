"""A launch file's arguments, to and from text. This part needs no `launch`."""

from collections.abc import Mapping
from typing import Any

from anaconda_ros.errors import InputError
from anaconda_ros.nodes.options import OPTIONS, Option

REQUIRED = None  # as the default of an argument that has none

_ID = Option("", "the id of this host's camera, or several with commas between")  # the option `only`, in other words


def option_of(argument: str) -> Option:
    """The option behind a launch argument."""
    return _ID if argument == "id" else OPTIONS[argument]


def describe(argument: str, default: Any) -> str:
    """For `--show-args`. Where a launch file has a default of its own, the usual one may not be allowed."""
    option = option_of(argument)
    return option.description if default is ... else option._replace(unset="").description


def default_texts(defaults: Mapping[str, Any]) -> dict[str, str | None]:
    """The defaults as `launch` takes them. `...` stands for the option's usual default."""
    texts: dict[str, str | None] = {}
    for name, default in defaults.items():
        value = option_of(name).default if default is ... else default
        if value is REQUIRED:
            texts[name] = None
        else:
            texts[name] = str(value).lower() if isinstance(value, bool) else str(value)
    return texts


def read_arguments(defaults: Mapping[str, Any], texts: Mapping[str, str]) -> dict[str, Any]:
    """The options that these arguments' texts give, by name."""
    given = {}
    for name, default in defaults.items():
        if default is REQUIRED and not texts[name].strip(" ,"):
            raise InputError(f"{name}: must not be empty")
        given["only" if name == "id" else name] = option_of(name).parse(name, texts[name])
    return given
