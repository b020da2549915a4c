"""How finely the ground is seen, in the pixel density bands of IEC 62676-4."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import shapely

from anaconda_ros.report.answers.ground import SiteGround, common, united
from anaconda_ros.site import Camera, Ptz
from anaconda_ros.site.footprint import NO_GROUND, Shape
from anaconda_ros.site.fov import DENSITIES
from anaconda_ros.site.view import View

# [px/m], the coarsest first. All that a lens shows is at least "coarser".
BANDS = {"coarser": 0.0} | {name: DENSITIES[name] for name in ("detect", "observe", "recognise", "identify")}

_QUARTER_CIRCLE_SIDES = 32  # such a polygon lacks 0.04 % of its circle's area


class Band(NamedTuple):
    """The ground that some camera sees at this density or better."""

    name: str
    density: float  # [px/m]
    shape: Shape  # not cut to the ground that counts
    area: float  # [m²] of the ground that counts


def band_ranges(camera: Camera | None, view: View, subject_height: float) -> list[float] | None:
    """Return how far along the ground each band from "detect" on reaches, or None if the lens or zoom is unknown."""
    if camera is None or not isinstance(camera.fov, Ptz) or view.aim is None:
        return None
    zoom = view.aim.zoom
    if not zoom > 0:  # also NaN, which stands for a zoom that the device does not report
        return None
    return [camera.fov.range_at(density, zoom, subject_height) for density in BANDS.values() if density]


def density_bands(ground: SiteGround, views: Mapping[str, View]) -> list[Band]:
    """Return the bands, the coarsest first; each contains the next. Empty if no known lens sees anything."""
    site = ground.site
    cameras = {camera.id: camera for camera in site.cameras}
    pieces: dict[str, list[Shape]] = {name: [] for name in BANDS}
    for name, view in views.items():
        ranges = band_ranges(cameras.get(name), view, site.subject_height)
        if ranges is None:
            continue
        for band, piece in zip(BANDS, _within(view, [math.inf, *ranges]), strict=True):
            if not piece.is_empty:
                pieces[band].append(piece)
    if not pieces["coarser"]:
        return []

    bands: list[Band] = []
    for name, density in BANDS.items():
        shape = united(pieces[name])
        bands.append(Band(name=name, density=density, shape=shape, area=common(shape, ground.counted).area))
    return bands


def _within(view: View, distances: list[float]) -> list[Shape]:
    """Return the part of the footprint within each distance of the camera. Cutting is slow, so it is avoided."""
    footprint = view.footprint.shape
    camera = shapely.Point(view.position)
    nearest = footprint.distance(camera)
    corners = shapely.get_coordinates(footprint) - view.position  # (corners, 2)
    farthest = np.hypot(*corners.T).max(initial=0.0)
    parts = []
    for distance in distances:
        if distance >= farthest:
            parts.append(footprint)
        elif distance <= nearest:
            parts.append(NO_GROUND.shape)
        else:
            parts.append(common(footprint, camera.buffer(distance, quad_segs=_QUARTER_CIRCLE_SIDES)))
    return parts
