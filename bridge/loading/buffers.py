"""Arrays and sound files that users upload."""

from __future__ import annotations

import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import partial
from os import PathLike
from typing import TYPE_CHECKING

from scbridge.checks import MAX_SAMPLES, audio_array
from scbridge.files.audio.resampling import resampled
from scbridge.loading.assets import Assets
from scbridge.notices import tell_once
from scbridge.patterns.core.attributes import warns_of_unused_attributes
from scbridge.patterns.core.handles import Handle
from scbridge.pcm import tell_if_unscaled
from scbridge.progress import progress
from scbridge.sc.errors import BridgeError, ServerError
from scbridge.sc.server import Samples

if TYPE_CHECKING:
    from scbridge.sc.live import LiveServer

_QUICK_BYTES = 1 << 16
_AT_ONCE = 16


@dataclass(eq=False)
class Upload:
    home: Buffers
    number: int
    samples: Samples | None  # kept, to put it back after a restart
    loaded: bool = True
    restoring: threading.Lock = field(default_factory=threading.Lock)

    def contents(self) -> Samples:
        if self.samples is None:
            raise BridgeError(f"Buffer {self.number} has been freed. Upload the array again.")
        return self.samples


@warns_of_unused_attributes("a buffer")
class Buffer(Handle[Upload]):
    """An array on the server, from `bridge.upload`. It can be the value of a SynthDef's control."""

    @property
    def id(self) -> int:
        """Its number on the server."""
        return self._inner.number

    @property
    def numFrames(self) -> int:
        return len(self._inner.contents())

    @property
    def numChannels(self) -> int:
        return self._inner.contents().size // self.numFrames

    @property
    def sampleRate(self) -> float:
        """That of the server, to which a file has been resampled."""
        return self._inner.home.assets.server.specs.sample_rate

    @property
    def duration(self) -> float:
        """In seconds."""
        return self.numFrames / self.sampleRate

    def read(self) -> Samples:
        """What the server holds now, as float32 in the shape that was uploaded."""
        return self._inner.home.read(self._inner)

    def free(self) -> None:
        """Give its memory and its number back. Freeing it twice does nothing."""
        self._inner.home.free(self._inner)

    def __repr__(self) -> str:
        samples = self._inner.samples
        return f"<Buffer {self.id}: {'freed' if samples is None else samples.shape}>"


def _file_frames(path: str | PathLike[str], sample_rate: float) -> Samples:
    from scbridge.files.audio.reader import read_sound

    frames, rate = read_sound(path)
    if frames.size * sample_rate / rate > MAX_SAMPLES:
        raise ValueError(
            f"At the server's {sample_rate:g} Hz, {path} has more than the {MAX_SAMPLES:,} values "
            "that an upload may have. Upload a part of it, or play it with sb.sample."
        )
    return audio_array(resampled(frames, rate, sample_rate), str(path))


class Buffers:
    """The uploads of one bridge. A score cannot be read back, so offline we read our copies."""

    def __init__(self, assets: Assets, live: LiveServer | None = None) -> None:
        self.assets, self._server, self._live = assets, assets.server, live
        self._uploads: list[Upload] = []
        self._unfreed: list[int] = []  # freed while the server was away
        self._lock = threading.Lock()

    def __len__(self) -> int:
        return len(self._uploads)

    def upload(self, array: object) -> Buffer:
        if isinstance(array, str | PathLike):
            samples = _file_frames(array, self._server.specs.sample_rate)
        else:
            samples = audio_array(array, "The array to upload")
            tell_if_unscaled(array, "The array to upload")
        if self._live:
            with progress("Uploading") as report:
                number = self._live.load_buffer(samples, progress=report)
        else:
            number = self._server.load_buffer(samples)
        self._uploads.append(upload := Upload(self, number, samples))
        return Buffer(upload)

    def read(self, upload: Upload) -> Samples:
        samples = upload.contents()
        if not (self._live and upload.loaded):
            return samples.copy()
        channels = samples.size // len(samples)
        held = self._live.read_buffer(upload.number, 0, len(samples), channels)
        return held.reshape(samples.shape)

    def free(self, upload: Upload) -> None:
        with self._lock:
            if upload not in self._uploads:
                return
            self._uploads.remove(upload)
            upload.samples = None
        if upload.loaded:
            self._free_number(upload.number)

    def _free_number(self, number: int) -> None:
        try:
            self._server.free_buffer(number)
        except ServerError:
            if not self._live or self._live.online:
                raise
            self._unfreed.append(number)

    def forget(self) -> None:
        with self._lock:
            for upload in self._uploads:
                upload.loaded = False

    def restore(self, server: LiveServer) -> None:
        """Upload what is missing, under the old numbers if those are free. Waits for small ones."""
        while self._unfreed and server.online:
            self._free_number(self._unfreed.pop())
        missing = [(one, one.samples) for one in list(self._uploads) if not one.loaded]
        put_back = partial(self._put_back, server)
        with ThreadPoolExecutor(_AT_ONCE) as pool:
            for upload, samples in missing:
                if samples is not None and samples.nbytes > _QUICK_BYTES:
                    # Begun at once, so that no table takes its number.
                    threading.Thread(target=put_back, args=(upload,), daemon=True).start()
                else:
                    pool.submit(put_back, upload)

    def _put_back(self, server: LiveServer, upload: Upload) -> None:
        with upload.restoring:
            samples, epoch = upload.samples, self.assets.epoch
            if samples is None or upload.loaded:
                return
            try:
                number = server.load_buffer(samples, prefer=upload.number)
                with self._lock:
                    if upload.samples is not None and epoch == self.assets.epoch:
                        upload.number, upload.loaded = number, True
                        return
                self._free_number(number)
            except ServerError as error:
                if server.online:  # if not, there is another try when it is back
                    tell_once(f"Buffer {upload.number} could not be put back: {error}")

    def close(self) -> None:
        for upload in self._uploads:
            upload.samples = None
        self._uploads.clear()
