"""`sb.synth` and `sb.effect`."""

from collections.abc import Callable
from functools import partial
from typing import overload

from scbridge.checks import checked_name
from scbridge.sounds import registry
from scbridge.sounds.base import Instrument, Sound
from scbridge.sounds.graphs.effect import GraphEffect, Tail
from scbridge.sounds.graphs.function import GraphFunction, Rates
from scbridge.sounds.graphs.synth import GraphSynth

Function = Callable[..., object]
Decorator = Callable[[Function], Instrument]


def _defined(
    function: Function, name: str | None, kind: str, make: Callable[[str], Sound]
) -> Instrument:
    if not callable(function):
        hint = f" To name one, use @sb.{kind}(name={function!r})." * isinstance(function, str)
        raise TypeError(f"sb.{kind} takes a function, not {function!r}.{hint}")
    own = getattr(function, "__name__", "<lambda>")
    chosen = checked_name(name) if name is not None else None if own == "<lambda>" else own
    made = Instrument(make(chosen or kind))
    return registry.define(made) if chosen else made


@overload
def synth(
    function: Function, /, *, name: str | None = None, rates: Rates | None = None
) -> Instrument: ...
@overload
def synth(*, name: str | None = None, rates: Rates | None = None) -> Decorator: ...
def synth(
    function: Function | None = None, /, *, name: str | None = None, rates: Rates | None = None
) -> Instrument | Decorator:
    """Make an instrument of a function that returns unit generators, or writes its own `Out`.

    Its keyword arguments become controls, and a list as a default makes an array. What it does not
    name of `amp`, `pan` and `out` is applied for it. If nothing in it frees the synth, it gets the
    usual `attk` and `rel` envelope. Defining its name again replaces it while it plays.

    `rates` gives a control the seconds of a lag, or "tr" for a trigger, or "ir" to be read once:
    `rates={"freq": 0.1}`. A name that starts with `t_` or `i_` says the same.
    """
    if function is None:
        return partial(synth, name=name, rates=rates)
    given = function
    return _defined(
        given, name, "synth", lambda name: GraphSynth(GraphFunction(given, name, rates))
    )


@overload
def effect(
    function: Function, /, *, name: str | None = None, rates: Rates | None = None, tail: Tail = None
) -> Instrument: ...
@overload
def effect(
    *, name: str | None = None, rates: Rates | None = None, tail: Tail = None
) -> Decorator: ...
def effect(
    function: Function | None = None,
    /,
    *,
    name: str | None = None,
    rates: Rates | None = None,
    tail: Tail = None,
) -> Instrument | Decorator:
    """Make an effect for `Fx` and `Pfx` of a function from stereo to one or two channels.

    Its keyword arguments become controls, with `rates` as for `synth`. A `mix` is applied for it,
    unless it uses one itself. A further argument with no default is another stereo input.

    `tail` is how many seconds it rings after its input ends, or a function of some of its controls
    that says so. Left out, it is worked out from the delays and reverbs in the graph.
    """
    if function is None:
        return partial(effect, name=name, rates=rates, tail=tail)
    make = partial(GraphEffect, function=function, rates=rates, tail=tail)
    return _defined(function, name, "effect", make)


def bare_synth(function: Function, name: str) -> Instrument:
    """For an Ndef, which has the name and does the fading."""
    return Instrument(GraphSynth(GraphFunction(function, name), bare=True))
