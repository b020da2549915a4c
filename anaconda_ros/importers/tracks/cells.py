"""The columns of a tracks file, and their numbers. These are read as a camera list's are, but faster when plain."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from anaconda_ros.arrays import Bools, Floats, Ints
from anaconda_ros.errors import InputError
from anaconda_ros.importers.input_file import InputFile, Where, place_name, quoted
from anaconda_ros.importers.numbers import AmbiguousNumber, LengthReader, TypedCell, is_blank

_IN_BRACKETS = re.compile(r".[(\[]([^)\]]*)")
_TO_ONES = str.maketrans("23456789", "11111111")


def note_rows(source: InputFile, what: str, wheres: Sequence[Where]) -> None:
    """Write one note that counts these rows and names the first, if there are any."""
    if wheres:
        source.note(f"{what}: {len(wheres):,}, the first at {place_name(wheres[0])}")


@dataclass(frozen=True)
class TrackColumn:
    """One column of a tracks file, with a cell for each row."""

    source: InputFile
    name: str
    header_where: Where
    cells: list[str]
    wheres: list[Where]  # of each cell

    @property
    def bracketed(self) -> str:
        """The part of the name in brackets, such as `px` in `x (px)`."""
        match = _IN_BRACKETS.search(self.name)
        return match[1].strip() if match else ""

    def blanks(self) -> Bools:
        """Return which cells have no value. C writes a NaN as `-nan` too."""
        blank = {cell for cell in set(self.cells) if not cell[-1:].isdigit() and is_blank(cell.removeprefix("-"))}
        return np.array([cell in blank for cell in self.cells], dtype=bool)

    def note_rows(self, what: str, rows: Ints | list[int]) -> None:
        note_rows(self.source, what, [self.wheres[row] for row in np.sort(rows).tolist()])

    def only(self, keep: Bools) -> "TrackColumn":
        flags = keep.tolist()
        return replace(self, cells=list(compress(self.cells, flags)), wheres=list(compress(self.wheres, flags)))

    def error(self, row: int, cause: str) -> InputError:
        return self.source.error(self.wheres[row], f"{quoted(self.cells[row])} under {quoted(self.name)} {cause}")

    def read(self, read_cell: Callable[[str], float]) -> Floats:
        """Return the value of each cell. A ValueError from `read_cell` becomes an error that names the row."""
        values = dict.fromkeys(self.cells, 0.0)  # most cells come many times, and are read once
        try:
            for cell in values:
                values[cell] = read_cell(cell)
        except AmbiguousNumber:
            cause = "may have a decimal mark or grouped thousands; write all numbers with a decimal point and no groups"
            raise self.error(self.cells.index(cell), cause) from None
        except ValueError as error:
            raise self.error(self.cells.index(cell), str(error)) from None
        return np.array([values[cell] for cell in self.cells], dtype=np.float64)


class NumberReader:
    """A reader of one file's numbers. The decimal mark is what its numeric `cells` prove."""

    def __init__(self, cells: Iterable[str], delimiter: str) -> None:
        # What a cell proves depends on where its marks and zeros are, so one cell of each pattern will do.
        text = "\n".join(cell for cell in cells if ":" not in cell and not isinstance(cell, TypedCell))
        patterns = set(text.translate(_TO_ONES).split("\n"))
        self._lengths = LengthReader(patterns, delimiter)
        marks = self._lengths.decimal_marks
        fraction = rf"([{marks}]\d{{1,40}})?" if marks else ""
        self._plain = re.compile(rf"[-+]?\d{{1,40}}{fraction}([eE][-+]?\d\d?)?", re.ASCII)

    def plain(self, cell: str) -> float | None:
        """Return the value of a cell that has only digits and the file's decimal mark, or else None."""
        return float(cell.replace(",", ".")) if self._plain.fullmatch(cell) else None

    def read(self, cell: str, unit: float = 1.0) -> float:
        """Return the cell's value times `unit`, or times its own unit of length. Raises ValueError."""
        value = self.plain(cell)
        return self._lengths.read(cell, unit) if value is None else unit * value
