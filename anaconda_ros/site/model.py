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
    """A camera on a site: one agent of the paper.

    Attributes:
        id: Its name in topics and results.
        position: Its x and y, in metres.
        fov: Its field of view, which defines its actions.
        range: How far away it can hear other cameras, in metres (the paper's c_i).
        neighbors: The bandwidth α: the most cameras that it listens to in a round.
        heading: The direction of pan 0, in degrees anticlockwise from east, or from its robot's heading.
        label: The owner's name for it, in any characters.
        device: The real camera, if there is one.
        pose_topic: The topic with its robot's pose, if it rides on one.
        pose_timeout: Seconds without a new pose, after which the pose is stale.
        pose_frame: Its robot's frame in tf2, instead of `pose_topic`.
        today: Where it points at present, for comparison in the report.
    """

    id: str
    position: tuple[float, float]
    fov: Disc | Ptz = field(default_factory=Disc)
    range: float = 18.0
    neighbors: int = 3
    heading: float = 0.0
    label: str = ""
    device: Device | None = None
    pose_topic: str = ""
    pose_timeout: float = 2.0
    pose_frame: str = ""
    today: Aim | None = None

    @property
    def is_mobile(self) -> bool:
        """Whether it rides on a robot."""
        return bool(self.pose_topic or self.pose_frame)

    @property
    def aims(self) -> list[Aim]:
        """The pan, tilt and zoom of each action."""
        return self.fov.aims(self.heading)

    def distance(self, position: Sequence[float]) -> float:
        """Return the distance in metres from the camera to an (x, y) `position`."""
        return math.dist(self.position, position)


@dataclass(frozen=True)
class Zone:
    """A part of the ground that has its own weight, or is private.

    Attributes:
        polygon: Its ground.
        weight: How many times that ground counts. Where zones overlap, the later one's weight applies.
        name: Its name in reports and warnings.
        private: If true, no camera may choose an action that would show it.
        max_wait: The longest that a tour should leave any part of it unseen, in seconds.
    """

    polygon: Shape
    weight: float
    name: str = ""
    private: bool = False
    max_wait: float | None = None


@dataclass(frozen=True)
class Target:
    """A fixed point to cover, such as a door.

    Attributes:
        position: Its x and y, in metres.
        weight: It counts as much as this many square metres of ground of weight 1.
        name: Its name in reports and warnings.
    """

    position: tuple[float, float]
    weight: float = 1.0
    name: str = ""


@dataclass(frozen=True, eq=False)
class Site:
    """An area to cover, with its obstacles, zones, targets and cameras.

    Attributes:
        area: The ground to cover, as a polygon or multipolygon.
        cameras: The cameras. `actions`, `offers` and `candidates` are in the same order.
        obstacles: Polygons that block sight. The ground under them does not count.
        zones: Parts of the ground that have their own weight, or are private.
        targets: Fixed points to cover.
        ground_weight: The weight of the ground outside all zones.
        origin: The place on Earth where x and y are 0, if known.
        obstacle_heights: Each obstacle's height in metres, or None if it blocks all sight. Empty if all do.
        subject_height: Ground counts as seen when the point this many metres above it is in view.
        name: Its name in reports. `load_site` gives it the name of its file.

    Raises:
        InputError: If `obstacle_heights` is given, but not with one entry for each obstacle.
    """

    area: Shape
    cameras: tuple[Camera, ...]
    obstacles: tuple[Shape, ...] = ()
    zones: tuple[Zone, ...] = ()
    targets: tuple[Target, ...] = ()
    ground_weight: float = 1.0
    origin: Origin | None = None
    obstacle_heights: tuple[float | None, ...] = ()
    subject_height: float = 0.0
    name: str = ""

    def __post_init__(self) -> None:
        if self.obstacle_heights and len(self.obstacle_heights) != len(self.obstacles):
            raise InputError(f"{len(self.obstacles)} obstacles cannot have {len(self.obstacle_heights)} heights")

    def with_neighbors(self, neighbors: int | None) -> "Site":
        """Return the site with every camera's bandwidth α set to `neighbors`. None changes nothing."""
        if neighbors is None:
            return self
        cameras = tuple(replace(camera, neighbors=neighbors) for camera in self.cameras)
        # Footprints are slow to work out and do not depend on α, so keep them if they are cached.
        return with_cameras(self, cameras, self.actions) if "actions" in vars(self) else replace(self, cameras=cameras)

    @cached_property
    def actions(self) -> list[tuple[Footprint, ...]]:
        """For each camera, the footprint of each action. It is empty if a private zone excludes the action."""
        return [self.footprints(camera) for camera in self.cameras]

    @cached_property
    def offers(self) -> list[AllowedActions]:
        """For each camera, its allowed actions (the paper's V_i), as a named tuple of `actions` and `footprints`."""
        return [
            allowed_when_mobile(camera.aims, footprints) if camera.is_mobile else allowed_when_stationary(footprints)
            for camera, footprints in zip(self.cameras, self.actions, strict=True)
        ]

    @cached_property
    def candidates(self) -> list[list[int]]:
        """For each camera, the indices of the cameras in its range (the paper's M_i), sorted by their ids."""
        return in_range(self.cameras)

    @cached_property
    def ground(self) -> Shape:
        """The area without its obstacles."""
        if not self.obstacles:
            return self.area
        return self.area.difference(shapely.union_all(self.obstacles))

    @cached_property
    def layers(self) -> dict[float, Shape]:
        """The ground that counts, as a dictionary from each weight above 0 to the ground with that weight."""
        rest = self.ground
        by_weight: dict[float, list[Shape]] = defaultdict(list)
        for zone in reversed(self.zones):  # the last zone takes its ground first
            by_weight[zone.weight] += polygons_of(rest.intersection(zone.polygon))
            rest = rest.difference(zone.polygon)
        by_weight[self.ground_weight] += polygons_of(rest)
        return {weight: shapely.union_all(parts) for weight, parts in by_weight.items() if weight > 0 and parts}

    def footprints(self, camera: Camera, aims: Sequence[Aim] | None = None) -> tuple[Footprint, ...]:
        """Work out the ground that a camera sees with each aim, without what obstacles hide.

        Args:
            camera: Any camera. It need not be one of the site's.
            aims: The aims to use; by default, those of the camera's actions.

        Returns:
            One footprint for each aim. It is empty if the aim would show a private zone.
        """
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
        excluded = self._private_space.shown_by(camera.fov, aims, camera.heading, position)
        return tuple(EXCLUDED if private else Footprint(shape) for shape, private in zip(shapes, excluded, strict=True))

    def walled_in(self, camera: Camera) -> bool:
        """Return whether `camera` stands so deep inside an obstacle that it sees nothing."""
        return self._obstacles.eye_of(np.array(camera.position), camera.fov.eye_height) is None

    def warnings(self) -> list[str]:
        """Return a line for each likely mistake, such as a camera that sees no ground or a target in a building."""
        shapely.prepare(self.ground)  # for the many tests of intersection below
        lines = []
        for camera, footprints in zip(self.cameras, self.actions, strict=True):
            if not allowed_indices(footprints):
                lines.append(_no_action_warning(camera))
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
        return lines + self._private_zone_warnings()

    def _private_zone_warnings(self) -> list[str]:
        zones = [zone.polygon for zone in self.zones if zone.private]
        lines = [
            f"the target {target.name or target.position} lies in a private zone, where no camera may see it"
            for target in self.targets
            if shapely.intersects_xy(zones, *target.position).any()
        ]
        real_discs = [camera.id for camera in self.cameras if camera.device and isinstance(camera.fov, Disc)]
        if zones and real_discs:
            lines.append(
                f"only the discs of {', '.join(real_discs)} are kept off private zones, but a real camera sees far "
                "more than its disc; give these cameras the model ptz"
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
    """Return all private zones as one shape, which may be empty."""
    return shapely.union_all([zone.polygon for zone in site.zones if zone.private])


def with_cameras(site: Site, cameras: Sequence[Camera], actions: Sequence[tuple[Footprint, ...]]) -> Site:
    """Return the site with other cameras, whose footprints (`actions`) have been worked out already."""
    part = replace(site, cameras=tuple(cameras))
    vars(part)["actions"] = list(actions)  # where cached_property looks
    return part


def _no_action_warning(camera: Camera) -> str:
    if len(camera.aims) == 1:
        return f"{camera.id} is fixed, and sees a private zone: turn it, or mask its picture; its view is not scored"
    return f"{camera.id} has no action left, since each sees a private zone; it is neither moved nor scored"


def _polygon_on_grid(corners: Floats, step: float) -> Shape:
    """Turn a convex outline into a valid shape, with its corners rounded to multiples of `step`."""
    if len(corners) < 3:
        return _EMPTY
    polygon = shapely.polygons(np.round(corners / step) * step)
    if polygon.is_valid:
        return polygon
    return snap(shapely.make_valid(polygon), step)  # rounding has made a very thin outline cross itself


def in_range(cameras: Sequence[Camera]) -> list[list[int]]:
    """Return, for each camera, the indices of the others in its range, sorted by their ids."""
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
