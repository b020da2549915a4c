"""`anaconda-ros import`."""

import argparse
import json
import math
import os
import re
from collections.abc import Callable
from typing import Any

from anaconda_ros.cli.check import print_warnings, summarise
from anaconda_ros.cli.common import add_json_flag, bounded, print_notes
from anaconda_ros.errors import InputError
from anaconda_ros.importers import ImportOptions, import_site, save_checked
from anaconda_ros.importers.options import HEIGHT_UNITS, LIMITS, Bounds
from anaconda_ros.importers.output import check_target
from anaconda_ros.importers.roles import ROLES
from anaconda_ros.site import Camera, Disc, Origin, Ptz
from anaconda_ros.site.fov import DENSITIES, FIXED_TILT, MAX_ACTIONS, MAX_DISTANCE, Aim

_PINHOLE_OPTIONS = ("height", "lens_angle", "distance", "density", "pixels", "pan_steps", "tilt_steps")
_OPTIONS_OF_MODEL = {
    "disc": ("radius", "directions", "height"),
    "ptz": _PINHOLE_OPTIONS,
    "fixed": _PINHOLE_OPTIONS,  # the steps are for the cameras whose type says that they are steerable
}
_SHAPE_FORMATS = "GeoJSON, KML/KMZ, OSM XML, shapefile (also zipped), GeoPackage"
_DECIMAL_MARKS = {".": ".", ",": ",", "point": ".", "comma": ","}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser._negative_number_matcher = re.compile(r"-\.?\d")  # so that -2.3,53.4 is a value and not an option
    _add_files(parser)
    _add_camera_defaults(parser)
    _add_clarifications(parser)
    _add_abbreviations(parser)


def _add_files(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("cameras", metavar="CAMERAS", help=f"CSV, TSV, xlsx, JSON, {_SHAPE_FORMATS}")
    add("-o", "--output", required=True, metavar="SITE", help="the site file to write")
    add("--force", action="store_true", help="overwrite SITE")
    add("--obstacles", metavar="FILE", help=f"{_SHAPE_FORMATS}, or a ROS map.yaml")
    add("--unknown", choices=("open", "obstacle"), default="obstacle", help="a map's unknown cells (obstacle)")
    add("--area", type=_area, metavar="FILE|W,S,E,N", help=f"{_SHAPE_FORMATS}, or bounds in the cameras' coordinates")
    add("--level", metavar="FLOOR", help="keep only the cameras on this floor")
    subject = "what must be in view is this far above the ground, as 1.6 for a face (0)"
    add("--subject-height", type=_limited(float, "subject_height"), default=0.0, metavar="M", help=subject)
    add_json_flag(parser)


def _add_camera_defaults(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("for cameras that do not give their own").add_argument
    add("--range", type=_limited(float, "range"), metavar="M", help="how far it hears (twice its reach)")
    add("--neighbors", type=_limited(int, "neighbors"), default=Camera.neighbors, metavar="ALPHA", help="(3)")
    add("--model", choices=tuple(_OPTIONS_OF_MODEL), default="disc", help="of cameras with no type (disc)")
    add("--tilt", type=_limited(float, "tilt"), metavar="DEG", help=f"fixed: negative is down ({FIXED_TILT:g})")
    add("--radius", type=_limited(float, "radius"), metavar="M", help=f"disc ({Disc.radius:g})")
    add("--directions", type=_limited(int, "directions"), metavar="N", help=f"disc ({Disc.directions})")
    add("--height", type=_limited(float, "height"), metavar="M", help=f"above the ground (ptz: {Ptz.height:g})")
    add("--lens-angle", type=_limited(float, "lens_angle"), metavar="DEG", help=f"horizontal ({Ptz.lens_angle:g})")
    add("--distance", type=_limited(float, "distance"), metavar="M", help=f"ptz, fixed: the cut-off ({Ptz.distance:g})")
    add("--density", type=_density, metavar="PX/M", help="the least; or detect, observe, recognize, identify")
    add("--pixels", type=_limited(int, "pixels"), metavar="N", help=f"across the image ({Ptz.pixels})")
    add("--pan-steps", type=_limited(int, "pan_steps"), metavar="N", help=f"ptz ({Ptz.pan_steps})")
    add("--tilt-steps", type=_limited(int, "tilt_steps"), metavar="N", help=f"ptz ({Ptz.tilt_steps})")


def _add_clarifications(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("what the files do not say").add_argument
    add("--crs", help="of the cameras: metres, another unit, degrees or EPSG:n")
    add("--obstacles-crs", metavar="CRS", help="the same for the obstacles")
    add("--area-crs", metavar="CRS", help="the same for the area")
    add("--origin", type=_origin, metavar="LAT,LON", help="the place of x = y = 0 (amid the cameras)")
    add("--height-unit", choices=HEIGHT_UNITS, help="of the heights that name none, of cameras and obstacles (m)")
    add("--swap-axes", action="store_true", help="swap the two coordinates of every camera")
    add("--encoding", help="of the camera list, such as cp1250")
    add("--decimal", choices=tuple(_DECIMAL_MARKS), metavar="point|comma", help="the decimal mark")
    add("--records", metavar="KEY", help="which JSON list, layer or sheet holds the cameras")
    add("--skip-bad-rows", action="store_true", help="leave out and name the rows with no usable position")
    add("--ignore-column", action="append", default=[], metavar="NAME", help="do not use it; may be repeated")
    for role in ROLES:
        add(f"--{role}-column", metavar="NAME")


def _add_abbreviations(parser: argparse.ArgumentParser) -> None:
    """Released abbreviations, which argparse would find ambiguous beside --level, --tilt and --type-column."""
    for key, flags in (("lens_angle", ["--le"]), ("tilt_steps", ["--t", "--ti", "--til", "--tilt-"])):
        kind = int if key == "tilt_steps" else float
        parser.add_argument(*flags, dest=key, type=_limited(kind, key), help=argparse.SUPPRESS)


def execute(arguments: argparse.Namespace) -> int:
    check_target(arguments.output, arguments.force)  # now, and not only after a long import
    _refuse_input_as_output(arguments)
    notes_on_tilt = _settle_tilt(arguments)
    site, notes = import_site(arguments.cameras, _options(arguments))
    notes = notes_on_tilt + notes
    site = save_checked(site, arguments.output, arguments.force)
    if arguments.json:
        print(json.dumps(summarise(site) | {"site": arguments.output, "notes": notes}))
        print_notes(notes)
    else:
        print_notes(notes)
        print(f"Wrote {arguments.output}. Cameras: {len(site.cameras)}; obstacles: {len(site.obstacles)}")
        print_warnings(site.warnings())
    return 0


def _refuse_input_as_output(arguments: argparse.Namespace) -> None:
    output = os.path.realpath(arguments.output)
    for given in (arguments.cameras, arguments.obstacles, arguments.area):
        if isinstance(given, str) and os.path.realpath(given) == output:
            raise InputError(f"{arguments.output}: is an input of this import; give -o another file")


def _settle_tilt(arguments: argparse.Namespace) -> list[str]:
    """`--model ptz --tilt 3` is a released abbreviation of --tilt-steps. Returns notes on a positive --tilt."""
    tilt = arguments.tilt
    if tilt is None or tilt <= 0:
        return []
    hint = "a fixed camera that looks down has a negative --tilt"
    if arguments.model == "ptz" and tilt.is_integer() and arguments.tilt_steps is None:
        arguments.tilt_steps = int(tilt)
        arguments.tilt = None
        return [f"--tilt {tilt:g} was read as --tilt-steps {tilt:g}; {hint}"]
    return [f"--tilt {tilt:g} is above the horizon; {hint}"]


def _options(arguments: argparse.Namespace) -> ImportOptions:
    column_of_role = {role: getattr(arguments, f"{role}_column") for role in ROLES}
    return ImportOptions(
        obstacles=arguments.obstacles,
        area=arguments.area,
        fov=_fov(arguments),
        range=arguments.range,
        neighbors=arguments.neighbors,
        columns={role: column for role, column in column_of_role.items() if column},
        ignore_columns=tuple(arguments.ignore_column),
        records=arguments.records,
        encoding=arguments.encoding,
        decimal=_DECIMAL_MARKS.get(arguments.decimal),
        crs=arguments.crs,
        obstacles_crs=arguments.obstacles_crs,
        area_crs=arguments.area_crs,
        origin=arguments.origin,
        height_unit=arguments.height_unit,
        swap_axes=arguments.swap_axes,
        skip_bad_rows=arguments.skip_bad_rows,
        unknown_blocks=arguments.unknown == "obstacle",
        subject_height=arguments.subject_height,
        tilt=arguments.tilt,
        level=arguments.level,
    )


def _fov(arguments: argparse.Namespace) -> Disc | Ptz:
    settings: dict[str, Any] = {}
    for model, keys in _OPTIONS_OF_MODEL.items():
        for key in keys:
            value = getattr(arguments, key)
            if value is None:
                continue
            if key not in _OPTIONS_OF_MODEL[arguments.model]:
                raise InputError(f"--{key.replace('_', '-')} needs --model {model}")
            settings[key] = value
    if arguments.model == "disc":
        return Disc(**settings)

    if settings.get("density"):
        settings.setdefault("distance", MAX_DISTANCE)  # so that the density sets the cut-off
    if arguments.model == "fixed":
        settings["presets"] = (Aim(tilt=FIXED_TILT),)
    fov = Ptz(**settings)
    if fov.pan_steps * fov.tilt_steps > MAX_ACTIONS:
        raise InputError(f"--pan-steps times --tilt-steps is more than the limit of {MAX_ACTIONS} actions")
    return fov


def _limited(kind: type, key: str) -> Callable[[str], Any]:
    """An argparse type: an int or a float within the site file's limits for that key."""
    return bounded(kind, *LIMITS[key])


def _density(text: str) -> float:
    if text.lower() in DENSITIES:
        return DENSITIES[text.lower()]
    parse = _limited(float, "density")
    return parse(text)


def _area(text: str) -> str | Bounds:
    numbers = _numbers(text)
    if os.path.exists(text) or not numbers:
        return text
    if len(numbers) != 4:
        raise argparse.ArgumentTypeError(f"must be a file or WEST,SOUTH,EAST,NORTH, not {text!r}")
    west, south, east, north = numbers
    return west, south, east, north


def _origin(text: str) -> Origin:
    numbers = _numbers(text)
    if len(numbers) == 2:
        latitude, longitude = numbers
        if abs(latitude) <= 90 and abs(longitude) <= 180:
            return Origin(latitude, longitude)
    raise argparse.ArgumentTypeError(f"must be LAT,LON in degrees, not {text!r}")


def _numbers(text: str) -> list[float]:
    """The finite numbers between commas or spaces, or none if the text holds anything else."""
    try:
        numbers = [float(part) for part in text.replace(",", " ").split()]
    except ValueError:
        return []
    return numbers if all(math.isfinite(number) for number in numbers) else []
