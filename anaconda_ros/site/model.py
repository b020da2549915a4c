"""Cameras and the site that they stand on."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import shapely

from anaconda_ros.site.equipment import Device
from anaconda_ros.site.footprint import Footprint, Shape, polygons_of, snap, snap_step
from anaconda_ros.site.fov import Aim, Disc, Ptz
from anaconda_ros.site.geo import Origin
from anaconda_ros.site.shadows import WALL_DEPTH, eye_of, visible


@dataclass(frozen=True)
class Camera:
    """One agent of the paper. Metres; x east, y north."""

    id: str
    position: tuple[float, float]
    fov: Disc | Ptz = field(default_factory=Disc)
    range: float = 18.0  # c_i: it can hear cameras at most this far away
    neighbors: int = 3  # α_i: it hears at most this many in a round
    heading: float = 0.0  # [deg] where pan 0 faces, from +x towards +y
    label: str = ""  # its owner's name for it, in any characters
    device: Device | None = None  # only a run with hardware looks at it
    pose_topic: str = ""  # if it rides on a robot; its heading is then from the robot's
    pose_timeout: float = 2.0  # [s]

    @property
    def aims(self) -> list[Aim]:
        """The pan, tilt and zoom of each action."""
        return self.fov.aims(self.heading)

    def distance(self, position: Sequence[float]) -> float:
        """How far away `position` is."""
        return math.dist(self.position, position)


@dataclass(frozen=True)
class Zone:
    """Ground that counts `weight` times. Where zones overlap, the later one holds."""

    polygon: Shape
    weight: float
    name: str = ""


@dataclass(frozen=True)
class Target:
    """A point that counts as much as `weight` square metres of plain ground."""

    position: tuple[float, float]
    weight: float = 1.0
    name: str = ""


@dataclass(frozen=True, eq=False)
class Site:
    """An area to cover, the obstacles in it (shapely polygons both), and its cameras."""

    area: Shape
    cameras: tuple[Camera, ...]
    obstacles: tuple[Shape, ...] = ()
    zones: tuple[Zone, ...] = ()
    targets: tuple[Target, ...] = ()
    ground_weight: float = 1.0  # of the ground outside all zones
    origin: Origin | None = None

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

    @cached_property
    def layers(self) -> dict[float, Shape]:
        """The ground that counts, as one shape for each weight."""
        rest = self.ground
        shapes: dict[float, list[Shape]] = defaultdict(list)
        for zone in reversed(self.zones):
            shapes[zone.weight] += polygons_of(rest.intersection(zone.polygon))
            rest = rest.difference(zone.polygon)
        shapes[self.ground_weight] += polygons_of(rest)
        return {weight: shapely.union_all(parts) for weight, parts in shapes.items() if weight > 0 and parts}

    def footprints(self, camera: Camera, aims: Sequence[Aim] | None = None) -> tuple[Footprint, ...]:
        """What each action of `camera` sees, or each of `aims`, without shadows. It need not be one of the site's."""
        views = [camera.fov.view(aim, camera.heading) for aim in (camera.aims if aims is None else aims)]
        reach = max(float(np.abs(view).max(initial=0.0)) for view in views) + 2.0
        step = snap_step(reach)
        position = np.array(camera.position)
        shapes = [shapely.polygons(np.round((v + position) / step) * step) if len(v) > 2 else _NOTHING for v in views]
        shapes = [shape if shape.is_valid else snap(shapely.make_valid(shape), step) for shape in shapes]
        solid = self._solid(camera, reach)
        if not solid.is_empty:
            eye = eye_of(position, solid)
            seen = _NOTHING if eye is None else visible(eye, solid, reach)
            shapes = [snap(shape, step) for shape in shapely.intersection(shapes, seen)]
        return tuple(Footprint(shape) for shape in shapes)

    def walled_in(self, camera: Camera) -> bool:
        """Whether the camera is so deep inside an obstacle that it sees nothing."""
        return eye_of(np.array(camera.position), self._solid(camera, 3.0)) is None

    def warnings(self) -> list[str]:
        """One line for each camera that can see none of the ground, and for each target that is not on it."""
        shapely.prepare(self.ground)
        return [
            f"{camera.id} stands more than {WALL_DEPTH:g} m inside an obstacle, and sees nothing"
            if self.walled_in(camera)
            else f"{camera.id} sees none of the area"
            for camera, own in zip(self.cameras, self.actions, strict=True)
            if not any(self.ground.intersects(footprint.shape) for footprint in own)
        ] + [
            f"the target {target.name or target.position} lies within an obstacle, where no camera can see it"
            for target in self.targets
            if len(self._obstacle_index.query(shapely.Point(target.position), "intersects"))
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
