"""Making up for lost packets: ends unheard of, releases never received, and late starts."""

import math
from contextlib import suppress
from functools import partial

from scbridge.playback.sequencer import Sequencer
from scbridge.sc.errors import ServerError
from scbridge.sc.live import LiveServer
from scbridge.sc.monotonic import monotonic

_QUERY_SECONDS = 2.0
_REPEAT_SECONDS = 0.2
_STUCK_SECONDS = 60.0
_LINGER_SECONDS = 60.0  # that it goes on after the last such voice


class Reconciler:
    """Looks after the voices whose end only the server knows."""

    def __init__(self, server: LiveServer, sequencer: Sequencer) -> None:
        self._server, self._sequencer = server, sequencer
        self._counted_at = self._repeated_at = monotonic()
        self._needed_at = -math.inf
        self._strays: dict[int, float] = {}  # and when each was first seen

    def tick(self, now: float, lookahead: float) -> None:
        if self._sequencer.voices.open_ended:
            self._needed_at = now
        elif now > self._needed_at + _LINGER_SECONDS:
            return
        if now > self._counted_at + _QUERY_SECONDS:
            self._counted_at = now
            self._sequencer.assets.in_background(partial(self._count, lookahead))
        if now > self._repeated_at + _REPEAT_SECONDS:
            self._repeated_at = now
            if self._server.status().clock_offset is None:
                self._repeat_releases(now)

    def _repeat_releases(self, now: float) -> None:
        """With no timetags to keep them in order, a release can overtake its own short note."""
        for voice in self._sequencer.voices.open_ended.values():
            if voice.released_at and now - _QUERY_SECONDS < voice.released_at < now:
                self._sequencer.synths.close_gate(voice, now)

    def _count(self, lookahead: float) -> None:
        sequencer, asked_at = self._sequencer, monotonic() - 1.0
        with suppress(ServerError):
            alive = self._server.live_nodes()
            with sequencer.editing():
                soon = sequencer.timeline.earliest()
                self._free_strays(alive, soon, lookahead)
                for node, voice in list(sequencer.voices.open_ended.items()):
                    released_at = voice.released_at or asked_at
                    gated = voice.plan is not None and "gate" in voice.plan.values
                    if node not in alive and voice.time < asked_at:
                        sequencer.voices.end(voice, soon)
                    elif gated and released_at < asked_at - _STUCK_SECONDS:
                        sequencer.voices.fade_out(voice, soon, 1.0)
                    elif gated and released_at < asked_at:
                        sequencer.synths.close_gate(voice, soon)

    def _free_strays(self, alive: set[int], soon: float, lookahead: float) -> None:
        """After a jump of the server's date, a note can start when we have long given it up."""
        self._strays = {node: self._strays.get(node, soon) for node in self._server.strays(alive)}
        # Numbers are given back ahead of time, so a node may rightly outlast its number a little.
        for node, seen_at in self._strays.items():
            if soon > seen_at + lookahead + 1.0:
                self._sequencer.synths.free((node,), soon)
