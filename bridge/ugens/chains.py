"""The methods of an FFT chain, which put a function to work on its bins."""

from __future__ import annotations

from collections.abc import Callable
from itertools import cycle
from typing import Any, Self

from scbridge.ugens.arithmetic import Input
from scbridge.ugens.calling import call_with
from scbridge.ugens.ranges import itemwise
from scbridge.ugens.smoothing import SmoothingMethods


def bins_of(size: Any, frombin: Any, tobin: Any) -> range:
    last = int(size) // 2
    return range(int(frombin), (last if tobin is None else min(int(tobin), last)) + 1)


class ChainMethods(SmoothingMethods):
    def _unpacked(self, size: int, bins: range) -> list[Any]:
        """The magnitudes, and the phases."""
        return [
            self._unit("Unpack1FFT", self, size, bins, i, rate="dr", pure=False) for i in (0, 1)
        ]

    def _packed(self, size: int, bins: range, pairs: list[Any], zeroothers: Input) -> Self:
        values = [value for pair in pairs for value in pair]
        if len(pairs) != len(bins):
            raise ValueError(f"The function must give {len(bins)} magnitudes, not {len(pairs)}.")
        head = self, size, bins[0], bins[-1], zeroothers, len(values)
        return self._unit("PackFFT", *head, *values, pure=False)

    def _paired(self, result: Any, phases: Any) -> list[Any]:
        """From `[mags, phases]`, `[mags]` or the magnitudes alone."""
        rows: Any = self._signal(result)
        if rows[0].size() == 1 and rows.size() == phases.size():
            return list(zip(rows, phases, strict=True))
        return list(zip(rows[0], cycle(rows[1] if rows.size() > 1 else phases)))

    @itemwise
    def pvcalc(
        self,
        numframes: int,
        func: Callable[..., Any],
        frombin: int = 0,
        tobin: int | None = None,
        zeroothers: Input = 0,
    ) -> Self:
        """`func(mags, phases)` gives new magnitudes, or `[mags, phases]`."""
        bins = bins_of(numframes, frombin, tobin)
        mags, phases = self._unpacked(numframes, bins)
        pairs = self._paired(call_with(func, mags, phases), phases)
        return self._packed(numframes, bins, pairs, zeroothers)

    @itemwise
    def pvcalc2(
        self,
        chain2: Self,
        numframes: int,
        func: Callable[..., Any],
        frombin: int = 0,
        tobin: int | None = None,
        zeroothers: Input = 0,
    ) -> Self:
        """As `pvcalc`, with `func(mags, phases, mags2, phases2)`."""
        bins = bins_of(numframes, frombin, tobin)
        mags, phases = self._unpacked(numframes, bins)
        result = call_with(func, mags, phases, *chain2._unpacked(numframes, bins))
        return self._packed(numframes, bins, self._paired(result, phases), zeroothers)

    @itemwise
    def pvcollect(
        self,
        numframes: int,
        func: Callable[..., Any],
        frombin: int = 0,
        tobin: int | None = None,
        zeroothers: Input = 0,
    ) -> Self:
        """`func(mag, phase, bin, index)` gives each bin's new magnitude, or `[mag, phase]`."""
        bins, pairs = bins_of(numframes, frombin, tobin), []
        for i, (mag, phase) in enumerate(zip(*self._unpacked(numframes, bins), strict=True)):
            result: Any = self._signal(call_with(func, mag, phase, bins[i], i))
            pairs.append([*result, phase][:2])
        return self._packed(numframes, bins, pairs, zeroothers)
