"""Arrays that users upload."""

from __future__ import annotations

import threading
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from scbridge.checks import audio_array
from scbridge.loading.assets import Assets
from scbridge.notices import tell_once
from scbridge.progress import progress
from scbridge.sc.errors import BridgeError, ServerError
from scbridge.sc.server import Samples

_QUICK_BYTES = 1 << 16
_AT_ONCE = 16


class Buffer:
    """An array on the server, from `bridge.upload`. It can be the value of a SynthDef's control."""

    def __init__(self, home: Buffers, samples: Samples, number: int) -> None:
        self._home, self._number = home, number
        self._samples: Samples | None = samples  # kept, to put it back after a restart
        self._loaded = True
        self._restoring = threading.Lock()

    @property
    def id(self) -> int:
        """Its number on the server."""
        return self._number

    def read(self) -> Samples:
        """What the server holds now, as float32 in the shape that was uploaded."""
        return self._home.read(self)

    def free(self) -> None:
        """Give its memory and its number back. Freeing it twice does nothing."""
        self._home.free(self)

    def _contents(self) -> Samples:
        if self._samples is None:
            raise BridgeError(f"Buffer {self.id} has been freed. Upload the array again.")
        return self._samples

    def __repr__(self) -> str:
        return f"<Buffer {self.id}: {'freed' if self._samples is None else self._samples.shape}>"


class Buffers:
    """The uploads of one bridge. A score cannot be read back, so offline we read our copies."""

    def __init__(self, server: Any, assets: Assets, live: bool) -> None:
        self.assets = assets
        self._server, self._live = server, live
        self._buffers: list[Buffer] = []
        self._unfreed: list[int] = []  # freed while the server was away
        self._lock = threading.Lock()

    def __len__(self) -> int:
        return len(self._buffers)

    def upload(self, array: object) -> Buffer:
        samples = audio_array(array, "The array to upload")
        if self._live:
            with progress("Uploading") as report:
                number = self._server.load_buffer(samples, progress=report)
        else:
            number = self._server.load_buffer(samples)
        self._buffers.append(buffer := Buffer(self, samples, number))
        return buffer

    def read(self, buffer: Buffer) -> Samples:
        samples = buffer._contents()
        if not (self._live and buffer._loaded):
            return samples.copy()
        channels = samples.size // len(samples)
        held: Samples = self._server.read_buffer(buffer.id, 0, len(samples), channels)
        return held.reshape(samples.shape)

    def free(self, buffer: Buffer) -> None:
        with self._lock:
            if buffer not in self._buffers:
                return
            self._buffers.remove(buffer)
            buffer._samples = None
        if buffer._loaded:
            self._free_number(buffer.id)

    def _free_number(self, number: int) -> None:
        try:
            self._server.free_buffer(number)
        except ServerError:
            if not self._live or self._server.online:
                raise
            self._unfreed.append(number)

    def forget(self) -> None:
        with self._lock:
            for buffer in self._buffers:
                buffer._loaded = False

    def restore(self) -> None:
        """Upload what is missing, under the old numbers if those are free. Waits for small ones."""
        while self._unfreed and self._server.online:
            self._free_number(self._unfreed.pop())
        missing = [(one, one._samples) for one in list(self._buffers) if not one._loaded]
        with ThreadPoolExecutor(_AT_ONCE) as pool:
            for buffer, samples in missing:
                if samples is not None and samples.nbytes > _QUICK_BYTES:
                    # Begun at once, so that no table takes its number.
                    threading.Thread(target=self._put_back, args=(buffer,), daemon=True).start()
                else:
                    pool.submit(self._put_back, buffer)

    def _put_back(self, buffer: Buffer) -> None:
        with buffer._restoring:
            samples, epoch = buffer._samples, self.assets.epoch
            if samples is None or buffer._loaded:
                return
            try:
                number = self._server.load_buffer(samples, prefer=buffer.id)
                with self._lock:
                    if buffer._samples is not None and epoch == self.assets.epoch:
                        buffer._number, buffer._loaded = number, True
                        return
                self._free_number(number)
            except ServerError as error:
                if self._server.online:  # if not, there is another try when it is back
                    tell_once(f"Buffer {buffer.id} could not be put back: {error}")

    def close(self) -> None:
        for buffer in self._buffers:
            buffer._samples = None
        self._buffers.clear()
