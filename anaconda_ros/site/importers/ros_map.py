"""A ROS occupancy map, read as nav2's map server reads it (nav2_map_server/src/map_io.cpp)."""

import io
import math
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from shapely.affinity import affine_transform

from anaconda_ros.errors import InputError
from anaconda_ros.files import read_bytes
from anaconda_ros.site.document import Document
from anaconda_ros.site.footprint import Array, Shape
from anaconda_ros.site.importers.outlines import outlines
from anaconda_ros.site.importers.shapes import rounded

MAX_CELLS = 64_000_000
SCHEMA = Path(__file__).with_name("ros_map.schema.json")


def is_map(path: str | Path) -> bool:
    return Path(path).suffix.lower() in (".yaml", ".yml")


def read_map(path: str | Path, unknown_blocks: bool, notes: list[str]) -> tuple[list[Shape], Shape]:
    """The obstacles and the map's rectangle, in metres in the map's frame."""
    document = Document(path, text_keys=("image", "mode", "negate"))
    if isinstance(data := document.data, dict):
        data |= {key: data[key].strip().lower() for key in ("mode", "negate") if isinstance(data.get(key), str)}
    document.validate(SCHEMA)
    try:
        grey, opaque = _image(Path(path).parent / data["image"])
    except InputError as error:
        raise document.error(("image",), str(error)) from None
    occupied, unknown = (table[grey] for table in _meanings(data))
    if opaque is not None and data.get("mode") != "raw":
        occupied, unknown = occupied & opaque, unknown | ~opaque
    if count := int(unknown.sum()):
        fate = "obstacles" if unknown_blocks else "open ground; --unknown obstacle makes them block sight"
        notes.append(f"{path}: {count:,} unknown cells ({100 * count / unknown.size:.1f} %) are taken as {fate}")

    cells, growth = outlines((occupied | unknown if unknown_blocks else occupied)[::-1])
    size, (x, y, yaw) = data["resolution"], data["origin"]
    if growth:
        notes.append(f"{path}: to keep their corners few, obstacles grew by up to {growth * size:.2g} m; none shrank")
    cos, sin = size * math.cos(yaw), size * math.sin(yaw)
    shapes = [affine_transform(s, [cos, -sin, sin, cos, x, y]) for s in (shapely.box(0, 0, *grey.shape[::-1]), *cells)]
    area, *obstacles = (polygon for shape in shapes for polygon in rounded(shapely.make_valid(shape)))
    return obstacles, area


def _meanings(data: dict[str, Any]) -> tuple[Array, Array]:
    """For each of the 256 greys, whether it is occupied, and whether it is unknown."""
    greys = np.arange(256)
    if data.get("mode") == "raw":
        return (greys <= 100) & (greys / 100 >= data["occupied_thresh"]), greys > 100
    shade = greys.astype(np.float32) / np.float32(255)
    occupancy = np.float32(1) - shade if data["negate"] in ("0", "false", "no", "off") else shade
    free = occupancy <= np.float32(data["free_thresh"])
    occupied = (occupancy >= np.float32(data["occupied_thresh"])) & ~free
    return occupied, ~(free | occupied) & (data.get("mode") != "scale")


def _image(path: Path) -> tuple[Array, Array | None]:
    """8-bit greys and, if the image has transparency, which cells are fully opaque."""
    from PIL import Image

    content = read_bytes(path, 2 * MAX_CELLS)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", Image.DecompressionBombWarning)
            image = Image.open(io.BytesIO(content), formats=("PPM", "PNG", "BMP", "JPEG"))
        if image.width * image.height > MAX_CELLS:
            raise Image.DecompressionBombError
        if image.mode.startswith("I"):
            deep = np.asarray(image)
            clear = image.info.get("transparency")
            return (deep // 257).astype(np.uint8), None if clear is None else deep != clear
        if "A" in image.mode or "transparency" in image.info:
            both = image.convert("RGBA")
            return np.asarray(both.convert("L")), np.asarray(both.getchannel("A")) == 255
        return np.asarray(image.convert("L")), None
    except Image.DecompressionBombError:
        raise InputError(f"{path}: more than the limit of {MAX_CELLS:,} cells") from None
    except (OSError, ValueError, SyntaxError):
        raise InputError(f"{path}: not a whole PGM, PNG, BMP or JPEG image") from None
