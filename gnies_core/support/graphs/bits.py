"""A graph as an array with a row of 64-bit words for each variable, and random numbers.

A row has three runs of words, whose bits are the variable's parents, its partners and its sources.
"""

import math

import numpy as np

from gnies_core.compiled import inlined, subroutine

_ONE = np.uint64(1)
GOLDEN = np.uint64(0x9E3779B97F4A7C15)
_MIX_1, _MIX_2 = np.uint64(0xBF58476D1CE4E5B9), np.uint64(0x94D049BB133111EB)
_SHIFTS = np.uint64(30), np.uint64(27), np.uint64(31), np.uint64(11)


def words_for(size: int) -> int:
    """The length of a run of so many bits."""
    return -(-size // 64)


def pack(*runs: np.ndarray) -> np.ndarray:
    """From matrices of flags, each with a row for each variable."""
    padded = [np.pad(np.asarray(run, bool), ((0, 0), (0, -run.shape[1] % 64))) for run in runs]
    octets = np.packbits(np.hstack(padded), axis=1, bitorder="little")
    return np.ascontiguousarray(octets).view("<u8")


def unpack(rows: np.ndarray, size: int) -> np.ndarray:
    """The first ``size`` flags of each row of words."""
    octets = np.ascontiguousarray(rows).view(np.uint8)
    return np.unpackbits(octets, axis=-1, count=size, bitorder="little").view(bool)


@inlined
def has(graph: np.ndarray, y: int, x: int) -> bool:
    return graph[y, x >> 6] & (_ONE << np.uint64(x & 63)) != 0


@inlined
def flip(graph: np.ndarray, y: int, x: int) -> None:
    graph[y, x >> 6] ^= _ONE << np.uint64(x & 63)


@inlined
def copy_row(source: np.ndarray, target: np.ndarray, y: int) -> None:
    for word in range(source.shape[1]):
        target[y, word] = source[y, word]


@subroutine
def list_bits(words: np.ndarray, places: np.ndarray) -> int:
    """Returns their number, and writes those that there is room for."""
    found = 0
    for word in range(len(words)):
        bits = words[word]
        while bits:
            rest = bits & (bits - _ONE)
            if found < len(places):
                places[found] = 64 * word + math.frexp(float(bits ^ rest))[1] - 1
            found += 1
            bits = rest
    return found


@inlined
def count_bits(words: np.ndarray) -> int:
    found = 0
    for bits in words:
        while bits:
            bits &= bits - _ONE
            found += 1
    return found


@inlined
def mix(bits: np.uint64) -> np.uint64:
    bits = (bits ^ (bits >> _SHIFTS[0])) * _MIX_1
    bits = (bits ^ (bits >> _SHIFTS[1])) * _MIX_2
    return bits ^ (bits >> _SHIFTS[2])


@inlined
def uniform(state: np.ndarray) -> float:
    """In [0, 1), from a SplitMix64 generator."""
    state[0] += GOLDEN
    return float(mix(state[0]) >> _SHIFTS[3]) / 2.0**53


@inlined
def below(state: np.ndarray, count: int) -> int:
    return int(uniform(state) * count)


@inlined
def normal(state: np.ndarray) -> float:
    return math.sqrt(-2 * math.log1p(-uniform(state))) * math.cos(math.tau * uniform(state))
