"""Finding the direction (sign) and the real travel (sweep) of a device's axes."""

from anaconda_ros.cli.ptz.setup.trials import ModeTrials

_DIRECTIONS = {"pan": ("right", "left"), "tilt": ("up", "down")}  # the positive one first
_WIDEST_SWEEP = {"pan": 720, "tilt": 360}  # [deg] as in the site file


def calibrate(trials: ModeTrials, notes: list[str]) -> dict[str, float]:
    """Return the calibration keys for the entry's `device`. Add notes on what was inferred or assumed."""
    keys: dict[str, float] = {}
    for axis in ("pan", "tilt"):
        keys[f"{axis}_sign"] = _sign(axis, trials, notes)
    for axis, (low, high) in (("pan", trials.device.pan_limits), ("tilt", trials.device.tilt_limits)):
        sweep = _sweep(axis, high - low, trials, notes) if trials.device.nominal else None
        if sweep:
            keys[f"{axis}_sweep"] = sweep
    if trials.best_mode == "absolute" and trials.tolerance:
        keys["tolerance"] = trials.tolerance
    notes.append("its heading, and the real tilt at its tilt 0, must be measured from the picture")
    return keys


def _sign(axis: str, trials: ModeTrials, notes: list[str]) -> int:
    dialog = trials.dialog
    positive, negative = _DIRECTIONS[axis]
    can_show = dialog.is_interactive and trials.start is not None and not trials.position_is_false
    if can_show and dialog.agrees(f"Watch the picture, to check the {axis}'s direction?"):
        with trials.turned_by(axis) as degrees:
            seen = dialog.choice("Which way did the camera turn?", positive, negative)
        if seen:
            return 1 if (seen == positive) == (degrees > 0) else -1

    # Continuous moves are what joysticks send, so makers keep them true to the picture, even upside down.
    for mode in ("continuous", "relative"):
        if mode in trials.gains:
            sign = 1 if trials.gains[mode][axis] > 0 else -1
            change = "rose" if sign > 0 else "fell"
            notes.append(f"{axis}_sign is inferred: its {axis} {change} under a {mode} move {positive}")
            return sign
    notes.append(f"{axis}_sign is assumed: set it to -1 if a rising {axis} turns the camera {negative}")
    return 1


def _sweep(axis: str, nominal_span: float, trials: ModeTrials, notes: list[str]) -> float | None:
    widest = _WIDEST_SWEEP[axis]
    given = trials.dialog.number(f"Degrees of {axis} from end to end, by its data sheet? Enter skips this.", 1, widest)
    if given:
        return given
    if trials.device.steps_in_degrees and "relative" in trials.gains:
        estimate = round(nominal_span / abs(trials.gains["relative"][axis]))
        if 1 <= estimate <= widest:
            notes.append(f"{axis}_sweep is estimated from a relative move in degrees; check it on the data sheet")
            return estimate
    notes.append(f"{axis}_sweep could not be found, and counts as {nominal_span:g}°; take it from the data sheet")
    return None
