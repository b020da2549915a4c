"""Random numbers that depend only on the seed, a camera's id, the round and what they are for.

An ordinary generator's numbers depend on how many were drawn before, and so on which cameras share a process. These are
a hash (SplitMix64) of a counter instead, which is why the nodes repeat the simulator exactly.
"""

import hashlib
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from anaconda_ros.arrays import Bits, Floats

# Numbers of different streams are independent. Policies may use the streams 0 to 127.
NEIGHBOR_STREAM = 1
NOISE_STREAM = 2
QUESTION_LOSS_STREAM, REPLY_LOSS_STREAM, LOSS_STREAM = 253, 254, 255

_BLOCK = 32  # rounds whose numbers are made at once, because a numpy call costs more than its arithmetic

# SplitMix64's constants. They are arrays because numpy warns when a lone integer wraps around.
_GOLDEN = np.array([0x9E3779B97F4A7C15], dtype=np.uint64)
_MIX_1 = np.array([0xBF58476D1CE4E5B9], dtype=np.uint64)
_MIX_2 = np.array([0x94D049BB133111EB], dtype=np.uint64)


class _Block(NamedTuple):
    first_round: int
    width: int
    numbers: Floats  # (rounds, cameras, width)


class RandomNumbers:
    """The random numbers of a team's cameras."""

    def __init__(self, ids: Sequence[str], seed: int) -> None:
        self._keys = np.array([[_key(name, seed)] for name in ids], dtype=np.uint64)  # (cameras, 1)
        self._blocks: dict[int, _Block] = {}  # the latest of each stream

    def uniform(self, round: int, count: int, stream: int) -> Floats:
        """Return (cameras, count) numbers in [0, 1)."""
        first_round = round - round % _BLOCK
        block = self._blocks.get(stream)
        if block is None or block.first_round != first_round or block.width != count:
            block = self._blocks[stream] = _Block(first_round, count, self._make(first_round, count, stream))
        numbers: Floats = block.numbers[round - first_round].copy()
        return numbers

    def _make(self, first_round: int, count: int, stream: int) -> Floats:
        rounds = np.arange(first_round, first_round + _BLOCK, dtype=np.uint64)[:, None, None]
        # The counter's bits, from the top: 40 for the round, 8 for the stream, and 16 for the place within `count`.
        counter = (rounds << 24) + np.arange(count, dtype=np.uint64) + (stream << 16)
        bits = _mix(self._keys + counter * _GOLDEN)
        return (bits >> 11) * 2.0**-53  # the top 53 bits are as many as a float holds


def _key(name: str, seed: int) -> int:
    digest = hashlib.blake2b(f"{seed}/{name}".encode(), digest_size=8).digest()
    return int.from_bytes(digest, "little")


def _mix(z: Bits) -> Bits:
    z = (z ^ (z >> 30)) * _MIX_1
    z = (z ^ (z >> 27)) * _MIX_2
    z ^= z >> 31
    return z
