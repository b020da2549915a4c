"""The ground that counts, and the part of it within each footprint."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from anaconda_ros.arrays import Floats, Ints, Shapes
from anaconda_ros.coverage.indexing import join_tables, split_runs
from anaconda_ros.site import Site
from anaconda_ros.site.footprint import Footprint, Shape, join, polygons_of
from anaconda_ros.site.model import private_ground

ActionSets = Sequence[Sequence[Footprint]]  # the paper's V_i, for each camera

_LEAST_AREA = 1e-9  # [m²] a smaller piece is a rounding error, where a footprint only touches a layer
_MARGIN = np.array([-1.0, -1.0, 1.0, 1.0])  # [m] widens (west, south, east, north)


class FlatActions(NamedTuple):
    """The actions of all cameras in one table, camera by camera. Each column is (actions,)."""

    camera: Ints
    action: Ints  # its index among that camera's
    shape: Shapes


class Pieces(NamedTuple):
    """A table of the parts of footprints that lie on each layer of ground. Each column is (pieces,)."""

    camera: Ints
    action: Ints  # its index among that camera's
    layer: Ints
    shape: Shapes


class WaitLimit(NamedTuple):
    """A zone with a `max_wait`."""

    name: str
    shape: Shape  # its ground that counts
    seconds: float


def flatten(actions: ActionSets) -> FlatActions:
    """Return the camera, the index and the shape of every action."""
    counts = [len(own) for own in actions]
    return FlatActions(
        camera=np.repeat(np.arange(len(actions)), counts),
        action=np.concatenate([np.arange(count) for count in counts]),
        shape=np.array([footprint.shape for own in actions for footprint in own], dtype=object),
    )


class Ground:
    """The ground that counts: disjoint layers, each with a weight per square metre, and point targets."""

    def __init__(self, site: Site) -> None:
        layer_by_weight = site.layers or {0.0: shapely.Polygon()}  # where only targets count, one empty layer
        self.layers: list[Shape] = list(layer_by_weight.values())
        self.weights: Floats = np.array(list(layer_by_weight), dtype=float)  # (layers,)

        positions = [target.position for target in site.targets]
        self.targets: Floats = np.array(positions, dtype=float).reshape(-1, 2)  # (targets, 2)
        self.target_weights: Floats = np.array([target.weight for target in site.targets], dtype=float)  # (targets,)
        self._target_index = shapely.STRtree(shapely.points(self.targets))

        self.private: Shape = private_ground(site)
        self.wait_limits = [
            WaitLimit(zone.name or f"zones[{n}]", self._ground_in(zone.polygon), float(zone.max_wait))
            for n, zone in enumerate(site.zones)
            if zone.max_wait
        ]

        self.total = float(self.weights @ shapely.area(self.layers) + self.target_weights.sum())

    def targets_in(self, shapes: Shapes) -> tuple[Ints, Ints]:
        """Return the indices of each shape and each target within it, as two arrays sorted by shape, then target."""
        shape, target = self._target_index.query(shapes, "intersects")
        order = np.lexsort((target, shape))
        return shape[order], target[order]

    def pieces(self, actions: ActionSets) -> Pieces:
        """Cut each footprint into one piece for each layer that it touches."""
        flat = flatten(actions)
        return join_tables([self._pieces_in(index, flat) for index in range(len(self.layers))])

    def _ground_in(self, shape: Shape) -> Shape:
        return join(polygons_of(shapely.union_all(shapely.intersection(self.layers, shape))))

    def _pieces_in(self, layer_index: int, flat: FlatActions) -> Pieces:
        layer = self.layers[layer_index]
        shapely.prepare(layer)
        touching = np.flatnonzero(shapely.intersects(layer, flat.shape))
        camera = flat.camera[touching]
        action = flat.action[touching]
        shape = flat.shape[touching]

        # Cutting is slow, so a footprint that lies wholly on the layer stays as it is.
        partly_on = np.flatnonzero(~shapely.covers(layer, shape))
        for of_one_camera in split_runs(partly_on, camera[partly_on]):
            shape[of_one_camera] = _clip(shape[of_one_camera], layer)

        kept = shapely.area(shape) > _LEAST_AREA
        on_layer = np.full(kept.sum(), layer_index)
        return Pieces(camera=camera[kept], action=action[kept], layer=on_layer, shape=shape[kept])


def _clip(shapes: Shapes, layer: Shape) -> list[Shape]:
    """Return the part of each shape that is on the layer. The shapes should be near each other."""
    # A layer is as large as the site: cut it down once, and not for each shape.
    surroundings = shapely.box(*(shapely.total_bounds(shapes) + _MARGIN))
    near = layer.intersection(surroundings)
    return [join(polygons_of(clipped)) for clipped in shapely.intersection(shapes, near)]
