"""Makes scsynth take up its machine's new date at once.

Under JACK it follows a jump through a filter that needs minutes to settle, and until then no
timetag means anything. It resets that filter at a dropout, so we cause a short one.
"""

from scbridge.sc import osc
from scbridge.sc.monotonic import monotonic
from scbridge.sc.network.connection import Connection
from scbridge.sc.session.buffers import ServerBuffers

_SAMPLES = 1 << 22  # so that few fills will do: a long message is likelier to be lost
_FILLS = (2, 4, 8, 16, 32, 64, 128, 256)  # a slow machine overruns early, and is spared the rest


def force_dropout(connection: Connection, buffers: ServerBuffers) -> None:
    """Fill a buffer of ours again and again in one audio callback, until that callback overruns."""
    quality = connection.quality
    buffer = buffers.empty(_SAMPLES, 1, None)
    try:
        for fills in _FILLS:
            work = osc.message("/b_fill", buffer, *[0, _SAMPLES, 0.0] * fills)
            arrivals: list[float] = []
            began = monotonic()
            connection.send([work, connection.sync(arrivals.append)])
            connection.do([], seconds=5.0, work=0.2)
            if arrivals and arrivals[0] - began > quality.reply_time + quality.period / 2:
                return
    finally:
        buffers.free(buffer)
