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


class Ground:
    """Disjoint layers of ground, each with its weight per square metre."""

    def __init__(self, site: Site) -> None:
        self.layers = [site.ground]
        self.weights = np.ones(1)
        self.total = float(self.weights @ shapely.area(self.layers))

    def pieces(self, actions: ActionSets) -> Pieces:
        """Cut a batch of action sets."""
        counts = [len(own) for own in actions]
        camera = np.repeat(np.arange(len(actions)), counts)
        action = np.concatenate([np.arange(count) for count in counts])
        shapes = np.array([footprint.shape for own in actions for footprint in own], dtype=object)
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
