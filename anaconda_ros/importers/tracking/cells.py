"""The numbers of a tracks file. They are read as a camera list's are, with a short cut for the plain ones."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from anaconda_ros.arrays import Bools, Floats
from anaconda_ros.errors import InputError
from anaconda_ros.importers.formats.records import Exact
from anaconda_ros.importers.formats.source import Source, Where, quoted
from anaconda_ros.importers.numbers import AmbiguousNumber, Lengths

_IN_BRACKETS = re.compile(r".[(\[]([^)\]]*)")
_TO_ONES = str.maketrans("23456789", "11111111")


@dataclass(frozen=True, kw_only=True)
class Column:
    name: str
    header_where: Where
    cells: list[str]
    wheres: list[Where]  # of each cell

    @property
    def bracketed(self) -> str:
        """`px` for the name `x (px)`."""
        match = _IN_BRACKETS.search(self.name)
        return match[1].strip() if match else ""

    def only(self, keep: Bools) -> "Column":
        flags = keep.tolist()
        return replace(self, cells=list(compress(self.cells, flags)), wheres=list(compress(self.wheres, flags)))

    def error(self, source: Source, row: int, cause: str) -> InputError:
        return source.error(self.wheres[row], f"{quoted(self.cells[row])} under {quoted(self.name)} {cause}")

    def read(self, source: Source, read_cell: Callable[[str], float]) -> Floats:
        """(rows,): the value of each cell. `read_cell` raises ValueError, with the cause."""
        values = dict.fromkeys(self.cells, 0.0)  # most cells come many times, and are read once
        try:
            for cell in values:
                values[cell] = read_cell(cell)
        except AmbiguousNumber:
            cause = "may have a decimal mark or grouped thousands; write all numbers with a decimal point and no groups"
            raise self.error(source, self.cells.index(cell), cause) from None
        except ValueError as error:
            raise self.error(source, self.cells.index(cell), str(error)) from None
        return np.array([values[cell] for cell in self.cells], dtype=np.float64)


class Numbers:
    """Reads the numbers of one file, whose decimal mark is what its numeric `cells` prove."""

    def __init__(self, cells: Iterable[str], delimiter: str) -> None:
        # What a cell proves depends on where its marks and zeros are, so one cell of each pattern will do.
        text = "\n".join(cell for cell in cells if ":" not in cell and not isinstance(cell, Exact))
        patterns = set(text.translate(_TO_ONES).split("\n"))
        self._lengths = Lengths(patterns, delimiter, None)
        marks = "".join(mark for mark in ".," if self._is_decimal_mark(mark))
        fraction = rf"([{marks}]\d{{1,40}})?" if marks else ""
        self._plain = re.compile(rf"[-+]?\d{{1,40}}{fraction}([eE][-+]?\d\d?)?", re.ASCII)

    def plain(self, cell: str) -> float | None:
        """The value of a cell that has nothing but digits and the file's decimal mark."""
        return float(cell.replace(",", ".")) if self._plain.fullmatch(cell) else None

    def read(self, cell: str, unit: float = 1.0) -> float:
        """As `Lengths.read`."""
        value = self.plain(cell)
        return self._lengths.read(cell, unit) if value is None else unit * value

    def _is_decimal_mark(self, mark: str) -> bool:
        try:
            self._lengths.read(f"1{mark}234")
        except AmbiguousNumber:
            return False
        return True
