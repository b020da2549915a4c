"""Where each action's sample points lie, and what they weigh.

A piece is the part of a footprint on one layer of ground. It is cut into spans by scan lines. The spans are laid end to
end, and 1,024 points are spread evenly along them, so that each stands for the same area:

    line 2      -o---o-
    line 1    --o---o---o         →     | -o---o- | --o---o---o | ---o-- |
    line 0      ---o--                     0   1      2   3   4      5

A point's coordinates are never needed. A span knows its place in this row, so an x on it gives the number of points
that come before. A target within a footprint is one more piece: one word of points, on a span of next to no length.

A camera's points are numbered action by action, and within an action piece by piece. Every action is padded to the
same number of words with points of no weight, so that masks and weights are plain arrays.

A camera's numbers must be the same to the last bit alone in a node as in the simulator's batch. Floating-point sums
depend on their order, and on what was summed before. So whatever is summed here is first rounded to whole multiples
of a power of two. Such numbers add like integers, with no rounding at all, while the sum stays below 2^53 of them.
"""

from typing import NamedTuple, TypeVar

import numpy as np
import shapely
from numpy.typing import NDArray

from anaconda_ros.arrays import Floats, Ints
from anaconda_ros.coverage.grid.bits import POINTS_PER_WORD
from anaconda_ros.coverage.ground import ActionSets, Ground, flatten
from anaconda_ros.coverage.indexing import expand_ranges, extents, join_tables
from anaconda_ros.coverage.scan_lines import edges_of, spans_of, tilt

_WORDS_PER_PIECE = 16
_LINES_PER_PIECE = 70  # 1024 / 70 staggers the points from line to line by about the golden ratio
_TARGET_RADIUS = 1e-6  # [m]
_LEAST_LENGTH = 1e-12  # [m] of a span, so that no piece has a length of 0 to divide by
_WEIGHT_BITS = 44  # f(a) is at most 2^44 units of weight: fine enough, and well below 2^53
_STEPS_PER_POINT = 2**16  # a span's length is a whole number of these

_Number = TypeVar("_Number", np.int64, np.float64)


class SamplePoints(NamedTuple):
    """The sample points of a batch of cameras."""

    weights: Floats  # (cameras, actions, words): the weight of each one of that word's points
    # (spans, 5), by camera and then by y. One array, so that one `take` gathers whole spans. The columns are:
    #   y, start      where the span begins
    #   density       points a metre
    #   length        counted in points
    #   first_point   its place among its camera's points, plus the half that makes truncation round to the nearest
    spans: Floats
    first_span: Ints  # (cameras + 1,): camera i has the spans from first_span[i] up to first_span[i + 1]
    span_ys: list[Floats]  # for each camera, the y of its spans: ready to search

    @property
    def mask_shape(self) -> tuple[int, ...]:
        """(actions, words): one bit for each point of one camera."""
        return self.weights.shape[1:]


class _Pieces(NamedTuple):
    """A table of the things that get sample points: pieces of ground, and targets. Each column is (pieces,)."""

    camera: Ints
    action: Ints
    value: Floats  # its part of f(a)
    words: Ints


class _PieceSpans(NamedTuple):
    """A table of the pieces' spans. Each column is (spans,)."""

    piece: Ints
    y: Floats
    start: Floats
    end: Floats


def lay_out_points(ground: Ground, actions: ActionSets) -> SamplePoints:
    """Spread points over every action of a batch of cameras."""
    ground_pieces, ground_spans = _ground_pieces(ground, actions)
    target_pieces, target_spans = _target_pieces(ground, actions, first_piece=len(ground_pieces.value))
    pieces = join_tables([ground_pieces, target_pieces])
    spans = join_tables([ground_spans, target_spans])

    # The pieces of one action take its words one after another.
    most_actions = max(len(own) for own in actions)
    action_in_batch = pieces.camera * most_actions + pieces.action  # (pieces,)
    first_word = _sum_before(pieces.words, group=action_in_batch)
    end_word = first_word + pieces.words
    words_per_action = int(end_word.max(initial=1))

    piece, word = expand_ranges(first_word, end_word)  # (words in use,)
    weights = np.zeros((len(actions), most_actions, words_per_action))
    weights[pieces.camera[piece], pieces.action[piece], word] = _point_weights(pieces, action_in_batch)[piece]

    first_point = POINTS_PER_WORD * (pieces.action * words_per_action + first_word)  # (pieces,)
    span_table = _place_spans(spans, points=POINTS_PER_WORD * pieces.words, first_point=first_point)
    camera = pieces.camera[spans.piece]  # (spans,)
    order = np.lexsort((spans.y, camera))
    first_span = np.searchsorted(camera[order], np.arange(len(actions) + 1))
    span_ys = np.split(spans.y[order], first_span[1:-1])
    return SamplePoints(weights=weights, spans=span_table[order], first_span=first_span, span_ys=span_ys)


def _ground_pieces(ground: Ground, actions: ActionSets) -> tuple[_Pieces, _PieceSpans]:
    cut = ground.pieces(actions)
    value = shapely.area(cut.shape) * ground.weights[cut.layer]  # (pieces,)
    pieces = _Pieces(camera=cut.camera, action=cut.action, value=value, words=np.full(len(value), _WORDS_PER_PIECE))

    # Each piece has lines of its own, through the middles of equally wide strips.
    piece_of_edge, edges = edges_of(cut.shape)
    y_low, y_high, _, _ = edges.T
    bottom, top = extents(piece_of_edge, y_low, y_high, groups=len(value))
    spacing = (top - bottom) / _LINES_PER_PIECE
    origin = bottom + spacing / 2
    piece, line, start, end = spans_of(piece_of_edge, edges, origin, spacing)
    return pieces, _PieceSpans(piece=piece, y=origin[piece] + line * spacing[piece], start=start, end=end)


def _target_pieces(ground: Ground, actions: ActionSets, first_piece: int) -> tuple[_Pieces, _PieceSpans]:
    flat = flatten(actions)
    seeing_action, target = ground.targets_in(flat.shape)  # (pieces,)
    pieces = _Pieces(
        camera=flat.camera[seeing_action],
        action=flat.action[seeing_action],
        value=ground.target_weights[target],
        words=np.ones_like(target),
    )
    x, y = tilt(ground.targets[target])
    piece = first_piece + np.arange(len(target))
    return pieces, _PieceSpans(piece=piece, y=y, start=x - _TARGET_RADIUS, end=x + _TARGET_RADIUS)


def _point_weights(pieces: _Pieces, action_in_batch: Ints) -> Floats:
    """Return the weight of one point of each piece: its share of the value, in whole units of a power of two."""
    action_value = np.bincount(action_in_batch, weights=pieces.value)[action_in_batch]  # f(a)
    _, exponent = np.frexp(action_value)  # f(a) < 2^exponent
    unit = np.ldexp(1.0, exponent - _WEIGHT_BITS)
    units_per_point = np.round(pieces.value / (POINTS_PER_WORD * pieces.words * unit))
    return units_per_point * unit


def _place_spans(spans: _PieceSpans, points: Ints, first_point: Ints) -> Floats:
    """Return the rows of `SamplePoints.spans`, given each piece's number of points and its first point."""
    metres = np.maximum(spans.end - spans.start, _LEAST_LENGTH)  # (spans,)
    piece_metres = np.bincount(spans.piece, weights=metres)
    density = points[spans.piece] / piece_metres[spans.piece]
    # Rounded down, so that the last span cannot reach into the next piece's points.
    length = np.floor(metres * density * _STEPS_PER_POINT) / _STEPS_PER_POINT
    place = _sum_before(length, group=spans.piece) + first_point[spans.piece]
    # Point k lies at k + 0.5, so int(p + 0.5) points come before the place p.
    return np.column_stack([spans.y, spans.start, density, length, place + 0.5])


def _sum_before(amounts: NDArray[_Number], group: Ints) -> NDArray[_Number]:
    """Return, for each entry, the sum of the earlier amounts in its group.

    [16, 16, 1, 1] in the groups [0, 3, 0, 0] → [0, 0, 16, 17]
    """
    order = np.argsort(group, kind="stable")
    sorted_amounts, sorted_group = amounts[order], group[order]
    running = np.cumsum(sorted_amounts) - sorted_amounts  # through all groups
    first_of_group = np.searchsorted(sorted_group, sorted_group)
    before = np.empty_like(amounts)
    before[order] = running - running[first_of_group]
    return before
