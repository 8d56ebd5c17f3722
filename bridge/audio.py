"""Rendered sound."""

from __future__ import annotations

import base64
import io
import tempfile
import warnings
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import IO, TYPE_CHECKING

import numpy as np

from scbridge.patterns.core.attributes import warns_of_unused_attributes
from scbridge.patterns.core.handles import Handle
from scbridge.sc.errors import BridgeError
from scbridge.sc.server import Samples

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_BLOCK_FRAMES = 1 << 17
_IN_MEMORY_BYTES = 16 << 20
_SILENCE = 1e-6
_NOTEBOOK_SECONDS = 120


@dataclass(eq=False)
class FrameStore:
    """Frames of float32 in a temporary file, until they are `loaded`."""

    file: IO[bytes]
    frames: int
    channels: int
    loaded: Samples | None = None

    def __del__(self) -> None:
        self.file.close()

    def read(self, start: int, stop: int) -> Samples:
        if self.loaded is not None:
            return self.loaded[start:stop]
        block = np.empty((max(min(stop, self.frames) - start, 0), self.channels), np.float32)
        if block.size:
            self.file.seek(start * self.channels * block.itemsize)
            self.file.readinto(block.data.cast("B"))  # type: ignore[attr-defined]
        return block

    def save(self, path: str | PathLike[str], sample_rate: int, start: int, stop: int) -> None:
        from scbridge.files.audio.writer import open_writer

        with open_writer(path, sample_rate, self.channels, stop - start) as file:
            for first in range(start, stop, _BLOCK_FRAMES):
                file.write(self.read(first, min(first + _BLOCK_FRAMES, stop)))


@warns_of_unused_attributes("a render", settable=("sample_rate",))
class Audio(Handle[FrameStore]):
    """What `sb.render` returns. A long one stays on disk until `samples` is first used."""

    def __init__(self, store: FrameStore, sample_rate: int) -> None:
        super().__init__(store)
        self.sample_rate = sample_rate

    @property
    def samples(self) -> Samples:
        """float32, frames by channels. Beat 0 is frame 0."""
        if (store := self._inner).loaded is None:
            store.loaded = store.read(0, store.frames)
            store.file.close()
        return store.loaded

    @property
    def seconds(self) -> float:
        return self._inner.frames / self.sample_rate

    def save(self, path: str | PathLike[str]) -> None:
        """Write a sound file of the kind that its extension names. WAV and AIFF are exact."""
        self._inner.save(path, self.sample_rate, 0, self._inner.frames)

    def plot(self, path: str | PathLike[str] | None = None) -> Figure:
        """Draw the waveform and a spectrogram, on screen or to `path`. Returns the figure."""
        from scbridge.patterns.plots import present
        from scbridge.plots import audio_figure

        store = self._inner
        return present(audio_figure(store.read, store.frames, self.sample_rate), path)

    def _repr_html_(self) -> str:
        import soundfile

        shown = self._inner.read(0, _NOTEBOOK_SECONDS * self.sample_rate)[:, :2]
        wav = io.BytesIO()
        soundfile.write(wav, np.clip(shown, -1, 1), self.sample_rate, "PCM_16", format="WAV")
        source = f"data:audio/wav;base64,{base64.b64encode(wav.getvalue()).decode()}"
        cut = f" (the first {_NOTEBOOK_SECONDS} s)" if len(shown) < self._inner.frames else ""
        return f'<audio controls src="{source}"></audio>{cut}'

    def __repr__(self) -> str:
        channels = self._inner.channels
        return f"<Audio: {self.seconds:.2f} s, {channels} channels at {self.sample_rate} Hz>"


def collect(rendered: Path, skip: int, at_least: int, at_most: int, channels: int) -> Audio:
    """Take over an engine's output: `at_most` frames of it, less any silence past `at_least`."""
    import soundfile

    store = tempfile.SpooledTemporaryFile(_IN_MEMORY_BYTES)  # noqa: SIM115 (the Audio closes it)
    frames, sounds_until, clipped, invalid, peak, peak_frame = 0, 0, 0, 0, 0.0, 0
    with soundfile.SoundFile(rendered) as file:
        file.seek(skip)
        while frames < at_most:
            block = file.read(min(_BLOCK_FRAMES, at_most - frames), "float32", always_2d=True)
            if channels < file.channels:  # the others are stems
                block = np.ascontiguousarray(block[:, :channels])
            if not len(block):
                raise BridgeError(f"The engine stopped after {frames} of {at_most} frames.")
            level = np.abs(block)
            if not np.isfinite(loudest := level.max()):
                wrong = ~np.isfinite(block)
                block[wrong] = level[wrong] = 0
                invalid, loudest = invalid + int(wrong.sum()), level.max()
            if loudest > 1:
                clipped += int((level > 1).sum())
            if loudest > peak:
                peak, peak_frame = float(loudest), frames + int(level.argmax()) // channels
            if loudest > _SILENCE and frames + len(block) > at_least:
                last = int(np.flatnonzero(level > _SILENCE)[-1])
                sounds_until = frames + last // channels + 1
            store.write(block.data)
            frames += len(block)
        audio = Audio(FrameStore(store, max(at_least, sounds_until), channels), file.samplerate)
    if invalid:
        warnings.warn(f"{invalid} samples were NaN or infinite, and are now 0.", stacklevel=5)
    if clipped:
        warnings.warn(
            f"The render clips: {clipped} samples are beyond full scale, with a peak of "
            f"{20 * np.log10(peak):+.1f} dB at {peak_frame / audio.sample_rate:.2f} s. "
            "Lower amp, or turn the limiter on.",
            stacklevel=5,
        )
    return audio
