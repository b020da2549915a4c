"""Tables in JSON whose rows are arrays, as Socrata, pandas and Google Sheets write them."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from anaconda_ros.importers.formats.features import member
from anaconda_ros.importers.formats.table import HeaderTest

_KEYS_OF_COLUMNS = ("columns", "cols", "fields", "header", "headers")
_KEYS_OF_A_NAME = ("name", "fieldname", "label", "title", "id")  # in a column's description, the best first
_MOST_TRIED = 100  # lists of names of one length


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


def array_tables(lists: Mapping[str, list[Any]], is_header: HeaderTest) -> dict[str, ArrayTable]:
    """Return the tables among a file's lists, by path. The names are in another list, or else in the first row."""
    lists_of_rows = {path: rows for path, rows in lists.items() if has_arrays(rows)}
    names_of_width: dict[int, dict[str, list[Any]]] = defaultdict(dict)
    for path, items in lists.items() if lists_of_rows else ():
        if items and all(map(_name, items)) and len(names_of_width[len(items)]) < _MOST_TRIED:
            names_of_width[len(items)][path] = items
    columns_of_width = {width: _choose_columns(names, is_header) for width, names in names_of_width.items()}

    tables = {}
    for path, rows in lists_of_rows.items():
        if columns := columns_of_width.get(len(rows[0])):
            tables[path] = ArrayTable(columns, rows, first_index=0)
        elif all(isinstance(cell, str) for cell in rows[0]):
            tables[path] = ArrayTable(rows[0], rows[1:], first_index=1)
    return tables


def has_arrays(items: list[Any]) -> bool:
    """Return whether a list could be the rows of a table."""
    return bool(items) and isinstance(items[0], list)


def lists_in(value: Any, path: str = "") -> Iterator[tuple[str, list[Any]]]:
    """Yield each list with its path. This looks into lists of one object, in which databases wrap their results."""
    if isinstance(value, dict):
        for key, item in value.items():
            yield from lists_in(item, f"{path}.{key.strip()}" if path else key.strip())
    elif isinstance(value, list):
        yield path, value
        if len(value) == 1 and isinstance(value[0], dict):
            yield from lists_in(value[0], f"{path}[0]")


def _choose_columns(lists: Mapping[str, list[Any]], is_header: HeaderTest) -> list[Any] | None:
    """Return the one list that names a position, or else the one with a key such as `columns`."""
    with_positions = [items for items in lists.values() if is_header(ArrayTable(items, [], first_index=0).header)]
    with_usual_key = [items for path, items in lists.items() if path.lower().split(".")[-1] in _KEYS_OF_COLUMNS]
    return next((found[0] for found in (with_positions, with_usual_key) if len(found) == 1), None)


def _parts(column: Any) -> list[str]:
    """Return the names of a column's parts. In Socrata's files a location is an array, with a latitude in it."""
    parts = member(column, "subcolumntypes")
    return [str(part) for part in parts] if isinstance(parts, list) else []


def _name(column: Any) -> str:
    names = [member(column, key) for key in _KEYS_OF_A_NAME] if isinstance(column, dict) else [column]
    return next((name.strip() for name in names if isinstance(name, str) and name.strip()), "")
