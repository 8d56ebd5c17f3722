"""A ring buffer on the server that one instrument's voices are mixed into.

The ring is cut into chunks, and each is stamped with its lap. The reader plays a chunk only under
the stamp that it expects, so data that is late or lost gives silence and never an old sound.
"""

import statistics
from collections import deque
from typing import NamedTuple

import numpy as np

from scbridge.notices import tell_once
from scbridge.sc.server import Samples, Server
from scbridge.synthdefs.definition import synthdef
from scbridge.synthdefs.graph import Controls, Signal, u
from scbridge.voices.stream_voice import StreamVoice

CHUNK_FRAMES = 128  # with its stamp, a chunk fits into one Wi-Fi packet
CHUNK = 1 + 2 * CHUNK_FRAMES
CHUNKS = 1024
RING_FRAMES = CHUNKS * CHUNK_FRAMES
POSITION_REPLY = "/scbridge/position"
_BATCH_CHUNKS = 32
_KEPT_POSITIONS = 5
# In blocks. A reader that started on time is more exact than the pings can show.
_LEAST_SLIP, _FINE_SLIP = 0.625, 0.25
_MOST_DELAY, _LONG_NOTE = 0.05, 2.0  # seconds; a short note is left out rather than held back


def empty_ring() -> Samples:
    return np.zeros(CHUNKS * CHUNK, dtype=np.float32)


def ring_position(frames: int) -> tuple[Signal, Signal]:
    """The lap and the frame of a synth that goes round a ring buffer."""
    frame = u.Phasor.ar(rate=1, start=0, stop=frames)
    laps = u.Phasor.ar(rate=1 / frames, start=0, stop=1 << 21)
    return (laps - frame * (1 / frames)).round(1), frame


def send_reply(address: str, trigger: Signal, *values: Signal) -> None:
    u.SendReply.kr(command_name=address, trigger=trigger, source=values)  # type: ignore[no-untyped-call]


@synthdef("stream", fixed=("out", "ring", "stamp"), live=("ping",))
def reader(c: Controls) -> None:
    lap, frame = ring_position(RING_FRAMES)
    within = frame % CHUNK_FRAMES
    chunk = (frame - within) * (1 / CHUNK_FRAMES) * CHUNK

    def read(index: Signal) -> Signal:
        return u.BufRd.ar(buffer_id=c.ring, phase=index, interpolation=1)

    fresh = abs(read(chunk) - (lap + c.stamp)) < 0.5
    left = chunk + within * 2 + 1
    u.OffsetOut.ar(bus=c.out, source=[read(left) * fresh, read(left + 1) * fresh])
    pinged = abs(u.HPZ1.kr(source=c.ping))
    send_reply(POSITION_REPLY, pinged, c.ping, u.A2K.kr(source=lap), u.A2K.kr(source=frame))


class PositionQuery(NamedTuple):
    time: float
    frame: float  # where the reader is then, unless it has slipped


class Stream:
    """Frame 0 sounds at `start`."""

    def __init__(self, server: Server, name: str, buffer: int, stamp: int, start: float) -> None:
        self._server, self._name, self._buffer, self._stamp = server, name, buffer, stamp
        self._rate = server.specs.sample_rate
        self._start = start - server.frame_lag
        self._pings = 0
        self._slip = 0  # frames by which the server's sample clock has gained on the time
        self._slips: deque[float] = deque(maxlen=_KEPT_POSITIONS)
        self.arriving: deque[StreamVoice] = deque()
        self._voices: list[StreamVoice] = []
        self._next_chunk = 0

    def _frames_until(self, time: float) -> float:
        return (time - self._server.frame_lag - self._start) * self._rate

    def _frame_at(self, time: float) -> int:
        if self._pings or self._server.frame_lag:
            return round(self._frames_until(time)) + self._slip
        return round(time * self._rate) - round(self._start * self._rate)  # as a score rounds

    def _time_of(self, frame: int) -> float:
        return self._start + self._server.frame_lag + (frame - self._slip) / self._rate

    def next_ping(self, time: float) -> PositionQuery:
        """The reader can only tell the block that it is in. So pings take turns in falling early
        and late in one, and their median is right to half a block."""
        self._pings += 1
        frame, block = self._frames_until(time), self._server.specs.block_size
        wait = ((self._pings + 0.5) / _KEPT_POSITIONS * block - frame) % block
        return PositionQuery(time + wait / self._rate, frame + wait)

    def note_position(self, ping: PositionQuery, frame: int) -> None:
        self._slips.append(frame - ping.frame)
        slip, block = statistics.median(self._slips), self._server.specs.block_size
        error = abs(slip - self._slip) / block
        if len(self._slips) == _KEPT_POSITIONS and max(self._slips) - min(self._slips) < block:
            has_slipped = error > (_FINE_SLIP if self._slip else _LEAST_SLIP)
        else:  # the clock is unsteady; where the server allows for lag, that passes
            has_slipped = len(self._slips) >= 3 and error > 2 and not self._server.frame_lag
        if has_slipped:
            self._slip = round(slip)

    def render(self, until: float, now: float) -> None:
        """Send the whole chunks before `until`. Those before `now` are past saving."""
        last, sent = self._frame_at(until) // CHUNK_FRAMES, self._next_chunk * CHUNK_FRAMES
        # After a dropout the reader has yet to play what it was sent, and notes would pile up.
        has_backlog = sent - self._frame_at(until) > _MOST_DELAY * self._rate
        while self.arriving:
            voice = self.arriving.popleft()
            if not (has_backlog and voice.sustain < _LONG_NOTE):
                voice.first_frame = max(self._frame_at(voice.time), sent)
                self._voices.append(voice)
        overdue = self._frame_at(now) // CHUNK_FRAMES
        if overdue > self._next_chunk:
            if any((voice.first_frame or 0) < overdue * CHUNK_FRAMES for voice in self._voices):
                tell_once(
                    f"{self._name} had an underrun, heard as a gap: Python fell behind. "
                    "Play fewer of its notes at once, or give the bridge a longer latency=."
                )
            self._next_chunk = overdue
        while self._voices and self._next_chunk < last:
            first_frame = min(voice.first_frame or 0 for voice in self._voices)
            first = max(self._next_chunk, first_frame // CHUNK_FRAMES)
            if first >= last:
                break
            count = min(last - first, _BATCH_CHUNKS, CHUNKS - first % CHUNKS)
            self._send(first, count)
            self._next_chunk = first + count

    def _send(self, first: int, count: int) -> None:
        start = first * CHUNK_FRAMES
        mix = np.zeros((count * CHUNK_FRAMES, 2))
        for voice in self._voices:
            age = start - (voice.first_frame or 0)
            if -age < len(mix):
                voice.add_to(mix[max(-age, 0) :], max(age, 0))
        self._voices = [voice for voice in self._voices if not voice.done]
        chunks = np.empty((count, CHUNK), dtype=np.float32)
        lap, place = divmod(first, CHUNKS)
        chunks[:, 0] = self._stamp + lap
        chunks[:, 1:] = mix.reshape(count, -1)
        # The reader runs up to a block ahead of its sound.
        due = self._time_of(start - self._server.specs.block_size)
        self._server.stream(max(due, 0.0), self._buffer, place * CHUNK, chunks.ravel(), CHUNK)
