"""The peak level of a live server's outputs, measured there."""

import math
from collections import deque
from contextlib import suppress

from scbridge.playback.live.session import Session
from scbridge.sc import osc
from scbridge.sc.errors import ServerError
from scbridge.sc.monotonic import monotonic
from scbridge.synthdefs.definition import synthdef
from scbridge.synthdefs.graph import Controls, u
from scbridge.voices.stream import send_reply

_REPLY = "/scbridge/level"
_REPORTS_A_SECOND = 5
_HOLD_SECONDS = 0.7  # long enough to read a drum's peak


@synthdef("meter", fixed=("out",))
def _meter(c: Controls, channels: int) -> None:
    loudest = abs(u.In.ar(bus=c.out))
    for channel in range(1, channels):
        loudest = loudest.max(abs(u.In.ar(bus=c.out + channel)))
    tick = u.Impulse.kr(frequency=_REPORTS_A_SECOND)
    peak = u.Peak.ar(source=loudest, trigger=u.Delay1.kr(source=tick))
    send_reply(_REPLY, tick, u.A2K.kr(source=peak))


class LevelMeter:
    """Its synth is freed with the bridge's other nodes."""

    def __init__(self, session: Session) -> None:
        self._session, self._node = session, -1
        self._peaks: deque[tuple[float, float]] = deque(maxlen=_REPORTS_A_SECOND)
        session.server.listen(_REPLY, self._on_report)
        session.after_rebuild.append(self._install)
        self._install()

    @property
    def decibels(self) -> float:
        since = monotonic() - _HOLD_SECONDS
        peak = max((peak for when, peak in [*self._peaks] if when > since), default=0.0)
        return 20 * math.log10(peak) if peak > 0 else -math.inf

    def _install(self) -> None:
        server = self._session.server
        with suppress(ServerError):  # it is away, and this is called again when it is back
            definition = _meter(server.specs.outputs)
            self._session.sequencer.assets.definition(definition, wait=True)
            server.nodes.give_back(self._node)
            self._node = server.nodes.take()
            server.do([definition.start(self._node, osc.TAIL, server.root, {"out": 0})])

    def _on_report(self, arguments: list[float]) -> None:
        if arguments[0] == self._node:
            self._peaks.append((monotonic(), arguments[2]))
