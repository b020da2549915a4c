"""What a user can say about the files to import."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from anaconda_ros.site.fov import MAX_DISTANCE, Disc, Ptz
from anaconda_ros.site.geo import Origin
from anaconda_ros.site.model import Camera

HEIGHT_UNITS = ("m", "cm", "mm", "ft", "in")

Bounds = tuple[float, float, float, float]  # west, south, east, north


class Interval(NamedTuple):
    low: float
    high: float


# The site file's limits on what a column or an option can give, so that the message can name that and not the site.
LIMITS = {
    "heading": Interval(-360, 360),
    "bearing": Interval(-360, 360),
    "height": Interval(0.01, 2000),
    "range": Interval(0, 10_000),
    "radius": Interval(0.01, 1250),
    "neighbors": Interval(0, 1000),
    "directions": Interval(1, 360),
    "lens_angle": Interval(0.1, 170),
    "distance": Interval(0.01, MAX_DISTANCE),
    "density": Interval(0, 100_000),
    "pixels": Interval(1, 100_000),
    "pan_steps": Interval(1, 360),
    "tilt_steps": Interval(1, 90),
    "tilt": Interval(-90, 90),
    "subject_height": Interval(0, 100),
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
