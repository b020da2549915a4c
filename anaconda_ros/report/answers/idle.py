"""The cameras that add nothing: without any one of them, the same ground and the same targets would be seen.

Two cameras with the same view each add nothing, yet only one of them can be removed. To find out which can go together,
they are removed one by one, the smallest view first. A camera that is needed when its turn comes has to stay.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np
import shapely

from anaconda_ros.arrays import Shapes
from anaconda_ros.report.answers.ground import SiteGround
from anaconda_ros.site.allowed_actions import allowed_indices
from anaconda_ros.site.footprint import EXCLUDED, Shape
from anaconda_ros.site.view import View

Reason = Literal["private", "walled_in", "sees_nothing", "covered"]


class IdleCamera(NamedTuple):
    """A camera that adds nothing, as it is aimed in the last round."""

    id: str
    reason: Reason
    can_go: bool  # together with all others that can
    covered_by: list[str]  # the cameras that share its view; if it can go, only those that stay


def idle_cameras(ground: SiteGround, views: Mapping[str, View]) -> list[IdleCamera]:
    """Return the cameras that add nothing, in the order of `views`."""
    names = list(views)
    shapes = np.array([view.footprint.shape for view in views.values()], dtype=object)  # (cameras,)
    overlaps = _Overlaps(ground, shapes)
    blind = {camera for camera in range(len(names)) if not overlaps.matters(shapes[camera])}
    covered = [camera for camera in range(len(names)) if camera not in blind and not overlaps.adds(camera, gone=blind)]

    gone = set(blind)
    for camera in sorted(covered, key=lambda camera: shapes[camera].area):
        if not overlaps.adds(camera, gone):
            gone.add(camera)

    causes = _causes_of_blindness(ground, {names[camera]: views[names[camera]] for camera in blind})
    idle = []
    for camera in sorted([*blind, *covered]):
        name = names[camera]
        if camera in blind:
            idle.append(IdleCamera(id=name, reason=causes.get(name, "sees_nothing"), can_go=True, covered_by=[]))
        else:
            can_go = camera in gone
            others = [names[other] for other in overlaps.sharing(camera, gone if can_go else blind)]
            idle.append(IdleCamera(id=name, reason="covered", can_go=can_go, covered_by=others))
    return idle


def _causes_of_blindness(ground: SiteGround, views: Mapping[str, View]) -> dict[str, Reason]:
    """Return why these cameras see nothing, for those where a private zone or an obstacle explains it."""
    site = ground.site
    causes: dict[str, Reason] = {}
    for camera, own in zip(site.cameras, site.actions, strict=True):
        if camera.id not in views:
            continue
        view = views[camera.id]
        has_been_carried = tuple(view.position) != camera.position
        if view.footprint is EXCLUDED or not (has_been_carried or allowed_indices(own)):
            causes[camera.id] = "private"
        elif site.walled_in(replace(camera, position=view.position)):
            causes[camera.id] = "walled_in"
    return causes


class _Overlaps:
    """The footprints of one round, indexed to find their overlaps. A camera is known by its index."""

    def __init__(self, ground: SiteGround, shapes: Shapes) -> None:
        self._shapes = shapes
        self._index = shapely.STRtree(shapes)
        self._ground = ground
        shapely.prepare(ground.counted)

    def matters(self, shape: Shape) -> bool:
        """Return whether the shape holds a target, or ground that counts and is wider than the minimum."""
        return bool(self._targets_in(shape)) or self._has_ground(shape)

    def adds(self, camera: int, gone: set[int]) -> bool:
        """Return whether the camera sees anything that no other sees, ignoring the cameras in `gone`."""
        ground = self._shapes[camera]
        targets = self._targets_in(ground)
        for other in self._shapes[self._touching(camera, gone)]:
            ground = ground.difference(other)
            if targets:
                targets -= self._targets_in(other)
            if ground.is_empty and not targets:
                return False
        return bool(targets) or self._has_ground(ground)

    def sharing(self, camera: int, gone: set[int]) -> list[int]:
        """Return the other cameras that see some of what this one sees, the largest overlap first."""
        others = self._touching(camera, gone)
        overlaps = shapely.intersection(self._shapes[camera], self._shapes[others])  # (others,)
        areas = {other: overlap.area for other, overlap in zip(others, overlaps, strict=True) if self.matters(overlap)}
        return sorted(areas, key=lambda other: -areas[other])

    def _touching(self, camera: int, gone: set[int]) -> list[int]:
        touching = self._index.query(self._shapes[camera], "intersects").tolist()
        return sorted(other for other in touching if other != camera and other not in gone)

    def _has_ground(self, shape: Shape) -> bool:
        core = shape.buffer(-self._ground.min_width / 2, join_style="mitre")
        return bool(self._ground.counted.intersects(core))

    def _targets_in(self, shape: Shape) -> set[int]:
        return {index for index in self._ground.targets_in(shape) if self._ground.site.targets[index].weight > 0}
