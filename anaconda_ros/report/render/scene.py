"""What all files of a report show: the rounds, and what the site's cameras can never see."""

from functools import cached_property

import numpy as np
import shapely

from anaconda_ros.report.render.values import encodable
from anaconda_ros.report.replay import Frame
from anaconda_ros.report.result import Plan, Result, percent
from anaconda_ros.site import Camera, Disc, Footprint, Ptz, Site
from anaconda_ros.site.footprint import NO_GROUND, Shape, join, polygons_of
from anaconda_ros.site.view import NO_ACTION, View

_REACH_MARGIN = 1.01  # a footprint's corners are rounded, and may lie just beyond its camera's reach


class Scene:
    """A result on its site."""

    def __init__(self, site: Site, result: Result | Plan) -> None:
        self.site = site
        self.result = result
        self.labels = {camera.id: encodable(camera.label) for camera in site.cameras}
        self.notes = list(result.notes)
        if isinstance(result, Result) and result.replay:
            self.frames = result.replay
        else:
            self.frames = [_frame_of_aims(site, result)]
            self._note_missing_cameras()

    @property
    def last_views(self) -> dict[str, View]:
        """The cameras that were there in the last round, by id."""
        return self.frames[-1].cameras

    @property
    def title(self) -> str:
        """The outcome in a line."""
        result = self.result
        if isinstance(result, Plan):
            return f"plan: {percent(result.coverage)} covered, of at most {percent(result.upper_bound)}"
        outcome = f"{percent(result.coverage[-1])} covered" if result.coverage else "no round was completed"
        return f"{encodable(result.policy)}: {outcome}"

    @cached_property
    def ignored(self) -> Shape:
        """The ground of weight 0, which is nobody's blind spot."""
        all_counts = self.site.ground_weight > 0 and all(zone.weight > 0 for zone in self.site.zones)
        if all_counts:
            return NO_GROUND.shape
        return join(polygons_of(self.site.ground.difference(self._counted)))

    @cached_property
    def unreachable(self) -> Shape:
        """The ground that counts, and that no action of any camera sees from where the site puts it."""
        return join(polygons_of(self._counted.difference(_within_reach(self.site))))

    @property
    def unreachable_share(self) -> float:
        """Of the ground that counts, by plain area."""
        return float(self.unreachable.area / self._counted.area) if self._counted.area else 0.0

    def targets_in(self, footprint: Footprint) -> list[int]:
        """The indices of the site's targets that it sees."""
        if not self.site.targets:
            return []
        return sorted(self._target_index.query(footprint.shape, "intersects").tolist())

    @cached_property
    def _target_index(self) -> shapely.STRtree:
        return shapely.STRtree([shapely.Point(target.position) for target in self.site.targets])

    @cached_property
    def _counted(self) -> Shape:
        """The ground whose weight is above 0."""
        layers = list(self.site.layers.values()) or [NO_GROUND.shape]
        return layers[0] if len(layers) == 1 else shapely.union_all(layers)

    def _note_missing_cameras(self) -> None:
        missing = [name for name in self.result.aims if name not in self.last_views]
        if missing:
            self.notes.append(f"not shown, since the site lacks the camera or its action: {', '.join(missing)}")


def _frame_of_aims(site: Site, result: Result | Plan) -> Frame:
    """The last round of a result that has no replay, with the cameras where the site puts them."""
    neighbors = result.neighbors if isinstance(result, Result) else {}
    last_round = len(result.coverage) - 1 if isinstance(result, Result) else 0
    views = {}
    for camera, own in zip(site.cameras, site.actions, strict=True):
        action = result.aims.get(camera.id)
        if action is None or action >= len(own):
            continue
        heard = tuple(neighbors.get(camera.id, ()))
        if action <= NO_ACTION:
            views[camera.id] = View(position=camera.position, heard=heard)
        else:
            aim = camera.aims[action]
            views[camera.id] = View(
                position=camera.position, action=action, aim=aim, footprint=own[action], heard=heard
            )
    return Frame(last_round, views)


def _within_reach(site: Site) -> Shape:
    """All that any action of any camera sees.

    Unions are slow, and most cameras of a large site are alike. Those with no obstacle near share one union of their
    actions, which is moved to each of them.
    """
    obstacles = shapely.STRtree(site.obstacles)
    around_origin: dict[tuple[Disc | Ptz, float], Shape] = {}  # by field of view and heading
    reaches = []
    for camera, own in zip(site.cameras, site.actions, strict=True):
        shapes = [footprint.shape for footprint in own]
        if len(obstacles.query(_surroundings(camera))):
            reaches.append(shapely.union_all(shapes))
            continue
        x, y = camera.position
        kind = camera.fov, camera.heading
        if kind not in around_origin:
            around_origin[kind] = _moved(shapely.union_all(shapes), -x, -y)
        moved = _moved(around_origin[kind], x, y)
        reaches.append(moved if moved.is_valid else shapely.union_all(shapes))  # rounding can make an outline cross
    return shapely.union_all(reaches)


def _surroundings(camera: Camera) -> Shape:
    x, y = camera.position
    reach = _REACH_MARGIN * camera.fov.reach
    return shapely.box(x - reach, y - reach, x + reach, y + reach)


def _moved(shape: Shape, x: float, y: float) -> Shape:
    return shapely.transform(shape, lambda points: points + np.array([x, y]))
