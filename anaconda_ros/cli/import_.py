"""`anaconda-ros import`, which makes a site file from a camera list and a map."""

import argparse
import json
import math
import os
import tempfile
from collections.abc import Callable
from dataclasses import fields
from functools import partial
from pathlib import Path
from typing import Any

from anaconda_ros.cli.check import print_warnings, summarise
from anaconda_ros.cli.common import add_json_flag, bounded, print_notes
from anaconda_ros.errors import InputError
from anaconda_ros.importers import ImportOptions, import_site
from anaconda_ros.importers.options import HEIGHT_UNITS, LIMITS, Bounds
from anaconda_ros.importers.roles import ROLES
from anaconda_ros.ptz.text import number_or_nan
from anaconda_ros.site import Camera, Disc, Origin, Ptz, Site, load_site, save_site
from anaconda_ros.site.fov import DENSITIES, FIXED_TILT, MAX_ACTIONS, MAX_DISTANCE, Aim

_PINHOLE_OPTIONS = ("height", "lens_angle", "distance", "density", "pixels", "pan_steps", "tilt_steps")
_OPTIONS_OF_MODEL = {
    "disc": ("radius", "directions", "height"),
    "ptz": _PINHOLE_OPTIONS,
    "fixed": _PINHOLE_OPTIONS,  # the steps are for the cameras whose type says that they are steerable
}
_MAP_FORMATS = "GeoJSON, KML, KMZ, OpenStreetMap XML, a shapefile (also zipped) or a GeoPackage"
_DECIMAL_MARKS = {".": ".", ",": ",", "point": ".", "comma": ","}
_COLUMN_CONTENTS = {
    "lat": "latitudes",
    "lon": "longitudes",
    "x": "x coordinates",
    "y": "y coordinates",
    "position": "positions with both coordinates in one cell",
    "heading": "headings, in degrees from east towards north",
    "bearing": "compass bearings, clockwise from north",
    "range": "radio ranges",
    "radius": "disc radii",
    "neighbors": "bandwidths",
    "type": "camera types, such as fixed or PTZ",
    "hfov": "horizontal lens angles",
    "status": "statuses, such as removed or planned",
    "level": "floors",
    "url": "device URLs, such as onvif://192.0.2.1",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    _add_files(parser)
    _add_camera_defaults(parser)
    _add_reading_options(parser)
    # Released abbreviations, which argparse would find ambiguous beside newer flags.
    add = partial(parser.add_argument, help=argparse.SUPPRESS)
    add("--le", dest="lens_angle", type=_limited(float, "lens_angle"))
    add("--u", dest="unknown", choices=("open", "obstacle"), default=argparse.SUPPRESS)
    add("--t", "--ti", "--til", "--tilt-", dest="tilt_steps", type=_limited(int, "tilt_steps"))


def _add_files(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("cameras", metavar="CAMERAS", help=f"the camera list: CSV, TSV, xlsx, JSON, {_MAP_FORMATS}")
    add("-o", "--output", required=True, metavar="SITE", help="the site file to write")
    add("--force", action="store_true", help="overwrite SITE if it exists")
    add("--obstacles", metavar="FILE", help=f"buildings and walls: a ROS map.yaml, {_MAP_FORMATS}")
    text = "what the unknown cells of a ROS map are (default: obstacle)"
    add("--unknown", choices=("open", "obstacle"), default="obstacle", help=text)
    text = "the ground to cover: a map file, or bounds in the cameras' coordinates (default: the cameras' reach)"
    add("--area", type=_area, metavar="FILE|W,S,E,N", help=text)
    add("--level", metavar="FLOOR", help="keep only the cameras on this floor")
    text = "height above the ground of what must be in view, such as 1.6 for a face (default: 0)"
    add("--subject-height", type=_limited(float, "subject_height"), default=0.0, metavar="M", help=text)
    add_json_flag(parser)


def _add_camera_defaults(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("values for cameras that do not give their own")

    def add(key: str, kind: type, metavar: str, text: str, default: object) -> None:
        flag = "--" + key.replace("_", "-")
        group.add_argument(flag, type=_limited(kind, key), metavar=metavar, help=f"{text} (default: {default})")

    add("range", float, "M", "how far a camera can hear other cameras", "twice the longest reach of a view")
    add("neighbors", int, "ALPHA", "bandwidth: how many cameras each one listens to", Camera.neighbors)
    parser.set_defaults(neighbors=Camera.neighbors)
    text = "the model of cameras with no type (default: disc)"
    group.add_argument("--model", choices=tuple(_OPTIONS_OF_MODEL), default="disc", help=text)
    add("tilt", float, "DEG", "tilt of a fixed camera; negative is down", f"{FIXED_TILT:g}")
    add("radius", float, "M", "radius of a disc", f"{Disc.radius:g}")
    add("directions", int, "N", "number of directions of a disc", Disc.directions)
    add("height", float, "M", "height above the ground", f"{Ptz.height:g} for a ptz or fixed camera")
    add("lens_angle", float, "DEG", "horizontal lens angle of a ptz or fixed camera", f"{Ptz.lens_angle:g}")
    add("distance", float, "M", "how far a ptz or fixed camera sees", f"{Ptz.distance:g}")
    text = "pixels per metre that a view needs: a number, or detect, observe, recognize or identify"
    group.add_argument("--density", type=_density, metavar="PX/M", help=text)
    add("pixels", int, "N", "width of the image in pixels", Ptz.pixels)
    add("pan_steps", int, "N", "number of pan angles of a ptz camera", Ptz.pan_steps)
    add("tilt_steps", int, "N", "number of tilt angles of a ptz camera", Ptz.tilt_steps)


def _add_reading_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("how to read the files, where they do not say").add_argument
    add("--crs", help="coordinate system of the cameras: metres, another unit of length, degrees or EPSG:n")
    add("--obstacles-crs", metavar="CRS", help="coordinate system of the obstacles")
    add("--area-crs", metavar="CRS", help="coordinate system of the area")
    add("--origin", type=_origin, metavar="LAT,LON", help="where x = y = 0 is (default: the cameras' median)")
    add("--height-unit", choices=HEIGHT_UNITS, help="unit of camera and obstacle heights that name none (default: m)")
    add("--swap-axes", action="store_true", help="swap the two coordinates of every camera")
    add("--encoding", help="text encoding of the camera list, such as cp1250")
    add("--decimal", choices=tuple(_DECIMAL_MARKS), metavar="point|comma", help="decimal mark of the camera list")
    add("--records", metavar="KEY", help="the JSON list, layer or sheet that holds the cameras")
    add("--skip-bad-rows", action="store_true", help="leave out the rows with no usable position, and name them")
    add("--ignore-column", action="append", default=[], metavar="NAME", help="do not use this column; may be repeated")
    for role in ROLES:
        add(f"--{role}-column", metavar="NAME", help=f"the column of {_COLUMN_CONTENTS.get(role, f'{role}s')}")


def execute(arguments: argparse.Namespace) -> int:
    _check_target(arguments.output, arguments.force)  # now, and not only after a long import
    _reject_input_as_output(arguments)
    notes_on_tilt = _interpret_tilt(arguments)
    site, notes = import_site(arguments.cameras, _options(arguments))
    notes = notes_on_tilt + notes
    site = save_checked(site, arguments.output, arguments.force)
    print_notes(notes)
    if arguments.json:
        print(json.dumps(summarise(site) | {"site": arguments.output, "notes": notes}))
    else:
        print(f"Wrote {arguments.output}. Cameras: {len(site.cameras)}; obstacles: {len(site.obstacles)}")
        print_warnings(site.warnings())
    return 0


def save_checked(site: Site, path: str | Path, overwrite: bool = False) -> Site:
    """Write the site only if it reads back, and return it as read."""
    try:
        # Beside the target, since a rename is atomic only within one file system.
        with tempfile.TemporaryDirectory(prefix=".", dir=Path(path).parent) as folder:
            draft = Path(folder, "site.yaml")
            try:
                save_site(site, draft)
                saved = load_site(draft)
            except InputError as error:
                cause = str(error).replace(str(draft), "the site")  # the draft's path means nothing to the user
                raise InputError(f"{path}: not written: {cause}") from None
            _check_target(path, overwrite)
            os.replace(draft, path)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None
    return saved


def _check_target(path: str | Path, overwrite: bool) -> None:
    """Reject a target that is a folder or a device, or that is a file and may not be overwritten."""
    is_no_file = os.path.exists(path) and not os.path.isfile(path)
    if not str(path) or is_no_file:
        raise InputError(f"-o: {str(path)!r} is not a file; name one, such as site.yaml")
    if os.path.lexists(path) and not overwrite:
        raise InputError(f"{path}: exists already; --force overwrites it")


def _reject_input_as_output(arguments: argparse.Namespace) -> None:
    output = os.path.realpath(arguments.output)
    for given in (arguments.cameras, arguments.obstacles, arguments.area):
        if isinstance(given, str) and os.path.realpath(given) == output:
            raise InputError(f"{arguments.output}: is an input of this import; give -o another file")


def _interpret_tilt(arguments: argparse.Namespace) -> list[str]:
    """Return notes on a positive --tilt. With `--model ptz` it is a released abbreviation of --tilt-steps."""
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
    converted = {  # every other option is given by the flag of the same name
        "fov": _fov(arguments),
        "columns": {role: column for role, column in column_of_role.items() if column},
        "ignore_columns": tuple(arguments.ignore_column),
        "decimal": _DECIMAL_MARKS.get(arguments.decimal),
        "unknown_blocks": arguments.unknown == "obstacle",
    }
    given = vars(arguments) | converted
    return ImportOptions(**{field.name: given[field.name] for field in fields(ImportOptions)})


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
    """Return an argparse type for an int or a float within the site file's limits for that key."""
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
    """Return the finite numbers between commas or spaces, or an empty list if the text holds anything else."""
    numbers = [number_or_nan(part) for part in text.replace(",", " ").split()]
    return numbers if all(math.isfinite(number) for number in numbers) else []
