"""Notes about many rows: one for each thing that there is to say, however many rows it is true of."""

from collections import defaultdict

from anaconda_ros.importers.columns import Columns
from anaconda_ros.importers.formats.records import Row
from anaconda_ros.importers.formats.source import Source, listed, named, printable, quoted


class Remarks:
    """Collects the rows that each remark is about, until `write` makes notes of them."""

    def __init__(self, source: Source, columns: Columns) -> None:
        self._source = source
        self._columns = columns
        self._rows_of: dict[str, list[str]] = defaultdict(list)

    def add(self, remark: str, row: Row, cell: str = "") -> None:
        """`cell` is shown beside the row's name, as the evidence."""
        name = printable(self._columns.cell(row, "id"))[:60] or named(row.where)
        self._rows_of[remark].append(f"{name} ({quoted(cell)})" if cell else name)

    def write(self) -> None:
        for remark, rows in self._rows_of.items():
            self._source.note(f"{remark}: {listed(rows)}")


def cameras_text(count: int) -> str:
    return "1 camera" if count == 1 else f"{count:,} cameras"
