"""The Bridge: what users hold, live and offline."""

from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager
from os import PathLike
from pathlib import Path
from typing import Any

import numpy.typing as npt

from scbridge.checks import number
from scbridge.loading.buffers import Buffer, Buffers
from scbridge.patterns.core.attributes import warns_of_unused_attributes
from scbridge.patterns.core.environment import environment
from scbridge.patterns.core.handles import unwrap
from scbridge.patterns.events.effects import Fx, effect_chain
from scbridge.patterns.events.mixable import checked_gain
from scbridge.patterns.pattern import Pattern
from scbridge.patterns.players.player import Player, player_of
from scbridge.playback.event_types.dispatch import EventTypes
from scbridge.playback.live.callbacks import Function
from scbridge.playback.note_handle import PlayedNote
from scbridge.playback.passthrough.passthrough import Passthrough
from scbridge.playback.redefinitions import Redefinitions
from scbridge.playback.sequencer import Sequencer
from scbridge.playback.single_notes import SingleNote
from scbridge.progress import progress
from scbridge.sc.errors import BridgeError
from scbridge.sounds.base import Instrument
from scbridge.sounds.user_synthdef import from_synthdef
from scbridge.status import Status


class NoBridge(BridgeError, RuntimeError):
    pass


environment.without_bridge_raise(NoBridge)


@warns_of_unused_attributes("a recording")
class Recording(AbstractContextManager["Recording"]):
    """A recording under way. It ends at `stop()`, at the end of a `with`, or with its bridge."""

    def __init__(self, path: Path, stop: Callable[[], None]) -> None:
        self.path = path
        self._stop: Callable[[], None] | None = stop

    def stop(self) -> None:
        """Finish the file. It appears only now, whole."""
        stop, self._stop = self._stop, None
        if stop:
            stop()

    def __exit__(self, *exception: object) -> None:
        self.stop()

    def __repr__(self) -> str:
        return f"<Recording to {self.path}{'' if self._stop else ', finished'}>"


@warns_of_unused_attributes("a bridge")
class Bridge(AbstractContextManager["Bridge"]):
    """Patterns, a clock and a server. Get one from `sb.boot`, `sb.connect` or `sb.current`."""

    def __init__(self, sequencer: Sequencer, buffers: Buffers) -> None:
        self._sequencer: Sequencer = sequencer
        self._redefinitions = Redefinitions(sequencer)
        self._passthrough = Passthrough(sequencer)
        sequencer.event_types = EventTypes(sequencer, self._passthrough.commands)
        self._buffers = buffers
        self._timeline = sequencer.timeline
        self._effects: tuple[Fx, ...] = ()
        self._recording: Recording | None = None
        self._on_close: list[Callable[[], None]] = []

    def _activate(self) -> None:
        environment.open(self, self._sequencer, self._redefinitions)

    @property
    def bpm(self) -> float:
        """Beats a minute. All players change together, and keep their places."""
        return self._timeline.tempo.bpm

    @bpm.setter
    def bpm(self, value: float) -> None:
        bpm = number(value, "bpm", above=0)
        with self._sequencer.editing() as beat:
            self._timeline.tempo.change(beat, bpm)

    @property
    def effects(self) -> tuple[Fx, ...]:
        """The effects on the output, in order. Those that stay in a new list keep their tails."""
        return self._effects

    @effects.setter
    def effects(self, effects: Fx | Iterable[Fx] | None) -> None:
        chain = effect_chain(effects)
        self._sequencer.inserts.set(self._sequencer.mixer.output_channel, chain)
        self._effects = chain

    @property
    def level(self) -> Any:
        """The gain of the output, after its effects and before the limiter."""
        return self._sequencer.mixer.output_mix.settings.level

    @level.setter
    def level(self, level: object) -> None:
        self._sequencer.require_open()
        self._sequencer.mixer.output_mix.change("level", checked_gain(level, "level"))

    def play(self, pattern: Pattern, quant: float | None = None) -> Player:
        """Play from the next multiple of `quant` beats: the next bar of 4, or at once for 0."""
        return player_of(self._sequencer.play(pattern, quant))

    def note(self, instrument: object = "default", **keys: object) -> PlayedNote:
        """Play one event as soon as it can sound, with `keys` as in a Pbind.

        `sustain` is in beats, and `math.inf` holds the note until its `release()`.
        """
        self._sequencer.require_open()
        note = SingleNote(self._sequencer, instrument, keys)
        note.play()
        return PlayedNote(note)

    @environment.wrappable
    def wait(self, beats: float) -> None:
        """Let `beats` go by. What a script does next happens exactly then."""
        self._sequencer.require_open()
        self._timeline.wait(number(beats, "beats", least=0))

    @environment.wrappable
    def hush(self) -> None:
        """Stop every player and silence all our sound, tails and scheduled notes included."""
        if not self._sequencer.closed:
            with self._timeline.editing() as beat:
                self._sequencer.hush(beat, self._hush_time(beat))

    def upload(self, array: npt.ArrayLike | PathLike[str]) -> Buffer:
        """Put frames, frames by channels, or a sound file into a buffer on the server, as float32.

        A file keeps its channels, and is resampled to the server's rate.
        """
        self._sequencer.require_open()
        with self._timeline.preparing():
            return self._buffers.upload(array)

    def add(self, synthdef: Any) -> Instrument:
        """Make a supriya SynthDef, or each one in a .scsyndef or .scd file, playable by name.

        Returns the first. A variant is "name.variant". Adding another of the same name replaces it.
        """
        self._sequencer.require_open()
        instruments = from_synthdef(synthdef)
        if isinstance(synthdef, str | PathLike):
            self._sequencer.lookup.files.note_added(synthdef)
        for instrument in instruments:
            with self._timeline.preparing(), progress("Loading"):
                swap = self._redefinitions.prepare_swap(instrument)
                unwrap(instrument).by_name = True
                self._sequencer.lookup.added[instrument.name] = instrument
                swap()
        return instruments[0]

    @environment.wrappable
    def record(
        self, path: str | PathLike[str], *, stems: str | PathLike[str] | None = None
    ) -> Recording:
        """Record the first two outputs into a sound file on this machine, from now on.

        `stems` is a folder, for a file of each player and bus. All files then have all outputs.
        """
        self._sequencer.require_open()
        file = Path(path).expanduser().absolute()
        if recording := recording_of(self):
            raise BridgeError(f"Already recording to {recording.path}: stop() that first.")
        with self._timeline.preparing():
            self._recording = Recording(file, self._start_recording(file, stems_folder(stems)))
        return self._recording

    def send(
        self,
        address: object,
        *arguments: object,
        delay: float | None = None,
        beat: float | None = None,
    ) -> None:
        """Send the server a command, such as `send("/n_free", 1000)`, or a list of commands.

        It runs when a `note` would sound, or at `beat`, and then `delay` seconds later.
        """
        self._sequencer.require_open()
        self._passthrough.commands.send(address, arguments, delay, beat)

    def on(self, address: str) -> Callable[[Function], Function]:
        """A decorator: call the function with the arguments of each reply at `address`.

        It takes the place of the function that the address had, and runs on a thread of its own.
        """
        self._sequencer.require_open()
        return self._passthrough.replies.decorator(address)

    def read(self, bus: object, default: float = 0.0) -> Pattern:
        """An endless pattern of the latest value on a control bus. A render takes `default`."""
        self._sequencer.require_open()
        return self._passthrough.read(bus, default)

    def status(self) -> Status:
        """Players, voices, the server's load and the scheduler's headroom."""
        sequencer, tempo = self._sequencer, self._timeline.tempo
        with sequencer.editing():
            return Status(
                beat=max(tempo.beat_at(self._timeline.now()), 0.0),
                bpm=self.bpm,
                players=tuple(map(player_of, sequencer.tracks.present)),
                ndefs=tuple(sequencer.ndefs),
                voices=len(sequencer.voices.sounding),
                buffers=len(sequencer.assets) + len(self._buffers),
                dropped_notes=sequencer.voices.dropped + sequencer.tracks.missed_notes,
                sample_rate=sequencer.server.specs.sample_rate,
                native=not sequencer.server.why_not_native,
                why_not_native=sequencer.server.why_not_native,
                **self._server_status(),
            )

    @environment.wrappable
    def close(self) -> None:
        """Fall silent, finish any recording, and give back all that we hold on the server."""
        if self._sequencer.closed:
            return
        environment.close(self, self._sequencer, self._redefinitions)
        try:
            self.hush()
            for callback in self._on_close:
                callback()
            self._wind_down()
        finally:
            with self._sequencer.editing() as beat:
                self._sequencer.tracks.stop_all(beat)  # or its Pdefs would still get edits
            self._sequencer.closed = True
            self._passthrough.replies.close()
            self._release()

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _hush_time(self, beat: float) -> float:
        return self._timeline.tempo.time_of(beat)

    def _server_status(self) -> dict[str, Any]:
        return {}

    def _start_recording(self, path: Path, stems: Path | None) -> Callable[[], None]:
        raise NotImplementedError

    def _wind_down(self) -> None:
        """Let the sound end, while the server is still there."""

    def _release(self) -> None:
        raise NotImplementedError


def current() -> Bridge:
    """The bridge that patterns play on: the newest that is still open."""
    return environment.current(
        Bridge,
        "No bridge is open. Call sb.boot() or sb.connect(host) first, "
        "or run the script with `scbridge play` or `scbridge render`.",
    )


def stems_folder(stems: str | PathLike[str] | None) -> Path | None:
    if stems is None:
        return None
    from scbridge.files.audio.stems import checked_folder

    return checked_folder(stems)


def sequencer_of(bridge: Bridge) -> Sequencer:
    return bridge._sequencer


def recording_of(bridge: Bridge) -> Recording | None:
    """The one that is under way."""
    return bridge._recording if bridge._recording and bridge._recording._stop else None


def when_closing(bridge: Bridge, callback: Callable[[], None]) -> None:
    """Have `callback` called once `bridge` is hushed, while its server is still there."""
    bridge._on_close.append(callback)
