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
from anaconda_ros.site import Camera, Disc, Origin, Ptz
from anaconda_ros.site.fov import DENSITIES, MAX_ACTIONS, MAX_DISTANCE
from anaconda_ros.site.importers import ImportOptions, import_site, save_checked
from anaconda_ros.site.importers.columns import ROLES
from anaconda_ros.site.importers.options import LIMITS, Bounds
from anaconda_ros.site.importers.output import check_target

_OPTIONS_OF_MODEL = {
    "disc": ("radius", "directions", "height"),
    "ptz": ("height", "lens_angle", "distance", "density", "pixels", "pan_steps", "tilt_steps"),
}
_DECIMAL_MARKS = {".": ".", ",": ",", "point": ".", "comma": ","}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser._negative_number_matcher = re.compile(r"-\.?\d")  # so that -2.3,53.4 is a value and not an option
    _add_files(parser)
    _add_camera_defaults(parser)
    _add_clarifications(parser)


def _add_files(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("cameras", metavar="CAMERAS", help="CSV, TSV, GeoJSON or a JSON list of records")
    add("-o", "--output", required=True, metavar="SITE", help="the site file to write")
    add("--force", action="store_true", help="overwrite SITE")
    add("--obstacles", metavar="FILE", help="GeoJSON, or a ROS map.yaml")
    add("--unknown", choices=("open", "obstacle"), default="open", help="what a map's unknown cells are (open)")
    add("--area", type=_area, metavar="FILE|W,S,E,N", help="GeoJSON, or bounds in the cameras' coordinates")
    add_json_flag(parser)


def _add_camera_defaults(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("for cameras that do not give their own").add_argument
    add("--range", type=_limited(float, "range"), metavar="M", help="how far it hears (twice its reach)")
    add("--neighbors", type=_limited(int, "neighbors"), default=Camera.neighbors, metavar="ALPHA", help="(3)")
    add("--model", choices=tuple(_OPTIONS_OF_MODEL), default="disc", help="the field of view (disc)")
    add("--radius", type=_limited(float, "radius"), metavar="M", help=f"disc ({Disc.radius:g})")
    add("--directions", type=_limited(int, "directions"), metavar="N", help=f"disc ({Disc.directions})")
    add("--height", type=_limited(float, "height"), metavar="M", help=f"above the ground (ptz: {Ptz.height:g})")
    add("--lens-angle", type=_limited(float, "lens_angle"), metavar="DEG", help=f"ptz: across ({Ptz.lens_angle:g})")
    add("--distance", type=_limited(float, "distance"), metavar="M", help=f"ptz: the cut-off ({Ptz.distance:g})")
    add("--density", type=_density, metavar="PX/M", help="ptz: the least; or detect, observe, recognize, identify")
    add("--pixels", type=_limited(int, "pixels"), metavar="N", help=f"ptz: across the image ({Ptz.pixels})")
    add("--pan-steps", type=_limited(int, "pan_steps"), metavar="N", help=f"ptz ({Ptz.pan_steps})")
    add("--tilt-steps", type=_limited(int, "tilt_steps"), metavar="N", help=f"ptz ({Ptz.tilt_steps})")


def _add_clarifications(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("what the files do not say").add_argument
    add("--crs", help="of the cameras: metres, degrees or EPSG:n")
    add("--obstacles-crs", metavar="CRS", help="the same for the obstacles")
    add("--area-crs", metavar="CRS", help="the same for the area")
    add("--origin", type=_origin, metavar="LAT,LON", help="the place of x = y = 0 (amid the cameras)")
    add("--swap-axes", action="store_true", help="swap the two coordinates of every camera")
    add("--encoding", help="of the camera list, such as cp1250")
    add("--decimal", choices=tuple(_DECIMAL_MARKS), metavar="point|comma", help="the decimal mark")
    add("--records", metavar="KEY", help="which list of a JSON file holds the cameras")
    add("--skip-bad-rows", action="store_true", help="leave out and name the rows with no usable position")
    add("--ignore-column", action="append", default=[], metavar="NAME", help="do not use it; may be repeated")
    for role in ROLES:
        add(f"--{role}-column", metavar="NAME")


def execute(arguments: argparse.Namespace) -> int:
    check_target(arguments.output, arguments.force)  # now, and not only after a long import
    _refuse_input_as_output(arguments)
    site, notes = import_site(arguments.cameras, _options(arguments))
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
        swap_axes=arguments.swap_axes,
        skip_bad_rows=arguments.skip_bad_rows,
        unknown_blocks=arguments.unknown == "obstacle",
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
        raise argparse.ArgumentTypeError(f"must be a GeoJSON file or WEST,SOUTH,EAST,NORTH, not {text!r}")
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
