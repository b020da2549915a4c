"""Tables in JSON whose rows are arrays, as Socrata, pandas and Google Sheets write them."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from anaconda_ros.importers.formats.features import member

_KEYS_OF_COLUMNS = ("columns", "cols", "fields", "header", "headers")


@dataclass(frozen=True)
class ArrayTable:
    """Rows that are arrays, and the description of each of their columns."""

    columns: list[Any]  # each a name, or an object with a name
    rows: list[Any]
    first_index: int  # of the rows in their list, which may start with the header

    @cached_property
    def names(self) -> list[str]:
        """The columns' names. Socrata's own columns, such as its `id` and `position`, have none."""
        return ["" if member(column, "datatypename") == "meta_data" else _name(column) for column in self.columns]

    @property
    def header(self) -> list[str]:
        """The names, and those of the columns' parts, such as `location.latitude`."""
        pairs = zip(self.names, self.columns, strict=True)
        return self.names + [f"{name}.{part}" for name, column in pairs for part in _parts(column)]

    def record(self, row: list[Any]) -> dict[str, Any]:
        """Return a row's values by name."""
        values = {}
        for name, column, value in zip(self.names, self.columns, row, strict=False):
            parts = _parts(column) if isinstance(value, list) else []
            if name:
                values[name] = dict(zip(parts, value, strict=False)) if parts else value
        return values


def array_tables(lists: Mapping[str, list[Any]]) -> dict[str, ArrayTable]:
    """Return the tables among a file's lists, by path. The names are in a list of columns, or else in the first row."""
    headers_of_width = defaultdict(list)
    for path, items in lists.items():
        if path.lower().split(".")[-1] in _KEYS_OF_COLUMNS and items and all(map(_name, items)):
            headers_of_width[len(items)].append(items)
    tables = {}
    for path, rows in lists.items():
        if not rows or not isinstance(rows[0], list):
            continue
        fitting = headers_of_width[len(rows[0])]
        if len(fitting) == 1:
            tables[path] = ArrayTable(fitting[0], rows, first_index=0)
        elif all(isinstance(cell, str) for cell in rows[0]):
            tables[path] = ArrayTable(rows[0], rows[1:], first_index=1)
    return tables


def _parts(column: Any) -> list[str]:
    """Return the names of a column's parts. In Socrata's files a location is an array, with a latitude in it."""
    parts = member(column, "subcolumntypes")
    return [str(part) for part in parts] if isinstance(parts, list) else []


def _name(column: Any) -> str:
    name = member(column, "name") or member(column, "id") or column
    return name.strip() if isinstance(name, str) else ""
