"""One camera's entry in the site file, read and written."""

from dataclasses import fields
from typing import Any

from anaconda_ros.site.document import Document, Place
from anaconda_ros.site.equipment import device_entry, read_device
from anaconda_ros.site.fov import Aim, Disc, Ptz
from anaconda_ros.site.model import Camera

MAX_ACTIONS = 1000
DENSITIES = {"detect": 25.0, "observe": 62.5, "recognize": 125.0, "recognise": 125.0, "identify": 250.0}  # [px/m]

_LENS = {"model", "height", "lens_angle", "aspect", "distance", "density", "pixels"}
_KEYS = {
    "disc": {"model", *(field.name for field in fields(Disc))},
    "ptz": {"model", *(field.name for field in fields(Ptz))},
    "fixed": {*_LENS, "tilt", "zoom"},
}
_FAR = 2500.0  # [m] the cut-off where only a pixel density is given


def read_camera(document: Document, n: int) -> Camera:
    """The camera of `cameras[n]`, over the file's defaults. The schema has passed."""
    own = document.data["cameras"][n]
    entry = document.data.get("defaults", {}) | own
    return Camera(
        id=entry["id"],
        position=(float(entry["position"][0]), float(entry["position"][1])),
        fov=_read_fov(document, n),
        range=float(entry.get("range", Camera.range)),
        neighbors=int(entry.get("neighbors", Camera.neighbors)),
        heading=float(entry.get("heading", Camera.heading)),
        label=entry.get("label", ""),
        device=read_device(document, n),
        pose_topic=entry.get("pose_topic", ""),
        pose_timeout=float(entry.get("pose_timeout", Camera.pose_timeout)),
    )


def _read_fov(document: Document, n: int) -> Disc | Ptz:
    shared, own = document.data.get("defaults", {}).get("fov", {}), document.data["cameras"][n].get("fov", {})
    shared_model = shared.get("model", "disc")
    model = own.get("model", shared_model)

    def place(key: str) -> Place:
        return ("cameras", n, "fov", key) if key in own else ("defaults", "fov", key)

    for keys, name, where in ((shared, shared_model, ("defaults",)), (own, model, ("cameras", n))):
        for key in (key for key in keys if key not in _KEYS[name]):
            raise document.error((*where, "fov", key), f"the model {name} has no such key")
    entry = {key: value for key, value in (shared | own).items() if key in _KEYS[model] - {"model"}}
    entry |= {key: int(entry[key]) for key in ("directions", "pixels", "pan_steps", "tilt_steps") if key in entry}
    if model == "disc":
        return Disc(**entry)

    if density := DENSITIES.get(entry.get("density", ""), entry.get("density")):
        entry = {"distance": _FAR} | entry | {"density": density}
    if model == "fixed":
        entry["presets"] = [{"tilt": entry.pop("tilt", -20.0), "zoom": entry.pop("zoom", 1.0)}]
    presets = tuple(Aim(**preset) for preset in entry.pop("presets", ()))
    for axis in ("pan", "tilt"):
        low, high = entry.get(f"{axis}_limits", (-360, 360))
        if low > high:
            raise document.error(place(f"{axis}_limits"), "the lower limit must come first")
        for k in (k for k, aim in enumerate(presets) if not low <= getattr(aim, axis) <= high):
            raise document.error((*place("presets"), k), f"its {axis} is outside the limits of {low} to {high}")
    entry |= {key: tuple(value) for key, value in entry.items() if isinstance(value, list)}
    fov = Ptz(presets=presets, **entry)
    if not presets and fov.pan_steps * fov.tilt_steps * len(fov.zooms) > MAX_ACTIONS:
        raise document.error(place("pan_steps"), f"the grid has more than the limit of {MAX_ACTIONS} actions")
    return fov


def camera_entry(camera: Camera) -> dict[str, Any]:
    """The entry that reads back as this camera."""
    entry = {
        "id": camera.id,
        "label": camera.label,
        "position": [float(value) for value in camera.position],
        "heading": camera.heading,
        "fov": _fov_entry(camera.fov),
        "range": camera.range,
        "neighbors": camera.neighbors,
        "device": camera.device and device_entry(camera.device),
        "pose_topic": camera.pose_topic,
        "pose_timeout": camera.pose_timeout,
    }
    optional = ("label", "heading", "device", "pose_topic", "pose_timeout")
    return {key: value for key, value in entry.items() if key not in optional or value != getattr(Camera, key)}


def _fov_entry(fov: Disc | Ptz) -> dict[str, Any]:
    shown = {"radius", "directions"} if isinstance(fov, Disc) else {"height", "lens_angle", "distance"}
    if isinstance(fov, Ptz) and not fov.presets:
        shown |= {"pan_limits", "pan_steps", "tilt_limits", "tilt_steps"}
    entry: dict[str, Any] = {"model": "disc" if isinstance(fov, Disc) else "ptz"}
    for field in fields(fov):
        value = getattr(fov, field.name)
        if field.name == "presets" and value:
            entry["presets"] = [{key: v for key, v in aim._asdict().items() if v != ""} for aim in value]
        elif field.name in shown or value != field.default:
            entry[field.name] = list(value) if isinstance(value, tuple) else value
    return entry
