"""From a camera list to cameras. What a row does not give comes from the options."""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from functools import partial

from anaconda_ros.importers.cameras.kinds import answers_type, tells_type
from anaconda_ros.importers.cameras.levels import rows_on_level
from anaconda_ros.importers.cameras.names import can_be_label, read_names
from anaconda_ros.importers.cameras.selection import is_no_camera, lifecycle_columns, standing_rows, tells_status
from anaconda_ros.importers.cameras.settings import Settings, note_bare_lengths, read_settings
from anaconda_ros.importers.cameras.views import views_of
from anaconda_ros.importers.columns import CellTest, Columns, find_columns, has_position, note_columns
from anaconda_ros.importers.crs import metres_per_unit
from anaconda_ros.importers.formats import read_records
from anaconda_ros.importers.formats.records import Records
from anaconda_ros.importers.formats.source import Source, listed
from anaconda_ros.importers.numbers import Lengths
from anaconda_ros.importers.options import ImportOptions
from anaconda_ros.importers.positions import Positions, are_in_feet, read_positions
from anaconda_ros.site.fov import Disc, Ptz
from anaconda_ros.site.model import Camera

# For the roles whose likely names often mean something else.
_CELL_TESTS: dict[str, CellTest] = {
    "label": can_be_label,
    "type": lambda cell: tells_type(cell) or is_no_camera(cell),
    "steerable": answers_type,
    "fixed": answers_type,
    "status": tells_status,
    "device": lambda cell: "camera" in cell.lower() or tells_type(cell) or is_no_camera(cell),
}
_NUMERIC_ROLES = ("lat", "lon", "x", "y", "heading", "bearing", "height", "range", "radius", "neighbors")


def read_cameras(
    source: Source, options: ImportOptions, notes: list[str], prefer_metres: bool
) -> tuple[list[Camera], Positions]:
    """The cameras in the file's order, and where each came from. `prefer_metres` takes x and y before latitudes."""
    records = read_records(source, partial(has_position, options=options), options.records)
    # For a table without a header, the missing columns are the better message.
    lacks_header = bool(records.delimiter) and not has_position(records.header, options)
    if not records.rows and not lacks_header:
        raise source.error("", "holds no cameras")
    prefer_xy = prefer_metres or bool(options.crs)
    columns = find_columns(source, records, options, prefer_xy, _CELL_TESTS)
    note_columns(source, records, columns, also_used=lifecycle_columns(columns, options))
    lengths = _lengths_of(records, columns, options)

    # Before the positions, which a camera that is gone or only planned often lacks.
    rows = standing_rows(source, records.rows, columns, options)
    rows = rows_on_level(source, rows, columns, options.level)
    positions = read_positions(source, replace(records, rows=rows), columns, lengths, options)
    unit = metres_per_unit(records.unit) if records.unit else None
    settings = read_settings(source, positions.rows, columns, lengths, options, file_unit=unit)
    if unit is None:
        note_bare_lengths(source, positions.rows, columns, options, plan_in_feet=are_in_feet(columns, positions.crs))
    views = views_of(source, positions.rows, settings, columns, options)

    positions = positions.of_rows([view.row for view in views])
    default_range = _default_range(options, [view.fov for view in views], settings, notes)
    names = read_names(source, positions.rows, columns, options)
    cameras = []
    for name, (x, y), view in zip(names, positions.points.tolist(), views, strict=True):
        own = settings[view.row]
        camera = Camera(
            id=name.id,
            position=(x, y),
            fov=view.fov,
            range=default_range if own.range is None else own.range,
            neighbors=options.neighbors if own.neighbors is None else int(own.neighbors),
            heading=view.heading,
            label=name.label,
            today=view.today,
        )
        cameras.append(camera)
    _note_shared_positions(source, cameras)
    return cameras, positions


def longest_reach(fovs: Iterable[Disc | Ptz]) -> float:
    """How far the farthest of them sees, in metres."""
    return max(fov.reach for fov in set(fovs))  # most are equal, and a reach takes a while


def _lengths_of(records: Records, columns: Columns, options: ImportOptions) -> Lengths:
    """Only what is surely a single number may prove the decimal mark: not names, guesses, or lists such as "0, 90"."""
    roles = [role for role in _NUMERIC_ROLES if role in ("x", "y") or role not in columns.guessed]
    cells = (columns.cell(row, role) for row in records.rows for role in roles)
    single = (cell for cell in cells if cell and ", " not in cell and ";" not in cell)
    return Lengths(single, records.delimiter, options.decimal)


def _default_range(options: ImportOptions, fovs: list[Disc | Ptz], settings: list[Settings], notes: list[str]) -> float:
    if options.range is not None:
        return options.range
    millimetres = math.ceil(2000 * longest_reach(fovs))
    twice_the_reach = millimetres / 1000
    if any(own.range is None for own in settings):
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
