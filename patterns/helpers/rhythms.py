"""Rhythm trees: a length, divided in proportions, of which each may be divided again."""

from collections.abc import Iterator
from typing import Any

from scbridge.patterns.core.arguments import number, times


def durations(tree: list[Any]) -> Iterator[float]:
    """A negative part is added to the one after it."""
    tied = 0.0
    for length in _lengths(tree, 1.0):
        if length > 0:
            yield length + tied
        tied = 0.0 if length > 0 else tied - length
    if tied:
        yield tied


def _lengths(tree: list[Any], unit: float) -> Iterator[float]:
    if len(tree) not in (2, 3) or type(tree[1]) is not list:
        raise ValueError(f"a rhythm is [beats, [divisions]] or that with repeats, not {tree}")
    beats, divisions, repeats = tree[0], tree[1], tree[2] if tree[2:] else 1
    shares = (one[0] if type(one) is list and one else one for one in divisions)
    if not (whole := sum(abs(number(share, "a division")) for share in shares)):
        raise ValueError(f"the divisions of {tree} add up to 0")
    unit = unit * number(beats, "beats") / whole
    for _ in times(number(repeats, "repeats", 0)):
        for one in divisions:
            yield from _lengths(one, unit) if type(one) is list else [one * unit]
