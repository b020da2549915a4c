"""Guiding the user through storing presets, for a camera that cannot move to an angle."""

from typing import Any

from anaconda_ros.cli.ptz.connection import DeviceAccess
from anaconda_ros.cli.ptz.setup.dialog import Dialog
from anaconda_ros.ptz.driver import NoAnswer, Refused
from anaconda_ros.ptz.text import short_line

_HOW_TO_STORE_PRESETS = (
    "it will be moved by presets: store one for each view, in its own app or with `ptz setup` and no --yes, "
    "and list them in its entry as `fov: {model: ptz, presets: [{name: gate, pan: 30, tilt: -20}]}`"
)


def gather_presets(access: DeviceAccess, dialog: Dialog, notes: list[str]) -> list[dict[str, Any]]:
    """Ask for presets, store the new ones, and return the list for the entry's `fov`."""
    if dialog.is_interactive:
        dialog.tell("It will be moved by presets, so it needs one for each view that it may take.")
    presets: dict[str, dict[str, Any]] = {}
    question = "A preset's name, new or stored (for VISCA, its number)? Enter ends the list."
    while name := short_line(dialog.ask(question)):
        if _has_or_stores(access, name, dialog) and (aim := _ask_aim(dialog)):
            presets[name] = {"name": name, **aim}
        else:
            notes.append(f"the preset {name!r} is left out of the entry")
    if not presets:
        notes.append(_HOW_TO_STORE_PRESETS)
    return list(presets.values())


def _has_or_stores(access: DeviceAccess, name: str, dialog: Dialog) -> bool:
    """Offer to store the preset, and return whether the device now has it."""
    with access.connected() as (_, before):  # afresh, since the owner may have stored one meanwhile
        pass
    if name in before.presets or not before.lists_presets:
        known = "is stored already" if before.lists_presets else "may be stored already: the camera does not tell"
        if not dialog.agrees(f"{name!r} {known}. Overwrite it?"):
            return name in before.presets
    if not dialog.agrees(f"Aim the camera with its own app or remote. Store that view as {name!r}?"):
        return False
    try:
        with access.connected() as (driver, _):
            driver.store_preset(name)
    except (Refused, NoAnswer) as error:
        dialog.tell(f"It was not stored: {error}")
        return False

    with access.connected() as (_, after):
        pass
    lost = [other for other in before.presets if other not in after.presets]
    if lost and after.lists_presets:
        dialog.tell(f"The camera has dropped {', '.join(lost)} to make room.")
    if name not in after.presets:
        dialog.tell("The camera accepted it, but does not list it.")
    return name in after.presets


def _ask_aim(dialog: Dialog) -> dict[str, float] | None:
    pan = dialog.number("How many degrees right of the camera's heading does it look?", -360, 360)
    tilt = dialog.number("How many degrees above the horizon? Down is negative.", -90, 90)
    if pan is None or tilt is None:
        return None
    zoom = dialog.number("Its magnification? Enter means 1, the widest.", 1, 200)
    return {"pan": pan, "tilt": tilt} | ({"zoom": zoom} if zoom else {})
