"""Stems of a live recording. Each has a ring buffer, which goes round in step with the mix's."""

import threading
from contextlib import suppress

from scbridge.files.audio.stems import StemKey
from scbridge.mixer.graphs import limiter_frames
from scbridge.notices import tell_once
from scbridge.patterns.events.buses import BusDefinition, named_buses
from scbridge.playback.live.session import Session
from scbridge.playback.recording.stems import Stem, Stems, stem_signal
from scbridge.sc import osc
from scbridge.sc.errors import LimitError, ServerError
from scbridge.sc.server import Samples
from scbridge.synthdefs.definition import synthdef
from scbridge.synthdefs.graph import Controls, u

_SPARE_RINGS = 2


@synthdef("stem_recorder", fixed=("stem", "gain", "ring", "position", "delay"))
def _stem_recorder(c: Controls, channels: int, frames: int) -> None:
    frame = (u.In.ar(bus=c.position) + c.delay) % frames
    u.BufWr.ar(buffer_id=c.ring, phase=frame, source=stem_signal(c, channels))


class LiveStems:
    """Rings are made ahead, as a player's first note cannot wait for one."""

    def __init__(self, session: Session, frames: int) -> None:
        self._sequencer, self._server, self._frames = session.sequencer, session.server, frames
        self._assets = assets = session.sequencer.assets
        self._stems = Stems(session.sequencer, lambda *_: assets.in_background(self._catch_up))
        self._stems.prepare = self._reserve
        self._definition = _stem_recorder(self._stems.channels, frames)
        self._lock = threading.RLock()
        self._rings: dict[Stem, int] = {}
        self._spare: list[int] = []
        self._nodes: dict[Stem, int] = {}
        self._epoch, self._group = assets.epoch, 0
        self.position = BusDefinition(
            None, "audio", 1
        )  # on which the mix's recorder says where it is
        # The mix has been through the limiter, which the stems must keep step with.
        rate = self._server.specs.sample_rate
        self.delay = limiter_frames(rate) if session.sequencer.mixer.root.limiter else 0

    def begin(self) -> float | None:
        """Returns when the recording must start, if notes that sound have to be moved first."""
        self._assets.definition(self._definition, wait=True)
        self._reserve()
        is_sounding = any(
            one.used_until > self._sequencer.timeline.now() or one.users
            for one in self._sequencer.mixer.strips()
        )
        time = self._stems.begin()
        return time if is_sounding else None

    def _reserve(self) -> None:
        sequencer = self._sequencer
        sources = len(sequencer.tracks.present) + len(sequencer.ndefs) + len(named_buses)
        with self._lock, suppress(ServerError):
            self._notice_restart()
            wanted = min(max(sources, len(self._rings)) + _SPARE_RINGS, self._stems.most)
            while len(self._rings) + len(self._spare) < wanted:
                self._spare.append(self._new_ring())

    def _new_ring(self) -> int:
        return self._server.empty_buffer(self._frames, self._stems.channels)

    def _notice_restart(self) -> None:
        if self._epoch != self._assets.epoch:
            self._epoch, self._rings, self._spare, self._group = self._assets.epoch, {}, [], 0

    def install(self, group: int) -> list[bytes]:
        """The messages that start them all in `group`, which is new."""
        self._assets.definition(self._definition, wait=True)
        with self._lock:
            self._notice_restart()
            self._give_back_nodes()
            self._group = group
            return self._starts()

    def _starts(self) -> list[bytes]:
        messages = []
        for stem in [one for one in [*self._stems.by_source.values()] if one not in self._nodes]:
            if stem not in self._rings:
                try:
                    self._rings[stem] = self._spare.pop() if self._spare else self._new_ring()
                except LimitError as error:
                    tell_once(f"{stem.title} goes into other.wav, and not into a stem. {error}")
                    continue
            node = self._nodes[stem] = self._server.nodes.take()
            values = {**self._stems.values_for(stem), "ring": self._rings[stem]}
            values |= {"position": self._assets.buses.number(self.position), "delay": self.delay}
            messages.append(self._definition.start(node, osc.TAIL, self._group, values))
        return messages

    def _catch_up(self) -> None:
        with self._lock, suppress(ServerError):  # they are all started again when it is back
            self._notice_restart()
            if self._group and (messages := self._starts()):
                self._server.do([osc.QUIET, *messages])
                self._reserve()

    def read(self, start: int, frames: int) -> dict[StemKey, Samples]:
        channels = self._stems.channels
        return {
            stem.key: self._server.read_buffer(ring, start, frames, channels).reshape(frames, -1)
            for stem, ring in list(self._rings.items())
        }

    def _give_back_nodes(self) -> None:
        while self._nodes:
            self._server.nodes.give_back(self._nodes.popitem()[1])

    def close(self) -> None:
        """Once their group has been freed."""
        self._stems.end()
        with self._lock, suppress(ServerError):
            self._notice_restart()
            self._give_back_nodes()
            rings, self._rings, self._spare, self._group = (
                [*self._rings.values(), *self._spare],
                {},
                [],
                0,
            )
            self._stems.most = 0
            for ring in rings:
                self._server.free_buffer(ring)
