"""Opening, feeding and closing the streams of a bridge."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import count, islice

import numpy as np

from scbridge.loading.assets import Assets
from scbridge.loading.plan import NotReady, Plan
from scbridge.loading.tables import Table
from scbridge.mixer.strip import Strip
from scbridge.sc import osc
from scbridge.sc.errors import LimitError, ServerError
from scbridge.sc.monotonic import monotonic
from scbridge.voices import stream
from scbridge.voices.stream import PositionQuery, Stream
from scbridge.voices.stream_voice import StreamVoice
from scbridge.voices.voice import Voice

_LINGER_SECONDS = 4.0
_RUN_OUT_SECONDS = 0.05  # fed beyond their end, so that a fade has something to fade
_PING_SECONDS = 0.2
_KEPT_PINGS = 16
_EARLIEST_REPLY, _LATEST_REPLY = 0.06, 0.4
_STAMPS_APART = 4099  # a ring is used again with its old stamps still in it
_STAMPS = 1 << 22
_FEWEST_SPARE_RINGS, _MOST_SPARE_RINGS = 2, 16  # a megabyte each


@dataclass(eq=False)
class _OpenStream:
    stream: Stream
    strip: Strip
    node: int
    slot: int
    ring: Table
    voices: list[Voice] = field(default_factory=list)
    used_until: float = 0.0
    pinged_at: float = 0.0
    pings: dict[int, PositionQuery] = field(default_factory=dict)


class Streams:
    """`render` has a thread of its own when live; the rest belongs to the scheduler."""

    def __init__(self, assets: Assets, live: bool) -> None:
        self._assets, self._server, self._live = assets, assets.server, live
        self._streams: dict[tuple[str, Strip, float], _OpenStream] = {}
        self._draining: dict[int, float] = {}  # slots whose last reader may still be running
        self._running_out: dict[Stream, float] = {}
        self._expected: set[str] = set()  # the instruments that may open a stream
        self._unopened: set[tuple[str, Strip, float]] = set()  # for want of a ring, in this tick
        self._stamps = count(1)
        self._pings = count(1)

    def __bool__(self) -> bool:
        return bool(self._streams or self._running_out)

    def _free_slots(self) -> Iterator[int]:
        taken = {entry.slot for entry in list(self._streams.values())} | set(self._draining)
        return (slot for slot in count() if slot not in taken)

    def preload(self, plan: Plan) -> None:
        """Have the reader loaded, and the mixing compiled."""
        from scbridge.kernels.voicing.mixing import mix_voice

        silence = np.zeros((2, 1))
        mix_voice(np.zeros((1, 2)), silence, silence, 0, 1.0, 1.0, 1.0)
        plan.need(stream.reader())
        assert plan.streamed is not None
        self._expected.add(plan.streamed.name)

    def preload_rings(self, streams: int) -> None:
        """Have enough for so many streams, and one for each other instrument that may need it.

        Over Wi-Fi, a ring that is first asked for by its note can come too late for it.
        """
        spare = max(streams + len(self._expected) - len(self._streams), _FEWEST_SPARE_RINGS)
        for wait in (False, True):
            self._load_rings(spare, wait)

    def _load_rings(self, spare: int, wait: bool) -> None:
        for slot in islice(self._free_slots(), min(spare, _MOST_SPARE_RINGS)):
            with suppress(LimitError):  # the note that finds none will say so
                self._assets.table((("ring", slot), ()), stream.empty_ring, None, 0.0, wait)

    def add(self, voice: Voice, plan: Plan, strip: Strip) -> None:
        assert plan.streamed is not None
        key = (plan.streamed.name, strip, plan.values["out"])
        if key not in self._streams:
            try:
                self._streams[key] = self._open(key, plan, voice.time)
            except NotReady:
                self._unopened.add(key)
                raise
            finally:
                if self._live:  # side by side, or each stream would wait for all before it
                    with suppress(ServerError):
                        self._load_rings(len(self._unopened) + _FEWEST_SPARE_RINGS, wait=False)
        entry = self._streams[key]
        rate = self._server.specs.sample_rate
        voice.streamed = StreamVoice(
            plan.streamed, plan.values, plan.moving, voice.time, voice.elapsed, rate
        )
        entry.voices.append(voice)
        entry.stream.arriving.append(voice.streamed)

    def _open(self, key: tuple[str, Strip, float], plan: Plan, time: float) -> _OpenStream:
        name, strip, out = key
        slot = next(self._free_slots())
        plan.need(stream.reader())
        buffer = plan.table(("ring", slot), (), stream.empty_ring)
        plan.check()
        ring = plan.tables.pop()
        ring.readers += 1
        strip.users += 1
        node, stamp = self._server.nodes.take(), next(self._stamps) * _STAMPS_APART % _STAMPS + 1
        values = {"out": out, "ring": buffer, "stamp": stamp, "ping": 0}
        entry = _OpenStream(
            Stream(self._server, name, buffer, stamp, time), strip, node, slot, ring
        )
        self._server.send(
            time, [stream.reader().start(node, osc.TAIL, strip.voices, values)], vital=True
        )
        entry.used_until = entry.pinged_at = time
        return entry

    def tick(self, time: float) -> None:
        """Close the streams that are over, and ask the others where they are."""
        self._unopened.clear()
        if self._draining:
            self._draining = {slot: until for slot, until in self._draining.items() if until > time}
        for key, entry in list(self._streams.items()):
            if entry.voices:
                entry.voices = [voice for voice in entry.voices if not voice.ended]
                entry.used_until = time
            if entry.strip.gone or entry.used_until + _LINGER_SECONDS < time:
                self._server.send(time, [osc.QUIET, osc.message("/n_free", entry.node)], vital=True)
                self._close(key, time)
            elif self._live and time > entry.pinged_at + _PING_SECONDS:
                number, ping = next(self._pings) % _STAMPS, entry.stream.next_ping(time)
                entry.pings = dict([*entry.pings.items(), (number, ping)][-_KEPT_PINGS:])
                entry.pinged_at = time
                question = stream.reader().change(entry.node, {"ping": number})
                self._server.send(ping.time, [osc.QUIET, question])

    def _close(self, key: tuple[str, Strip, float], time: float) -> None:
        entry = self._streams.pop(key)
        entry.ring.needed_until = time
        entry.ring.readers -= 1
        entry.strip.users -= 1
        self._draining[entry.slot] = time + 1.0
        self._server.nodes.give_back(entry.node)

    def close_all(self, time: float) -> None:
        """Stop feeding them; their readers go with their groups."""
        for key, entry in list(self._streams.items()):
            self._running_out[entry.stream] = time + _RUN_OUT_SECONDS
            self._close(key, time)

    def on_position(self, arguments: list[float]) -> None:
        node, _, number, lap, frame = arguments
        for entry in list(self._streams.values()):
            ping = entry.pings.get(int(number)) if entry.node == node else None
            # A ping that ran out of its time, as after a jump of the server's date, would mislead.
            if ping and -_EARLIEST_REPLY < monotonic() - ping.time < _LATEST_REPLY:
                entry.stream.note_position(ping, int(lap) * stream.RING_FRAMES + int(frame))

    def render(self, until: float, now: float) -> None:
        for entry in list(self._streams.values()):
            entry.stream.render(until, now)
        for closed, end in list(self._running_out.items()):
            if now < end:
                closed.render(min(until, end), now)
            if until >= end:
                del self._running_out[closed]
