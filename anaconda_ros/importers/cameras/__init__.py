"""Turning a camera list into cameras. What a row does not give comes from the options.

`read_cameras` takes the steps in order: `columns`, `selection` of rows (with `statuses`), `positions`, the other
`values` (with `angles`), `views` (with `camera_types`), `names` and `devices`.
"""

import math
from collections import defaultdict
from collections.abc import Iterable

from anaconda_ros.importers.cameras.camera_types import is_about_type, is_answer_or_type
from anaconda_ros.importers.cameras.columns import CellTest, find_columns, has_position, note_columns
from anaconda_ros.importers.cameras.devices import device_of, read_devices
from anaconda_ros.importers.cameras.names import can_be_label, read_names
from anaconda_ros.importers.cameras.positions import Positions, read_positions
from anaconda_ros.importers.cameras.selection import (
    installed_rows,
    is_no_camera,
    is_status,
    lifecycle_columns,
    note_doubtful_states,
    rows_on_level,
)
from anaconda_ros.importers.cameras.values import read_values
from anaconda_ros.importers.cameras.views import read_views
from anaconda_ros.importers.formats import read_records
from anaconda_ros.importers.input_file import InputFile
from anaconda_ros.importers.options import ImportOptions
from anaconda_ros.site.fov import Disc, Ptz
from anaconda_ros.site.model import Camera

# The likely names of these roles often mean something else, so a column must also have a cell that passes.
_CELL_TESTS: dict[str, CellTest] = {
    "label": can_be_label,
    "type": lambda cell: is_about_type(cell) or is_no_camera(cell),
    "steerable": is_answer_or_type,
    "fixed": is_answer_or_type,
    "status": is_status,
    "url": lambda cell: device_of(cell) is not None,
    "device": lambda cell: "camera" in cell.lower() or is_about_type(cell) or is_no_camera(cell),
}


def read_cameras(source: InputFile, options: ImportOptions, prefer_xy: bool) -> tuple[list[Camera], Positions]:
    """Return the cameras in the file's order, and their positions. `prefer_xy` takes x and y before latitudes."""
    records = read_records(source, lambda header: has_position(header, options), options.records)
    # For a table without a header, the missing columns are the better message.
    lacks_header = bool(records.delimiter) and not has_position(records.header, options)
    if not records.rows and not lacks_header:
        raise source.error("", "holds no cameras")
    table = find_columns(source, records, options, prefer_xy, _CELL_TESTS)
    note_columns(table, also_used=lifecycle_columns(table))

    # Rows are chosen before positions are read, since a camera that is removed or only planned often has none.
    rows = rows_on_level(table, installed_rows(table))
    positions = read_positions(table, rows)
    note_doubtful_states(table, positions.rows)
    values = read_values(table, positions)
    views = read_views(table, positions.rows, values)
    positions = positions.of_rows([view.row for view in views])  # a row with several directions is several cameras
    names = read_names(table, positions.rows)
    devices = read_devices(table, positions.rows)

    default_range = options.range
    if default_range is None:
        default_range = math.ceil(2000 * longest_reach(view.fov for view in views)) / 1000  # rounded up to mm
        if any(own.range is None for own in values):
            source.notes.append(
                f"the range is {default_range:g} m, twice the reach of the field of view, "
                "so that cameras whose views overlap can hear each other; --range sets another"
            )

    cameras = []
    ids_at = defaultdict(list)
    for (camera_id, label), (x, y), view, device in zip(names, positions.points.tolist(), views, devices, strict=True):
        own = values[view.row]
        camera = Camera(
            id=camera_id,
            position=(x, y),
            fov=view.fov,
            range=default_range if own.range is None else own.range,
            neighbors=options.neighbors if own.neighbors is None else int(own.neighbors),
            heading=view.heading,
            label=label,
            device=device,
            today=view.today,
        )
        cameras.append(camera)
        ids_at[x, y].append(camera_id)
    # Several cameras on one pole are usual, but so is a row that was entered twice.
    sharing = [" + ".join(ids[:20]) for ids in ids_at.values() if len(ids) > 1]
    source.note_list("these share a position, and each is kept", sharing)
    return cameras, positions


def longest_reach(fovs: Iterable[Disc | Ptz]) -> float:
    """Return how far the farthest of these fields of view sees, in metres."""
    return max(fov.reach for fov in set(fovs))  # most are equal, and a reach is slow to compute
