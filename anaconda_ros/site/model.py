"""Cameras and the site that they stand on."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import shapely

from anaconda_ros.arrays import Floats
from anaconda_ros.errors import InputError
from anaconda_ros.site.allowed_actions import (
    AllowedActions,
    allowed_indices,
    allowed_when_mobile,
    allowed_when_stationary,
)
from anaconda_ros.site.equipment import Device
from anaconda_ros.site.footprint import EXCLUDED, Footprint, Shape, polygons_of, snap, snap_step
from anaconda_ros.site.fov import Aim, Disc, Ptz
from anaconda_ros.site.geo import Origin
from anaconda_ros.site.obstacles import Obstacles
from anaconda_ros.site.privacy import PrivateSpace
from anaconda_ros.site.shadows import EYE_MARGIN, WALL_DEPTH, Sight, in_sight

_EMPTY = shapely.Polygon()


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
    device: Device | None = None  # only a run with hardware looks at it, and a tour at its limits
    pose_topic: str = ""  # if it rides on a robot; its heading is then from the robot's
    pose_timeout: float = 2.0  # [s]
    pose_frame: str = ""  # the robot's frame in tf2, in place of a pose topic
    today: Aim | None = None  # where its owner has it pointing; the report compares with that

    @property
    def is_mobile(self) -> bool:
        """Whether it rides on a robot."""
        return bool(self.pose_topic or self.pose_frame)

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
    private: bool = False  # no camera is aimed at it
    max_wait: float | None = None  # [s] the longest that any of it should go unseen on a tour


@dataclass(frozen=True)
class Target:
    """A point that counts as much as `weight` square metres of plain ground."""

    position: tuple[float, float]
    weight: float = 1.0
    name: str = ""


@dataclass(frozen=True, eq=False)
class Site:
    """An area to cover (a shapely polygon or multipolygon), the obstacles in it (polygons), and its cameras."""

    area: Shape
    cameras: tuple[Camera, ...]
    obstacles: tuple[Shape, ...] = ()
    zones: tuple[Zone, ...] = ()
    targets: tuple[Target, ...] = ()
    ground_weight: float = 1.0  # of the ground outside all zones
    origin: Origin | None = None
    obstacle_heights: tuple[float | None, ...] = ()  # [m] one for each obstacle, or none at all; None blocks all sight
    subject_height: float = 0.0  # [m] ground counts when the point this far above it is in view

    def __post_init__(self) -> None:
        if self.obstacle_heights and len(self.obstacle_heights) != len(self.obstacles):
            raise InputError(f"{len(self.obstacles)} obstacles cannot have {len(self.obstacle_heights)} heights")

    def with_neighbors(self, neighbors: int | None) -> "Site":
        """The site with every camera's α set to `neighbors`; None changes nothing."""
        if neighbors is None:
            return self
        cameras = tuple(replace(camera, neighbors=neighbors) for camera in self.cameras)
        # Footprints are slow to work out and do not depend on α, so hand on what cached_property has stored.
        return with_cameras(self, cameras, self.actions) if "actions" in vars(self) else replace(self, cameras=cameras)

    @cached_property
    def actions(self) -> list[tuple[Footprint, ...]]:
        """The footprint of every action of every camera. One that would show a private zone has an empty one."""
        return [self.footprints(camera) for camera in self.cameras]

    @cached_property
    def offers(self) -> list[AllowedActions]:
        """V_i for every camera: the actions that it may choose from."""
        return [
            allowed_when_mobile(camera.aims, footprints) if camera.is_mobile else allowed_when_stationary(footprints)
            for camera, footprints in zip(self.cameras, self.actions, strict=True)
        ]

    @cached_property
    def candidates(self) -> list[list[int]]:
        """M_i for every camera: the indices of those in its range, in the order of their ids."""
        return in_range(self.cameras)

    @cached_property
    def ground(self) -> Shape:
        """The area without its obstacles."""
        if not self.obstacles:
            return self.area
        return self.area.difference(shapely.union_all(self.obstacles))

    @cached_property
    def layers(self) -> dict[float, Shape]:
        """The ground that counts, as one shape for each weight."""
        rest = self.ground
        by_weight: dict[float, list[Shape]] = defaultdict(list)
        for zone in reversed(self.zones):  # the last zone takes its ground first
            by_weight[zone.weight] += polygons_of(rest.intersection(zone.polygon))
            rest = rest.difference(zone.polygon)
        by_weight[self.ground_weight] += polygons_of(rest)
        return {weight: shapely.union_all(parts) for weight, parts in by_weight.items() if weight > 0 and parts}

    def footprints(self, camera: Camera, aims: Sequence[Aim] | None = None) -> tuple[Footprint, ...]:
        """What each action of `camera` sees, or each of `aims`, less the shadows. It need not be one of the site's."""
        if aims is None:
            aims = camera.aims
        views = [camera.fov.view(aim, camera.heading, self.subject_height) for aim in aims]  # each (corners, 2)
        farthest = max(float(np.abs(view).max(initial=0.0)) for view in views)
        reach = farthest + EYE_MARGIN
        step = snap_step(reach)
        position = np.array(camera.position)  # (2,)
        shapes = [_polygon_on_grid(view + position, step) for view in views]

        obstacles = self._obstacles.near(position, reach)
        if obstacles:
            unshadowed = in_sight(position, obstacles, Sight(camera.fov.eye_height, self.subject_height), reach)
            shapes = [snap(shape, step) for shape in shapely.intersection(shapes, unshadowed)]
        intrudes = self._private_space.shown_by(camera.fov, aims, camera.heading, position)
        return tuple(EXCLUDED if private else Footprint(shape) for shape, private in zip(shapes, intrudes, strict=True))

    def walled_in(self, camera: Camera) -> bool:
        """Whether the camera is so deep inside an obstacle that it sees nothing."""
        return self._obstacles.eye_of(np.array(camera.position), camera.fov.eye_height) is None

    def warnings(self) -> list[str]:
        """One line for each camera that can or may see none of the ground, and for each target that is not on it."""
        shapely.prepare(self.ground)  # for the many tests of intersection below
        lines = []
        for camera, footprints in zip(self.cameras, self.actions, strict=True):
            if not allowed_indices(footprints):
                lines.append(_warning_of_privacy(camera))
            elif any(self.ground.intersects(footprint.shape) for footprint in footprints):
                continue
            elif self.walled_in(camera):
                lines.append(f"{camera.id} stands more than {WALL_DEPTH:g} m inside an obstacle, and sees nothing")
            else:
                lines.append(f"{camera.id} sees none of the area")
        for target in self.targets:
            if self._obstacles.touching(shapely.Point(target.position)):
                name = target.name or target.position
                lines.append(f"the target {name} lies within an obstacle, where no camera can see it")
        return lines + self._warnings_of_private_zones()

    def _warnings_of_private_zones(self) -> list[str]:
        zones = [zone.polygon for zone in self.zones if zone.private]
        lines = [
            f"the target {target.name or target.position} lies in a private zone, where no camera may see it"
            for target in self.targets
            if shapely.intersects_xy(zones, *target.position).any()
        ]
        lensless = [camera.id for camera in self.cameras if camera.device and isinstance(camera.fov, Disc)]
        if zones and lensless:
            lines.append(
                f"only the discs of {', '.join(lensless)} are kept off private zones, and a real camera sees far more: "
                "give them the model ptz"
            )
        return lines

    @cached_property
    def _private_space(self) -> PrivateSpace:
        zones = [zone.polygon for zone in self.zones if zone.private]
        return PrivateSpace(zones, self._obstacles, self.subject_height)

    @cached_property
    def _obstacles(self) -> Obstacles:
        return Obstacles(self.obstacles, self.obstacle_heights)


def private_ground(site: Site) -> Shape:
    """All its private zones as one shape, which may be empty."""
    return shapely.union_all([zone.polygon for zone in site.zones if zone.private])


def with_cameras(site: Site, cameras: Sequence[Camera], actions: Sequence[tuple[Footprint, ...]]) -> Site:
    """The site with these cameras in place of its own, whose footprints have been worked out already."""
    part = replace(site, cameras=tuple(cameras))
    vars(part)["actions"] = list(actions)  # where cached_property looks
    return part


def _warning_of_privacy(camera: Camera) -> str:
    if len(camera.aims) == 1:
        return f"{camera.id} is fixed, and sees a private zone: turn it, or mask its picture; its view is not scored"
    return f"{camera.id} has no action left, since each sees a private zone; it is neither moved nor scored"


def _polygon_on_grid(corners: Floats, step: float) -> Shape:
    """A convex outline as a valid shape, with its corners rounded to multiples of `step`."""
    if len(corners) < 3:
        return _EMPTY
    polygon = shapely.polygons(np.round(corners / step) * step)
    if polygon.is_valid:
        return polygon
    return snap(shapely.make_valid(polygon), step)  # rounding has made a very thin outline cross itself


def in_range(cameras: Sequence[Camera]) -> list[list[int]]:
    """For each camera, the indices of the others in its range, in the order of their ids."""
    if not cameras:
        return []
    # A tree finds the cameras in a square around each, a little too large so that rounding loses none.
    positions = np.array([camera.position for camera in cameras], dtype=float)  # (cameras, 2)
    half_widths = np.array([[camera.range + 1e-6] for camera in cameras])  # (cameras, 1)
    squares = shapely.box(*(positions - half_widths).T, *(positions + half_widths).T)
    pairs = shapely.STRtree(shapely.points(positions)).query(squares).T  # (pairs, 2)

    candidates: list[list[int]] = [[] for _ in cameras]
    for i, j in pairs.tolist():
        if i != j and cameras[i].distance(cameras[j].position) <= cameras[i].range:
            candidates[i].append(j)
    return [sorted(others, key=lambda j: cameras[j].id) for others in candidates]
