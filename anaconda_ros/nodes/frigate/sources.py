"""The pairing of Frigate's cameras with the site's, and the sizes of their detect streams."""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

from anaconda_ros.errors import InputError
from anaconda_ros.site import Camera, Ptz, Site

_ASPECT_TOLERANCE = 0.05  # as a ratio


class Size(NamedTuple):
    """The size of a picture, in pixels."""

    width: int
    height: int

    def __str__(self) -> str:
        return f"{self.width}x{self.height}"


USUAL_SIZE = Size(1280, 720)  # Frigate's fallback, if it cannot read the size of the stream


class BridgedCamera(NamedTuple):
    """A camera of the site that Frigate watches."""

    name: str  # its name in Frigate
    camera: Camera
    lens: Ptz  # the camera's `fov`
    size: Size

    @property
    def is_fixed(self) -> bool:
        """Whether its aim never changes. A camera with a device can be turned manually, even with one action."""
        return len(self.camera.aims) == 1 and self.camera.device is None


def choose_sources(site: Site, names: Sequence[str], sizes: Sequence[str]) -> tuple[list[BridgedCamera], list[str]]:
    """Return the cameras to bridge, and notes for the user. `names` are NAME=ID, and `sizes` are [NAME=]WxH."""
    name_of = _read_names(site, names)
    size_of = _read_sizes(sizes)
    sources = []
    left_out: dict[str, list[str]] = {}  # ids, by reason
    for camera in site.cameras:
        name = name_of.get(camera.id, camera.id)
        if camera.is_mobile:
            reason = "the bridge does not know where a robot's camera stands"
        elif not isinstance(camera.fov, Ptz):
            reason = "a disc camera has no lens to cast a ray through; give it the model ptz or fixed"
        elif camera.id not in name_of and name in name_of.values():
            reason = "--camera gives that name in Frigate to another camera"
        else:
            size = size_of.get(name) or size_of.get("") or USUAL_SIZE
            sources.append(BridgedCamera(name=name, camera=camera, lens=camera.fov, size=size))
            continue
        if camera.id in name_of:
            raise InputError(f"--camera {name}={camera.id}: {reason}")
        left_out.setdefault(reason, []).append(camera.id)

    notes = [f"left out {', '.join(ids)}: {reason}" for reason, ids in left_out.items()]
    if not sources:
        raise InputError(f"no camera of the site can be bridged; {'; '.join(notes)}")
    unknown = size_of.keys() - {"", *(source.name for source in sources)}
    if unknown:
        raise InputError(f"--detect-size: no bridged camera has the name {min(unknown)!r} in Frigate")
    return sources, notes + _notes_on_sizes(sources, size_of)


def _read_names(site: Site, pairs: Sequence[str]) -> dict[str, str]:
    """Return Frigate's names, by camera id."""
    ids = {camera.id for camera in site.cameras}
    name_of: dict[str, str] = {}
    for pair in pairs:
        name, _, camera_id = pair.partition("=")
        if not (re.fullmatch(r"[\w-]+", name, re.ASCII) and camera_id):
            raise InputError(f"--camera: must be NAME=ID, Frigate's name and then the site's id, not {pair!r}")
        if camera_id not in ids:
            raise InputError(f"--camera {pair}: the site has no camera {camera_id!r}")
        if camera_id in name_of or name in name_of.values():
            raise InputError(f"--camera {pair}: each name and each id may be given only once")
        name_of[camera_id] = name
    return name_of


def _read_sizes(texts: Sequence[str]) -> dict[str, Size]:
    """Return the sizes by Frigate's name. The size for all cameras is under the empty name."""
    size_of = {}
    for text in texts:
        name, _, size = text.rpartition("=")
        match = re.fullmatch(r"([1-9][0-9]{1,4})[xX×]([1-9][0-9]{1,4})", size)
        if not match:
            raise InputError(f"--detect-size: must be like 1280x720 or NAME=1280x720, not {text!r}")
        size_of[name] = Size(int(match[1]), int(match[2]))
    return size_of


def _notes_on_sizes(sources: Sequence[BridgedCamera], size_of: dict[str, Size]) -> list[str]:
    notes = []
    assumed = [source.name for source in sources if not size_of.keys() & {"", source.name}]
    if assumed:
        notes.append(f"assuming that Frigate detects at {USUAL_SIZE} on {', '.join(assumed)}; else give --detect-size")
    for source in sources:
        if not math.isclose(source.size.width / source.size.height, source.lens.aspect, rel_tol=_ASPECT_TOLERANCE):
            notes.append(
                f"{source.name}: {source.size} is not of the site's aspect {source.lens.aspect:.3g}; "
                "assuming that it is the whole picture, squeezed"
            )
    return notes
