"""How long a graph goes on sounding, worked out from its delays, reverbs and envelopes."""

import math
from collections.abc import Callable, Mapping

from scbridge.sounds.effect import LONGEST_TAIL, ring_seconds
from scbridge.sounds.graphs.finished import FinishedGraph, PlainUnit

SAMPLE_RATE = "#sampleRate"  # among the values

_TO_80_DB = 4 / 3  # decay times are given to -60 dB
_FILTERS = 0.1  # seconds, for all the short memories in a graph
_RESONANCE = 0.5  # where a filter's settings move
_FREEVERB_COMB = 1640  # samples, at any rate
_OPERATORS = ("BinaryOpUGen", "UnaryOpUGen", "MulAdd", "Sum3", "Sum4")
# What these are given can come back at any time.
_UNBOUNDED = ("LocalIn", "InFeedback", "BufWr", "RecordBuf", "DelTapWr", "PartConv", "Spring")

Read = Callable[..., float]  # an input's value by its place: NaN, or a fallback, if not known


def _freeverb(room: float, sample_rate: float) -> float:
    return ring_seconds(_FREEVERB_COMB / sample_rate, 0.7 + 0.28 * min(max(room, 0), 1))


def _resonance(at: Read) -> float:
    bandwidth = abs(at(1) * at(2))
    return math.log(1e4) / (math.pi * bandwidth) if bandwidth > 0 else _RESONANCE


def _each(names: str, ring: Callable[[Read], float]) -> dict[str, Callable[[Read], float]]:
    """A star stands for the three kinds of interpolation."""
    return {name.replace("*", kind): ring for name in names.split() for kind in "NLC"}


_RINGS = {
    **_each("Delay*", lambda at: at(2, at(1))),
    **_each("Comb* Allpass*", lambda at: at(2, at(1)) + abs(at(3)) * _TO_80_DB),
    **_each("BufDelay*", lambda at: at(2)),
    **_each("BufComb* BufAllpass*", lambda at: at(2) + abs(at(3)) * _TO_80_DB),
    **_each("Decay", lambda at: abs(at(1)) * _TO_80_DB),
    **_each("Decay2 Ringz", lambda at: abs(at(2)) * _TO_80_DB),
    **_each("Formlet", lambda at: abs(at(3)) * _TO_80_DB),
    **_each("Pluck", lambda at: at(3, at(2)) + abs(at(4)) * _TO_80_DB),
    **_each("GVerb", lambda at: 1 + abs(at(2)) * _TO_80_DB),
    **_each("PitchShift", lambda at: 3 * at(1)),
    **_each("Limiter Normalizer", lambda at: 2 * at(2)),
    **_each("RLPF RHPF BPF Resonz BLowPass BHiPass", _resonance),
    **_each("MoogFF IFFT", lambda at: _RESONANCE),
}


def _reader(graph: FinishedGraph, unit: PlainUnit, values: Mapping[str, float]) -> Read:
    def at(place: int, fallback: float = math.nan) -> float:
        value = graph.value(unit.inputs[place], values)
        return fallback if value is None else value

    return at


def _ring(unit: PlainUnit, at: Read, sample_rate: float) -> float:
    if unit.name.startswith("FreeVerb"):
        return _freeverb(at(len(unit.inputs) - 2, 1), sample_rate)
    if unit.name in _RINGS:
        return _RINGS[unit.name](at)
    if unit.name == "Klank":
        times = [abs(at(place) * at(3)) * _TO_80_DB for place in range(6, len(unit.inputs), 3)]
        return max(times) if math.isfinite(sum(times)) else math.nan
    from scbridge import ugens  # not for an Ndef that has no graph

    is_stock = unit.name in _OPERATORS or "Control" in unit.name or hasattr(ugens, unit.name)
    is_unbounded = unit.name in _UNBOUNDED or unit.name.startswith("Convolution")
    return 0.0 if is_stock and not is_unbounded else math.nan


def effect_tail(graph: FinishedGraph, values: Mapping[str, float]) -> float | None:
    """The seconds along its slowest path, or None if there is no telling."""
    ends: list[float] = []
    for unit in graph.units:
        if math.isnan(own := _ring(unit, _reader(graph, unit, values), values[SAMPLE_RATE])):
            return None
        fed = (ends[one] for one in unit.inputs if isinstance(one, int))
        ends.append(max(own, 0.0) + max(fed, default=0.0))
    return min(max(ends) + _FILTERS, LONGEST_TAIL)


def longest_envelope(graph: FinishedGraph, values: Mapping[str, float]) -> float:
    """The seconds of the longest envelope or line whose times are known."""
    longest = 0.0
    for scale, times in graph.envelope_times:
        length = sum([graph.value(time, values) or 0.0 for time in times])
        factor = graph.value(scale, values)
        longest = max(longest, length if factor is None else length * factor)
    return longest
