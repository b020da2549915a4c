"""From a camera list to cameras. What a row does not give comes from the options."""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from functools import partial

from anaconda_ros.site.fov import Disc, Ptz, wrap
from anaconda_ros.site.importers.columns import Columns, find_columns, has_position, words
from anaconda_ros.site.importers.formats import read_records
from anaconda_ros.site.importers.formats.records import Records, Row
from anaconda_ros.site.importers.formats.source import Source, listed, quoted
from anaconda_ros.site.importers.names import read_names
from anaconda_ros.site.importers.numbers import Lengths, is_blank, read_angle, read_bearing, unit_of
from anaconda_ros.site.importers.options import LIMITS, ImportOptions
from anaconda_ros.site.importers.positions import Positions, read_positions
from anaconda_ros.site.model import Camera

_SETTING_ROLES = ("heading", "bearing", "height", "range", "radius", "neighbors")

_Settings = dict[str, float]  # the numbers that one row gives besides its position, by role


def read_cameras(
    source: Source, options: ImportOptions, notes: list[str], prefer_metres: bool
) -> tuple[list[Camera], Positions]:
    """The cameras in the file's order, and where each came from. `prefer_metres` takes x and y before latitudes."""
    records = read_records(source, partial(has_position, options=options), options.records)
    # For a table without a header, the missing columns are the better message.
    lacks_header = bool(records.delimiter) and not has_position(records.header, options)
    if not records.rows and not lacks_header:
        raise source.error("", "holds no cameras")
    columns = find_columns(source, records, options, prefer_xy=prefer_metres or bool(options.crs))
    lengths = _lengths_of(records, columns, options)
    positions = read_positions(source, records, columns, lengths, options)
    settings = [_settings(source, row, columns, lengths) for row in positions.rows]
    fovs = [_fov(options.fov, own) for own in settings]
    default_range = _default_range(options, fovs, settings, notes)
    names = read_names(source, positions.rows, columns, options)

    cameras = [
        Camera(
            id=name.id,
            position=(x, y),
            fov=fov,
            range=own.get("range", default_range),
            neighbors=int(own.get("neighbors", options.neighbors)),
            heading=_heading(own),
            label=name.label,
        )
        for name, (x, y), fov, own in zip(names, positions.points.tolist(), fovs, settings, strict=True)
    ]
    _note_shared_positions(source, cameras)
    return cameras, positions


def longest_reach(fovs: Iterable[Disc | Ptz]) -> float:
    """How far the farthest of them sees, in metres."""
    return max(fov.reach for fov in set(fovs))  # most are equal, and a reach takes a while


def _lengths_of(records: Records, columns: Columns, options: ImportOptions) -> Lengths:
    """Only columns of single numbers may prove the decimal mark: not names, and not pairs such as "1,2"."""
    roles = [role for role in columns.index if role not in ("id", "label", "position")]
    cells = (columns.cell(row, role) for row in records.rows for role in roles)
    return Lengths(cells, records.delimiter, options.decimal)


def _settings(source: Source, row: Row, columns: Columns, lengths: Lengths) -> _Settings:
    settings = {}
    for role in _SETTING_ROLES:
        cell = columns.cell(row, role)
        if is_blank(cell):
            continue
        column = columns.name(role)
        try:
            settings[role] = _setting(role, column, cell, lengths)
        except ValueError as error:
            hint = f"--ignore-column {quoted(column)} leaves the column out"
            if role == "heading":
                hint += ", and --bearing-column reads it as a compass"
            raise source.error(row.where, f"{column:.60}: {quoted(cell)} {error}; {hint}") from None
    return settings


def _setting(role: str, column: str, cell: str, lengths: Lengths) -> float:
    """The cell in metres or degrees. Raises ValueError, with the cause."""
    if role in ("heading", "bearing"):
        value = read_bearing(cell) if role == "bearing" else read_angle(cell)
        if {"rad", "radians"} & set(words(column)):
            value = math.degrees(value)
    else:
        value = lengths.read(cell, unit_of(column))

    low, high = LIMITS[role]
    within_limits = low <= value <= high
    if role == "neighbors" and not (within_limits and value.is_integer()):
        raise ValueError(f"must be a whole number from {low} to {high}")
    if not within_limits:
        raise ValueError(f"must be from {low} to {high}")
    return round(value, 6)


def _fov(default: Disc | Ptz, own: _Settings) -> Disc | Ptz:
    fov = default
    if "height" in own:
        fov = replace(fov, height=own["height"])
    if "radius" in own and isinstance(fov, Disc):
        fov = replace(fov, radius=own["radius"])
    return fov


def _heading(own: _Settings) -> float:
    if "bearing" in own:  # a compass turns clockwise from north, and a heading anticlockwise from east
        return round(wrap(90 - own["bearing"]), 6)
    return own.get("heading", 0.0)


def _default_range(
    options: ImportOptions, fovs: list[Disc | Ptz], settings: list[_Settings], notes: list[str]
) -> float:
    if options.range is not None:
        return options.range
    millimetres = math.ceil(2000 * longest_reach(fovs))
    twice_the_reach = millimetres / 1000
    if any("range" not in own for own in settings):
        notes.append(
            f"the range is {twice_the_reach:g} m, twice the reach of the field of view, "
            "so that cameras whose views overlap can hear each other; --range sets another"
        )
    return twice_the_reach


def _note_shared_positions(source: Source, cameras: list[Camera]) -> None:
    """Several cameras on one pole are usual, but so is a row that was entered twice."""
    ids_at = defaultdict(list)
    for camera in cameras:
        ids_at[camera.position].append(camera.id)
    groups = [" + ".join(ids[:20]) for ids in ids_at.values() if len(ids) > 1]
    if groups:
        source.note(f"these share a position, and each is kept: {listed(groups)}")
