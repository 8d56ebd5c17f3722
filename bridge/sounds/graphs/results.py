"""What a graph function returns, as channels of audio."""

from contextlib import suppress

from scbridge.sounds.graphs.function import GraphFunction
from scbridge.ugens import DC
from scbridge.ugens.signals import Constant, Signal, as_channels, describe


def is_nothing(result: object) -> bool:
    """Also what `Out.ar` gives, as at the end of a lambda."""
    with suppress(TypeError):
        return all(isinstance(one, Constant) and not one for one in as_channels(result).flat())
    return result is None


def is_control_rate(result: object) -> bool:
    with suppress(TypeError, ValueError):
        return as_channels(result).rate == "kr"
    return False


def audio_channels(result: object, function: GraphFunction) -> list[Signal]:
    """Lists within the list are mixed as `Out` mixes them: each becomes one channel."""
    if result is None:
        complaint = "returns nothing, so it makes no sound. End it with `return` and its signal."
        raise TypeError(function.blame(complaint, at_end=True))
    try:
        given = as_channels(result)
    except (TypeError, ValueError):
        given = None
    if given is None or not len(given.flat()) or not all(map(_is_audio, given.flat())):
        is_slow = given is not None and any(one.rate == "kr" for one in given.flat())
        found = "a control-rate signal. Use .ar for .kr, or K2A.ar" if is_slow else describe(result)
        complaint = f"must return audio, such as SinOsc.ar(freq), not {found}."
        raise TypeError(function.blame(complaint, at_end=True))
    flats = [as_channels(one).flat() for one in given]
    width = max(map(len, flats))
    mixed = [sum((flat[at % len(flat)] for at in range(1, width)), flat[0]) for flat in flats]
    return [DC.ar(0) if isinstance(one, Constant) else one for one in mixed]


def _is_audio(signal: Signal) -> bool:
    return float(signal) == 0 if isinstance(signal, Constant) else signal.rate == "ar"
