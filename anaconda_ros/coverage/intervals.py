"""Every action as intervals of one line, on which f is the length of a union.

All footprints are cut along the same scan lines, so that their spans overlap where they do. The lines are then laid
end to end, each scaled from metres to value: a metre of it stands for `spacing` square metres, times their weight.
After them, each target gets a stretch as long as its weight.

    line 1      aaaaaaa                 line 0       line 1    target
                     bbbbb      →    | aaaa        | aaaaaaa    | aaa |
    line 0       aaaa                |       bbbbb |      bbbbb |     |
                       bbbbb

The scorer measures unions of these intervals, and the planner searches on them.
"""

from typing import NamedTuple

import numpy as np
import shapely

from anaconda_ros.arrays import Floats, Ints, Shapes
from anaconda_ros.coverage.ground import ActionSets, Ground, flatten
from anaconda_ros.coverage.indexing import extents, join_tables, offsets
from anaconda_ros.coverage.scan_lines import edges_of, spans_of

# Lines across a typical footprint. A round's cost grows with lines × cameras, so a small fleet can afford more.
_LEAST_LINES = 28
_MOST_LINES = 400
_LINES_FOR_THE_FLEET = 1800
_CAMERAS_PER_CALL = 256  # bounds the temporary arrays


class Intervals(NamedTuple):
    """The intervals of all actions. Actions are numbered consecutively, camera after camera."""

    first_action: Ints  # (cameras + 1,): camera i has the actions from first_action[i] up to first_action[i + 1]
    first_interval: Ints  # (actions + 1,): and likewise each action has its intervals
    start: Floats  # (intervals,)
    end: Floats  # (intervals,)


class _ActionSpans(NamedTuple):
    """The spans of all footprints. Each column is (spans,)."""

    action: Ints
    layer: Ints
    line: Ints
    start: Floats  # [m]
    end: Floats


def action_intervals(ground: Ground, actions: ActionSets) -> Intervals:
    """Lay the ground and the targets of every action on one line."""
    first_action = offsets(len(own) for own in actions)
    shapes = flatten(actions).shape
    spacing = _line_spacing(ground, shapes, cameras=len(actions))
    spans = _cut_into_spans(ground, actions, first_action, spacing)
    span_start, span_end = _end_to_end(spans, value_per_metre=spacing * ground.weights)

    seeing_action, target = ground.targets_in(shapes)
    target_bounds = span_end.max(initial=0.0) + np.cumsum([0, *ground.target_weights])  # (targets + 1,)

    action = np.concatenate([spans.action, seeing_action])  # (intervals,)
    start = np.concatenate([span_start, target_bounds[target]])
    end = np.concatenate([span_end, target_bounds[target + 1]])
    by_action = np.argsort(action, kind="stable")
    return Intervals(
        first_action=first_action,
        first_interval=np.searchsorted(action[by_action], np.arange(len(shapes) + 1)),
        start=start[by_action],
        end=end[by_action],
    )


def _line_spacing(ground: Ground, shapes: Shapes, cameras: int) -> Floats:
    """Return the metres between scan lines, as (layers,). A layer smaller than a footprint gets closer lines."""
    layer_areas = shapely.area(ground.layers)
    areas = np.minimum(shapely.area(shapes), layer_areas.sum())  # a footprint may be far larger than the site
    # The mean is weighted by area: large footprints make up most of f, and would take the most lines.
    typical_area = (areas**2).sum() / areas.sum() if areas.any() else 1.0
    width = np.minimum(np.sqrt(typical_area), np.sqrt(layer_areas))
    affordable_lines = min(_LINES_FOR_THE_FLEET / cameras, _MOST_LINES)
    return width / max(_LEAST_LINES, affordable_lines)


def _cut_into_spans(ground: Ground, actions: ActionSets, first_action: Ints, spacing: Floats) -> _ActionSpans:
    batches = []
    for first_camera in range(0, len(actions), _CAMERAS_PER_CALL):
        pieces = ground.pieces(actions[first_camera : first_camera + _CAMERAS_PER_CALL])
        action = first_action[first_camera + pieces.camera] + pieces.action  # (pieces,)
        piece_spacing = spacing[pieces.layer]
        piece_of_edge, edges = edges_of(pieces.shape)
        piece, line, start, end = spans_of(piece_of_edge, edges, origin=piece_spacing / 2, spacing=piece_spacing)
        batches.append(_ActionSpans(action=action[piece], layer=pieces.layer[piece], line=line, start=start, end=end))
    return join_tables(batches)


def _end_to_end(spans: _ActionSpans, value_per_metre: Floats) -> tuple[Floats, Floats]:
    """Lay the scan lines of all layers end to end, and return each span's start and end on the combined line."""
    layers = len(value_per_metre)
    line_and_layer = spans.line * layers + spans.layer  # (spans,): one number for the two
    in_use, stretch = np.unique(line_and_layer, return_inverse=True)  # (stretches,), (spans,)
    scale = value_per_metre[in_use % layers]  # (stretches,)
    least_x, greatest_x = extents(stretch, spans.start, spans.end, groups=len(in_use))
    stretch_end = np.cumsum((greatest_x - least_x) * scale)
    shift = stretch_end - greatest_x * scale  # where x = 0 falls
    return shift[stretch] + spans.start * scale[stretch], shift[stretch] + spans.end * scale[stretch]
