"""Finding the instrument that an event means, and checking that it can play."""

from collections.abc import Callable, Iterable
from functools import partial
from os import PathLike
from pathlib import Path

from scbridge import stock
from scbridge.checks import checked_name, did_you_mean
from scbridge.loading.plan import NotReady
from scbridge.loading.synthdef_files import SynthDefFiles, is_synthdef_path, stamp_of
from scbridge.notices import tell
from scbridge.patterns.core.handles import unwrap
from scbridge.patterns.events.effects import Fx
from scbridge.sc.errors import BridgeError
from scbridge.sounds import registry
from scbridge.sounds.base import Instrument, Outlet, Patch, Settings, Sound, Values
from scbridge.sounds.sample import Sample, index_in
from scbridge.sounds.user_synthdef import UserSynthDef, from_synthdef, is_synthdef
from scbridge.synthdefs.event_controls import SPELLINGS

_REMEMBERED = 1024

Insert = tuple[Sound, Settings]  # an effect and its controls
Background = Callable[[Callable[[], object]], None]


class PendingImport(Sound):
    """Stands for a built-in instrument while it is being imported."""

    def play(self, values: Values, patch: Patch) -> float:
        raise NotReady

    def keys_read(self, event: Settings) -> None:
        return None

    def current(self) -> Sound:
        return unwrap(found) if (found := loaded(self.name)) else self


class PendingFile(PendingImport):
    """Stands for the SynthDef in a .scd file while sclang compiles it."""

    def __init__(self, path: str | PathLike[str]) -> None:
        super().__init__(str(path), {})
        self._path = path
        self._tried: object = self  # the file's stamp at the last try
        self._sound: Sound = self

    def compile(self, files: SynthDefFiles, background: Background) -> None:
        """A file with a mistake is tried again once it has changed."""

        def work() -> None:
            try:
                self._sound = files.sound(self._path)
            except (OSError, ValueError, BridgeError) as error:
                tell(str(error))

        if (stamp := stamp_of(Path(self._path).expanduser())) != self._tried:
            self._tried = stamp
            background(work)

    def current(self) -> Sound:
        return self._sound


def loaded(name: str) -> Instrument | None:
    """What the name means, unless that is a built-in sound which is yet to be imported."""
    return (
        registry.known.get(name)
        or (name not in stock.RESERVED and registry.named_after_files.get(name))
        or stock.imported.get(name)
    )


def by_name(name: str, also: Iterable[str] = ()) -> Instrument:
    """Among the instruments that all bridges share. `also` are more names for an error to list."""
    if not loaded(name) and name in stock.folders():
        stock.load(name)
    if found := loaded(name):  # a user's own wins, even one defined during that import
        return found
    names = sorted({*_shared_names(), *also})
    is_several = " " in name.strip() and any(word in names for word in name.split())
    hint = f" For several steps, use Pmini({name!r})." if is_several else did_you_mean(name, names)
    raise ValueError(
        f"There is no instrument or effect {name!r}.{hint} There are: {', '.join(names)}."
    )


def _shared_names() -> set[str]:
    return {*registry.known, *stock.folders(), *registry.named_after_files}


def instrument(name: str) -> Instrument:
    """The instrument or effect of that name: see its `controls`, or plot or save its tables."""
    return by_name(checked_name(name))


def require_controls(sound: Sound, names: Iterable[str]) -> None:
    for name in names:
        if (
            not any(one in sound.controls for one in (name, SPELLINGS.get(name)))
            and name not in sound.options
        ):
            raise ValueError(
                f"{sound.name} has no control {name!r}."
                f"{did_you_mean(name, sound.controls)} "
                f"Its controls are: {', '.join(sound.controls)}."
            )


def plain_settings(sound: Sound, controls: Settings) -> Settings:
    require_controls(sound, controls)
    return dict(controls)


class InstrumentLookup:
    """The SynthDefs added to one bridge come before the instruments that all bridges share."""

    def __init__(self) -> None:
        self.added: dict[str, Instrument] = {}
        self.files = SynthDefFiles()
        self.settings_for = plain_settings  # a sequencer's own lets controls be patterns
        self._given: dict[int, tuple[object, Sound]] = {}
        self._checked: set[tuple[object, ...]] = set()
        self._importing: dict[str, PendingImport] = {}
        self._compiling: dict[object, PendingFile] = {}
        self._told: set[tuple[str, str]] = set()

    def names(self) -> set[str]:
        return {*_shared_names(), *self.added}

    def find(self, wanted: object, background: Background | None = None) -> Sound:
        """Importing a built-in one can take seconds. `background` does that on another thread."""
        if isinstance(wanted, str):
            if found := self.added.get(wanted) or loaded(wanted):
                return unwrap(found)
            if index_in(wanted) is not None:
                return self._sample(wanted)
            if is_synthdef_path(wanted):
                return self._from_file(wanted, background)
            if background is None or wanted not in stock.folders():
                return unwrap(by_name(wanted, self.added))
            if wanted not in self._importing:
                self._importing[wanted] = PendingImport(wanted, {})
                background(partial(by_name, wanted))
            return self._importing[wanted]
        if isinstance(wanted, Instrument):
            if (sound := unwrap(wanted)).by_name:
                return unwrap(self.added.get(sound.name) or registry.known.get(sound.name, wanted))
            return sound
        if isinstance(wanted, PathLike):
            return self._from_file(wanted, background)
        if is_synthdef(wanted):
            if id(wanted) not in self._given:
                self._given[id(wanted)] = (wanted, unwrap(from_synthdef(wanted)[0]))
            return self._given[id(wanted)][1]
        decorators = "@sb.synth, @sb.effect, @sb.wavetable or @sb.oscillator"
        hint = f" Decorate it with {decorators}." if callable(wanted) else ""
        raise TypeError(
            f"An instrument is a name, an Instrument or a SynthDef, not {wanted!r}.{hint}"
        )

    def _sample(self, indexed: str) -> Sound:
        name = indexed.rpartition(":")[0]
        is_stock = name in stock.folders() and not loaded(name)
        if is_stock or not isinstance(sound := self.find(name), Sample):
            raise ValueError(
                f"{indexed!r} picks a sound from a folder of samples, and {name} is not one. "
                f"Write {name!r}, or load a folder of that name with sb.sample."
            )
        return sound

    def _from_file(self, path: str | PathLike[str], background: Background | None) -> Sound:
        if background is None or not self.files.is_slow(path):
            return self.files.sound(path)
        if (pending := self._compiling.get(path)) is None:
            pending = self._compiling[path] = PendingFile(path)
        pending.compile(self.files, background)
        return pending

    def check(self, sound: Sound, event: Settings) -> None:
        """Refuse an effect, and pass on what an instrument has to say of these keys."""
        if (signature := (sound.name, type(sound), *event)) in self._checked:
            return
        if sound.is_effect:
            raise ValueError(
                f"{sound.name!r} is an effect, and makes no sound of its own. "
                f"Use Pfx(pattern, {sound.name!r}) or player.effects."
            )
        if len(self._checked) > _REMEMBERED:
            self._checked.clear()
        self._checked.add(signature)
        if isinstance(sound, Outlet | PendingImport):
            return
        if (advice := sound.advice(event)) and (sound.name, advice) not in self._told:
            self._told.add((sound.name, advice))
            tell(advice)

    def effect(self, fx: Fx) -> Sound:
        effect = self.find(fx.name)
        if effect.is_effect or isinstance(effect, UserSynthDef):
            return effect
        if isinstance(fx.name, str) and stock.folders().get(fx.name) == "effects":
            return unwrap(stock.load(fx.name))  # as beside a song's chorus.wav
        raise ValueError(f"{effect.name!r} is an instrument, not an effect.")

    def inserts(self, effects: Iterable[Fx]) -> tuple[Insert, ...]:
        found = ((self.effect(fx), fx.controls) for fx in effects)
        return tuple((effect, self.settings_for(effect, controls)) for effect, controls in found)
