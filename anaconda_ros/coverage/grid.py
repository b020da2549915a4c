"""Fast gains: each action carries a grid of its own, and a footprint that was heard is a bit mask on it.

An action's ground is cut by 64 scan lines into spans, and each span holds 16 points: one word. The words'
weights add up to the exact f(a), so a grid suits a footprint of any size, and only overlaps are sampled.
"""

import numpy as np
import shapely

from anaconda_ros.coverage import scan
from anaconda_ros.coverage.ground import Ground
from anaconda_ros.coverage.objective import ActionSets, Gains
from anaconda_ros.site.footprint import Array, Footprint

_LINES = 64
_BITS = 16
_BELOW = ((1 << np.arange(_BITS + 1)) - 1).astype(np.uint16)  # the word with the first k bits set
_MASKS_A_CAMERA = 512  # the cache starts afresh beyond this many masks a camera, or this many bytes
_MASK_BYTES = 2**28
_WORDS_A_CALL = 2**16  # keeps the temporary arrays of `_rasterise` within the processor's cache

if hasattr(np, "bitwise_count"):
    _count_bits = np.bitwise_count
else:  # numpy 1
    _count_bits = (
        np.unpackbits(np.arange(2**16, dtype=np.uint16).view(np.uint8))
        .reshape(-1, 16)
        .sum(1)
        .astype(np.uint8)
        .take
    )


class GridGains(Gains):
    """Gains of `Coverage`. A camera's numbers are the same to the last bit in any batch."""

    def __init__(self, ground: Ground, actions: ActionSets) -> None:
        super().__init__(actions)
        camera, action, y, start, end, weight = _spans(ground, actions)
        cameras, most = len(actions), int(self.counts.max())
        owner = camera * most + action
        order = np.argsort(owner, kind="stable")
        word = np.empty_like(owner)
        word[order] = np.arange(len(owner)) - np.searchsorted(owner[order], owner[order])
        words = int(word.max(initial=0)) + 1

        # Weights are whole multiples of a power of two, so that their sums are exact in any order.
        unit = np.ldexp(1.0, np.frexp(np.bincount(owner, weight, cameras * most))[1] - 22)
        self._unit = unit.reshape(cameras, most)
        self._weights = np.zeros((cameras, most, words), dtype=np.float32)
        self._weights[camera, action, word] = np.round(weight / (_BITS * unit[owner]))
        self.alone = self._weights.sum(axis=2) * self._unit * _BITS

        # Each camera's spans from south to north. Points are staggered from span to span by the golden ratio.
        order = np.lexsort((y, camera))
        pitch = np.maximum(end - start, 1e-9) / _BITS
        self._y = y[order]
        self._first_x = (start + pitch * (0.03 + 0.94 * ((word * 0.6180339887498949 + 0.5) % 1)))[order]
        self._per_metre = 1 / pitch[order]
        self._word = (action * words + word)[order]
        self._offset = np.searchsorted(camera[order], np.arange(cameras + 1))
        self._lines = np.split(self._y, self._offset[1:-1])
        self._capacity = min(_MASKS_A_CAMERA * cameras, _MASK_BYTES // (2 * most * words))
        self._forget()

    def _marginal_gain(self, heard: Array, rows: Array) -> Array:
        index = self._index(heard, rows)
        if not index.size:
            return np.array(self.alone[rows])
        covered = self._masks[index[:, 0]]
        for column in index.T[1:]:
            covered |= self._masks[column]
        own = slice(None) if rows is self._all else rows
        lost = np.einsum("cav,cav->ca", _count_bits(covered).astype(np.float32), self._weights[own])
        gain: Array = self.alone[own] - lost * self._unit[own]
        return gain

    def _mutual_information(self, actions: Array, heard: Array, rows: Array) -> Array:
        index = self._index(heard, rows)
        covered = self._masks[index, actions[:, None]]
        for k in range(1, heard.shape[1]):
            covered[:, k] |= covered[:, k - 1]
        lost = np.einsum("ckv,cv->ck", _count_bits(covered).astype(np.float32), self._weights[rows, actions])
        information: Array = lost * self._unit[rows, actions, None]
        return information

    def _forget(self) -> None:
        self._masks = np.zeros((1, *self._weights.shape[1:]), dtype=np.uint16)
        self._known: list[dict[Footprint | None, int]] = [{None: 0} for _ in self.actions]
        self._used = 1

    def _index(self, heard: Array, rows: Array) -> Array:
        """Where each heard footprint's mask is in `_masks`; new ones are made on the way."""
        if self._used > self._capacity:
            self._forget()
        known, told = [self._known[row] for row in rows.tolist()], heard.tolist()
        index = [own.get(footprint, -1) for own, them in zip(known, told, strict=True) for footprint in them]
        found = np.array(index, dtype=np.intp).reshape(heard.shape)
        if -1 in index:
            new: list[tuple[int, Footprint]] = []
            for n, k in np.argwhere(found < 0).tolist():
                if told[n][k] not in known[n]:
                    known[n][told[n][k]] = self._used + len(new)
                    new.append((rows[n], told[n][k]))
                found[n, k] = known[n][told[n][k]]
            self._store(new)
        return found

    def _store(self, new: list[tuple[int, Footprint]]) -> None:
        if self._used + len(new) > len(self._masks):
            self._masks.resize(((self._used + len(new)) * 5 // 4, *self._masks.shape[1:]), refcheck=False)
        edges = scan.footprint_edges([footprint for _, footprint in new])
        step = max(1, _WORDS_A_CALL // self._masks[0].size)
        for first in range(0, len(new), step):
            self._rasterise([row for row, _ in new[first : first + step]], edges[first : first + step])

    def _rasterise(self, rows: list[int], outlines: list[Array]) -> None:
        """Append masks by the even-odd rule: an edge flips the points to its left on each line."""
        pairs = zip(rows, outlines, strict=True)
        crossed = np.concatenate([self._lines[row].searchsorted(edges[:, :2]) for row, edges in pairs])
        sizes = [len(edges) for edges in outlines]
        crossed += np.repeat(self._offset[rows], sizes)[:, None]
        edge, span = scan.ranges(crossed[:, 0], crossed[:, 1])
        y0, _, x0, slope = np.concatenate(outlines).T
        x = x0[edge] + (self._y[span] - y0[edge]) * slope[edge]
        left = np.ceil((x - self._first_x[span]) * self._per_metre[span]).clip(0, _BITS).astype(np.intp)
        base = np.repeat((self._used + np.arange(len(rows))) * self._masks[0].size, sizes)
        np.bitwise_xor.at(self._masks.reshape(-1), base[edge] + self._word[span], _BELOW[left])
        self._used += len(rows)


def _spans(ground: Ground, actions: ActionSets) -> tuple[Array, ...]:
    """The spans of every action: camera, action, y, start, end and weight."""
    pieces = ground.pieces(actions)
    shape, edges = scan.edges_of(pieces.shape)
    south, north = np.full(len(pieces.shape), np.inf), np.full(len(pieces.shape), -np.inf)
    np.minimum.at(south, shape, edges[:, 0])
    np.maximum.at(north, shape, edges[:, 1])
    spacing = (north - south) / _LINES
    origin = south + spacing / 2
    piece, line, start, end = scan.spans(shape, edges, origin, spacing)
    length = np.maximum(end - start, 1e-12)
    value = shapely.area(pieces.shape) * ground.weights[pieces.layer]
    weight = value[piece] * length / np.bincount(piece, length)[piece]
    y = origin[piece] + line * spacing[piece]
    return pieces.camera[piece], pieces.action[piece], y, start, end, weight
