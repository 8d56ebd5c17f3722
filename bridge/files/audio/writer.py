"""Writing a sound file in the format that its extension names."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np
import soundfile
from numpy.typing import ArrayLike

from scbridge.checks import whole
from scbridge.files.chunks import chunks_of, float_format, mapped, pack_chunk, wav_header
from scbridge.patterns.core.atomic import replacing
from scbridge.patterns.core.paths import PathLike, as_path

# A WAV file starts as RF64, which has no size limit, and becomes plain WAV on closing if it fits.
_FORMATS = {
    ".wav": ("RF64", "FLOAT"),
    ".wave": ("RF64", "FLOAT"),
    ".aif": ("AIFF", "FLOAT"),
    ".aiff": ("AIFF", "FLOAT"),
    ".aifc": ("AIFF", "FLOAT"),
    ".flac": ("FLAC", "PCM_24"),
    ".ogg": ("OGG", "VORBIS"),
    ".oga": ("OGG", "VORBIS"),
    ".mp3": ("MP3", "MPEG_LAYER_III"),
}
_MAX_CHANNELS = {"FLAC": 8, "OGG": 255, "MP3": 2}
_RATES = {
    "FLAC": range(1, 655_351),
    "OGG": range(1, 200_001),
    "MP3": (8000, 11025, 12000, 16000, 22050, 24000, 32000, 44100, 48000),
}
_MAX_CHUNKED_BYTES = 2**32 - 2**16  # sizes in WAV and AIFF have 32 bits, header included
_BLOCK_FRAMES = 16384


class _Encoder(soundfile.SoundFile):  # type: ignore[misc]
    def write(self, data: ArrayLike) -> None:
        samples = np.asarray(data)
        _check_room(self.format, self.frames + len(samples), self.channels)
        # In blocks, as the Vorbis encoder puts all that it is given on the C stack.
        for start in range(0, len(samples), _BLOCK_FRAMES):
            block = samples[start : start + _BLOCK_FRAMES]
            if self.subtype != "FLOAT" and block.dtype.kind == "f":
                block = np.nan_to_num(block.clip(-1, 1))  # the MP3 encoder aborts on NaN
            super().write(block)


@contextmanager
def open_writer(
    path: PathLike, sample_rate: int, channels: int, frames: int | None = None
) -> Iterator[soundfile.SoundFile]:
    """Yield a file to write frames to, which becomes `path` if the block succeeds.

    Whatever the format cannot hold is refused on entry; give `frames` to have the length checked.
    """
    target = as_path(path)
    if target.suffix.lower() not in _FORMATS and not target.is_dir():
        raise ValueError(
            f"cannot write {target}: {target.suffix or 'a name with no extension'} is not a "
            "sound format. End the name in .wav, .aiff, .flac, .ogg or .mp3."
        )
    sample_rate = whole(sample_rate, "sample_rate", 1, 1_000_000)
    channels = whole(channels, "channels", 1, 1024)
    with replacing(target) as temporary:
        container, encoding = _FORMATS[target.suffix.lower()]
        _check_layout(target, container, sample_rate, channels)
        _check_room(container, frames or 0, channels)
        name = str(temporary) if os.name == "nt" else os.fsencode(temporary)
        with _Encoder(name, "w", sample_rate, channels, encoding, format=container) as sound:
            yield sound
        if container == "RF64" and temporary.stat().st_size <= _MAX_CHUNKED_BYTES:
            _make_plain_wav(temporary, sample_rate, channels)
        elif container == "AIFF":
            _clear_timestamp(temporary)
        elif not temporary.stat().st_size:
            raise ValueError(f"cannot write {target}: {container} needs at least one frame.")


class _OnlyLooking(Exception):
    pass


def check_writable(path: PathLike) -> None:
    """Refuse a path now, rather than after a long render."""
    with suppress(_OnlyLooking), open_writer(path, 48_000, 2):
        raise _OnlyLooking


def _check_layout(target: Path, container: str, sample_rate: int, channels: int) -> None:
    if channels > _MAX_CHANNELS.get(container, channels):
        raise ValueError(
            f"cannot write {target}: {container} holds up to {_MAX_CHANNELS[container]} channels, "
            f"not {channels}. Use .wav."
        )
    uneven_flac = container == "FLAC" and sample_rate > 65535 and sample_rate % 10
    if uneven_flac or sample_rate not in _RATES.get(container, [sample_rate]):
        raise ValueError(
            f"cannot write {target}: {container} has no sample rate of {sample_rate} Hz. "
            "Use 44100 or 48000 Hz, or .wav."
        )


def _check_room(container: str, frames: int, channels: int) -> None:
    if container == "AIFF" and 4 * int(frames) * channels > _MAX_CHUNKED_BYTES:
        raise ValueError(f"{frames:,} frames are more than the 4 GB of an AIFF file. Use .wav.")


def _make_plain_wav(file: Path, sample_rate: int, channels: int) -> None:
    """Lay a header of the same length over the RF64 one, with nothing in it that varies."""
    with mapped(file) as data:
        samples = chunks_of(data)[b"data"]
    layout = float_format(sample_rate, channels, samples.size // (4 * channels))
    spare = samples.start - len(wav_header(layout + pack_chunk(b"JUNK", b""), 0))
    with file.open("rb+") as stream:
        stream.write(wav_header(layout + pack_chunk(b"JUNK", bytes(spare)), samples.size))


def _clear_timestamp(file: Path) -> None:
    # Asking libsndfile to leave out the PEAK chunk corrupts short AIFF files.
    with mapped(file) as data:
        peak = chunks_of(data).get(b"PEAK")
    if peak:
        with file.open("rb+") as stream:
            stream.seek(peak.start + 4)
            stream.write(bytes(4))
