"""From a camera list to cameras."""

import math
import re
import unicodedata
from collections import defaultdict
from dataclasses import replace

from anaconda_ros.site.fov import Disc, Ptz, wrap
from anaconda_ros.site.importers.columns import find_columns, has_position, words
from anaconda_ros.site.importers.ids import ros_ids
from anaconda_ros.site.importers.json_records import GEOMETRY, read_records
from anaconda_ros.site.importers.json_text import is_json
from anaconda_ros.site.importers.numbers import Numbers, is_blank
from anaconda_ros.site.importers.options import ImportOptions
from anaconda_ros.site.importers.positions import Positions, read_positions, unit_of
from anaconda_ros.site.importers.records import Records, Row
from anaconda_ros.site.importers.source import Source, listed, named, western
from anaconda_ros.site.importers.table import read_table
from anaconda_ros.site.model import Camera

MAX_LABEL = 1000
# The site file's limits on what a column or an option can give.
LIMITS = {
    "heading": (-360, 360),
    "bearing": (-360, 360),
    "height": (0.01, 2000),
    "range": (0, 10_000),
    "radius": (0.01, 1250),
    "neighbors": (0, 1000),
}
_MEANINGS = {
    "heading": "heading (from east towards north; for a compass, give --bearing-column)",
    "bearing": "compass bearing",
    "range": "range (how far it hears other cameras)",
}


def read_cameras(
    source: Source, options: ImportOptions, notes: list[str], prefer_metres: bool
) -> tuple[list[Camera], Positions]:
    """The cameras in the file's order, and where each came from."""
    records = read_records(source, options) if is_json(source) else read_table(source, options)
    if not records.rows and (not records.delimiter or has_position(records.header, options)):
        raise source.error("", "holds no cameras")
    if records.geojson and not {"lat", "lon", "x", "y", "position"} & set(options.columns):
        options = replace(options, columns={**options.columns, "x": GEOMETRY[0], "y": GEOMETRY[1]})
    columns = find_columns(source, records.where, records.header, options, prefer_metres or bool(options.crs))
    if "radius" in columns and not isinstance(options.fov, Disc):
        source.note(f"the column {records.header[columns.pop('radius')]!r} is not used: only the disc has a radius")
    taken = {role: western(records.header[k]) for role, k in columns.items() if records.header[k] not in GEOMETRY}
    if taken:
        source.note("took " + ", ".join(f"{_MEANINGS.get(r, r)} from {name!r:.60}" for r, name in taken.items()))

    numeric = [k for role, k in columns.items() if role not in ("id", "label", "position")]
    cells = (row.cells.get(k, "") for row in records.rows for k in numeric)
    numbers = Numbers(cells, records.delimiter, options.decimal)
    positions = read_positions(source, records, columns, numbers, options)
    own = [_values(source, records, row, columns, numbers) for row in positions.rows]
    fovs = [_fov(options.fov, values) for values in own]

    reach = max(fov.reach for fov in set(fovs))
    default_range = math.ceil(2000 * reach) / 1000 if options.range is None else options.range
    if options.range is None and not all("range" in values for values in own):
        notes.append(
            f"the range is {default_range:g} m, twice the reach of the field of view, "
            "so that cameras whose views overlap can hear each other; --range sets another"
        )
    cameras = [
        Camera(
            id=name,
            position=(x, y),
            fov=fov,
            range=values.get("range", default_range),
            neighbors=int(values.get("neighbors", options.neighbors)),
            heading=round(wrap(90 - values["bearing"]), 6) if "bearing" in values else values.get("heading", 0.0),
            label=label,
        )
        for (name, label), (x, y), fov, values in zip(
            _names(source, positions.rows, columns, options), positions.points.tolist(), fovs, own, strict=True
        )
    ]
    poles = defaultdict(list)
    for camera in cameras:
        poles[camera.position].append(camera.id)
    if shared := [" + ".join(ids[:20]) for ids in poles.values() if len(ids) > 1]:
        source.note(f"these share a position, and each is kept: {listed(shared)}")
    return cameras, positions


def _fov(default: Disc | Ptz, values: dict[str, float]) -> Disc | Ptz:
    fov = replace(default, height=values["height"]) if "height" in values else default
    return replace(fov, radius=values.get("radius", fov.radius)) if isinstance(fov, Disc) else fov


def _values(source: Source, records: Records, row: Row, columns: dict[str, int], numbers: Numbers) -> dict[str, float]:
    """The numbers that the row gives besides its position."""
    values = {}
    for role, (low, high) in LIMITS.items():
        if is_blank(cell := row.cells.get(columns.get(role, -1), "")):
            continue
        column = western(records.header[columns[role]])
        try:
            if role in ("heading", "bearing"):
                value = numbers.bearing(cell) if role == "bearing" else numbers.angle(cell)
                value = math.degrees(value) if {"rad", "radians"} & set(words(column)) else value
            else:
                value = numbers.length(cell, unit_of(column))
            if not low <= value <= high or (role == "neighbors" and value % 1):
                raise ValueError(f"must be {'a whole number ' if role == 'neighbors' else ''}from {low} to {high}")
        except ValueError as error:
            hint = f"--ignore-column {column!r:.60} leaves the column out"
            if role == "heading":
                hint += ", and --bearing-column reads it as a compass"
            raise source.error(row.where, f"{column:.60}: {western(cell)!r:.60} {error}; {hint}") from None
        values[role] = round(value, 6)
    return values


def _names(source: Source, rows: list[Row], columns: dict[str, int], options: ImportOptions) -> list[tuple[str, str]]:
    """Each row's id and label. An id that had to change stays as the label."""

    def text(row: Row, role: str) -> str:
        cell = source.readable(row.cells.get(columns.get(role, -1), ""), row.where)
        if len(cell) > MAX_LABEL:
            raise source.error(row.where, f"the {role} is longer than the limit of {MAX_LABEL} characters")
        return re.sub("[\ufffd-\uffff]", "?", unicodedata.normalize("NFC", cell))

    originals = [text(row, "id") for row in rows]
    names = []
    seen: set[str] = set()
    renamed, repeated, unnamed = [], [], []
    for row, original, name in zip(rows, originals, ros_ids(originals), strict=True):
        if name == original or not original:
            label = text(row, "label") if columns.get("label") != columns.get("id") else ""
        else:
            extra = text(row, "label") if "label" in options.columns else ""
            label = f"{original} ({extra})"[:MAX_LABEL] if extra and extra != original else original
        names.append((name, label))
        if not original:
            unnamed.append(f"{name} ({named(row.where)})")
        elif original in seen:
            repeated.append(f"{original!r:.60} ({named(row.where)}) is now {name}")
        elif name != original:
            renamed.append(f"{original!r:.60} is now {name}")
        seen.add(original)
    if renamed:
        source.note(f"ids that ROS does not allow were changed, and kept as labels: {listed(renamed, 3)}")
    if repeated:
        source.note(f"ids that an earlier camera has too: {listed(repeated)}")
    if unnamed:
        source.note(f"cameras with no id were numbered (--id-column names the ids): {listed(unnamed, 3)}")
    return names
