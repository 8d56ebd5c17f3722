"""Opening, feeding and closing the streams of a bridge."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import count, islice

import numpy as np

from scbridge.loading.assets import Table
from scbridge.loading.plan import Plan
from scbridge.mixer.strips import Strip
from scbridge.sc import osc
from scbridge.sc.monotonic import monotonic
from scbridge.sc.server import Server
from scbridge.voices import stream
from scbridge.voices.stream import Stream
from scbridge.voices.stream_voice import StreamVoice
from scbridge.voices.voice import Voice

_LINGER_SECONDS = 4.0
_RUN_OUT_SECONDS = 0.05  # fed beyond their end, so that a fade has something to fade
_PING_SECONDS = 0.2
_KEPT_PINGS = 16
_EARLIEST_REPLY, _LATEST_REPLY = 0.06, 0.4
_STAMPS_APART = 4099  # a ring is used again with its old stamps still in it
_STAMPS = 1 << 22
_MOST_SPARE_RINGS = 8  # a megabyte each


@dataclass(eq=False)
class _Line:
    stream: Stream
    strip: Strip
    node: int
    slot: int
    ring: Table
    voices: list[Voice] = field(default_factory=list)
    used_until: float = 0.0
    pinged_at: float = 0.0
    pings: dict[int, float] = field(default_factory=dict)


class Streams:
    """`render` has a thread of its own when live; the rest belongs to the scheduler."""

    def __init__(self, server: Server, live: bool) -> None:
        self._server, self._live = server, live
        self._lines: dict[tuple[str, Strip, float], _Line] = {}
        self._resting: dict[int, float] = {}  # slots whose last reader may still be running
        self._running_out: dict[Stream, float] = {}
        self._expected: set[str] = set()  # the instruments that may open a stream
        self._opened = count(1)
        self._pings = count(1)

    def __bool__(self) -> bool:
        return bool(self._lines or self._running_out)

    def _free_slots(self) -> Iterator[int]:
        taken = {line.slot for line in list(self._lines.values())} | set(self._resting)
        return (slot for slot in count() if slot not in taken)

    def preload(self, plan: Plan) -> None:
        """Have rings ready for the next streams, and the mixing compiled."""
        from scbridge.kernels.mixing import mix_voice

        silence = np.zeros(1)
        mix_voice(np.zeros((1, 2)), silence, silence, silence, 0, 1.0, 1.0, 1.0)
        plan.need(stream.READER)
        assert plan.streamed is not None
        self._expected.add(plan.streamed[0].name)
        # Over Wi-Fi, a ring that is first asked for by its note can come too late for it.
        for slot in islice(self._free_slots(), min(len(self._expected) + 1, _MOST_SPARE_RINGS)):
            plan.table(("ring", slot), (), stream.empty_ring)

    def add(self, voice: Voice, plan: Plan, strip: Strip) -> None:
        assert plan.streamed is not None
        instrument, values = plan.streamed
        key = (instrument.name, strip, values["out"])
        if key not in self._lines:
            self._lines[key] = self._open(key, plan, voice.time)
        line = self._lines[key]
        rate = self._server.specs.sample_rate
        voice.streamed = StreamVoice(
            instrument, values, plan.moving, voice.time, voice.elapsed, rate
        )
        line.voices.append(voice)
        line.stream.arriving.append(voice.streamed)

    def _open(self, key: tuple[str, Strip, float], plan: Plan, time: float) -> _Line:
        name, strip, out = key
        slot = next(self._free_slots())
        plan.need(stream.READER)
        buffer = plan.table(("ring", slot), (), stream.empty_ring)
        plan.check()
        ring = plan.tables.pop()
        ring.readers += 1
        strip.users += 1
        node, stamp = self._server.nodes.take(), next(self._opened) * _STAMPS_APART % _STAMPS + 1
        values = {"out": out, "ring": buffer, "stamp": stamp, "ping": 0}
        line = _Line(Stream(self._server, name, buffer, stamp, time), strip, node, slot, ring)
        self._server.send(
            time, [stream.READER.start(node, osc.TAIL, strip.voices, values)], vital=True
        )
        line.used_until = line.pinged_at = time
        return line

    def tend(self, time: float) -> None:
        """Close the streams that are over, and ask the others where they are."""
        if self._resting:
            self._resting = {slot: until for slot, until in self._resting.items() if until > time}
        for key, line in list(self._lines.items()):
            if line.voices:
                line.voices = [voice for voice in line.voices if not voice.ended]
                line.used_until = time
            if line.strip.gone or line.used_until + _LINGER_SECONDS < time:
                self._server.send(time, [osc.QUIET, osc.message("/n_free", line.node)], vital=True)
                self._close(key, time)
            elif self._live and time > line.pinged_at + _PING_SECONDS:
                ping = next(self._pings) % _STAMPS
                line.pings = dict([*line.pings.items(), (ping, time)][-_KEPT_PINGS:])
                line.pinged_at = time
                self._server.send(
                    time, [osc.QUIET, stream.READER.change(line.node, {"ping": ping})]
                )

    def _close(self, key: tuple[str, Strip, float], time: float) -> None:
        line = self._lines.pop(key)
        line.ring.needed_until = time
        line.ring.readers -= 1
        line.strip.users -= 1
        self._resting[line.slot] = time + 1.0
        self._server.nodes.give_back(line.node)

    def close_all(self, time: float) -> None:
        """Stop feeding them; their readers go with their groups."""
        for key, line in list(self._lines.items()):
            self._running_out[line.stream] = time + _RUN_OUT_SECONDS
            self._close(key, time)

    def on_position(self, arguments: list[float]) -> None:
        node, _, ping, lap, frame = arguments
        for line in list(self._lines.values()):
            time = line.pings.get(int(ping)) if line.node == node else None
            # A ping that ran out of its time, as after a jump of the server's date, would mislead.
            if time is not None and -_EARLIEST_REPLY < monotonic() - time < _LATEST_REPLY:
                line.stream.sighted(time, int(lap) * stream.RING_FRAMES + int(frame))

    def render(self, until: float, now: float) -> None:
        for line in list(self._lines.values()):
            line.stream.render(until, now)
        for closed, end in list(self._running_out.items()):
            if now < end:
                closed.render(min(until, end), now)
            if until >= end:
                del self._running_out[closed]
