"""When an engine on this machine computes each frame, and whether its sound has dropped out."""

from collections import deque
from collections.abc import Callable
from itertools import islice

from scbridge.sc import osc
from scbridge.sc.network.connection import Connection
from scbridge.sc.server import Specs
from scbridge.sc.synthdefs.graph_writer import CONTROL, GraphWriter

_NAME, _REPLY = "scbridge_frame_counter", "/scbridge/frames"
_BLOCKS = 1 << 24  # float32 counts no further
REPORTS_A_SECOND = 61.0  # in step with no usual buffer size, so that reports meet every phase
_RECENT, _KEPT = 16, 64  # reports
_SLEW = 0.0005  # more than any card's drift, and too little to hear
_LEAST_STEP = 0.015  # a shorter dropout is made up for slowly, as a step would be heard too
_LEAST_DROPOUT = 0.005


class FrameCounter:
    """A synth counts blocks and reports the count.

    Frames are computed in bursts and reports can be held up, so the earliest report of many is the
    one that tells the time. `origin` is our time of frame 0, or None until that is known.
    """

    def __init__(self, connection: Connection, on_dropout: Callable[[float], None]) -> None:
        self.origin: float | None = None
        self.lag = 0.0  # how far the origin has moved
        self.on_report: Callable[[], None] = lambda: None
        self._connection, self._on_dropout = connection, on_dropout
        self.node = self.bus = -1
        connection.listen(_REPLY, self._hear)

    def start(self, specs: Specs, latency: float, node: int, group: int, bus: int) -> None:
        """Count from nothing, on the control bus `bus`."""
        self.origin, self.rate, self._block_size = None, specs.sample_rate, specs.block_size
        self._latency = latency  # the longer the buffer, the less regular the bursts
        self._blocks, self._error = 0, 0.0
        self._reports: deque[tuple[float, float]] = deque(maxlen=_KEPT)  # arrival and origin
        self.node, self.bus = node, bus
        graph = GraphWriter()
        count = graph.add("Phasor", CONTROL, 0, 1, 0, _BLOCKS, 0)
        graph.add("ReplaceOut", CONTROL, bus, count, outputs=0)
        graph.reply(CONTROL, graph.add("Impulse", CONTROL, REPORTS_A_SECOND, 0), _REPLY, count)
        synth = osc.message("/s_new", _NAME, node, osc.HEAD, group)
        self._connection.do([osc.message("/d_recv", graph.compile(_NAME), synth)])

    def frame_of(self, count: float) -> int:
        """The first frame of the block that has this count, which wraps around."""
        self._blocks += (round(count) - self._blocks + _BLOCKS // 2) % _BLOCKS - _BLOCKS // 2
        return self._blocks * self._block_size

    def _hear(self, reply: list[float]) -> None:
        if reply[0] != self.node:
            return
        arrival = self._connection.arrival
        self._reports.appendleft((arrival, arrival - self.frame_of(reply[2]) / self.rate))
        recent = list(islice(self._reports, _RECENT))
        # Reports that arrive all at once have waited somewhere, and say nothing.
        if len(recent) == _RECENT and arrival - recent[-1][0] > _RECENT / REPORTS_A_SECOND / 2:
            self._follow(min(origin for _, origin in recent))
        self.on_report()

    def _follow(self, seen: float) -> None:
        origin = self.origin
        if origin is None:
            self.origin = seen
            return
        if abs(step := seen - origin) > _LEAST_STEP + self._latency / 4:
            self._reports.clear()
            lost, self._error = step, 0.0
        else:
            error = min(one for _, one in self._reports) - origin
            step = max(-_SLEW / REPORTS_A_SECOND, min(_SLEW / REPORTS_A_SECOND, error))
            lost = 0.0
            if len(self._reports) == _KEPT:
                lost, self._error = error - self._error, error
        self.origin, self.lag = origin + step, self.lag + step
        if lost > _LEAST_DROPOUT + self._latency / 8:
            self._on_dropout(lost)
