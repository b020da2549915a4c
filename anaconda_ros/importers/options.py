"""The options of an import, and the limits on the values that options and columns can give."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from anaconda_ros.site.fov import MAX_DISTANCE, Disc, Ptz
from anaconda_ros.site.geo import Origin
from anaconda_ros.site.model import Camera

HEIGHT_UNITS = ("m", "cm", "mm", "ft", "in")

Bounds = tuple[float, float, float, float]  # west, south, east, north

# The site file's lowest and highest values. They are checked early, so that a message can name the column or option.
LIMITS = {
    "heading": (-360, 360),
    "bearing": (-360, 360),
    "height": (0.01, 2000),
    "range": (0, 10_000),
    "radius": (0.01, 1250),
    "neighbors": (0, 1000),
    "directions": (1, 360),
    "lens_angle": (0.1, 170),
    "distance": (0.01, MAX_DISTANCE),
    "density": (0, 100_000),
    "pixels": (1, 100_000),
    "pan_steps": (1, 360),
    "tilt_steps": (1, 90),
    "tilt": (-90, 90),
    "subject_height": (0, 100),
}


@dataclass(frozen=True)
class ImportOptions:
    """The options of `anaconda-ros import`. What is None or empty is taken from the files."""

    obstacles: str | Path | None = None
    area: str | Path | Bounds | None = None
    fov: Disc | Ptz = field(default_factory=Disc)  # of cameras with no type; with one preset, they are fixed
    range: float | None = None
    neighbors: int = Camera.neighbors
    columns: Mapping[str, str] = field(default_factory=dict)  # a role, such as "lat", and its column
    ignore_columns: tuple[str, ...] = ()
    records: str | None = None  # the JSON key, layer or sheet that holds the cameras
    encoding: str | None = None  # of the camera list
    decimal: str | None = None  # its decimal mark: "." or ","
    crs: str | None = None  # its coordinate system
    obstacles_crs: str | None = None
    area_crs: str | None = None
    origin: Origin | None = None
    swap_axes: bool = False
    skip_bad_rows: bool = False
    unknown_blocks: bool = True  # whether a ROS map's unknown cells are obstacles
    subject_height: float = 0.0  # [m] ground counts when the point this far above it is in view
    tilt: float | None = None  # [deg] above the horizon, of fixed cameras that give none
    level: str | None = None  # the only floor whose cameras are kept
    height_unit: str | None = None  # one of HEIGHT_UNITS, for the heights that name none
