"""`anaconda-ros import`."""

import argparse
import json
import math
import os
import re
from typing import Any

from anaconda_ros.cli.check import summarise
from anaconda_ros.cli.common import bounded, print_notes
from anaconda_ros.errors import InputError
from anaconda_ros.site import Camera, Disc, Origin, Ptz
from anaconda_ros.site.fov import DENSITIES, MAX_ACTIONS
from anaconda_ros.site.importers import ImportOptions, import_site, save_checked
from anaconda_ros.site.importers.build import check_target
from anaconda_ros.site.importers.cameras import LIMITS
from anaconda_ros.site.importers.columns import ROLES
from anaconda_ros.site.importers.options import Bounds

_FARTHEST = 2500.0  # [m]
_KEYS = {
    "disc": ("radius", "directions", "height"),
    "ptz": ("height", "lens_angle", "distance", "density", "pixels", "pan_steps", "tilt_steps"),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser._negative_number_matcher = re.compile(r"-\.?\d")  # so that -2.3,53.4 is a value and not an option
    add = parser.add_argument
    add("cameras", metavar="CAMERAS", help="CSV, TSV, GeoJSON or a JSON list of records")
    add("-o", "--output", required=True, metavar="SITE", help="the site file to write")
    add("--force", action="store_true", help="overwrite SITE")
    add("--obstacles", metavar="FILE", help="GeoJSON, or a ROS map.yaml")
    add("--unknown", choices=("open", "obstacle"), default="open", help="what a map's unknown cells are (open)")
    add("--area", type=_area, metavar="FILE|W,S,E,N", help="GeoJSON, or bounds in the cameras' coordinates")
    add("--json", action="store_true", help="print one JSON object and nothing else")

    add = parser.add_argument_group("for cameras that do not give their own").add_argument
    add("--range", type=bounded(float, *LIMITS["range"]), metavar="M", help="how far it hears (twice its reach)")
    add("--neighbors", type=bounded(int, *LIMITS["neighbors"]), default=Camera.neighbors, metavar="ALPHA", help="(3)")
    add("--model", choices=tuple(_KEYS), default="disc", help="the field of view (disc)")
    add("--radius", type=bounded(float, *LIMITS["radius"]), metavar="M", help=f"disc ({Disc.radius:g})")
    add("--directions", type=bounded(int, 1, 360), metavar="N", help=f"disc ({Disc.directions})")
    add("--height", type=bounded(float, *LIMITS["height"]), metavar="M", help=f"above the ground (ptz: {Ptz.height:g})")
    add("--lens-angle", type=bounded(float, 0.1, 170), metavar="DEG", help=f"ptz: across ({Ptz.lens_angle:g})")
    add("--distance", type=bounded(float, 0.01, _FARTHEST), metavar="M", help=f"ptz: the cut-off ({Ptz.distance:g})")
    add("--density", type=_density, metavar="PX/M", help="ptz: the least; or detect, observe, recognize, identify")
    add("--pixels", type=bounded(int, 1, 100_000), metavar="N", help=f"ptz: across the image ({Ptz.pixels})")
    add("--pan-steps", type=bounded(int, 1, 360), metavar="N", help=f"ptz ({Ptz.pan_steps})")
    add("--tilt-steps", type=bounded(int, 1, 90), metavar="N", help=f"ptz ({Ptz.tilt_steps})")

    add = parser.add_argument_group("what the files do not say").add_argument
    add("--crs", help="of the cameras: metres, degrees or EPSG:n")
    add("--obstacles-crs", metavar="CRS", help="the same for the obstacles")
    add("--area-crs", metavar="CRS", help="the same for the area")
    add("--origin", type=_origin, metavar="LAT,LON", help="the place of x = y = 0 (amid the cameras)")
    add("--swap-axes", action="store_true", help="swap the two coordinates of every camera")
    add("--encoding", help="of the camera list, such as cp1250")
    add("--decimal", choices=(".", ",", "point", "comma"), metavar="point|comma", help="the decimal mark")
    add("--records", metavar="KEY", help="which list of a JSON file holds the cameras")
    add("--skip-bad-rows", action="store_true", help="leave out and name the rows with no usable position")
    add("--ignore-column", action="append", default=[], metavar="NAME", help="do not use it; may be repeated")
    for role in ROLES:
        add(f"--{role}-column", metavar="NAME")


def execute(arguments: argparse.Namespace) -> int:
    check_target(arguments.output, arguments.force)
    for given in (arguments.cameras, arguments.obstacles, arguments.area):
        if isinstance(given, str) and os.path.realpath(given) == os.path.realpath(arguments.output):
            raise InputError(f"{arguments.output}: is an input of this import; give -o another file")
    site, notes = import_site(arguments.cameras, _options(arguments))
    site = save_checked(site, arguments.output, arguments.force)
    if arguments.json:
        print(json.dumps(summarise(site) | {"site": arguments.output, "notes": notes}))
    print_notes(notes)
    if not arguments.json:
        print(f"Wrote {arguments.output}. Cameras: {len(site.cameras)}; obstacles: {len(site.obstacles)}")
        for warning in site.warnings():
            print(f"Warning: {warning}")
    return 0


def _options(arguments: argparse.Namespace) -> ImportOptions:
    given = vars(arguments)
    same = "obstacles area range neighbors records encoding crs obstacles_crs area_crs origin swap_axes skip_bad_rows"
    return ImportOptions(
        fov=_fov(arguments),
        columns={role: given[f"{role}_column"] for role in ROLES if given[f"{role}_column"]},
        ignore_columns=tuple(arguments.ignore_column),
        decimal={"point": ".", "comma": ","}.get(arguments.decimal, arguments.decimal),
        unknown_blocks=arguments.unknown == "obstacle",
        **{key: given[key] for key in same.split()},
    )


def _fov(arguments: argparse.Namespace) -> Disc | Ptz:
    given: dict[str, Any] = {}
    for model, keys in _KEYS.items():
        for key in (key for key in keys if getattr(arguments, key) is not None):
            if key not in _KEYS[arguments.model]:
                raise InputError(f"--{key.replace('_', '-')} needs --model {model}")
            given[key] = getattr(arguments, key)
    if arguments.model == "disc":
        return Disc(**given)
    fov = Ptz(**({"distance": _FARTHEST} | given if given.get("density") else given))
    if fov.pan_steps * fov.tilt_steps > MAX_ACTIONS:
        raise InputError(f"--pan-steps times --tilt-steps is more than the limit of {MAX_ACTIONS} actions")
    return fov


def _density(text: str) -> float:
    return DENSITIES.get(text.lower()) or float(bounded(float, 0, 100_000)(text))


def _numbers(text: str) -> list[float]:
    try:
        numbers = [float(part) for part in text.replace(",", " ").split()]
    except ValueError:
        return []
    return numbers if all(map(math.isfinite, numbers)) else []


def _area(text: str) -> str | Bounds:
    if os.path.exists(text) or not (numbers := _numbers(text)):
        return text
    if len(numbers) != 4:
        raise argparse.ArgumentTypeError(f"must be a GeoJSON file or WEST,SOUTH,EAST,NORTH, not {text!r}")
    return numbers[0], numbers[1], numbers[2], numbers[3]


def _origin(text: str) -> Origin:
    numbers = _numbers(text)
    if len(numbers) != 2 or abs(numbers[0]) > 90 or abs(numbers[1]) > 180:
        raise argparse.ArgumentTypeError(f"must be LAT,LON in degrees, not {text!r}")
    return Origin(*numbers)
