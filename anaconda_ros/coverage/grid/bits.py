"""Words of 64 bits, one bit for each sample point. Point p is bit p % 64 of word p // 64."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from anaconda_ros.arrays import Bits, Ints

POINTS_PER_WORD = 64

_WORD_SHIFT = 6  # p >> 6 is p // 64, and p & 63 is p % 64; numpy divides much more slowly
_BIT_MASK = 63
_BITS_BELOW = np.array([(1 << bit) - 1 for bit in range(POINTS_PER_WORD)], dtype=np.uint64)  # [3] is 0b111


def flip_before(words: Bits, points: Ints) -> None:
    """For each of `points`, flip all the bits before it. The number of points must be even.

    With words of 4 bits, lowest bit first, and the points 2 and 9:

                                          word 0   word 1   word 2
        within each point's own word      1 1 0 0  0 0 0 0  1 0 0 0
        points up to the end of the word  1        1        2
        whole words, where that is odd    1 1 1 1  1 1 1 1  0 0 0 0
        both                              0 0 1 1  1 1 1 1  1 0 0 0      points 2 to 8

    A whole word flips once for each point in a later word, so only the parity of their number matters. As the total is
    even, that is the parity of the points up to the word's end, which a running sum carries from word to word.
    Flips commute: the points may come in several calls, and only all of them together need be even in number.
    """
    word = points >> _WORD_SHIFT
    np.bitwise_xor.at(words, word, _BITS_BELOW[points & _BIT_MASK])  # `at`, since several may share a word
    parity = np.bincount(word, minlength=len(words)).cumsum() & 1  # (words,)
    words ^= np.negative(parity).view(np.uint64)  # in two's complement, -1 has every bit set


def _count_bits_by_hand(words: Bits) -> Bits:
    """Count the set bits of each word. This is for numpy 1, which has no `bitwise_count`.

    A word is read as many small counters side by side, and each step adds neighbours into counters twice as wide:

        bits      1 1 0 1 0 0 1 0
        pairs       2   1   0   1
        fours           3       1
        bytes                   4
    """
    pairs = words - ((words >> 1) & 0x5555555555555555)  # the bits ab are the number 2a + b; less a, that is a + b
    fours = (pairs & 0x3333333333333333) + ((pairs >> 2) & 0x3333333333333333)
    eights = (fours + (fours >> 4)) & 0x0F0F0F0F0F0F0F0F
    # This product is the word shifted by 0, 1, … 7 bytes and added up, so its top byte is the sum of all eight.
    return (eights * 0x0101010101010101) >> 56


# The number of set bits in each word.
count_bits: Callable[[Bits], NDArray[np.unsignedinteger[Any]]] = getattr(np, "bitwise_count", _count_bits_by_hand)
