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
from anaconda_ros.importers.formats.outlines import outlines
from anaconda_ros.site.document import Document
from anaconda_ros.site.footprint import Shape

MAX_CELLS = 64_000_000
SCHEMA = Path(__file__).with_name("ros_map.schema.json")

_UNMAPPED = 205  # the grey in which map_saver writes unknown cells
_NEAR_GREYS = 10
_NOTABLE_SHARE = 0.02
_NO = ("0", "false", "no", "off")


class OccupancyMap(NamedTuple):
    """Valid shapes, in metres in the map's frame."""

    rectangle: Shape
    obstacles: list[Shape]


class _Pixels(NamedTuple):
    grey: NDArray[np.uint8]  # (rows, columns), with the top row first
    opaque: Bools | None  # the same shape; None if the image has no transparency


class _Occupancy(NamedTuple):
    """Two arrays of one shape. What is in neither is free."""

    occupied: Bools
    unknown: Bools


def is_map(path: str | Path) -> bool:
    return Path(path).suffix.lower() in (".yaml", ".yml")


def read_map(path: str | Path, unknown_blocks: bool, notes: list[str]) -> OccupancyMap:
    """The map that a map.yaml describes. If `unknown_blocks`, its unknown cells are obstacles too."""
    document = _read_yaml(path)
    settings = document.data
    try:
        pixels = _read_image(Path(path).parent / settings["image"])
    except InputError as error:
        raise document.error(("image",), str(error)) from None

    of_grey = _occupancy_of_greys(settings)
    if _takes_unmapped_for_free(pixels, of_grey, settings):
        of_grey.unknown[_unmapped_grey(settings)] = True
        notes.append(f"{path}: its free_thresh makes the grey of unmapped cells free; they are taken as unknown")
    else:
        _note_grey_ground(path, pixels, of_grey, notes)
    occupied, unknown = _occupancy_of_cells(pixels, of_grey, settings)  # each (rows, columns)
    unknown_count = int(unknown.sum())
    if unknown_count:
        percent = 100 * unknown_count / unknown.size
        taken_as = "obstacles; --unknown open makes them ground" if unknown_blocks else "open ground"
        notes.append(f"{path}: {unknown_count:,} unknown cells ({percent:.1f} %) are taken as {taken_as}")

    blocked = occupied | unknown if unknown_blocks else occupied
    walls = outlines(np.flipud(blocked))  # an image's rows run down, and a map's y runs up
    if walls.growth:
        growth = walls.growth * settings["resolution"]
        notes.append(f"{path}: to keep their corners few, obstacles grew by up to {growth:.2g} m; none shrank")
    rows, columns = blocked.shape
    return OccupancyMap(
        rectangle=_in_metres(shapely.box(0, 0, columns, rows), settings),
        obstacles=[_in_metres(wall, settings) for wall in walls.polygons],
    )


def _read_yaml(path: str | Path) -> Document:
    document = Document(path, text_keys=("image", "mode", "negate"))
    if isinstance(document.data, dict):
        for key in ("mode", "negate"):
            value = document.data.get(key)
            if isinstance(value, str):
                document.data[key] = value.strip().lower()
    document.validate(SCHEMA)
    return document


def _in_metres(shape: Shape, settings: dict[str, Any]) -> Shape:
    """From cells to the map's frame. `origin` is the pose of the image's lower left corner."""
    x, y, yaw = settings["origin"]
    cos = settings["resolution"] * math.cos(yaw)
    sin = settings["resolution"] * math.sin(yaw)
    return shapely.make_valid(affine_transform(shape, [cos, -sin, sin, cos, x, y]))


def _unmapped_grey(settings: dict[str, Any]) -> int:
    return _UNMAPPED if settings["negate"] in _NO else 255 - _UNMAPPED


def _takes_unmapped_for_free(pixels: _Pixels, of_grey: _Occupancy, settings: dict[str, Any]) -> bool:
    """nav2's map_saver long wrote a free_thresh of 0.25, under which its own unknown cells read back as free."""
    if settings.get("mode", "trinary") != "trinary":
        return False
    is_used = np.zeros(256, dtype=bool)
    is_used[pixels.grey] = True
    is_free = is_used & ~of_grey.occupied & ~of_grey.unknown
    return bool(is_free[_unmapped_grey(settings)]) and is_free.sum() > 1  # a map may have no other grey for its floor


def _note_grey_ground(path: str | Path, pixels: _Pixels, of_grey: _Occupancy, notes: list[str]) -> None:
    """A map that has been edited or compressed may have its unmapped cells in a grey close to map_saver's."""
    is_doubtful = ~of_grey.occupied & ~of_grey.unknown & (np.abs(np.arange(256) - _UNMAPPED) <= _NEAR_GREYS)  # (256,)
    share = float(is_doubtful[pixels.grey].mean())
    if share > _NOTABLE_SHARE:
        advice = "if they are unmapped, set mode: trinary and free_thresh: 0.15"
        notes.append(f"{path}: {100 * share:.0f} % of the cells are light grey, and are taken as ground; {advice}")


def _occupancy_of_cells(pixels: _Pixels, of_grey: _Occupancy, settings: dict[str, Any]) -> _Occupancy:
    occupied = of_grey.occupied[pixels.grey]
    unknown = of_grey.unknown[pixels.grey]
    if pixels.opaque is None or settings.get("mode") == "raw":
        return _Occupancy(occupied, unknown)
    return _Occupancy(occupied & pixels.opaque, unknown | ~pixels.opaque)


def _occupancy_of_greys(settings: dict[str, Any]) -> _Occupancy:
    """What each of the 256 greys means."""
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


def _read_image(path: Path) -> _Pixels:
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


def _pixels(image: Any) -> _Pixels:
    if image.mode.startswith("I"):  # 16 bits, which Pillow's own conversion would clip and not scale
        deep_grey = np.asarray(image)
        transparent_grey = image.info.get("transparency")
        opaque = None if transparent_grey is None else deep_grey != transparent_grey
        return _Pixels((deep_grey // 257).astype(np.uint8), opaque)  # 65,535 is 255 × 257
    if "A" in image.mode or "transparency" in image.info:
        rgba = image.convert("RGBA")
        return _Pixels(np.asarray(rgba.convert("L")), opaque=np.asarray(rgba.getchannel("A")) == 255)
    return _Pixels(np.asarray(image.convert("L")), opaque=None)
