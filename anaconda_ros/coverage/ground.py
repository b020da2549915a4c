"""The ground that counts, and the part of it within each footprint."""

from typing import NamedTuple

import numpy as np
import shapely

from anaconda_ros.coverage.objective import ActionSets
from anaconda_ros.site import Site
from anaconda_ros.site.footprint import Array, join, polygons_of


class Pieces(NamedTuple):
    """Each footprint cut by each layer of ground that it touches."""

    camera: Array
    action: Array
    layer: Array
    shape: Array


def flatten(actions: ActionSets) -> tuple[Array, Array, Array]:
    """The camera, the index and the shape of every action."""
    counts = [len(own) for own in actions]
    camera = np.repeat(np.arange(len(actions)), counts)
    action = np.concatenate([np.arange(count) for count in counts])
    return camera, action, np.array([footprint.shape for own in actions for footprint in own], dtype=object)


class Ground:
    """Disjoint layers of ground, each with its weight per square metre, and point targets."""

    def __init__(self, site: Site) -> None:
        layers = site.layers or {0.0: shapely.Polygon()}
        self.layers, self.weights = list(layers.values()), np.array(list(layers), dtype=float)
        self.targets = np.array([target.position for target in site.targets], dtype=float).reshape(-1, 2)
        self.target_weights = np.array([target.weight for target in site.targets], dtype=float)
        self._target_index = shapely.STRtree(shapely.points(self.targets))
        self.total = float(self.weights @ shapely.area(self.layers) + self.target_weights.sum())

    def targets_in(self, shapes: Array) -> tuple[Array, Array]:
        """Pairs of a shape and a target within it, as two sorted arrays of indices."""
        shape, target = self._target_index.query(shapes, "intersects")
        order = np.lexsort((target, shape))
        return shape[order], target[order]

    def pieces(self, actions: ActionSets) -> Pieces:
        """Cut a batch of action sets."""
        camera, action, shapes = flatten(actions)
        found = []
        for index, layer in enumerate(self.layers):
            shapely.prepare(layer)
            touching = np.flatnonzero(shapely.intersects(layer, shapes))
            cut = shapes[touching]
            partly = np.flatnonzero(~shapely.covers(layer, cut))
            for group in np.split(partly, np.flatnonzero(np.diff(camera[touching[partly]])) + 1):
                if len(group):  # one camera's: cut the site-sized layer down once, not for each action
                    near = layer.intersection(shapely.box(*shapely.total_bounds(cut[group]) + _MARGIN))
                    cut[group] = [join(polygons_of(s)) for s in shapely.intersection(cut[group], near)]
            real = shapely.area(cut) > 1e-9
            kept = touching[real]
            found.append((camera[kept], action[kept], np.full(len(kept), index), cut[real]))
        return Pieces(*(np.concatenate(column) for column in zip(*found, strict=True)))


_MARGIN = np.array([-1.0, -1.0, 1.0, 1.0])
