"""The settings in the text of `--policy`, which has the form `NAME,setting=value,…`."""

import inspect
import math
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from anaconda_ros.errors import InputError

_TYPES = (bool, int, float, str, Path)
_EXPECTED = {bool: "true or false", int: "a whole number", float: "a number"}


def name_in(spec: str) -> str:
    """Return the NAME alone."""
    return spec.partition(",")[0].strip()


def settings_in(spec: str, maker: Callable[..., object]) -> dict[str, Any]:
    """Return the settings as keyword arguments for `maker`, whose first two arguments are not settings."""
    name = name_in(spec)
    parameters = list(inspect.signature(maker).parameters.values())[2:]
    types = {parameter.name: kind for parameter in parameters if (kind := _type_of(parameter))}
    settings: dict[str, Any] = {}
    for pair in spec.split(",")[1:]:
        key, equals, text = (part.strip() for part in pair.partition("="))
        if key not in types:
            hint = "" if equals or not settings else ". A value cannot contain a comma"
            raise InputError(f"policy {name} has no setting {key!r}; it has {', '.join(types) or 'none'}{hint}")
        value = _parse(text, types[key]) if equals else None
        if value is None:
            raise InputError(f"policy {name}: {key} must be {_EXPECTED.get(types[key], 'given a value')}, not {text!r}")
        settings[key] = value
    for parameter in parameters:
        if parameter.name in types and parameter.default is parameter.empty and parameter.name not in settings:
            raise InputError(f"policy {name} needs the setting {parameter.name}, as in {name},{parameter.name}=VALUE")
    return settings


def check_range(policy: str, name: str, value: float, low: float, high: float) -> None:
    """Raise InputError if a setting is out of its range."""
    if not low <= value <= high:
        raise InputError(f"policy {policy}: {name} must be from {low} to {high}, not {value}")


def _type_of(parameter: inspect.Parameter) -> type | None:
    """Return the type of a setting's default, or else the first type in its annotation. None if it is no setting."""
    if parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
        return None
    if parameter.default is not None and parameter.default is not parameter.empty:
        return next((kind for kind in _TYPES if isinstance(parameter.default, kind)), None)
    if parameter.annotation is parameter.empty:
        return str
    # An annotation may be a type, a union or a string, so its text is searched.
    words = re.findall(r"\w+", str(parameter.annotation))
    return next((kind for word in words for kind in _TYPES if word == kind.__name__), None)


def _parse(text: str, kind: type) -> object:
    """Return the value, or None if the text is not of that type."""
    if kind is str:
        return text
    if kind is Path:
        return Path(text).expanduser()
    if kind is bool:
        return {"true": True, "false": False}.get(text.lower())
    try:
        value = kind(text)
        return value if math.isfinite(value) else None
    except (ValueError, OverflowError):
        return None
