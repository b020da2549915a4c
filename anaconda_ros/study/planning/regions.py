"""The regions that all footprints cut the ground into: what the central planner works on."""

import time
from typing import Any, NamedTuple

import numpy as np
import shapely
from scipy import sparse

from anaconda_ros.coverage.ground import Ground, flatten
from anaconda_ros.coverage.indexing import expand_ranges
from anaconda_ros.coverage.intervals import action_intervals
from anaconda_ros.coverage.objective import ActionSets
from anaconda_ros.site.footprint import Array, join, polygons_of

_POINTS = 3000  # samples in a typical footprint, at the most
_ENTRIES = 12_000_000  # and in all footprints together
_TILE = 250  # footprints that shapely cuts against each other at once
_MAX_SPLITS = 6  # in a row that leave a tile nearly as crowded as it was


class Regions(NamedTuple):
    """`seen[a, r]` is the share of region r that action a sees; actions are numbered through all cameras."""

    seen: Any  # a sparse matrix
    value: Array


def sampled_regions(ground: Ground, actions: ActionSets) -> Regions:
    """Regions measured along scan lines: quick for any site, and good enough to search on."""
    line = action_intervals(ground, actions)
    count, length = int(line.first_action[-1]), float((line.end - line.start).sum())
    step = length / min(_POINTS * count, _ENTRIES) or 1.0
    start, end = (np.round(ends / step).astype(np.int64) for ends in (line.start, line.end))
    cuts = np.unique(np.concatenate([start, end]))
    interval, region = expand_ranges(np.searchsorted(cuts, start), np.searchsorted(cuts, end))
    action = np.repeat(np.arange(count), np.diff(line.first_interval))[interval]
    return _merged(action, region, np.diff(cuts) * step, count)


def exact_regions(ground: Ground, actions: ActionSets, parts: Array, deadline: float) -> tuple[Regions, bool]:
    """Regions with their true values, and whether all were cut in time. `parts` labels the cameras.

    A tile that is not cut stands as one region that actions see in part, which can only overstate f.
    """
    pieces = ground.pieces(actions)
    first = np.cumsum([0, *map(len, actions)])
    action = first[pieces.camera] + pieces.action
    group = parts[pieces.camera] * len(ground.layers) + pieces.layer
    order = np.argsort(group, kind="stable")
    groups = [g for g in np.split(order, np.flatnonzero(np.diff(group[order])) + 1) if len(g)]
    tiles = [(pieces.shape[g], action[g], ground.weights[pieces.layer[g[0]]], 0) for g in groups]
    tiles.sort(key=lambda tile: -len(tile[0]))  # the small ones are taken first

    seer, target = ground.targets_in(flatten(actions)[2])
    found, complete = [_merged(seer, target, ground.target_weights, first[-1])], True
    while tiles:
        shapes, owners, weight, splits = tiles.pop()
        if time.monotonic() > deadline or splits > _MAX_SPLITS:
            west, south, east, north = shapely.total_bounds(shapes)
            areas = shapely.area(shapes)
            size = min((east - west) * (north - south), areas.sum())
            seen = sparse.csr_matrix((areas / size, (owners, np.zeros_like(owners))), (first[-1], 1))
            found.append(Regions(seen.tocsc(), np.array([size * weight])))
            complete = False
        elif len(shapes) <= _TILE:
            faces = shapely.get_parts(shapely.polygonize([shapely.union_all(shapely.boundary(shapes))]))
            shape, face = shapely.STRtree(shapely.point_on_surface(faces)).query(shapes, "intersects")
            found.append(_merged(owners[shape], face, shapely.area(faces) * weight, first[-1]))
        else:
            for half, kept in _halves(shapes):
                tiles.append((half, owners[kept], weight, splits + 1 if len(half) > 0.9 * len(shapes) else 0))
    seen = sparse.hstack([regions.seen.tocsc() for regions in found]).tocsr()
    return Regions(seen, np.concatenate([regions.value for regions in found])), complete


def _halves(shapes: Array) -> list[tuple[Array, Array]]:
    """The shapes cut at the middle of their bounds: for each half, the pieces and whose they are."""
    bounds, whole = shapely.bounds(shapes), shapely.total_bounds(shapes)
    axis = int(np.argmax(whole[2:] - whole[:2]))
    middle = (whole[axis] + whole[axis + 2]) / 2
    across = (bounds[:, axis] < middle) & (bounds[:, axis + 2] > middle)
    halves = []
    for side, inside in ((axis + 2, bounds[:, axis] < middle), (axis, bounds[:, axis + 2] > middle)):
        box = whole + np.array([-1, -1, 1, 1])
        box[side] = middle
        cut = shapes.copy()
        cut[across] = [join(polygons_of(s)) for s in shapely.intersection(shapes[across], shapely.box(*box))]
        kept = np.flatnonzero(inside & (shapely.area(cut) > 0))
        if len(kept):
            halves.append((cut[kept], kept))
    return halves


def _merged(action: Array, region: Array, value: Array, actions: int) -> Regions:
    """Join the regions that the same actions see, which a sum of random 64-bit tags tells."""
    tags = np.random.default_rng(0).integers(1, 2**64, actions, dtype=np.uint64)
    signature = np.zeros(len(value), dtype=np.uint64)
    np.add.at(signature, region, tags[action])
    distinct, one_of, merged = np.unique(signature, return_index=True, return_inverse=True)
    kept = one_of[merged[region]] == region
    seen = sparse.csc_matrix((np.ones(kept.sum()), (action[kept], merged[region[kept]])), (actions, len(distinct)))
    return Regions(seen, np.bincount(merged, value, len(distinct)) * (distinct != 0))
