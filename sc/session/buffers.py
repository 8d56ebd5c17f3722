"""Buffers on a live server: filled, read and freed, each step confirmed."""

import contextlib
import itertools
import threading
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from scbridge.sc import osc
from scbridge.sc.delivery.transfer import Pacer
from scbridge.sc.errors import LimitError, ServerError
from scbridge.sc.network.connection import Connection
from scbridge.sc.network.quality import MTU_PACKET
from scbridge.sc.samples import as_frames, write_wav
from scbridge.sc.server import Samples
from scbridge.sc.session.client import Client

Progress = Callable[[float], None]
_MAX_SAMPLES = 2**31 - 1
_SAMPLES_PER_SECOND = 10e6  # what a slow server can clear or read from a file
_REPLY_BYTES = 8000  # a larger reply overflows supernova's buffer
_UNPACED = 4  # large packets on their way at once: more could overflow the server's socket
# What loads in about a quarter of the usual latency, decoding included: by file, and on loopback.
_PROMPT_BY_FILE, _PROMPT_NEAR = 1 << 19, 1 << 17


class ServerBuffers:
    """`folder` is one that the server can read too, if there is any."""

    def __init__(
        self, connection: Connection, client: Client, pacer: Pacer, folder: Path | None
    ) -> None:
        self._connection, self._client = connection, client
        self._pacer, self._folder = pacer, folder
        self._serial = itertools.count()
        self._unpaced = threading.Semaphore(_UNPACED)

    @property
    def prompt_samples(self) -> int:
        if self._folder:
            return _PROMPT_BY_FILE
        return _PROMPT_NEAR if self._connection.quality.near else 0

    def load(self, samples: Samples, prefer: int | None, progress: Progress | None) -> int:
        frames = as_frames(samples)
        with self._new(prefer) as buffer:
            if not (self._load_packet(buffer, frames) or self._load_file(buffer, frames)):
                self._allocate(buffer, *frames.shape)
                self._upload(buffer, frames.reshape(-1), progress)
            if progress:
                progress(1.0)
        return buffer

    def empty(self, frames: int, channels: int, prefer: int | None) -> int:
        if frames < 1 or channels < 1 or frames * channels > _MAX_SAMPLES:
            raise ValueError(f"a buffer cannot have {frames} frames of {channels} channels")
        with self._new(prefer) as buffer:
            self._allocate(buffer, frames, channels)
        return buffer

    def vacant(self) -> int:
        with self._new(None) as buffer:
            # A client that was killed may have left samples under this number.
            self._connection.do([osc.message("/b_free", buffer)])
        return buffer

    def free(self, buffer: int) -> None:
        if self._client.buffers.holds(buffer):
            self._connection.do([osc.message("/b_free", buffer)])
            self._client.buffers.give_back(buffer)

    def read(self, buffer: int, start_frame: int, frames: int, channels: int) -> Samples:
        size = self._size(buffer)
        first, samples = start_frame * channels, np.empty(frames * channels, np.float32)
        if first < 0 or first + samples.size > size:
            raise ServerError(
                f"Buffer {buffer} has {size // channels} frames, "
                f"so {frames} from frame {start_frame} cannot be read."
            )
        packet_size = min(self._connection.quality.packet_size, _REPLY_BYTES)
        step = osc.floats_in(packet_size)
        waiting: dict[int, Callable[[float], None]] = {}

        def request(at: int, answered: Callable[[float], None]) -> None:
            waiting[at] = answered
            count = min(step, samples.size - at)
            self._connection.send([osc.message("/b_getn", buffer, first + at, count)])

        def hear(reply: list[Any]) -> None:
            at, values = reply[1] - first, reply[2]
            if reply[0] == buffer and at in waiting and values.size == min(step, samples.size - at):
                samples[at : at + step] = values
                waiting.pop(at)(self._connection.arrival)

        with self._connection.listening("/b_setn", hear):
            self._pacer.run(range(0, samples.size, step), packet_size, request)
        return samples.reshape(frames, channels)

    @contextlib.contextmanager
    def _new(self, prefer: int | None) -> Iterator[int]:
        buffer = self._client.take_buffer(prefer)
        try:
            yield buffer
            if not self._client.buffers.holds(buffer):
                raise ServerError("The server restarted while a buffer was being filled.")
        except BaseException:
            if self._client.buffers.holds(buffer):
                with contextlib.suppress(ServerError):
                    self._connection.do([osc.message("/b_free", buffer)], seconds=1.0)
                self._client.buffers.give_back(buffer)
            raise

    def _allocate(self, buffer: int, frames: int, channels: int, *then: bytes) -> None:
        command = ("/b_alloc", buffer, frames, channels)
        # A failed /b_alloc is never answered, and a lost answer looks the same: so ask.
        if not self._fill(command, frames * channels, *then):
            raise LimitError(
                f"The server could not allocate {frames * channels * 4 / 1e6:.0f} MB for a buffer: "
                "its machine is out of memory. Free other buffers, or upload less."
            )

    def _fill(self, command: tuple[Any, ...], size: int, then: bytes | None = None) -> bool:
        """Whether the buffer then has `size` samples. A file that does not fit is "done" too, so
        the command asks for the size as it completes, which saves a round trip."""
        name, buffer = command[:2]
        reply = self._connection.ask(
            [osc.message(*command, then or osc.message("/b_query", buffer))],
            "/done" if then else "/b_info",
            lambda reply: reply[:2] == [name, buffer] if then else reply[0] == buffer,
            tries=1,
            work=size / _SAMPLES_PER_SECOND,
            seconds=30 + 10 * size / _SAMPLES_PER_SECOND,
        )
        return bool(reply and (then or reply[1] * reply[2] == size)) or self._size(buffer) == size

    def _size(self, buffer: int) -> int:
        query = osc.message("/b_query", buffer)
        info = self._connection.ask([query], "/b_info", lambda reply: reply[0] == buffer)
        return int(info[1] * info[2]) if info else 0

    def _load_packet(self, buffer: int, frames: Samples) -> bool:
        # The margin is for the /b_alloc around the samples.
        if frames.size > osc.floats_in(self._connection.quality.packet_size - 48):
            return False
        is_large = frames.nbytes > MTU_PACKET
        if is_large and not self._unpaced.acquire(blocking=False):
            return False
        try:
            self._allocate(buffer, *frames.shape, osc.set_samples(buffer, 0, frames))
        finally:
            if is_large:
                self._unpaced.release()
        return True

    def _load_file(self, buffer: int, frames: Samples) -> bool:
        if not self._folder:
            return False
        path = self._folder / f"{next(self._serial)}.wav"
        try:
            write_wav(path, frames, self._client.specs.sample_rate)
            return self._fill(("/b_allocRead", buffer, str(path), 0, 0), frames.size)
        except (OSError, RuntimeError, ServerError):
            return False  # a full disk, or a server kept from the folder; the network remains
        finally:
            path.unlink(missing_ok=True)

    def _upload(self, buffer: int, flat: Samples, progress: Progress | None) -> None:
        size = self._connection.quality.packet_size
        step = osc.floats_in(size)

        def send(at: int, answered: Callable[[float], None]) -> None:
            message = osc.set_samples(buffer, at, flat[at : at + step])
            self._connection.send([message, self._connection.sync(answered)])

        self._pacer.run(range(0, flat.size, step), size, send, progress)
