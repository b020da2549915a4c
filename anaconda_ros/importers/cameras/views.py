"""Giving each camera its field of view and heading, from its row and, for the rest, from the options."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from anaconda_ros.importers.cameras.camera_types import CameraType, read_types
from anaconda_ros.importers.cameras.columns import CameraList, count_cameras
from anaconda_ros.importers.cameras.values import RowValues
from anaconda_ros.importers.formats.table import Row
from anaconda_ros.importers.options import LIMITS, ImportOptions
from anaconda_ros.site.fov import FIXED_TILT, Aim, Disc, Ptz

_MODEL_TEXT = {"disc": "steerable disc", "ptz": "steerable ptz", "fixed": "fixed"}


class ImportedView(NamedTuple):
    """One camera's field of view and direction. A row of a fixed camera with several directions gives one for each."""

    row: int  # its index
    fov: Disc | Ptz
    heading: float
    today: Aim | None


def read_views(table: CameraList, rows: list[Row], values: list[RowValues]) -> list[ImportedView]:
    """Return the views in the rows' order, and note what was assumed or could not be used."""
    source, options = table.source, table.options
    pinhole_model = "fixed" if _is_fixed(options.fov) else "ptz"
    model = "disc" if isinstance(options.fov, Disc) else pinhole_model
    types = read_types(table, rows, model)
    if model == "disc" and CameraType.FIXED in types:
        source.note("a disc is steerable, so fixed cameras have the model fixed; --model ptz gives all a lens")
    default_of = _default_fovs(options)
    if options.tilt is not None and not any(_is_fixed(default_of[camera_type]) for camera_type in types):
        source.note("--tilt was not used, since no camera is fixed")

    narrowest, widest = LIMITS["lens_angle"]
    assumed: Counter[str] = Counter()  # the number of cameras for each assumption
    views = []
    for k, (row, own, camera_type) in enumerate(zip(rows, values, types, strict=True)):
        default = default_of[camera_type]
        is_fixed = _is_fixed(default)
        if is_fixed and own.lens_angle is None and own.sector and narrowest <= own.sector <= widest:
            own = replace(own, lens_angle=own.sector)
            table.note_row("took the width of a range of directions as the lens angle", row)
        for remark in _remarks(own, default):
            table.note_row(remark, row)
        today = None if is_fixed or own.tilt is None else Aim(pan=0.0, tilt=own.tilt)
        for heading in (own.headings if is_fixed else own.headings[:1]) or [0.0]:
            views.append(ImportedView(row=k, fov=_fov(default, own), heading=heading, today=today))
            if camera_type == CameraType.UNKNOWN:
                assumed[f"the type {_MODEL_TEXT[model]} (--model)"] += 1
            assumed.update(_assumptions(own, default))

    clauses = []  # assumptions about equally many cameras share a clause
    for count in sorted(set(assumed.values()), reverse=True):
        whom = "every camera" if count == len(views) else count_cameras(count)
        clauses.append(f"for {whom} {', '.join(what for what in assumed if assumed[what] == count)}")
    if clauses:
        source.note(f"assumed, where the list gives none: {'; '.join(clauses)}")
    return views


def _is_fixed(fov: Disc | Ptz) -> bool:
    return isinstance(fov, Ptz) and len(fov.presets) == 1


def _default_fovs(options: ImportOptions) -> dict[CameraType, Disc | Ptz]:
    """Return the field of view of each type of camera, for a row that gives nothing else."""
    given = options.fov
    pinhole = given if isinstance(given, Ptz) else Ptz(height=given.height or Ptz.height)
    aim = pinhole.presets[0] if _is_fixed(given) else Aim(pan=0.0, tilt=FIXED_TILT)
    if options.tilt is not None:
        aim = aim._replace(tilt=options.tilt)
    fixed = Ptz(  # without the grid, which a fixed camera does not have
        height=pinhole.height,
        lens_angle=pinhole.lens_angle,
        aspect=pinhole.aspect,
        distance=pinhole.distance,
        density=pinhole.density,
        pixels=pinhole.pixels,
        presets=(aim,),
    )
    if _is_fixed(given):
        return {CameraType.FIXED: fixed, CameraType.STEERABLE: replace(pinhole, presets=()), CameraType.UNKNOWN: fixed}
    return {CameraType.FIXED: fixed, CameraType.STEERABLE: given, CameraType.UNKNOWN: given}


def _fov(default: Disc | Ptz, own: RowValues) -> Disc | Ptz:
    if isinstance(default, Disc):
        return replace(default, height=own.height or default.height, radius=own.radius or default.radius)
    fov = replace(default, height=own.height or default.height, lens_angle=own.lens_angle or default.lens_angle)
    if _is_fixed(fov) and own.tilt is not None:
        return replace(fov, presets=(fov.presets[0]._replace(tilt=own.tilt),))
    return fov


def _remarks(own: RowValues, default: Disc | Ptz) -> Iterator[str]:
    if _is_fixed(default):
        if not own.headings:
            yield "fixed cameras with no direction were turned east (heading 0), so their views are a guess"
        if len(own.headings) > 1:
            yield "a row with several directions became a fixed camera for each"
    elif not own.headings and own.tilt is not None:
        yield "today's aim has a tilt but no direction, and was turned east (heading 0)"
    elif len(own.headings) > 1:
        yield "a steerable camera with several directions took the first as its heading"
    if isinstance(default, Disc) and own.lens_angle is not None:
        yield "lens angles were not used, since a disc has none (--model ptz uses them)"
    if isinstance(default, Ptz) and own.radius is not None:
        yield "radii were not used, since a fixed camera has none"


def _assumptions(own: RowValues, default: Disc | Ptz) -> Iterator[str]:
    if own.height is None:
        yield f"a height of {default.eye_height:g} m (--height)"
    if isinstance(default, Disc) and own.radius is None:
        yield f"a radius of {default.radius:g} m (--radius)"
    if isinstance(default, Ptz) and own.lens_angle is None:
        yield f"a lens angle of {default.lens_angle:g}° (--lens-angle)"
    if isinstance(default, Ptz) and _is_fixed(default) and own.tilt is None:
        yield f"a tilt of {default.presets[0].tilt:g}° (--tilt)"
    if not own.headings:
        yield "a heading of 0 (east)"
