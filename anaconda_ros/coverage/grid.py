"""Fast gains: each action carries a grid of its own, and a footprint that was heard is a bit mask on it.

An action's ground is cut into spans by scan lines. The spans are laid end to end, and 1,024 points are spread evenly
along them. The points' weights add up to the exact f(a), so a grid suits a footprint of any size, and only overlaps
are sampled.
"""

from itertools import chain, repeat

import numpy as np
import shapely

from anaconda_ros.coverage import scan
from anaconda_ros.coverage.ground import Ground, flatten
from anaconda_ros.coverage.objective import ActionSets, Gains
from anaconda_ros.site.footprint import Array, Footprint

_WORDS = 16  # of 64 points, for each piece of ground in a footprint
_LINES = 70  # 1024 / 70 staggers the points from line to line by about the golden ratio
_BELOW = np.array([(1 << k) - 1 for k in range(64)], dtype=np.uint64)  # the word with its first k bits set
_MASKS_A_CAMERA = 512  # the cache starts afresh beyond this many masks a camera, or this many bytes
_MASK_BYTES = 2**28
_WORDS_A_CALL = 4096  # keeps the temporary arrays of `_rasterise` within the processor's cache
_CROSSINGS_A_CALL = 100_000  # and bounds them for a peer's footprint with thousands of teeth


def _count_bits_by_hand(words: Array) -> Array:
    """For numpy 1, which has no `bitwise_count`."""
    words = words - ((words >> 1) & 0x5555555555555555)
    words = (words & 0x3333333333333333) + ((words >> 2) & 0x3333333333333333)
    counts: Array = (((words + (words >> 4)) & 0x0F0F0F0F0F0F0F0F) * 0x0101010101010101) >> 56
    return counts


_count_bits = getattr(np, "bitwise_count", _count_bits_by_hand)


class GridGains(Gains):
    """Gains of `Coverage`. A camera's numbers are the same to the last bit in any batch."""

    def __init__(self, ground: Ground, actions: ActionSets) -> None:
        super().__init__(actions)
        cameras, most = len(actions), int(self.counts.max())
        camera, action, value, words, piece, y, start, end = _sample(ground, actions)

        # The pieces of one action take its words one after another.
        owner = camera * most + action
        first_word = _before(owner, words)
        width = int((first_word + words).max(initial=1))
        # Weights are whole multiples of a power of two, so that their sums are exact in any order.
        unit = np.ldexp(1.0, np.frexp(np.bincount(owner, value, cameras * most))[1] - 44)[owner]
        of, word = scan.ranges(first_word, first_word + words)
        self._weights = np.zeros((cameras, most, width))
        self._weights[camera[of], action[of], word] = (np.round(value / (64 * words * unit)) * unit)[of]
        self.alone = 64 * self._weights.sum(axis=2)

        # Where each span begins and ends among its camera's points; whole 1/2^16 of a point, again to be exact.
        length = np.maximum(end - start, 1e-12)
        density = 64 * words[piece] / np.bincount(piece, length)[piece]
        points = np.floor(length * density * 2**16) / 2**16
        first_point = _before(piece, points) + (64 * (action * width + first_word))[piece] + 0.5
        order = np.lexsort((y, camera[piece]))
        self._spans = np.column_stack([y, start, density, points, first_point])[order]
        self._offset = np.searchsorted(camera[piece][order], np.arange(cameras + 1))
        self._lines = np.split(y[order], self._offset[1:-1])  # each camera's, from south to north
        self._capacity = min(_MASKS_A_CAMERA * cameras, _MASK_BYTES // (8 * most * width))
        self._forget()

    def _marginal_gain(self, heard: Array, rows: Array) -> Array:
        own = slice(None) if rows is self._all else rows
        if not heard.size:
            return np.array(self.alone[own])
        index = self._index(heard, rows)
        covered = self._masks.take(index[:, 0], axis=0)
        for column in index.T[1:]:
            covered |= self._masks.take(column, axis=0)
        gain: Array = self.alone[own] - np.einsum("cav,cav->ca", _count_bits(covered).astype(float), self._weights[own])
        return gain

    def _mutual_information(self, actions: Array, heard: Array, rows: Array) -> Array:
        _, most, width = self._weights.shape
        index = self._index(heard, rows).T * most + actions
        covered = self._masks.reshape(-1, width).take(index, axis=0)
        for k in range(1, len(covered)):
            covered[k] |= covered[k - 1]
        weights = self._weights.reshape(-1, width).take(rows * most + actions, axis=0)
        information: Array = np.einsum("kcv,cv->ck", _count_bits(covered).astype(float), weights)
        return information

    def _forget(self) -> None:
        self._masks = np.zeros((1, *self._weights.shape[1:]), dtype=np.uint64)
        self._known: list[dict[Footprint | None, int]] = [{None: 0} for _ in self.actions]
        self._used = 1
        self._whose: dict[int, list[dict[Footprint | None, int]]] = {}  # for each entry of a full `heard`
        self._last: tuple[object, Array] = None, self._all

    def _index(self, heard: Array, rows: Array) -> Array:
        """Where each heard footprint's mask is in `_masks`; new ones are made on the way."""
        told, slots, everyone = heard.ravel().tolist(), heard.shape[1], rows is self._all
        if everyone and told == self._last[0]:  # Anaconda asks twice a round
            return self._last[1]
        if self._used > self._capacity:
            self._forget()
        known = self._whose.get(slots) if everyone else None
        known = known or list(chain.from_iterable(repeat(self._known[row], slots) for row in rows.tolist()))
        try:
            index = np.fromiter(map(dict.__getitem__, known, told), np.intp, len(told))
        except KeyError:
            new: list[tuple[int, Footprint]] = []
            for n, (own, footprint) in enumerate(zip(known, told, strict=True)):
                if footprint not in own:
                    own[footprint] = self._used + len(new)
                    new.append((rows[n // slots], footprint))
            self._store(new)
            index = np.fromiter(map(dict.__getitem__, known, told), np.intp, len(told))
        index = index.reshape(heard.shape)
        if everyone:
            self._whose[slots], self._last = known, (told, index)
        return index

    def _store(self, new: list[tuple[int, Footprint]]) -> None:
        if self._used + len(new) > len(self._masks):
            self._masks.resize(((self._used + len(new)) * 5 // 4, *self._masks.shape[1:]), refcheck=False)
        edges = scan.footprint_edges([footprint for _, footprint in new])
        step = max(1, _WORDS_A_CALL // self._masks[0].size)
        for first in range(0, len(new), step):
            self._rasterise([row for row, _ in new[first : first + step]], edges[first : first + step])

    def _rasterise(self, rows: list[int], outlines: list[Array]) -> None:
        """Append masks by the even-odd rule: where an edge crosses a span's line, it flips all earlier points."""
        pairs = zip(rows, outlines, strict=True)
        crossed = np.concatenate([self._lines[row].searchsorted(edges[:, :2]) for row, edges in pairs])
        sizes = [len(edges) for edges in outlines]
        crossed += np.repeat(self._offset[rows], sizes)[:, None]
        edges, size = np.concatenate(outlines), self._masks[0].size
        base = np.repeat(np.arange(len(rows)) * 64 * size, sizes)
        flips = np.zeros(len(rows) * size + 1, dtype=np.uint64)
        parts = 1 + int((crossed[:, 1] - crossed[:, 0]).sum()) // _CROSSINGS_A_CALL
        for part in (slice(n, None, parts) for n in range(parts)):
            edge, span = scan.ranges(*crossed[part].T)
            y0, _, x0, slope = edges[part].take(edge, axis=0).T
            y, start, density, points, first_point = self._spans.take(span, axis=0).T
            along = np.minimum(np.maximum((x0 + (y - y0) * slope - start) * density, 0), points)
            point = (first_point + along).astype(np.intp) + base[part][edge]
            np.bitwise_xor.at(flips, point >> 6, _BELOW[point & 63])
            # Crossings come in pairs, so a word has an odd number after it if it has an odd number up to it.
            flips ^= np.negative(np.bincount(point >> 6, minlength=len(flips)).cumsum() & 1).view(np.uint64)
        self._masks[self._used : self._used + len(rows)] = flips[:-1].reshape(-1, *self._masks.shape[1:])
        self._used += len(rows)


def _before(group: Array, amounts: Array) -> Array:
    """For each entry, the sum of the earlier amounts in its group."""
    order = np.argsort(group, kind="stable")
    running, before = np.cumsum(amounts[order]) - amounts[order], np.empty_like(amounts)
    before[order] = running - running[np.searchsorted(group[order], group[order])]
    return before


def _sample(ground: Ground, actions: ActionSets) -> tuple[Array, ...]:
    """Each piece's camera, action, value and words; and each span's piece, y, start and end."""
    pieces = ground.pieces(actions)
    shape, edges = scan.edges_of(pieces.shape)
    south, north = np.full(len(pieces.shape), np.inf), np.full(len(pieces.shape), -np.inf)
    np.minimum.at(south, shape, edges[:, 0])
    np.maximum.at(north, shape, edges[:, 1])
    spacing = (north - south) / _LINES
    origin = south + spacing / 2
    piece, line, start, end = scan.spans(shape, edges, origin, spacing)
    value = shapely.area(pieces.shape) * ground.weights[pieces.layer]
    areas = pieces.camera, pieces.action, value, np.full(len(value), _WORDS)
    spans = piece, origin[piece] + line * spacing[piece], start, end

    # A target within a footprint is one more piece: one word, on a span of next to no length.
    camera, action, shapes = flatten(actions)
    shape, target = ground.targets_in(shapes)
    x, y = scan.tilt(ground.targets[target])
    points = camera[shape], action[shape], ground.target_weights[target], np.ones_like(target)
    dots = len(value) + np.arange(len(target)), y, x - 1e-6, x + 1e-6
    return tuple(map(np.concatenate, zip(areas + spans, points + dots, strict=True)))
