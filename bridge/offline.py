"""Rendering: the same way from pattern to bundle, into a score that scsynth plays to a file."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, closing
from functools import partial
from itertools import compress
from os import PathLike
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numpy.typing as npt

from scbridge.audio import Audio
from scbridge.bridge import Bridge, sequencer_of, stems_folder
from scbridge.checks import MAX_CHANNELS, checked_sample_rate, number, whole
from scbridge.files.audio.writer import check_writable
from scbridge.patterns.analysis import analyse
from scbridge.patterns.core.environment import environment
from scbridge.patterns.core.handles import Handle, unwrap
from scbridge.patterns.core.randomness import seeded_helpers
from scbridge.patterns.pattern import Pattern
from scbridge.playback.ndefs import NdefDefinition
from scbridge.playback.recording.input_file import input_frames
from scbridge.playback.recording.rendering import ENDLESS, Rendering
from scbridge.playback.sequencer import Sequencer, SequencerOptions
from scbridge.sc.score import Score
from scbridge.voices.polyphony import DEFAULT_POLYPHONY


class OfflineBridge(Bridge):
    """`options` are those of `render`."""

    def __init__(self, *, current: bool = False, **options: Any) -> None:
        given = SimpleNamespace(**{**_DEFAULTS, **options})
        seconds = None if given.seconds is None else number(given.seconds, "seconds", above=0)
        bpm = number(given.bpm, "bpm", above=0)
        shared = SequencerOptions(given.seed, given.limiter, given.polyphony)
        rate, channels = (
            checked_sample_rate(given.sample_rate),
            whole(given.channels, "channels", 1, MAX_CHANNELS),
        )
        inputs, stems = input_frames(given.inputs, rate), stems_folder(given.stems)
        if inputs is not None and channels % 2:
            raise ValueError(f"With inputs, channels must be an even number, not {channels}.")
        self._score = Score(
            rate,
            channels,
            None if given.engine is None else str(given.engine),
            native=given.native,
            inputs=inputs,
        )
        self._rendering = Rendering(self._score, bpm, seconds, shared)
        super().__init__(self._rendering.sequencer, self._rendering.buffers)
        if stems:
            self._rendering.keep_stems(stems)
        if current:
            self._activate()

    def wait(self, beats: float) -> None:
        if not self._sequencer.closed:
            self._sequencer.inserts.reload_files()  # nothing watches them, as a render must repeat
        super().wait(beats)

    def finish(self, path: str | PathLike[str] | None) -> Audio:
        return self._rendering.finish(path)

    def _current_in_this_thread(self) -> AbstractContextManager[None]:
        return environment.open_in_this_thread(self, self._sequencer, self._redefinitions)

    def _start_recording(self, path: Path, stems: Path | None) -> Callable[[], None]:
        check_writable(path)
        return self._rendering.record(path, stems)

    def _release(self) -> None:
        self._rendering.close()
        self._score.close()

    def __repr__(self) -> str:
        return f"<Bridge to a render, at beat {self._rendering.time.beat:g}, {self.bpm:g} bpm>"


def for_script(**options: Any) -> tuple[OfflineBridge, Rendering]:
    """A render whose bridge is the current one, so that a whole script plays into it."""
    bridge = OfflineBridge(current=True, **options)
    return bridge, bridge._rendering


Playable = Pattern | Handle[NdefDefinition]


def _ndef_of(part: object) -> NdefDefinition | None:
    inner = unwrap(part) if isinstance(part, Handle) else None
    if isinstance(inner, NdefDefinition) and inner.source is None:
        raise ValueError(f"Ndef({inner.name!r}) has no sound yet, so there is nothing to render.")
    return inner if isinstance(inner, NdefDefinition) else None


def _is_endless(part: object) -> bool:
    return bool(_ndef_of(part)) or (isinstance(part, Pattern) and analyse(part).endless)


def _start(bridge: OfflineBridge, part: Any) -> Callable[[], object]:
    """Returns the call that stops it."""
    if ndef := _ndef_of(part):
        ndef.play(sequencer := sequencer_of(bridge))
        return partial(ndef.stop, sequencer)
    return bridge.play(part, quant=0).stop


def render(
    pattern: Playable | Sequence[Playable],
    path: str | PathLike[str] | None = None,
    *,
    seconds: float | None = None,
    bpm: float = 60,
    sample_rate: int = 48_000,
    seed: int | None = None,
    limiter: bool = False,
    channels: int = 2,
    polyphony: int = DEFAULT_POLYPHONY,
    engine: str | PathLike[str] | None = None,
    native: bool = True,
    inputs: str | PathLike[str] | Audio | npt.ArrayLike | None = None,
    stems: str | PathLike[str] | None = None,
) -> Audio:
    """Play `pattern` into `Audio`, and into a sound file if there is a `path`. Needs no sound card.

    A pattern that ends needs no `seconds`, and keeps its tail. The same `seed` gives the same
    samples. Whatever fails, an existing file is left as it was. With `native=False` no compiled
    function is loaded into the engine, and oscillators are computed in Python.

    A list of patterns and Ndefs plays each as a player of its own. `stems` is a folder, for a file
    of each player and bus. `inputs` is a sound in place of the sound card's inputs; without
    `seconds`, what is endless stops at its end.
    """
    if path is not None:
        check_writable(path)
    parts = [*pattern] if isinstance(pattern, list | tuple) and pattern else [pattern]
    endless = [seconds is None and _is_endless(part) for part in parts]
    if any(endless) and inputs is None:
        raise ValueError(f"This pattern {ENDLESS}: sb.render(pattern, seconds=10).")
    bridge = OfflineBridge(
        seconds=seconds,
        bpm=bpm,
        sample_rate=sample_rate,
        seed=seed,
        limiter=limiter,
        channels=channels,
        polyphony=polyphony,
        engine=engine,
        native=native,
        inputs=inputs,
        stems=stems,
    )
    with closing(bridge), seeded_helpers(seed):
        for other in environment.opened(Sequencer):
            other.inserts.reload_files()  # to hear of one that has changed since it was added
            sequencer_of(bridge).lookup.added.update(other.lookup.added)
        stops = [_start(bridge, part) for part in parts]
        # What the pattern's functions play, stop or redefine belongs to this render.
        with bridge._current_in_this_thread():
            if any(endless):
                bridge._rendering.play_input_to_its_end()
                for stop in compress(stops, endless):
                    stop()
            return bridge.finish(path)


_DEFAULTS = render.__kwdefaults__ or {}
