"""Sample points shared by a set of footprints. Unlike those in `grid`, they have coordinates."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from anaconda_ros.arrays import Floats, Ints, Shapes
from anaconda_ros.coverage.ground import Ground
from anaconda_ros.site.footprint import Footprint, Shape, join, polygons_of

_LEAST_POINTS_PER_LAYER = 32  # so that a small zone is not missed
_OFFSET = 0.4142  # in spacings: keeps the points off the round coordinates of walls and zones
_NEAREST_WITHIN = 0.72  # in spacings: just over half a cell's diagonal
_TRIES_PER_POINT = 8  # limits the places tested, where the ground fills little of its bounding boxes
_MARGIN = np.array([-1.0, -1.0, 1.0, 1.0])  # [m] widens (west, south, east, north)
_CELL_HALF_SIDE = 0.51  # in spacings: neighbouring cells overlap a little, also at their corners
_LEAST_KEPT = 2048  # the cache holds the points of at least this many footprints


class Lattice:
    """A square grid of weighted sample points on the ground that some footprints see, and one point for each target.

    `x`, `y`, `weights` and `areas` are (points,), sorted by y. A point's weight is its part of f. Its area is the
    square metres that it stands for, which is 0 for a target.
    """

    def __init__(
        self,
        ground: Ground,
        footprints: Sequence[Footprint],
        *,
        points_per_footprint: int,
        most_points: int,
        probes: Floats | None = None,
        reach: Shape | None = None,
    ) -> None:
        """Lay out the points.

        `probes` is (points, 2): extra places to include, with the weight 0. `reach` is the ground to sample, if that
        is not what the footprints see. They then only set the spacing.
        """
        shapes = np.array([footprint.shape for footprint in footprints], dtype=object)
        if reach is None:
            reach = shapely.union_all(shapes)
        self.layers: list[Shape] = [_within(layer, reach) for layer in ground.layers]  # their visible parts
        self._layer_weights = ground.weights
        self.spacing = _spacing(self.layers, shapes, points_per_footprint, most_points)  # [m]

        _, targets = ground.targets_in(np.array([reach]))
        self.targets: Floats = ground.targets[targets]  # (targets, 2): those of the site that can be seen
        places, weights = [self.targets], [ground.target_weights[targets]]
        areas = [np.zeros(len(targets))]
        for layer, weight in zip(self.layers, ground.weights.tolist(), strict=True):
            if layer.area:
                points = _points_in(layer, min(self.spacing, math.sqrt(layer.area / _LEAST_POINTS_PER_LAYER)))
                places.append(points)
                weights.append(np.full(len(points), weight * layer.area / len(points)))
                areas.append(np.full(len(points), layer.area / len(points)))
        if probes is not None:
            places.append(probes)
            weights.append(np.zeros(len(probes)))
            areas.append(np.zeros(len(probes)))
        # Whether all visible ground has the same weight, and there is no target.
        self.is_even = not len(targets) and np.count_nonzero(shapely.area(self.layers)) <= 1

        x, y = np.concatenate(places).T
        order = np.argsort(y, kind="stable")
        self.x: Floats = x[order]
        self.y: Floats = y[order]
        self.weights: Floats = np.concatenate(weights)[order]
        self.areas: Floats = np.concatenate(areas)[order]
        self._inside: dict[Footprint, Ints] = {}
        self._most_kept = max(_LEAST_KEPT, 2 * len(footprints))

    def __len__(self) -> int:
        return len(self.weights)

    def inside(self, footprint: Footprint) -> Ints:
        """Return the indices of the points within the footprint. The answer is cached."""
        points = self._inside.get(footprint)
        if points is None:
            if len(self._inside) >= self._most_kept:  # robots send new footprints for ever
                self._inside.clear()
            points = self._inside[footprint] = self.within(footprint.shape)
        return points

    @cached_property
    def ground_weights(self) -> Floats:
        """The weight of the ground at each point, relative to that of the largest visible layer, as (points,)."""
        weights = np.zeros(len(self))
        for layer, weight in zip(self.layers, self._layer_weights.tolist(), strict=True):
            weights[self.within(layer)] = weight
        areas = shapely.area(self.layers)
        return weights / self._layer_weights[areas.argmax()] if areas.any() else weights

    def nearest(self, places: Floats) -> Ints:
        """Return the index of the nearest point to each of (…, 2) places, or `len(self)` if no point is near."""
        index: Ints = self._tree.query(places, distance_upper_bound=_NEAREST_WITHIN * self.spacing)[1]
        return index

    @cached_property
    def _tree(self) -> Any:
        from scipy.spatial import KDTree  # slow to import

        return KDTree(np.column_stack([self.x, self.y]))

    def within(self, shape: Shape) -> Ints:
        """Return the indices of the points within any shape."""
        if shape.is_empty:
            return np.zeros(0, dtype=np.int64)
        west, south, east, north = shape.bounds
        first, end = self.y.searchsorted(south), self.y.searchsorted(north, side="right")
        x = self.x[first:end]
        in_box = first + np.flatnonzero((west <= x) & (x <= east))
        points: Ints = in_box[shapely.intersects_xy(shape, self.x[in_box], self.y[in_box])]
        return points

    def patches(self, points: Ints) -> list[Shape]:
        """Return the connected patches that the grid cells of these points form, the largest first."""
        columns = np.rint(self.x[points] / self.spacing - _OFFSET)
        rows = np.rint(self.y[points] / self.spacing - _OFFSET)
        order = np.lexsort((columns, rows))
        columns, rows = columns[order], rows[order]

        # A union is slow, so it is given each run of cells in a row as one box.
        starts_run = (np.diff(rows, prepend=np.inf) != 0) | (np.diff(columns, prepend=-np.inf) > 1)
        ends_run = np.roll(starts_run, -1)
        south_west = np.array([columns[starts_run], rows[starts_run]]) - _CELL_HALF_SIDE  # (2, runs)
        north_east = np.array([columns[ends_run], rows[ends_run]]) + _CELL_HALF_SIDE
        edges = self.spacing * (np.concatenate([south_west, north_east]) + _OFFSET)  # (4, runs)
        patches = polygons_of(shapely.union_all(shapely.box(*edges)))
        return sorted(patches, key=lambda patch: -patch.area)


def _within(layer: Shape, reach: Shape) -> Shape:
    if reach.is_empty:
        return shapely.Polygon()
    near = layer.intersection(shapely.box(*(np.array(reach.bounds) + _MARGIN)))  # a layer is as large as the site
    return join(polygons_of(near.intersection(reach)))


def _spacing(layers: list[Shape], footprints: Shapes, points_per_footprint: int, most_points: int) -> float:
    area = float(shapely.area(layers).sum())
    if not area:
        return 1.0
    areas = np.minimum(shapely.area(footprints), area)  # a footprint may be far larger than the site
    typical = float(np.median(areas[areas > 0])) if areas.any() else area
    boxes = sum(part.envelope.area for layer in layers for part in polygons_of(layer))
    return math.sqrt(max(typical / points_per_footprint, area / most_points, boxes / (_TRIES_PER_POINT * most_points)))


def _points_in(layer: Shape, spacing: float) -> Floats:
    """Return the grid's points within the layer as (points, 2), with at least one in each separate part."""
    points = []
    for part in polygons_of(layer):
        shapely.prepare(part)
        west, south, east, north = np.array(part.bounds) / spacing - _OFFSET
        columns, rows = np.arange(math.ceil(west), east), np.arange(math.ceil(south), north)
        x, y = (spacing * (steps.ravel() + _OFFSET) for steps in np.meshgrid(columns, rows))
        inside = shapely.contains_xy(part, x, y)
        on_lattice = np.column_stack([x[inside], y[inside]])
        points.append(on_lattice if inside.any() else shapely.get_coordinates(part.representative_point()))
    return np.concatenate(points)
