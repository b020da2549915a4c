"""A ROS occupancy map, read as nav2's map server reads it (nav2_map_server/src/map_io.cpp)."""

import io
import math
import warnings
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.affinity import affine_transform

from anaconda_ros.arrays import Bools
from anaconda_ros.errors import InputError
from anaconda_ros.files import read_bytes
from anaconda_ros.importers.maps.outlines import outlines
from anaconda_ros.site.document import Document
from anaconda_ros.site.footprint import Shape

MAX_CELLS = 64_000_000
SCHEMA = Path(__file__).with_name("ros_map.schema.json")

_UNMAPPED = 205  # the grey in which map_saver writes unknown cells
_NEAR_GREYS = 10
_NOTABLE_SHARE = 0.02
_NO = ("0", "false", "no", "off")

_Greys = NDArray[np.uint8]  # (rows, columns), with the top row first


class _Occupancy(NamedTuple):
    """Two masks of one shape. What is in neither is free."""

    occupied: Bools
    unknown: Bools


def is_map(path: str | Path) -> bool:
    return Path(path).suffix.lower() in (".yaml", ".yml")


def read_map(path: str | Path, unknown_blocks: bool, notes: list[str]) -> tuple[Shape, list[Shape]]:
    """Return the rectangle and the obstacles of a map.yaml, in metres. Unknown cells may be obstacles too."""
    document = Document(path, text_keys=("image", "mode", "negate"))
    settings = document.data
    for key in ("mode", "negate"):
        if isinstance(settings, dict) and isinstance(settings.get(key), str):
            settings[key] = settings[key].strip().lower()
    document.validate(SCHEMA)
    try:
        grey, opaque = _read_image(Path(path).parent / settings["image"])  # each (rows, columns)
    except InputError as error:
        raise document.error(("image",), str(error)) from None

    of_grey = _occupancy_of_greys(settings)
    if remark := _check_unmapped_grey(grey, of_grey, settings):
        notes.append(f"{path}: {remark}")
    occupied, unknown = of_grey.occupied[grey], of_grey.unknown[grey]
    if opaque is not None and settings.get("mode") != "raw":
        occupied &= opaque
        unknown |= ~opaque
    if unknown_count := int(unknown.sum()):
        percent = 100 * unknown_count / unknown.size
        taken_as = "obstacles; --unknown open makes them ground" if unknown_blocks else "open ground"
        notes.append(f"{path}: {unknown_count:,} unknown cells ({percent:.1f} %) are taken as {taken_as}")

    blocked = occupied | unknown if unknown_blocks else occupied
    walls, growth = outlines(np.flipud(blocked))  # an image's rows run down, and a map's y runs up
    if growth:
        metres = growth * settings["resolution"]
        notes.append(f"{path}: to keep their corners few, obstacles grew by up to {metres:.2g} m; none shrank")
    rows, columns = blocked.shape
    return _in_metres(shapely.box(0, 0, columns, rows), settings), [_in_metres(wall, settings) for wall in walls]


def _in_metres(shape: Shape, settings: dict[str, Any]) -> Shape:
    """Convert from cells to the map's frame. `origin` is the pose of the image's lower left corner."""
    x, y, yaw = settings["origin"]
    cos = settings["resolution"] * math.cos(yaw)
    sin = settings["resolution"] * math.sin(yaw)
    return shapely.make_valid(affine_transform(shape, [cos, -sin, sin, cos, x, y]))


def _check_unmapped_grey(grey: _Greys, of_grey: _Occupancy, settings: dict[str, Any]) -> str:
    """Correct `of_grey` if it takes unmapped cells for free. Return a note on that or on a doubt, if there is one."""
    unmapped = _UNMAPPED if settings["negate"] in _NO else 255 - _UNMAPPED
    is_free = ~of_grey.occupied & ~of_grey.unknown  # (256,)
    is_used = np.zeros(256, dtype=bool)
    is_used[grey] = True
    # nav2's map_saver long wrote a free_thresh of 0.25, under which its own unknown cells read back as free.
    # But a map may have no other grey for its floor.
    free_greys = np.flatnonzero(is_free & is_used)
    if settings.get("mode", "trinary") == "trinary" and unmapped in free_greys and len(free_greys) > 1:
        of_grey.unknown[unmapped] = True
        return "its free_thresh makes the grey of unmapped cells free; they are taken as unknown"
    # A map that has been edited or compressed may have its unmapped cells in a grey close to map_saver's.
    is_doubtful = is_free & (np.abs(np.arange(256) - _UNMAPPED) <= _NEAR_GREYS)
    share = float(is_doubtful[grey].mean())
    if share > _NOTABLE_SHARE:
        advice = "if they are unmapped, set mode: trinary and free_thresh: 0.15"
        return f"{100 * share:.0f} % of the cells are light grey, and are taken as ground; {advice}"
    return ""


def _occupancy_of_greys(settings: dict[str, Any]) -> _Occupancy:
    """Return what each of the 256 greys means."""
    greys = np.arange(256)
    if settings.get("mode") == "raw":  # the grey is the occupancy in per cent
        known = greys <= 100
        return _Occupancy(occupied=known & (greys / 100 >= settings["occupied_thresh"]), unknown=~known)

    # In float32 as in nav2, so that a grey right on a threshold falls on the same side.
    brightness = greys.astype(np.float32) / np.float32(255)
    occupancy = np.float32(1) - brightness if settings["negate"] in _NO else brightness
    free = occupancy <= np.float32(settings["free_thresh"])
    occupied = (occupancy >= np.float32(settings["occupied_thresh"])) & ~free
    if settings.get("mode") == "scale":  # between the thresholds it is partly occupied, which is known
        return _Occupancy(occupied, unknown=np.zeros_like(occupied))
    return _Occupancy(occupied, unknown=~(free | occupied))


def _read_image(path: Path) -> tuple[_Greys, Bools | None]:
    """Return each pixel's grey and, if the image has transparency, whether it is opaque."""
    from PIL import Image  # slow to import, and only a map needs it

    content = read_bytes(path, 2 * MAX_CELLS)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", Image.DecompressionBombWarning)  # MAX_CELLS is the limit here
            image = Image.open(io.BytesIO(content), formats=("PPM", "PNG", "BMP", "JPEG"))  # PPM includes PGM
        if image.width * image.height > MAX_CELLS:
            raise Image.DecompressionBombError
        return _pixels(image)
    except Image.DecompressionBombError:
        raise InputError(f"{path}: more than the limit of {MAX_CELLS:,} cells") from None
    except (OSError, ValueError, SyntaxError):
        raise InputError(f"{path}: not a whole PGM, PNG, BMP or JPEG image") from None


def _pixels(image: Any) -> tuple[_Greys, Bools | None]:
    if image.mode.startswith("I"):  # 16 bits, which Pillow's own conversion would clip and not scale
        deep_grey = np.asarray(image)
        transparent_grey = image.info.get("transparency")
        opaque = None if transparent_grey is None else deep_grey != transparent_grey
        return (deep_grey // 257).astype(np.uint8), opaque  # 65,535 is 255 × 257
    if "A" in image.mode or "transparency" in image.info:
        rgba = image.convert("RGBA")
        return np.asarray(rgba.convert("L")), np.asarray(rgba.getchannel("A")) == 255
    return np.asarray(image.convert("L")), None
