"""Cameras and the site that they stand on."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import shapely

from anaconda_ros.site.footprint import Footprint, Shape, polygons_of, snap, snap_step
from anaconda_ros.site.fov import Disc
from anaconda_ros.site.shadows import WALL_DEPTH, eye_of, visible


@dataclass(frozen=True)
class Camera:
    """One agent of the paper. Metres; x east, y north."""

    id: str
    position: tuple[float, float]
    fov: Disc = field(default_factory=Disc)
    range: float = 18.0  # c_i: it can hear cameras at most this far away
    neighbors: int = 3  # α_i: it hears at most this many in a round

    def distance(self, position: Sequence[float]) -> float:
        """How far away `position` is."""
        return math.dist(self.position, position)


@dataclass(frozen=True, eq=False)
class Site:
    """An area to cover, the obstacles in it (shapely polygons both), and its cameras."""

    area: Shape
    cameras: tuple[Camera, ...]
    obstacles: tuple[Shape, ...] = ()

    def with_neighbors(self, neighbors: int | None) -> "Site":
        """The site with every camera's α set to `neighbors`; None changes nothing."""
        if neighbors is None:
            return self
        site = replace(self, cameras=tuple(replace(c, neighbors=neighbors) for c in self.cameras))
        if "actions" in vars(self):
            vars(site)["actions"] = self.actions
        return site

    @cached_property
    def actions(self) -> list[tuple[Footprint, ...]]:
        """V_i for every camera."""
        return [self.footprints(camera) for camera in self.cameras]

    @cached_property
    def candidates(self) -> list[list[int]]:
        """M_i for every camera: the indices of those in its range, in the order of their ids."""
        return in_range(self.cameras)

    @cached_property
    def ground(self) -> Shape:
        """The area without its obstacles."""
        return self.area.difference(shapely.union_all(self.obstacles)) if self.obstacles else self.area

    def footprints(self, camera: Camera) -> tuple[Footprint, ...]:
        """What each action of `camera` sees, shadows taken out. The camera need not be one of the site's."""
        views = camera.fov.views()
        reach = max(float(np.abs(view).max(initial=0.0)) for view in views) + 2.0
        step = snap_step(reach)
        position = np.array(camera.position)
        shapes = [shapely.polygons(np.round((view + position) / step) * step) for view in views]
        solid = self._solid(camera, reach)
        if not solid.is_empty:
            eye = eye_of(position, solid)
            seen = shapely.Polygon() if eye is None else visible(eye, solid, reach)
            shapes = [snap(shape, step) for shape in shapely.intersection(shapes, seen)]
        return tuple(Footprint(shape) for shape in shapes)

    def walled_in(self, camera: Camera) -> bool:
        """Whether the camera is so deep inside an obstacle that it sees nothing."""
        return eye_of(np.array(camera.position), self._solid(camera, 3.0)) is None

    def warnings(self) -> list[str]:
        """One line for each camera that can see none of the ground."""
        shapely.prepare(self.ground)
        return [
            f"{camera.id} stands more than {WALL_DEPTH:g} m inside an obstacle, and sees nothing"
            if self.walled_in(camera)
            else f"{camera.id} sees none of the area"
            for camera, own in zip(self.cameras, self.actions, strict=True)
            if not any(self.ground.intersects(footprint.shape) for footprint in own)
        ]

    def _solid(self, camera: Camera, reach: float) -> Shape:
        if not self.obstacles:
            return _NOTHING
        x, y = camera.position
        near = np.sort(self._obstacle_index.query(shapely.box(x - reach, y - reach, x + reach, y + reach)))
        return shapely.MultiPolygon(polygons_of(shapely.union_all([self.obstacles[k] for k in near])))

    @cached_property
    def _obstacle_index(self) -> shapely.STRtree:
        return shapely.STRtree(self.obstacles)


_NOTHING = shapely.Polygon()


def in_range(cameras: Sequence[Camera]) -> list[list[int]]:
    """For each camera, the indices of the others in its range, in the order of their ids."""
    if not cameras:
        return []
    xy = np.array([camera.position for camera in cameras], dtype=float)
    ranges = np.array([[camera.range + 1e-6] for camera in cameras])
    near = shapely.STRtree(shapely.points(xy)).query(shapely.box(*(xy - ranges).T, *(xy + ranges).T))
    found: list[list[int]] = [[] for _ in cameras]
    for i, j in near.T.tolist():
        if i != j and cameras[i].distance(cameras[j].position) <= cameras[i].range:
            found[i].append(j)
    return [sorted(others, key=lambda j: cameras[j].id) for others in found]
