"""From a footprint's outline to its mask on a camera's sample points, without testing any point.

By the even-odd rule, a point is inside an outline if a ray from it crosses the outline an odd number of times. Take
the ray along the point's scan line. Wherever an edge crosses that line, it then flips all the points before it:

    a span's points      o   o   o | o   o   o | o   o        | is an edge
    the first crossing   1   1   1   0   0   0   0   0
    the second           1   1   1   1   1   1   0   0
    both                 0   0   0   1   1   1   0   0

A crossing beyond either end of the span is moved to that end. The flips need not stop at the span's start, nor even
at the mask's: a closed outline crosses each line an even number of times, so whatever comes earlier is flipped back.
The masks of a call are therefore one long row of bits, and the work grows with the crossings, not with the points.
"""

import math

import numpy as np

from anaconda_ros.arrays import Bits, Floats
from anaconda_ros.coverage.grid.bits import POINTS_PER_WORD, flip_before
from anaconda_ros.coverage.grid.sample_points import SamplePoints
from anaconda_ros.coverage.indexing import expand_ranges
from anaconda_ros.coverage.scan_lines import Edges

_CROSSINGS_PER_PASS = 100_000  # bounds the temporary arrays, even for a footprint with thousands of long edges


def rasterise(points: SamplePoints, rows: list[int], outlines: list[Edges]) -> Bits:
    """Return masks of the points of camera rows[n] that lie within outlines[n], as (outlines, actions, words)."""
    mask_shape = points.mask_shape
    words_per_mask = math.prod(mask_shape)
    edges = np.concatenate(outlines)  # (edges, 4)
    edge_counts = np.array([len(outline) for outline in outlines])
    mask_start = (np.arange(len(rows)) * (POINTS_PER_WORD * words_per_mask)).repeat(edge_counts)  # (edges,)

    # A camera's spans are sorted by y, so an edge crosses the lines of all those from its y_low up to its y_high.
    pairs = zip(rows, outlines, strict=True)
    crossed = np.concatenate([points.span_ys[row].searchsorted(outline[:, :2]) for row, outline in pairs])  # (edges, 2)
    crossed += points.first_span[rows].repeat(edge_counts)[:, None]
    first_span, end_span = crossed.T

    words = np.zeros(len(rows) * words_per_mask + 1, dtype=np.uint64)  # one more, for a crossing after the last point
    passes = 1 + int((end_span - first_span).sum()) // _CROSSINGS_PER_PASS
    for n in range(passes):
        some = slice(n, None, passes)
        edge, span = expand_ranges(first_span[some], end_span[some])  # (crossings,)
        place = _crossing_places(edges[some].take(edge, axis=0), points.spans.take(span, axis=0))
        flip_before(words, mask_start[some][edge] + place.astype(np.int64))
    return words[:-1].reshape(-1, *mask_shape)


def _crossing_places(edges: Edges, spans: Floats) -> Floats:
    """Return where each edge crosses the line of its span, counted in the points of that span's camera."""
    y_low, _, x_low, slope = edges.T
    y, start, density, length, first_point = spans.T
    x = x_low + (y - y_low) * slope
    along = (x - start) * density
    within_span = np.minimum(np.maximum(along, 0), length)  # np.clip costs more
    return first_point + within_span
