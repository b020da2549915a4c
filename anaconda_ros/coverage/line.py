"""Fast scores: the site's scan lines laid end to end, so that f is the length of a union of intervals."""

from collections.abc import Callable

import numpy as np
import shapely

from anaconda_ros.coverage import scan
from anaconda_ros.coverage.ground import Ground, flatten
from anaconda_ros.coverage.objective import ActionSets
from anaconda_ros.site.footprint import Array

_LINES = 28  # across a typical footprint, at the least
_LINES_IN_ALL = 1800  # a small fleet gets more, up to this many a round
_CAMERAS_A_CALL = 256


class Line:
    """Every action as intervals of one line. A length on it is a value of f.

    The intervals of camera i's action a are `start` and `end` from `bounds[first[i] + a]` to the next bound.
    """

    def __init__(self, ground: Ground, actions: ActionSets) -> None:
        self.first = np.cumsum([0, *(len(own) for own in actions)])
        shapes = flatten(actions)[2]
        areas = np.minimum(shapely.area(shapes), shapely.area(ground.layers).sum())
        size = np.sqrt((areas**2).sum() / areas.sum()) if areas.any() else 1.0
        lines = max(_LINES, min(_LINES_IN_ALL / len(actions), 400))
        spacing = np.minimum(size, np.sqrt(shapely.area(ground.layers))) / lines  # for each layer

        found = []
        for base in range(0, len(actions), _CAMERAS_A_CALL):
            pieces = ground.pieces(actions[base : base + _CAMERAS_A_CALL])
            step = spacing[pieces.layer]
            piece, line, start, end = scan.spans(*scan.edges_of(pieces.shape), step / 2, step)
            action = self.first[base + pieces.camera] + pieces.action
            found.append((action[piece], pieces.layer[piece], line, start, end))
        action, layer, line, start, end = (np.concatenate(column) for column in zip(*found, strict=True))

        # Each line that is in use gets a stretch of its own, scaled from metres to value.
        keys, stretch = np.unique(line * len(spacing) + layer, return_inverse=True)
        west, east = np.full(len(keys), np.inf), np.full(len(keys), -np.inf)
        np.minimum.at(west, stretch, start)
        np.maximum.at(east, stretch, end)
        scale = (spacing * ground.weights)[keys % len(spacing)]
        offset = np.cumsum((east - west) * scale) - east * scale
        start, end = offset[stretch] + start * scale[stretch], offset[stretch] + end * scale[stretch]

        # After them comes a stretch for each target.
        seer, target = ground.targets_in(shapes)
        marks = end.max(initial=0.0) + np.cumsum([0, *ground.target_weights])
        action = np.concatenate([action, seer])
        order = np.argsort(action, kind="stable")
        self.start, self.end = np.append(start, marks[target])[order], np.append(end, marks[target + 1])[order]
        self.bounds = np.searchsorted(action[order], np.arange(self.first[-1] + 1))

    def scorer(self) -> Callable[[Array], float]:
        """A function from one action index a camera, where -1 is none, to f."""
        # Each camera's actions, and first an empty one, are padded to one length: a round is then one gather.
        counts, actions = np.diff(self.bounds), np.diff(self.first)
        camera, action = scan.ranges(np.zeros_like(actions), actions)
        length = np.maximum.reduceat(counts, self.first[:-1])
        after_empty = np.cumsum(length * (actions + 1)) - length * actions
        begin = after_empty[camera] + action * length[camera]
        starts, ends = np.zeros((2, (length * (actions + 1)).sum()))
        _, place = scan.ranges(begin, begin + counts)
        starts[place], ends[place] = self.start, self.end
        _, of_action_0 = scan.ranges(after_empty, after_empty + length)

        def measure(aims: Array) -> float:
            index = (aims * length).repeat(length) + of_action_0
            start, end = starts.take(index), ends.take(index)
            start.sort()  # each by itself: the length of a union needs no pairing
            end.sort()
            np.maximum(start[1:], end[:-1], out=start[1:])
            return float((end - start).sum())

        return measure
