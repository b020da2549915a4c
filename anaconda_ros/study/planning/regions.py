"""The regions that all footprints cut the ground into: what the central planner works on.

A region is all the ground that is seen by one and the same set of actions. f is then a sum, with no geometry left in
it: the value of the regions that at least one of the chosen actions sees.

    +-------+                         region    0   1   2
    | a  +--+----+                    a sees    1   1   0        f(a) = 9,  f(b) = 8,  f(a, b) = 15
    | 0  |1 | b  |                    b sees    0   1   1
    +----+--+ 2  |                    value     7   2   6
         +-------+
"""

import time
from typing import Any, NamedTuple

import numpy as np
import shapely
from scipy import sparse

from anaconda_ros.arrays import Floats, Ints, Shapes
from anaconda_ros.coverage.ground import ActionSets, Ground, flatten
from anaconda_ros.coverage.indexing import expand_ranges, offsets, split_runs
from anaconda_ros.coverage.intervals import action_intervals
from anaconda_ros.site.footprint import join, polygons_of

_STEPS_AN_ACTION = 3000  # to which the intervals of a typical footprint are rounded, at the most
_STEPS_IN_ALL = 12_000_000  # and those of all footprints together: this bounds the size of the table
_SHAPES_A_TILE = 250  # that shapely cuts against each other at once
_FUTILE_SHARE = 0.9  # a split is futile if a half still has more than this share of the shapes
_MAX_FUTILE_SPLITS = 6  # in a row
_MARGIN = np.array([-1, -1, 1, 1])  # [m] widens (west, south, east, north)

SparseMatrix = Any  # scipy's


class Regions(NamedTuple):
    """Which action sees what. Actions are numbered through all cameras."""

    seen: SparseMatrix  # (actions, regions): the share of the region that the action sees
    value: Floats  # (regions,)


class _Tile(NamedTuple):
    """Pieces of footprints, on one layer of ground, that overlap those of no other tile."""

    shapes: Shapes  # (pieces,)
    action: Ints  # (pieces,)
    weight: float  # of the layer
    futile_splits: int  # in a row, that led to this tile


def sampled_regions(ground: Ground, actions: ActionSets) -> Regions:
    """Regions measured along scan lines: quick for any site, and good enough to search on."""
    intervals = action_intervals(ground, actions)
    action_count = int(intervals.first_action[-1])

    # Rounded to whole steps, ends that nearly meet fall together.
    total_length = float((intervals.end - intervals.start).sum())
    steps = min(_STEPS_AN_ACTION * action_count, _STEPS_IN_ALL)
    step = total_length / steps if total_length else 1.0
    start = np.round(intervals.start / step).astype(np.int64)  # (intervals,)
    end = np.round(intervals.end / step).astype(np.int64)

    # From one end to the next, the same actions see all of the line.
    cuts = np.unique(np.concatenate([start, end]))  # (cells + 1,)
    interval, cell = expand_ranges(np.searchsorted(cuts, start), np.searchsorted(cuts, end))
    action_of_interval = np.repeat(np.arange(action_count), np.diff(intervals.first_interval))
    return _merge_cells(action_of_interval[interval], cell, np.diff(cuts) * step, action_count)


def exact_regions(ground: Ground, actions: ActionSets, parts: Ints, deadline: float) -> tuple[Regions, bool]:
    """Regions with their true values, and whether all were cut in time. `parts` labels the cameras.

    Cutting many shapes against each other is slow, so a crowded tile is halved until it is small enough.
    A tile that is not cut stands as one region that actions see in part, which can only overstate f.
    """
    shapes = flatten(actions).shape
    action_count = len(shapes)
    seeing_action, target = ground.targets_in(shapes)
    found = [_merge_cells(seeing_action, target, ground.target_weights, action_count)]

    all_cut = True
    tiles = _first_tiles(ground, actions, parts)
    while tiles:
        tile = tiles.pop()
        if time.monotonic() > deadline or tile.futile_splits > _MAX_FUTILE_SPLITS:
            found.append(_as_one_region(tile, action_count))
            all_cut = False
        elif len(tile.shapes) <= _SHAPES_A_TILE:
            found.append(_cut_exactly(tile, action_count))
        else:
            tiles += _halves(tile)

    seen = sparse.hstack([regions.seen.tocsc() for regions in found]).tocsr()
    value = np.concatenate([regions.value for regions in found])
    return Regions(seen, value), all_cut


def _first_tiles(ground: Ground, actions: ActionSets, parts: Ints) -> list[_Tile]:
    """One tile for each part and layer. The smallest come last, and are so taken first if time is short."""
    pieces = ground.pieces(actions)
    first_action = offsets(len(own) for own in actions)
    action = first_action[pieces.camera] + pieces.action  # (pieces,)
    part_and_layer = parts[pieces.camera] * len(ground.layers) + pieces.layer
    order = np.argsort(part_and_layer, kind="stable")

    tiles = []
    for members in split_runs(order, part_and_layer[order]):
        weight = ground.weights[pieces.layer[members[0]]]
        tiles.append(_Tile(shapes=pieces.shape[members], action=action[members], weight=weight, futile_splits=0))
    return sorted(tiles, key=lambda tile: len(tile.shapes), reverse=True)


def _cut_exactly(tile: _Tile, action_count: int) -> Regions:
    """The faces between all outlines. A face is wholly in or out of each shape, so one point of it tells which."""
    outlines = shapely.union_all(shapely.boundary(tile.shapes))  # with a corner wherever two cross
    faces = shapely.get_parts(shapely.polygonize([outlines]))
    inner_points = shapely.STRtree(shapely.point_on_surface(faces))
    piece, face = inner_points.query(tile.shapes, "intersects")
    return _merge_cells(tile.action[piece], face, shapely.area(faces) * tile.weight, action_count)


def _as_one_region(tile: _Tile, action_count: int) -> Regions:
    """As if the pieces overlapped no more than they must, to fit within their bounds."""
    west, south, east, north = shapely.total_bounds(tile.shapes)
    areas = shapely.area(tile.shapes)  # (pieces,)
    size = min((east - west) * (north - south), areas.sum())  # their union is no larger
    region = np.zeros_like(tile.action)
    seen = sparse.csr_matrix((areas / size, (tile.action, region)), shape=(action_count, 1))
    return Regions(seen, np.array([size * tile.weight]))


def _halves(tile: _Tile) -> list[_Tile]:
    """The tile cut across its longer side. A half with nothing in it is left out."""
    tile_bounds = shapely.total_bounds(tile.shapes)  # (west, south, east, north)
    low_side = int(np.argmax(tile_bounds[2:] - tile_bounds[:2]))  # as an index into bounds: west or south
    high_side = low_side + 2
    middle = (tile_bounds[low_side] + tile_bounds[high_side]) / 2

    bounds = shapely.bounds(tile.shapes)  # (pieces, 4)
    in_low_half = bounds[:, low_side] < middle
    in_high_half = bounds[:, high_side] > middle
    in_both = in_low_half & in_high_half

    halves = []
    for in_half, side_at_middle in ((in_low_half, high_side), (in_high_half, low_side)):
        half_bounds = tile_bounds + _MARGIN
        half_bounds[side_at_middle] = middle
        clipped = shapely.intersection(tile.shapes[in_both], shapely.box(*half_bounds))
        shapes = tile.shapes.copy()
        shapes[in_both] = [join(polygons_of(shape)) for shape in clipped]
        kept = np.flatnonzero(in_half & (shapely.area(shapes) > 0))
        if len(kept):
            futile = len(kept) > _FUTILE_SHARE * len(shapes)
            splits = tile.futile_splits + 1 if futile else 0
            halves.append(
                _Tile(shapes=shapes[kept], action=tile.action[kept], weight=tile.weight, futile_splits=splits)
            )
    return halves


def _merge_cells(action: Ints, cell: Ints, cell_value: Floats, action_count: int) -> Regions:
    """Join into regions the cells that the same actions see. For every n, action[n] sees cell[n].

    Sets are slow to compare. So each action gets a random 64-bit tag, and a cell's signature is the sum of the tags
    that see it, wrapping around. Two different sets have the same signature once in 2^64 times.
    """
    tags = np.random.default_rng(0).integers(1, 2**64, action_count, dtype=np.uint64)
    cell_signature = np.zeros(len(cell_value), dtype=np.uint64)
    np.add.at(cell_signature, cell, tags[action])
    signature, first_cell, region_of_cell = np.unique(cell_signature, return_index=True, return_inverse=True)

    # A region is seen by the actions that see its first cell.
    region = region_of_cell[cell]
    of_first_cell = first_cell[region] == cell
    entries = action[of_first_cell], region[of_first_cell]
    seen = sparse.csc_matrix((np.ones(of_first_cell.sum()), entries), shape=(action_count, len(signature)))

    value = np.bincount(region_of_cell, weights=cell_value, minlength=len(signature))
    seen_by_any = signature != 0
    return Regions(seen, value * seen_by_any)
