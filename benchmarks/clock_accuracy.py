"""Finding and following the clock of a stock scsynth whose date is wrong, and notes on a bad link.

The error is against the date that faketime gives the server. After a dropout the engine's own time
is up to a period off that date for some seconds, so run this on a quiet machine.
"""

import contextlib
import os
import statistics
import sys
import tempfile
import time
from pathlib import Path
from unittest import mock

from harness import Row, show

from scbridge.sc import launch, osc

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from scbridge.sc.monotonic import monotonic
from support.relay import Relay
from support.servers import StockServer, wait_until

YEAR = 365.25 * 86400
LINKS = {"a quiet link": {}, "5% loss, 20 ± 15 ms": {"loss": 0.05, "delay": 0.02, "jitter": 0.015}}
NOTES, NOTES_PER_SECOND = 3000, 200


def seconds_until_locked(server, offset, since):
    def locked():
        found = server.status().clock_offset
        return found is not None and abs(found - offset) < 0.03

    wait_until(locked, 60)
    return monotonic() - since


def median_error(server, offset):
    errors = []
    for _ in range(30):
        time.sleep(0.2)
        if (found := server.status().clock_offset) is not None:
            errors.append(abs(found - offset))
    return statistics.median(errors)


def nodes_started(server, port):
    """The synths that the server starts, as told to a second client on a clean link."""
    from supriya import SynthDefBuilder, ugens

    with SynthDefBuilder() as builder:
        ugens.Line.kr(duration=0.005, done_action=2)
    server.load_synthdef("blip", builder.build(name="blip").compile())
    started = []
    with contextlib.closing(launch.connect("127.0.0.1", port)) as witness:
        witness.listen("/n_go", lambda reply: started.append(reply[0]))
        start = monotonic() + 0.5
        for index in range(NOTES):
            when, node = start + index / NOTES_PER_SECOND, server.nodes.take()
            time.sleep(max(when - server.latency - 0.02 - monotonic(), 0))
            server.send(when, [osc.message("/s_new", "blip", node, osc.HEAD, server.root)])
        time.sleep(1)
    return started


def link_rows(name, link):
    offset = -9 * YEAR
    with StockServer(date_offset=offset) as pi, Relay(pi.port, **link) as relay:
        began = monotonic()
        with contextlib.closing(launch.connect("127.0.0.1", relay.port)) as server:
            seconds = seconds_until_locked(server, offset, began)
            error = median_error(server, offset)
            yield Row(
                f"DateClock 9 years off, {name}", f"{error * 1e3:.1f} ms, found in {seconds:.1f} s"
            )

            started = nodes_started(server, pi.port)
            once, twice = len(set(started)), len(started) - len(set(started))
            yield Row(f"{NOTES} notes, {name}", f"{once} started, {twice} twice")

            for direction, offset in (("forward", 0), ("back", -3600)):
                pi.set_date_offset(offset)
                seconds = seconds_until_locked(server, offset, monotonic())
                yield Row(f"Server's date jumps {direction}, {name}", f"locked in {seconds:.1f} s")


def rows():
    with tempfile.TemporaryDirectory() as cache, mock.patch.dict(os.environ, XDG_CACHE_HOME=cache):
        for name, link in LINKS.items():
            yield from link_rows(name, link)


if __name__ == "__main__":
    show(rows())
