"""Random generators: sclang's own for Pseed, and Python's faster one elsewhere."""

import math
import random
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, reduce
from itertools import accumulate, chain, compress, repeat
from operator import mul, rshift, xor
from random import Random
from struct import Struct
from typing import TypeVar

T = TypeVar("T")

_WORD = 0xFFFFFFFF
_BLOCK = Struct(">64I")


class Rng:
    """Draws in [0, 1). sclang takes 32 bits for whole numbers and 23 for most floats."""

    __slots__ = ("coarse", "fine")

    def __init__(self, fine: Callable[[], float], coarse: Callable[[], float]) -> None:
        self.fine = fine
        self.coarse = coarse

    def below(self, limit: int) -> int:
        return math.floor(limit * self.fine())

    def between(self, a: float, b: float) -> float:
        """Uniform; an integer, with both ends included, if both ends are integers."""
        if type(a) is int and type(b) is int:
            return (a if a < b else b) + int((abs(b - a) + 1) * self.fine())
        return a + self.coarse() * (b - a)

    def either_way(self, step: float) -> float:
        """Within `step` of zero; an integer step never gives zero."""
        if type(step) is int:
            return (self.below(2 * step) - step) or step
        return (2 * self.coarse() - 1) * step


def rand(rng: Rng, limit: float) -> float:
    return rng.below(limit) if type(limit) is int else rng.coarse() * limit


def rand2(rng: Rng, limit: float) -> float:
    if type(limit) is int:
        return math.floor((2 * limit + 1) * rng.fine() - limit)
    return (2 * rng.coarse() - 1) * limit


def linrand(rng: Rng, limit: float) -> float:
    if type(limit) is int:
        return min(rng.below(limit), rng.below(limit))
    return min(rng.fine(), rng.fine()) * limit


def bilinrand(rng: Rng, limit: float) -> float:
    if type(limit) is int:
        return rng.below(limit) - rng.below(limit)
    return (rng.fine() - rng.fine()) * limit


def sum3rand(rng: Rng, limit: float) -> float:
    return (rng.fine() + rng.fine() + rng.fine() - 1.5) * 0.666666667 * limit


def coin(rng: Rng, probability: float) -> bool:
    return rng.coarse() < probability


def exprand(rng: Rng, lo: float, hi: float) -> float:
    if not lo * hi > 0:
        raise ValueError(f"exprand cannot reach or cross zero, as {lo} to {hi} does")
    return lo * math.exp(math.log(hi / lo) * rng.fine())


def shuffle(rng: Rng, items: list[T]) -> list[T]:
    for i in range(len(items) - 1):
        j = i + rng.below(len(items) - i)
        items[i], items[j] = items[j], items[i]
    return items


def weighted_index(rng: Rng, weights: list[float]) -> int:
    draw = rng.coarse()
    reached = (i for i, total in enumerate(accumulate(weights)) if total >= draw)
    return next(reached, len(weights) - 1)


class _InForce(threading.local):
    """What `rrand` and the like draw from. A pattern puts its own here as it calls a function."""

    rng = Rng(random.random, random.random)


_in_force = _InForce()


def rng_in_force() -> Rng:
    return _in_force.rng


def put_in_force(rng: Rng) -> Rng:
    """Returns the one that it replaces."""
    before, _in_force.rng = _in_force.rng, rng
    return before


@contextmanager
def seeded_helpers(seed: int | None) -> Iterator[None]:
    """Meanwhile, what this thread draws outside any pattern depends only on `seed`."""
    before = put_in_force(rng_in_force() if seed is None else python_rng(f"{seed}/helpers"))
    try:
        yield
    finally:
        put_in_force(before)


def drawing_from(rng: Rng, routine: Iterator[T]) -> Iterator[T]:
    """`routine`, with `rng` in force whenever it runs, or whichever it has put in its place."""
    while True:
        before = put_in_force(rng)
        try:
            value = next(routine)
        except StopIteration:
            return
        finally:
            rng = put_in_force(before)
        yield value


def python_rng(seed: str | None = None) -> Rng:
    draw = Random(seed).random
    return Rng(draw, draw)


def sclang_rng(seed: int) -> Rng:
    words = chain.from_iterable(_words(_scramble(seed & _WORD)))
    fine = map(mul, words, repeat(2.0**-32))
    coarse = map(mul, map(rshift, words, repeat(9)), repeat(2.0**-23))
    return Rng(fine.__next__, coarse.__next__)


def _scramble(h: int) -> int:
    """Thomas Wang's integer hash."""
    h = (h + ~(h << 15)) & _WORD
    h = ((h ^ (h >> 10)) * 9) & _WORD
    h ^= h >> 6
    h = (h + ~(h << 11)) & _WORD
    return h ^ (h >> 16)


def _words(seed: int) -> Iterator[tuple[int, ...]]:
    """Blocks of draws, from the state that sclang makes of a seed.

    The generator only shifts and XORs, so the block that follows a state is the XOR of the blocks
    that follow each of its bits. Python does that several times faster than word by word.
    """
    state = 0
    for start, least in ((1243598713, 2), (3093459404, 8), (1821928721, 16)):
        state = state << 32 | (start ^ seed if start ^ seed >= least else start)
    while True:
        bits = f"{state:096b}".encode().replace(b"0", b"\0")
        packed = reduce(xor, compress(_blocks_by_bit(), bits))
        state = packed & (1 << 96) - 1
        yield _BLOCK.unpack((packed >> 96).to_bytes(_BLOCK.size))


@cache
def _blocks_by_bit() -> list[int]:
    return [_taus88(1 << bit) for bit in reversed(range(96))]


def _taus88(state: int) -> int:
    """A block of draws from L'Ecuyer's generator, and then its new state, packed in one number."""
    a, b, c = state >> 64, state >> 32 & _WORD, state & _WORD
    packed = 0
    for _ in range(_BLOCK.size // 4):
        a = ((a & 0x000FFFFE) << 12) ^ ((((a & 0x0007FFFF) << 13) ^ a) >> 19)
        b = ((b & 0x0FFFFFF8) << 4) ^ ((((b & 0x3FFFFFFF) << 2) ^ b) >> 25)
        c = ((c & 0x00007FF0) << 17) ^ ((((c & 0x1FFFFFFF) << 3) ^ c) >> 11)
        packed = packed << 32 | a ^ b ^ c
    return packed << 96 | a << 64 | b << 32 | c
