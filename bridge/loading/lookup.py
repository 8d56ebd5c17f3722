"""Finding the instrument that an event means, and checking the event's keys against it."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from os import PathLike
from typing import Any

from scbridge.loading.plan import NotReady
from scbridge.mixer.channel import Insert
from scbridge.notices import tell
from scbridge.patterns.events.effects import Fx
from scbridge.patterns.events.keys import EVENT_KEYS
from scbridge.sounds import registry
from scbridge.sounds.base import Instrument, Patch, Values
from scbridge.sounds.effect import Effect
from scbridge.sounds.outlet import Outlet
from scbridge.sounds.user_synthdef import SynthDefInstrument, from_synthdef, is_synthdef

_REMEMBERED = 1024

Background = Callable[[Callable[[], object]], None]


class PendingImport(Instrument):
    """Stands for a built-in instrument while it is being imported."""

    def __init__(self, name: str) -> None:
        self.name, self.controls = name, {}

    def _play(self, values: Values, patch: Patch) -> float:
        raise NotReady


def require_controls(instrument: Instrument, names: Iterable[str]) -> None:
    for name in names:
        if name not in instrument.controls:
            raise ValueError(
                f"{instrument.name} has no control {name!r}."
                f"{registry.did_you_mean(name, instrument.controls)} "
                f"Its controls are: {', '.join(instrument.controls)}."
            )


class InstrumentLookup:
    """The SynthDefs added to one bridge come before the instruments that all bridges share."""

    def __init__(self) -> None:
        self.added: dict[str, Instrument] = {}
        self._given: dict[int, tuple[object, Instrument]] = {}
        self._checked: set[tuple[object, ...]] = set()
        self._importing: dict[str, PendingImport] = {}
        self._told: set[tuple[str, str]] = set()

    def find(self, wanted: object, behind: Background | None = None) -> Instrument:
        """Importing a built-in one can take seconds. `behind` has that done on another thread."""
        if isinstance(wanted, str):
            if found := self.added.get(wanted) or registry.known.get(wanted):
                return found
            if behind is None or wanted not in registry.built_in():
                return registry.find(wanted, self.added)
            if wanted not in self._importing:
                self._importing[wanted] = PendingImport(wanted)
                behind(partial(registry.find, wanted))
            return self._importing[wanted]
        if isinstance(wanted, Instrument):
            if wanted._by_name:
                return self.added.get(wanted.name) or registry.known.get(wanted.name, wanted)
            return wanted
        if is_synthdef(wanted) or isinstance(wanted, PathLike):
            if id(wanted) not in self._given:
                self._given[id(wanted)] = (wanted, from_synthdef(wanted)[0])
            return self._given[id(wanted)][1]
        hint = " Decorate it with @sb.wavetable or @sb.oscillator." if callable(wanted) else ""
        raise TypeError(
            f"An instrument is a name, an Instrument or a SynthDef, not {wanted!r}.{hint}"
        )

    def check(self, instrument: Instrument, event: Mapping[str, Any]) -> None:
        """A key that looks misspelt is only pointed out: it may be there for Pkey to read."""
        if (signature := (instrument.name, type(instrument), *event)) in self._checked:
            return
        if isinstance(instrument, Effect):
            raise ValueError(
                f"{instrument.name!r} is an effect, and makes no sound of its own. "
                f"Use Pfx(pattern, {instrument.name!r}) or player.effects."
            )
        if len(self._checked) > _REMEMBERED:
            self._checked.clear()
        self._checked.add(signature)
        if isinstance(instrument, Outlet | PendingImport):
            return
        understood = {*EVENT_KEYS, *instrument.controls, "instrument"}
        # A Pbindef keeps the keys of the instruments that it had before.
        others = [*registry.known.values(), *self.added.values()]
        for key in event.keys() - understood.union(*(other.controls for other in others)):
            hint = registry.did_you_mean(str(key), understood)
            if hint and (instrument.name, key) not in self._told:
                self._told.add((instrument.name, key))
                tell(f"{instrument.name} has no control {key!r}, so it is ignored.{hint}")

    def inserts(self, effects: Iterable[Fx]) -> tuple[Insert, ...]:
        inserts = []
        for fx in effects:
            effect = self.find(fx.name)
            if not isinstance(effect, Effect | SynthDefInstrument):
                raise ValueError(f"{effect.name!r} is an instrument, not an effect.")
            require_controls(effect, fx.controls)
            inserts.append((effect, dict(fx.controls)))
        return tuple(inserts)
