"""Lists of lists, held in flat arrays so that numpy can work on all of them in one call."""

from collections.abc import Iterable, Sequence
from typing import Any, TypeVar

import numpy as np

from anaconda_ros.arrays import Floats, Ints

Table = TypeVar("Table", bound=tuple[Any, ...])  # a named tuple of equally long arrays: its columns


def offsets(counts: Iterable[int]) -> Ints:
    """Return where lists of these lengths begin when they are laid end to end, followed by the total length.

    [2, 0, 3] → [0, 2, 2, 5]
    """
    return np.cumsum([0, *counts])


def expand_ranges(start: Ints, end: Ints) -> tuple[Ints, Ints]:
    """List every integer of every range [start, end), as two arrays: the index of its range, and the integer.

    [5, 9, 1], [7, 9, 4] → [0, 0, 2, 2, 2], [5, 6, 1, 2, 3]
    """
    counts = end - start
    which_range = np.arange(len(counts)).repeat(counts)
    shift = end - counts.cumsum()  # from a place in the result to the integer there; one for each range
    return which_range, np.arange(len(which_range)) + shift.repeat(counts)


def split_runs(items: Ints, labels: Ints) -> list[Ints]:
    """Split the items wherever their label changes.

    [4, 5, 6], [0, 0, 7] → [4, 5], [6]
    """
    if not len(items):
        return []
    changes = np.flatnonzero(np.diff(labels)) + 1
    return np.split(items, changes)


def extents(group: Ints, low: Floats, high: Floats, groups: int) -> tuple[Floats, Floats]:
    """Return the least `low` and the greatest `high` of each group, each as (groups,)."""
    least = np.full(groups, np.inf)
    greatest = np.full(groups, -np.inf)
    np.minimum.at(least, group, low)
    np.maximum.at(greatest, group, high)
    return least, greatest


def join_tables(tables: Sequence[Table]) -> Table:
    """Return one table with the rows of all the tables."""
    columns = [np.concatenate(parts) for parts in zip(*tables, strict=True)]
    return type(tables[0])(*columns)
