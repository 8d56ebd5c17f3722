"""Named sounds that go on until they are stopped, and crossfade when they are redefined."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from types import FunctionType
from typing import Any, Self

from scbridge.bridge import current, sequencer_of
from scbridge.checks import checked_name, did_you_mean, number
from scbridge.notices import tell_once
from scbridge.patterns.core.attributes import warns_of_unused_attributes
from scbridge.patterns.core.beats import Quant, checked_quant
from scbridge.patterns.core.environment import environment
from scbridge.patterns.core.handles import Handle, unwrap
from scbridge.patterns.events.effects import Fx, effect_chain
from scbridge.patterns.events.mix import MixSource
from scbridge.patterns.events.mixable import Mixable
from scbridge.patterns.proxies.equality import same
from scbridge.playback.ndefs import NdefDefinition
from scbridge.sounds.graph_input import GraphInput
from scbridge.sounds.graphs.decorators import bare_synth


@warns_of_unused_attributes("an Ndef", "To change a control, use .set({name}=...).")
class Ndef(Handle[NdefDefinition], Mixable, GraphInput):
    """`Ndef(name, source, **controls)` defines a sound, and `Ndef(name)` finds it again.

    `source` is an instrument or its name, a SynthDef, a pattern, or a function that returns
    unit generators, as for `sb.synth`. A function keeps its own level, and needs no envelope.
    """

    name: str

    def __new__(cls, name: str, source: object = None, /, **controls: object) -> Ndef:
        if checked_name(name) not in _named:
            self = _named[name] = super().__new__(cls)
            self.name, self._inner = name, NdefDefinition(name)
        return _named[name]

    def __init__(self, name: str, source: object = None, /, **controls: object) -> None:
        if source is None:
            if controls:
                self.set(**controls)
            return
        with self._taking_fade(controls):
            if isinstance(source, FunctionType):
                source = bare_synth(source, name)
            if not same((source, controls), (self._inner.source, self._inner.controls)):
                self._inner.define(source, controls)

    @property
    def fadeTime(self) -> float:
        """Seconds that it takes to fade in, to fade out, and to cross over to a new definition."""
        return self._inner.fade

    @fadeTime.setter
    def fadeTime(self, seconds: float) -> None:
        self._inner.fade = number(seconds, "fadeTime", least=0)

    @property
    def quant(self) -> Quant | None:
        """The grid on which a pattern starts as its source. None is as for `pattern.play()`."""
        return self._inner.quant

    @quant.setter
    def quant(self, quant: Quant | None) -> None:
        self._inner.quant = None if quant is None else checked_quant(quant)

    def __setitem__(self, slot: int, source: object) -> None:
        """Of sclang's slots it has the first, which is its source."""
        if slot != 0:
            raise IndexError(
                f"Ndef({self.name!r}) has only the slot 0. For a filter, set its effects. "
                'To set its controls in time, play Pbind(type="set", id=the_ndef, ...).'
            )
        if source is None:
            raise TypeError(f"To silence Ndef({self.name!r}), call stop().")
        Ndef(self.name, source)

    @property
    def effects(self) -> tuple[Fx, ...]:
        return self._inner.effects

    @effects.setter
    def effects(self, effects: Fx | Iterable[Fx] | None) -> None:
        self._inner.set_effects(effect_chain(effects))

    @environment.wrappable
    def play(self) -> Self:
        """Fade in on the current bridge, unless it plays there already."""
        if self._inner.source is None:
            raise ValueError(
                f"Ndef({self.name!r}) has no sound yet.{self._likely_name()} "
                f"Give it one, as in Ndef({self.name!r}, 'rpm')."
            )
        self._inner.play(sequencer_of(current()))
        return self

    def stop(self) -> Self:
        """Fade out. Its effects ring on."""
        self._warn_if_misspelt()
        self._inner.stop()
        return self

    def set(self, **controls: object) -> Self:
        """Change controls of the running sound."""
        with self._taking_fade(controls):
            if self._inner.source is None and (controls or self._likely_name()):
                hint = self._likely_name() or " Give it one, with its controls."
                tell_once(f"Ndef({self.name!r}) has no sound, so nothing changes.{hint}")
            elif controls:
                self._inner.set_controls(controls)
        return self

    @contextmanager
    def _taking_fade(self, controls: dict[str, Any]) -> Iterator[None]:
        """A call that fails leaves the fade as it was."""
        before = self.fadeTime
        if (fade := controls.pop("fadeTime", None)) is not None:
            self.fadeTime = fade
        try:
            yield
        except BaseException:
            self.fadeTime = before
            raise

    def _mix_(self) -> MixSource:
        return self._inner.mix

    def _mix_to_change(self, field: str) -> MixSource:
        self._warn_if_misspelt()
        return self._inner.mix

    def _likely_name(self) -> str:
        defined = [name for name, other in _named.items() if unwrap(other).source is not None]
        return did_you_mean(self.name, defined)

    def _warn_if_misspelt(self) -> None:
        if self._inner.source is None and (hint := self._likely_name()):
            tell_once(f"Ndef({self.name!r}) has no sound, so nothing changes.{hint}")

    def __repr__(self) -> str:
        source, controls = self._inner.source, self._inner.controls
        settings = "".join(f", {key}={value!r}" for key, value in controls.items())
        return f"Ndef({self.name!r}, {getattr(source, 'name', source)!r}{settings})"


_named = environment.names(Ndef)
