"""Reading a camera's `fov`, whose keys override those of `defaults.fov` one by one.

A camera may have a different model from the defaults. It then inherits only the keys that its own model has.
"""

from collections.abc import Callable
from dataclasses import fields
from typing import Any

from anaconda_ros.errors import InputError
from anaconda_ros.site.document import Document
from anaconda_ros.site.fov import DENSITIES, FIXED_TILT, MAX_ACTIONS, MAX_DISTANCE, Aim, Disc, Ptz
from anaconda_ros.site.schema import Place

_KEYS_OF_MODEL = {
    "disc": {field.name for field in fields(Disc)},
    "ptz": {field.name for field in fields(Ptz)},
    "fixed": {"height", "lens_angle", "aspect", "distance", "density", "pixels", "tilt", "zoom"},
}
_COUNTS = ("directions", "pixels", "pan_steps", "tilt_steps")
_NO_LIMITS = (-360, 360)  # [deg] presets are checked only against limits that the file gives

# Makes the error for a place within the fov, such as ("presets", 2), and a cause.
_ErrorAt = Callable[[Place, str], InputError]


def read_fov(document: Document, n: int) -> Disc | Ptz:
    """Read the field of view of `cameras[n]`, from a document that has passed the schema."""
    defaults = document.data.get("defaults", {}).get("fov", {})
    own = document.data["cameras"][n].get("fov", {})
    defaults_place: Place = ("defaults", "fov")
    own_place: Place = ("cameras", n, "fov")
    default_model = defaults.get("model", "disc")
    model = own.get("model", default_model)
    _reject_other_keys(document, defaults_place, defaults, default_model)
    _reject_other_keys(document, own_place, own, model)

    entry = {key: value for key, value in (defaults | own).items() if key in _KEYS_OF_MODEL[model]}
    for key in _COUNTS:
        if key in entry:
            entry[key] = int(entry[key])  # to the schema, 8.0 is a whole number too
    if model == "disc":
        return Disc(**entry)
    if model == "fixed":  # a PTZ camera with one preset
        entry["presets"] = [{"tilt": entry.pop("tilt", FIXED_TILT), "zoom": entry.pop("zoom", 1.0)}]

    def error_at(within: Place, cause: str) -> InputError:
        key = within[0]
        fov_place = own_place if key in own else defaults_place
        return document.error((*fov_place, *within), cause)

    return _ptz(entry, error_at)


def _reject_other_keys(document: Document, place: Place, entry: dict[str, Any], model: str) -> None:
    for key in entry:
        if key != "model" and key not in _KEYS_OF_MODEL[model]:
            raise document.error((*place, key), f"the model {model} has no such key")


def _ptz(entry: dict[str, Any], error_at: _ErrorAt) -> Ptz:
    settings: dict[str, Any] = {key: tuple(value) if isinstance(value, list) else value for key, value in entry.items()}
    settings["presets"] = tuple(Aim(**preset) for preset in entry.get("presets", ()))
    density = entry.get("density")
    if density:
        settings["density"] = DENSITIES.get(density, density)
        settings.setdefault("distance", MAX_DISTANCE)  # so that the density sets the cut-off
    fov = Ptz(**settings)

    for axis in ("pan", "tilt"):
        low, high = entry.get(f"{axis}_limits", _NO_LIMITS)
        if low > high:
            raise error_at((f"{axis}_limits",), "the lower limit must come first")
        for k, preset in enumerate(fov.presets):
            if not low <= getattr(preset, axis) <= high:
                raise error_at(("presets", k), f"its {axis} is outside the limits of {low} to {high}")
    grid_size = fov.pan_steps * fov.tilt_steps * len(fov.zooms)
    if not fov.presets and grid_size > MAX_ACTIONS:
        raise error_at(("pan_steps",), f"the grid has more than the limit of {MAX_ACTIONS} actions")
    return fov
