"""Rendering: the same way from pattern to bundle, into a score that scsynth plays to a file."""

from collections.abc import Callable
from contextlib import closing
from os import PathLike
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from scbridge.audio import Audio
from scbridge.bridge import Bridge, sequencer_of
from scbridge.checks import MAX_CHANNELS, checked_sample_rate, number, whole
from scbridge.files.audio.writer import check_writable
from scbridge.patterns.analysis import analyse
from scbridge.patterns.core.environment import environment
from scbridge.patterns.core.randomness import seeded_helpers
from scbridge.patterns.pattern import Pattern
from scbridge.playback.rendering import ENDLESS, Rendering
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
        self._score = Score(
            checked_sample_rate(given.sample_rate),
            whole(given.channels, "channels", 1, MAX_CHANNELS),
            None if given.engine is None else str(given.engine),
            native=given.native,
        )
        self._rendering = Rendering(self._score, bpm, seconds, shared)
        super().__init__(self._rendering.sequencer, self._rendering.buffers)
        if current:
            self._activate()

    def wait(self, beats: float) -> None:
        if not self._sequencer.closed:
            self._sequencer.reload_files()  # nothing watches them, as a render must repeat
        super().wait(beats)

    def finish(self, path: str | PathLike[str] | None) -> Audio:
        return self._rendering.finish(path)

    def _start_recording(self, path: Path) -> Callable[[], None]:
        check_writable(path)
        return self._rendering.record(path)

    def _release(self) -> None:
        self._rendering.close()
        self._score.close()

    def __repr__(self) -> str:
        return f"<Bridge to a render, at beat {self._rendering.time.beat:g}, {self.bpm:g} bpm>"


def for_script(**options: Any) -> tuple[OfflineBridge, Rendering]:
    """A render whose bridge is the current one, so that a whole script plays into it."""
    bridge = OfflineBridge(current=True, **options)
    return bridge, bridge._rendering


def render(
    pattern: Pattern,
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
) -> Audio:
    """Play `pattern` into `Audio`, and into a sound file if there is a `path`. Needs no sound card.

    A pattern that ends needs no `seconds`, and keeps its tail. The same `seed` gives the same
    samples. Whatever fails, an existing file is left as it was. With `native=False` no compiled
    function is loaded into the engine, and oscillators are computed in Python.
    """
    if path is not None:
        check_writable(path)
    if seconds is None and isinstance(pattern, Pattern) and analyse(pattern).endless:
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
    )
    with closing(bridge), seeded_helpers(seed):
        for other in environment.opened(Sequencer):
            other.reload_files()  # to hear of one that has changed since it was added
            sequencer_of(bridge).lookup.added.update(other.lookup.added)
        bridge.play(pattern, quant=0)
        return bridge.finish(path)


_DEFAULTS = render.__kwdefaults__ or {}
