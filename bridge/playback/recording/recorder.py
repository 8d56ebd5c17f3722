"""Recording a live server into a file here, through a ring buffer, so no shared disk is needed."""

import threading
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from scbridge.files.audio.stems import StemFiles, StemKey
from scbridge.files.audio.writer import open_writer
from scbridge.notices import tell, tell_once
from scbridge.playback.live.session import Session
from scbridge.playback.recording.live_stems import LiveStems
from scbridge.sc import osc
from scbridge.sc.errors import ServerError
from scbridge.sc.monotonic import monotonic
from scbridge.sc.server import Samples
from scbridge.synthdefs.definition import synthdef
from scbridge.synthdefs.graph import Controls, u
from scbridge.voices.stream import ring_position, send_reply

_RING_FRAMES = 1 << 19
_BLOCK_FRAMES = 1 << 16
_MARGIN_FRAMES = 2 * _BLOCK_FRAMES
_REPORTS_A_SECOND = 20
_REPLY = "/scbridge/recorded"
_STOP_SECONDS = 5.0


@synthdef("recorder", fixed=("ring", "position"))
def _recorder(c: Controls, channels: int, leads_stems: bool) -> None:
    lap, frame = ring_position(_RING_FRAMES)
    if leads_stems:
        u.ReplaceOut.ar(bus=c.position, source=frame)
    u.BufWr.ar(buffer_id=c.ring, phase=frame, source=u.In.ar(bus=0, channel_count=channels))
    tick = u.Impulse.kr(frequency=_REPORTS_A_SECOND)
    send_reply(_REPLY, tick, u.A2K.kr(source=lap), u.A2K.kr(source=frame))


@dataclass
class _Segment:
    """One recording synth. There is another each time that the server comes back."""

    node: int
    group: int  # around it and the recorders of stems
    ring: int
    began: float | None = None  # when its first frame was played
    recorded: int = 0
    read: int = 0
    reaches: float = 0.0  # the time up to which it has surely recorded


class Recorder:
    """An outage is silence in the file, so what follows it keeps its place in time."""

    def __init__(self, session: Session, path: Path, stems: Path | None = None) -> None:
        outputs = session.server.specs.outputs
        self._session, self._server = session, session.server
        self._channels = channels = outputs if stems else min(outputs, 2)
        self._stems = LiveStems(session, _RING_FRAMES) if stems else None
        self._rate = round(self._server.specs.sample_rate)
        self._segment = self._written_segment = _Segment(-1, -1, -1)
        self._epoch: object = None
        self._installing = threading.Lock()
        self._stop_at: float | None = None
        self._news = threading.Event()
        with ExitStack() as stack:
            self._file = stack.enter_context(open_writer(path, self._rate, channels))
            self._stem_files = stems and stack.enter_context(
                StemFiles(stems, self._rate, channels, path)
            )
            self._server.listen(_REPLY, self._on_report)
            if self._stems:
                stack.callback(self._stems.close)
                session.sequencer.assets.definition(_recorder(channels, True), wait=True)
                self._make_ring()
            self._install(self._stems.begin() if self._stems else None)
            self._closing = stack.pop_all()
        session.after_rebuild.append(self._install)
        self._thread = threading.Thread(target=self._run, name="scbridge-recorder", daemon=True)
        self._thread.start()

    def _make_ring(self) -> None:
        if self._epoch != (epoch := self._session.sequencer.assets.epoch):
            self._ring = self._server.empty_buffer(_RING_FRAMES, self._channels)
            self._epoch = epoch

    def _install(self, time: float | None = None) -> None:
        server, assets, stems = self._server, self._session.sequencer.assets, self._stems
        with self._installing:
            if self._stop_at is not None:
                return
            assets.definition(definition := _recorder(self._channels, bool(stems)), wait=True)
            self._make_ring()
            self._give_back_nodes()
            segment = _Segment(server.nodes.take(), server.nodes.take(), self._ring)
            segment.read = stems.delay if stems else 0  # the stems have nothing for those frames
            values = {
                "ring": self._ring,
                "position": assets.buses.number(stems.position) if stems else 0,
            }
            start = definition.start(segment.node, osc.HEAD, segment.group, values)
            server.do([osc.message("/g_new", segment.group, osc.TAIL, server.root)])
            self._segment = segment
            if messages := [
                *(stems.install(segment.group) if stems else ()),
                *[start] * (not time),
            ]:
                server.do(messages)
            if time:
                server.send(max(time, monotonic() + server.latency), [start], vital=True)

    def _give_back_nodes(self) -> None:
        for node in (self._segment.node, self._segment.group):
            self._server.nodes.give_back(node)

    def _on_report(self, arguments: list[float]) -> None:
        (node, _, lap, frame), segment, now = arguments, self._segment, monotonic()
        recorded = int(lap) * _RING_FRAMES + int(frame)
        if node == segment.node and recorded > segment.recorded:
            segment.began = now - recorded / self._rate  # by the latest, as the two clocks drift
            segment.recorded, segment.reaches = recorded, now - self._server.latency
            self._news.set()

    def _run(self) -> None:
        try:
            while True:
                self._news.wait(0.25)
                self._news.clear()
                reached = self._segment.reaches
                with suppress(ServerError):
                    self._drain(self._segment)
                stop_at = self._stop_at
                if stop_at is not None and (
                    reached >= stop_at
                    or not self._server.online
                    or monotonic() > stop_at + _STOP_SECONDS
                ):
                    return
        except Exception as error:
            tell(f"The recording has stopped: {error}")

    def _drain(self, segment: _Segment) -> None:
        recorded, before = segment.recorded, self._written_segment
        if segment.began is None:
            return
        if segment is not before and before.began is not None:
            self._write_silence(round((segment.began - before.began) * self._rate) - before.read)
        self._written_segment = segment
        while segment.read < recorded:
            # Checked for each block, since on a slow link the ring laps us while we read.
            if (lost := segment.recorded - segment.read - (_RING_FRAMES - _MARGIN_FRAMES)) > 0:
                tell_once("The link is too slow for the recording, which has gaps of silence.")
                self._write_silence(lost)
                segment.read += lost
                continue
            start = segment.read % _RING_FRAMES
            frames = min(recorded - segment.read, _RING_FRAMES - start, _BLOCK_FRAMES)
            block = self._server.read_buffer(segment.ring, start, frames, self._channels)
            stems = self._stems.read(start, frames) if self._stems else {}
            if segment is not self._segment:
                return
            self._write(block.reshape(frames, self._channels), stems)
            segment.read += frames

    def _write(self, mix: Samples, stems: dict[StemKey, Samples]) -> None:
        self._file.write(mix)
        if self._stem_files:
            self._stem_files.write(mix, stems)

    def _write_silence(self, frames: int) -> None:
        for done in range(0, frames, _BLOCK_FRAMES):
            count = min(frames - done, _BLOCK_FRAMES)
            self._write(np.zeros((count, self._channels), dtype=np.float32), {})

    def stop(self) -> None:
        """Finish the file, once the server has played up to now, or to the end of a wait()."""
        with self._installing:
            self._stop_at = max(monotonic(), self._session.scheduler.waited_until())
        self._thread.join()
        self._session.after_rebuild.remove(self._install)
        with suppress(ServerError):
            self._server.do([osc.QUIET, osc.message("/n_free", self._segment.group)])
            self._give_back_nodes()
            if self._epoch == self._session.sequencer.assets.epoch:
                self._server.free_buffer(self._segment.ring)
        self._closing.close()
