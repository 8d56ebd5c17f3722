"""Rendered sound."""

from __future__ import annotations

import base64
import io
import tempfile
import warnings
from os import PathLike
from pathlib import Path
from typing import IO, Any

import numpy as np

from scbridge.sc.errors import BridgeError
from scbridge.sc.server import Samples

_BLOCK_FRAMES = 1 << 17
_IN_MEMORY_BYTES = 16 << 20
_SILENCE = 1e-6
_NOTEBOOK_SECONDS = 120


class Audio:
    """What `sb.render` returns. A long one stays on disk until `samples` is first used."""

    def __init__(self, store: IO[bytes], frames: int, channels: int, sample_rate: int) -> None:
        self._store, self._frames, self._channels = store, frames, channels
        self._samples: Samples | None = None
        self.sample_rate = sample_rate

    def __del__(self) -> None:
        self._store.close()

    @property
    def samples(self) -> Samples:
        """float32, frames by channels. Beat 0 is frame 0."""
        if self._samples is None:
            self._samples = self._read(0, self._frames)
            self._store.close()
        return self._samples

    @property
    def seconds(self) -> float:
        return self._frames / self.sample_rate

    def _read(self, start: int, stop: int) -> Samples:
        if self._samples is not None:
            return self._samples[start:stop]
        block = np.empty((max(min(stop, self._frames) - start, 0), self._channels), np.float32)
        if block.size:
            self._store.seek(start * self._channels * block.itemsize)
            self._store.readinto(block.data.cast("B"))  # type: ignore[attr-defined]
        return block

    def save(self, path: str | PathLike[str]) -> None:
        """Write a sound file of the kind that its extension names. WAV and AIFF are exact."""
        save_excerpt(self, path, 0, self._frames)

    def plot(self, path: str | PathLike[str] | None = None) -> Any:
        """Draw the waveform and a spectrogram, on screen or to `path`. Returns the figure."""
        from scbridge.patterns.plots import present
        from scbridge.plots import audio_figure

        return present(audio_figure(self._read, self._frames, self.sample_rate), path)

    def _repr_html_(self) -> str:
        import soundfile

        shown = self._read(0, _NOTEBOOK_SECONDS * self.sample_rate)[:, :2]
        wav = io.BytesIO()
        soundfile.write(wav, np.clip(shown, -1, 1), self.sample_rate, "PCM_16", format="WAV")
        source = f"data:audio/wav;base64,{base64.b64encode(wav.getvalue()).decode()}"
        cut = f" (the first {_NOTEBOOK_SECONDS} s)" if len(shown) < self._frames else ""
        return f'<audio controls src="{source}"></audio>{cut}'

    def __repr__(self) -> str:
        return f"<Audio: {self.seconds:.2f} s, {self._channels} channels at {self.sample_rate} Hz>"


def save_excerpt(audio: Audio, path: str | PathLike[str], start: int, stop: int) -> None:
    from scbridge.files.audio.writer import open_writer

    with open_writer(path, audio.sample_rate, audio._channels, stop - start) as file:
        for first in range(start, stop, _BLOCK_FRAMES):
            file.write(audio._read(first, min(first + _BLOCK_FRAMES, stop)))


def collect(rendered: Path, skip: int, at_least: int, at_most: int) -> Audio:
    """Take over an engine's output: `at_most` frames of it, less any silence past `at_least`."""
    import soundfile

    store = tempfile.SpooledTemporaryFile(_IN_MEMORY_BYTES)  # noqa: SIM115 (the Audio closes it)
    frames, sounds_until, clipped, invalid, peak, peak_frame = 0, 0, 0, 0, 0.0, 0
    with soundfile.SoundFile(rendered) as file:
        file.seek(skip)
        while frames < at_most:
            block = file.read(min(_BLOCK_FRAMES, at_most - frames), "float32", always_2d=True)
            if not len(block):
                raise BridgeError(
                    f"The engine stopped after {frames} of {at_most} frames. Is the disk full?"
                )
            level = np.abs(block)
            if not np.isfinite(loudest := level.max()):
                wrong = ~np.isfinite(block)
                block[wrong] = level[wrong] = 0
                invalid, loudest = invalid + int(wrong.sum()), level.max()
            if loudest > 1:
                clipped += int((level > 1).sum())
            if loudest > peak:
                peak, peak_frame = float(loudest), frames + int(level.argmax()) // file.channels
            if loudest > _SILENCE and frames + len(block) > at_least:
                sounds_until = (
                    frames + int(np.flatnonzero(level > _SILENCE)[-1]) // file.channels + 1
                )
            store.write(block.data)
            frames += len(block)
        audio = Audio(store, max(at_least, sounds_until), file.channels, file.samplerate)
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
