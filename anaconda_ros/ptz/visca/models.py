"""What VISCA leaves to each camera: the size of a step, the width of a number, and which way is right."""

from dataclasses import dataclass, fields

from anaconda_ros.ptz.address import Address
from anaconda_ros.ptz.visca.packets import from_nibbles, to_nibbles


@dataclass(frozen=True)
class Model:
    """Every field is also an option of the URL. The defaults are those of PTZOptics."""

    pan_steps: float = 14.4  # a degree
    tilt_steps: float = 14.4
    pan_nibbles: int = 4
    tilt_nibbles: int = 4
    pan_sign: int = 1  # -1 if the steps rise to the left
    tilt_sign: int = 1  # or downwards
    pan_limits: tuple[float, float] = (-170.0, 170.0)
    tilt_limits: tuple[float, float] = (-30.0, 90.0)
    pan_speed: int = 0x18
    tilt_speed: int = 0x14
    one_speed: int = 0  # 1 if an absolute move has one speed for both axes, and 00 in the place of the second
    zoom_min: int = 0
    zoom_max: int = 0x4000  # the end of the optical zoom; equal to zoom_min for a camera with none
    first_preset: int = 0  # what the camera's own menus call the preset with index 0
    presets: int = 90
    framing: str = "raw"  # over UDP

    def encode(self, pan: float, tilt: float) -> bytes:
        """Degrees, as the camera's nibbles."""
        pan, tilt = pan * self.pan_sign * self.pan_steps, tilt * self.tilt_sign * self.tilt_steps
        return to_nibbles(round(pan), self.pan_nibbles) + to_nibbles(round(tilt), self.tilt_nibbles)

    def decode(self, data: bytes) -> tuple[float, float]:
        """The inverse of `encode`."""
        pan, tilt = from_nibbles(data[: self.pan_nibbles]), from_nibbles(data[self.pan_nibbles :])
        return pan * self.pan_sign / self.pan_steps, tilt * self.tilt_sign / self.tilt_steps


def _sony(steps: float, lowest: float, presets: int, one_speed: int, pan_nibbles: int = 4, pan_sign: int = 1) -> Model:
    return Model(
        pan_steps=steps,
        tilt_steps=steps,
        pan_nibbles=pan_nibbles,
        pan_sign=pan_sign,
        tilt_limits=(lowest, 90.0),
        tilt_speed=0x17,
        one_speed=one_speed,
        first_preset=1,
        presets=presets,
        framing="sony",
    )


MODELS = {
    "ptzoptics": Model(),
    "srg-300h": _sony(51.2, lowest=-20.0, presets=16, one_speed=0),
    "srg-x400": _sony(51.2, lowest=-20.0, presets=100, one_speed=1),
    "brc-x1000": _sony(235.9, lowest=-30.0, presets=100, one_speed=1, pan_nibbles=5, pan_sign=-1),
}
DEFAULT_MODEL = "ptzoptics"  # it has the coarsest steps, so a wrong guess turns a camera too little, not too far
MODEL_OPTIONS = ("model", *(field.name for field in fields(Model)))
SONY_PORT = 52381


def whole(address: Address, key: str, default: int, low: int, high: int) -> int:
    """A whole-number option, in decimal or, as the manuals give it, in hexadecimal after 0x."""
    text = address.query.get(key, str(default))
    try:
        value = int(text, 16 if text.lower().startswith("0x") else 10)
    except ValueError:
        value = low - 1
    if not low <= value <= high:
        raise address.error(f"{key} must be a whole number from {low} to {high}")
    return value


def read_model(address: Address) -> tuple[str, Model]:
    """The name of the URL's model, and its row of the table with the URL's overrides."""
    name = address.query.get("model", DEFAULT_MODEL).lower().removeprefix("sony-")
    if name not in MODELS:
        raise address.error(f"unknown model; choose {', '.join(MODELS)}, and override what differs")
    row = MODELS[name]
    model = Model(
        pan_steps=address.number("pan_steps", row.pan_steps, 0.1, 10_000),
        tilt_steps=address.number("tilt_steps", row.tilt_steps, 0.1, 10_000),
        pan_nibbles=whole(address, "pan_nibbles", row.pan_nibbles, 4, 5),
        tilt_nibbles=whole(address, "tilt_nibbles", row.tilt_nibbles, 4, 5),
        pan_sign=_sign(address, "pan_sign", row.pan_sign),
        tilt_sign=_sign(address, "tilt_sign", row.tilt_sign),
        pan_limits=address.limits("pan_limits", row.pan_limits),
        tilt_limits=address.limits("tilt_limits", row.tilt_limits),
        pan_speed=whole(address, "pan_speed", row.pan_speed, 1, 0x7F),
        tilt_speed=whole(address, "tilt_speed", row.tilt_speed, 1, 0x7F),
        one_speed=whole(address, "one_speed", row.one_speed, 0, 1),
        zoom_min=whole(address, "zoom_min", row.zoom_min, 0, 0xFFFF),
        zoom_max=whole(address, "zoom_max", row.zoom_max, 0, 0xFFFF),
        first_preset=whole(address, "first_preset", row.first_preset, 0, 1),
        presets=whole(address, "presets", row.presets, 0, 255),
        framing=address.query.get("framing", "sony" if address.port == SONY_PORT else row.framing),
    )
    if model.framing not in ("sony", "raw"):
        raise address.error("framing must be sony or raw")
    if model.zoom_max < model.zoom_min:
        raise address.error("zoom_max must not be less than zoom_min")
    for axis, limits, steps, nibbles in (
        ("pan", model.pan_limits, model.pan_steps, model.pan_nibbles),
        ("tilt", model.tilt_limits, model.tilt_steps, model.tilt_nibbles),
    ):
        if round(max(map(abs, limits)) * steps) >= 16**nibbles // 2:  # it would wrap round, and turn the other way
            raise address.error(f"{axis}_limits at {steps:g} steps a degree do not fit in {nibbles} nibbles")
    return name, model


def _sign(address: Address, key: str, default: int) -> int:
    sign = whole(address, key, default, -1, 1)
    if not sign:
        raise address.error(f"{key} must be 1 or -1")
    return sign
