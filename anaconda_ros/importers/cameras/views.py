"""Each camera's field of view and heading: what its row gives, and the options for the rest."""

from collections import Counter
from dataclasses import replace
from typing import NamedTuple

from anaconda_ros.importers.cameras.kinds import Kind, read_kinds
from anaconda_ros.importers.cameras.remarks import Remarks, cameras_text
from anaconda_ros.importers.cameras.settings import Settings
from anaconda_ros.importers.columns import Columns
from anaconda_ros.importers.formats.records import Row
from anaconda_ros.importers.formats.source import Source
from anaconda_ros.importers.options import LIMITS, ImportOptions
from anaconda_ros.site.fov import FIXED_TILT, Aim, Disc, Ptz

_MODEL_TEXT = {"disc": "steerable disc", "ptz": "steerable ptz", "fixed": "fixed"}


class View(NamedTuple):
    """One camera. A row of fixed cameras with several directions gives one for each."""

    row: int  # its index
    fov: Disc | Ptz
    heading: float
    today: Aim | None


def views_of(
    source: Source, rows: list[Row], settings: list[Settings], columns: Columns, options: ImportOptions
) -> list[View]:
    """The cameras of the rows, in their order. Notes say what was assumed, and what could not be used."""
    model = _model_name(options.fov)
    kinds = read_kinds(source, rows, columns, model)
    default_of = _default_fovs(options)
    remarks = Remarks(source, columns)
    assumed: Counter[str] = Counter()
    narrowest, widest = LIMITS["lens_angle"]
    views = []
    for k, (row, own, kind) in enumerate(zip(rows, settings, kinds, strict=True)):
        default = default_of[kind]
        is_fixed = _is_fixed(default)
        if is_fixed and own.lens_angle is None and own.sector and narrowest <= own.sector <= widest:
            own = replace(own, lens_angle=own.sector)
            remarks.add("took the width of a range of directions as the lens angle", row)
        for remark in _remarks_on(own, default):
            remarks.add(remark, row)

        headings = (own.headings if is_fixed else own.headings[:1]) or [0.0]
        today = None if is_fixed or own.tilt is None else Aim(pan=0.0, tilt=own.tilt)
        views += [View(row=k, fov=_fov(default, own), heading=heading, today=today) for heading in headings]
        if kind == Kind.UNKNOWN:
            assumed[f"the type {_MODEL_TEXT[model]} (--model)"] += len(headings)
        assumed.update(_assumptions(own, default) * len(headings))

    if model == "disc" and Kind.FIXED in kinds:
        source.note("a disc is steerable, so fixed cameras have the model fixed; --model ptz gives all a lens")
    if options.tilt is not None and not any(_is_fixed(view.fov) for view in views):
        source.note("--tilt was not used, since no camera is fixed")
    remarks.write()
    _note_assumed(source, assumed, len(views))
    return views


def _is_fixed(fov: Disc | Ptz) -> bool:
    return isinstance(fov, Ptz) and len(fov.presets) == 1


def _model_name(fov: Disc | Ptz) -> str:
    if isinstance(fov, Disc):
        return "disc"
    return "fixed" if _is_fixed(fov) else "ptz"


def _default_fovs(options: ImportOptions) -> dict[Kind, Disc | Ptz]:
    """The field of view of each kind of camera, for a row that gives nothing else."""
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
        return {Kind.FIXED: fixed, Kind.STEERABLE: replace(pinhole, presets=()), Kind.UNKNOWN: fixed}
    return {Kind.FIXED: fixed, Kind.STEERABLE: given, Kind.UNKNOWN: given}


def _fov(default: Disc | Ptz, own: Settings) -> Disc | Ptz:
    if isinstance(default, Disc):
        return replace(default, height=own.height or default.height, radius=own.radius or default.radius)
    fov = replace(default, height=own.height or default.height, lens_angle=own.lens_angle or default.lens_angle)
    if _is_fixed(fov) and own.tilt is not None:
        return replace(fov, presets=(fov.presets[0]._replace(tilt=own.tilt),))
    return fov


def _remarks_on(own: Settings, default: Disc | Ptz) -> list[str]:
    is_fixed = _is_fixed(default)
    is_disc = isinstance(default, Disc)
    remarks = []
    if is_fixed and not own.headings:
        remarks.append("fixed cameras with no direction were turned east (heading 0), so their views are a guess")
    if not is_fixed and not own.headings and own.tilt is not None:
        remarks.append("today's aim has a tilt but no direction, and was turned east (heading 0)")
    if len(own.headings) > 1 and is_fixed:
        remarks.append("a row with several directions became a fixed camera for each")
    if len(own.headings) > 1 and not is_fixed:
        remarks.append("a steerable camera with several directions took the first as its heading")
    if is_disc and own.lens_angle is not None:
        remarks.append("lens angles were not used, since a disc has none (--model ptz uses them)")
    if not is_disc and own.radius is not None:
        remarks.append("radii were not used, since a fixed camera has none")
    return remarks


def _assumptions(own: Settings, default: Disc | Ptz) -> list[str]:
    assumptions = []
    if own.height is None:
        assumptions.append(f"a height of {default.eye_height:g} m (--height)")
    if isinstance(default, Disc):
        if own.radius is None:
            assumptions.append(f"a radius of {default.radius:g} m (--radius)")
    else:
        if own.lens_angle is None:
            assumptions.append(f"a lens angle of {default.lens_angle:g}° (--lens-angle)")
        if _is_fixed(default) and own.tilt is None:
            assumptions.append(f"a tilt of {default.presets[0].tilt:g}° (--tilt)")
    if not own.headings:
        assumptions.append("a heading of 0 (east)")
    return assumptions


def _note_assumed(source: Source, assumed: Counter[str], cameras: int) -> None:
    """One note, with together what holds for equally many cameras."""
    clauses = []
    for count in sorted(set(assumed.values()), reverse=True):
        whom = "every camera" if count == cameras else cameras_text(count)
        clauses.append(f"for {whom} {', '.join(what for what in assumed if assumed[what] == count)}")
    if clauses:
        source.note(f"assumed, where the list gives none: {'; '.join(clauses)}")
