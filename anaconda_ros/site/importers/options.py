"""What a user can say about the files to import."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from anaconda_ros.site.fov import Disc, Ptz
from anaconda_ros.site.geo import Origin
from anaconda_ros.site.model import Camera

Bounds = tuple[float, float, float, float]


@dataclass(frozen=True)
class ImportOptions:
    """The options of `anaconda-ros import`. What is None or empty is taken from the files."""

    obstacles: str | Path | None = None
    area: str | Path | Bounds | None = None
    fov: Disc | Ptz = field(default_factory=Disc)
    range: float | None = None
    neighbors: int = Camera.neighbors
    columns: Mapping[str, str] = field(default_factory=dict)  # a role, such as "lat", and its column
    ignore_columns: tuple[str, ...] = ()
    records: str | None = None  # the key of the list of cameras in a JSON file
    encoding: str | None = None
    decimal: str | None = None
    crs: str | None = None
    obstacles_crs: str | None = None
    area_crs: str | None = None
    origin: Origin | None = None
    swap_axes: bool = False
    skip_bad_rows: bool = False
    unknown_blocks: bool = False  # whether a ROS map's unknown cells are obstacles
