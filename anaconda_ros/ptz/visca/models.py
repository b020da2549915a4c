"""What differs between VISCA cameras: the size of a step, the width of a number, and the direction of each axis."""

from dataclasses import dataclass, replace

from anaconda_ros.ptz.driver import ZOOM_RANGE, Range
from anaconda_ros.ptz.reach import clamp, rescale
from anaconda_ros.ptz.visca.packets import from_nibbles, to_nibbles


@dataclass(frozen=True)
class ViscaModel:
    """The constants of one camera model. All but the last are also URL options. The defaults are PTZOptics'."""

    pan_steps: float = 14.4  # steps in a degree
    tilt_steps: float = 14.4
    pan_nibbles: int = 4
    tilt_nibbles: int = 4
    pan_sign: int = 1  # -1 if the steps rise to the left
    tilt_sign: int = 1  # or downwards
    pan_limits: Range = (-170.0, 170.0)
    tilt_limits: Range = (-30.0, 90.0)
    pan_speed: int = 0x18
    tilt_speed: int = 0x14
    one_speed: int = 0  # 1 if an absolute move has one speed for both axes, and 00 in the place of the second
    zoom_min: int = 0
    zoom_max: int = 0x4000  # the end of the optical zoom; equal to zoom_min for a camera with none
    first_preset: int = 0  # what the camera's own menus call the preset with index 0
    presets: int = 255
    framing: str = "raw"  # over UDP
    reserved_presets: range = range(90, 100)  # indices that its maker keeps for special functions

    @property
    def has_zoom(self) -> bool:
        return self.zoom_max > self.zoom_min

    @property
    def speeds(self) -> tuple[int, int]:
        """The two speed bytes of an absolute or a relative move."""
        return self.pan_speed, 0 if self.one_speed else self.tilt_speed

    @property
    def preset_indices(self) -> dict[str, int]:
        """The index of each possible preset, by its name. VISCA cannot tell which are stored."""
        indices = [index for index in range(self.presets) if index not in self.reserved_presets]
        return {str(self.first_preset + index): index for index in indices}

    def encode(self, pan: float, tilt: float) -> bytes:
        """Convert degrees to the camera's nibbles."""
        pan_count = round(pan * self.pan_sign * self.pan_steps)
        tilt_count = round(tilt * self.tilt_sign * self.tilt_steps)
        return to_nibbles(pan_count, self.pan_nibbles) + to_nibbles(tilt_count, self.tilt_nibbles)

    def decode(self, data: bytes) -> tuple[float, float]:
        """Convert the camera's nibbles to degrees of pan and tilt."""
        pan_count = from_nibbles(data[: self.pan_nibbles])
        tilt_count = from_nibbles(data[self.pan_nibbles :])
        pan = pan_count * self.pan_sign / self.pan_steps
        tilt = tilt_count * self.tilt_sign / self.tilt_steps
        return pan, tilt

    def zoom_steps(self, zoom: float) -> int:
        """Convert a zoom from 0 to 1 to the camera's number."""
        return round(rescale(zoom, ZOOM_RANGE, (self.zoom_min, self.zoom_max)))

    def zoom_at(self, steps: int) -> float:
        """Convert the camera's number to a zoom from 0 to 1. Digital zoom lies beyond the range, and counts as 1."""
        return clamp(rescale(steps, (self.zoom_min, self.zoom_max), ZOOM_RANGE), ZOOM_RANGE)


_SRG_300H = ViscaModel(
    pan_steps=51.2,
    tilt_steps=51.2,
    tilt_limits=(-20.0, 90.0),
    tilt_speed=0x17,
    first_preset=1,
    presets=16,
    framing="sony",
    reserved_presets=range(0),
)
_SRG_X400 = replace(_SRG_300H, one_speed=1, presets=100)
_BRC_X1000 = replace(
    _SRG_X400,
    pan_steps=235.9,
    tilt_steps=235.9,
    pan_nibbles=5,
    pan_sign=-1,
    tilt_limits=(-30.0, 90.0),
)

MODELS = {"ptzoptics": ViscaModel(), "srg-300h": _SRG_300H, "srg-x400": _SRG_X400, "brc-x1000": _BRC_X1000}
DEFAULT_MODEL = "ptzoptics"  # it has the coarsest steps, so a wrong guess turns a camera too little, not too far
