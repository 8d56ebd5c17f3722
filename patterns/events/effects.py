"""Effects, as patterns see them: a name and controls. The output gives them their sound."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from math import isfinite
from types import MappingProxyType
from typing import Any

from scbridge.patterns.core.arguments import argument, number, show_keys
from scbridge.patterns.events.mix import HasMix, MixSource, mix_of
from scbridge.patterns.streams.tree import BasePattern


def _is_no_number(value: object) -> bool:
    """Control streams and buffers are for the output to judge."""
    return (
        isinstance(value, str)
        or callable(value)
        or (isinstance(value, float) and not isfinite(value))
    )


class Fx:
    """An effect and its controls. Those that are patterns move on every `dur` beats."""

    __slots__ = ("_controls", "_name")

    def __init__(self, name: object, /, **controls: object) -> None:
        if name is None or isinstance(name, BasePattern):
            raise TypeError(f"an effect's name comes first, as in Fx('reverb'), not {name!r}")
        # A Pdef stands for its sound here, and not for its values.
        controls = {k: mix_of(v) if isinstance(v, HasMix) else v for k, v in controls.items()}
        for key, value in controls.items():
            if value is not None and key != "variant" and _is_no_number(value):
                number(value, f"{key} of {getattr(name, 'name', name)}")
        self._name = name
        self._controls = {key: argument(value, key) for key, value in controls.items()}

    @property
    def name(self) -> Any:
        return self._name

    @property
    def controls(self) -> Mapping[str, Any]:
        return MappingProxyType(self._controls)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Fx) and (self.name, self.controls) == (other.name, other.controls)

    def __hash__(self) -> int:
        return hash(frozenset(self._controls))

    def __repr__(self) -> str:
        return show_keys("Fx", [self._name], self._controls)


def effect_chain(effects: object) -> tuple[Fx, ...]:
    """From None, one effect or a list of them. A bare name is an effect with its defaults."""
    if effects is None:
        return ()
    listed = effects if type(effects) is list or type(effects) is tuple else [effects]
    return tuple(effect if isinstance(effect, Fx) else Fx(effect) for effect in listed)


def side_chains(effects: Iterable[Fx]) -> list[MixSource]:
    """The players, Ndefs and audio buses that they listen to."""
    values = (value for fx in effects for key, value in fx.controls.items() if key != "out")
    return [value for value in values if isinstance(value, MixSource) and value.rate == "audio"]


@contextmanager
def setting_effects(mix: MixSource, effects: Iterable[Fx]) -> Iterator[None]:
    """Refuses side chains that would close a circle, and else notes them once they are set."""
    mix.require_no_circle({}, sources := side_chains(effects))
    yield
    mix.listen_to(sources)


class FxScope:
    """One playing of a Pfx. Its notes share one copy of the effect."""

    __slots__ = ("__weakref__", "fx")

    def __init__(self, fx: Fx) -> None:
        self.fx = fx


class BusScope:
    """One playing of a Pbus, which fades out `linger` seconds after its end."""

    def __init__(self, linger: float, fade: float) -> None:
        self.linger, self.fade = linger, fade
        self.channel: Any = None  # what the output has made of it
        self.on_end: Callable[[], None] = lambda: None

    def end(self) -> None:
        self.on_end()
