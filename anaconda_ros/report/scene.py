"""What all files of a report show: the rounds, and what the site's cameras can never see."""

import math
import re
from functools import cached_property

import numpy as np
import shapely

from anaconda_ros.files import UNREADABLE
from anaconda_ros.report.replay import Frame
from anaconda_ros.report.result import Plan, Result, percent
from anaconda_ros.site import Aim, Camera, Footprint, Site
from anaconda_ros.site.footprint import Shape, join, polygons_of
from anaconda_ros.site.view import View

# Blue and amber stay apart for colour-blind readers, and the kinds of ground differ in lightness too.
COLOURS = {
    "seen": "#a9cdf0",
    "footprint": "#1f66b0",
    "unwatched": "#fbd98a",
    "unreachable": "#f3e6e3",
    "ignored": "#ffffff",
    "obstacle": "#8b929a",
    "zone": "#6f3fa8",
    "link": "#b8430a",
    "found": "#0b7a43",
    "missed": "#d0182f",
    "ink": "#22272e",
}

_NO_TEXT = re.compile("[\0\ud800-\udfff]")
_NOTHING = Footprint(shapely.Polygon())


def plain(text: str) -> str:
    """Text that can be encoded, and that other programs can read."""
    return _NO_TEXT.sub(UNREADABLE, text)


def known(aim: Aim | None) -> Aim | None:
    """The aim, unless a device has left some of it open."""
    return aim if aim and all(map(math.isfinite, aim[:3])) else None


class Scene:
    """A result on its site."""

    def __init__(self, site: Site, result: Result | Plan) -> None:
        self.site, self.result = site, result
        self.labels = {camera.id: plain(camera.label) for camera in site.cameras}
        self.notes = list(result.notes)
        self.frames = result.replay if isinstance(result, Result) and result.replay else [self._from_aims()]
        self.last = self.frames[-1].cameras

    @property
    def title(self) -> str:
        """The outcome in a line."""
        if isinstance(self.result, Plan):
            return f"plan: {percent(self.result.coverage)} covered, of at most {percent(self.result.upper_bound)}"
        coverage, policy = self.result.coverage, plain(self.result.policy)
        return f"{policy}: " + (f"{percent(coverage[-1])} covered" if coverage else "no round was completed")

    @cached_property
    def ignored(self) -> Shape:
        """The ground of weight 0, which is nobody's blind spot."""
        if self.site.ground_weight > 0 and all(zone.weight > 0 for zone in self.site.zones):
            return _NOTHING.shape
        return join(polygons_of(self.site.ground.difference(self._counted)))

    @cached_property
    def unreachable(self) -> Shape:
        """The ground that counts, and that no action of any camera sees from where the site puts it."""
        unshadowed: dict[object, Shape] = {}  # around (0, 0); most cameras of a large site are alike
        obstacles, reaches = shapely.STRtree(self.site.obstacles), []
        for camera, own in zip(self.site.cameras, self.site.actions, strict=True):
            shapes, kind = [footprint.shape for footprint in own], (camera.fov, camera.heading)
            (x, y), reach = camera.position, 1.01 * camera.fov.reach
            if len(obstacles.query(shapely.box(x - reach, y - reach, x + reach, y + reach))):
                reaches.append(shapely.union_all(shapes))
                continue
            if kind not in unshadowed:
                unshadowed[kind] = _moved(shapely.union_all(shapes), -x, -y)
            moved = _moved(unshadowed[kind], x, y)
            reaches.append(moved if moved.is_valid else shapely.union_all(shapes))
        return join(polygons_of(self._counted.difference(shapely.union_all(reaches))))

    @property
    def unreachable_share(self) -> float:
        """Of the ground that counts, by plain area."""
        return float(self.unreachable.area / self._counted.area) if self._counted.area else 0.0

    def targets_in(self, footprint: Footprint) -> list[int]:
        """The indices of the site's targets that it sees."""
        return sorted(self._targets.query(footprint.shape, "intersects").tolist()) if self.site.targets else []

    @cached_property
    def _targets(self) -> shapely.STRtree:
        return shapely.STRtree([shapely.Point(target.position) for target in self.site.targets])

    @cached_property
    def _counted(self) -> Shape:
        layers = list(self.site.layers.values())
        return layers[0] if len(layers) == 1 else shapely.union_all(layers or [_NOTHING.shape])

    def _from_aims(self) -> Frame:
        result, sights = self.result, {}
        heard, rounds = (result.neighbors, len(result.coverage)) if isinstance(result, Result) else ({}, 1)
        for camera, own in zip(self.site.cameras, self.site.actions, strict=True):
            if (action := result.aims.get(camera.id)) is not None and action < len(own):
                sights[camera.id] = _sight(camera, own, action, tuple(heard.get(camera.id, ())))
        if lost := [name for name in result.aims if name not in sights]:
            self.notes.append(f"not shown, since the site lacks the camera or its action: {', '.join(lost)}")
        return Frame(rounds - 1, sights)


def _sight(camera: Camera, own: tuple[Footprint, ...], action: int, heard: tuple[str, ...]) -> View:
    if action < 0:
        return View(camera.position, -1, None, _NOTHING, heard)
    return View(camera.position, action, camera.aims[action], own[action], heard)


def _moved(shape: Shape, x: float, y: float) -> Shape:
    return shapely.transform(shape, lambda points: points + np.array([x, y]))
