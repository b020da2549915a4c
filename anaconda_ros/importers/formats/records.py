"""A camera list as columns and rows, whichever format it came in."""

from dataclasses import dataclass

from anaconda_ros.importers.formats.source import Where

MAX_ROWS = 100_000
MAX_COLUMNS = 1000

# The columns that hold the coordinates, where a format has geometries and not columns for them.
GEOMETRY_X = "geometry.x"
GEOMETRY_Y = "geometry.y"


class Exact(str):
    """A cell whose decimal mark is a point beyond doubt, as in a number from JSON."""


@dataclass(frozen=True)
class Row:
    where: Where
    cells: dict[int, str]  # by the column's index
    fault: str = ""  # why it has no usable position, if the reader knows


@dataclass(frozen=True, kw_only=True)
class Records:
    header: list[str]
    rows: list[Row]
    where: Where = ""  # of the header
    delimiter: str = ""  # of a table; empty for other formats
    has_geometry: bool = False  # the first two columns are GEOMETRY_X and GEOMETRY_Y
    crs: str | None = None  # as the file names it
    unit: str | None = None  # that the file declares for all its lengths, as a local grid
