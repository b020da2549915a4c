"""A camera list as columns and rows, whichever format it came in."""

from dataclasses import dataclass

from anaconda_ros.site.importers.source import Where

MAX_ROWS = 100_000
MAX_COLUMNS = 1000


class Exact(str):
    """A number from JSON, whose decimal mark is beyond doubt."""


@dataclass(frozen=True)
class Row:
    where: Where
    cells: dict[int, str]  # by the column's index
    fault: str = ""  # why it has no usable position, if the reader knows


@dataclass(frozen=True)
class Records:
    header: list[str]
    rows: list[Row]
    where: Where = ""  # of the header
    delimiter: str = ""
    geojson: bool = False  # the positions are geometries, in the first two columns
    crs: str | None = None  # as the file names it
