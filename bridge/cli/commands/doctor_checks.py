"""The doctor's checks of the engine, the audio and the link."""

import textwrap
import time
from collections.abc import Iterator
from contextlib import closing
from datetime import timedelta
from typing import NamedTuple

from scbridge.bridge import Bridge
from scbridge.live import session_of
from scbridge.offline import render
from scbridge.patterns import Pbind, Pseq
from scbridge.sc.engines.programs import find_engine
from scbridge.sc.errors import BridgeError
from scbridge.sc.monotonic import monotonic
from scbridge.sc.score import Score
from scbridge.sc.server import Server

OK, WARNING, FAILED = "ok", "warning", "FAILED"
FULL_LOAD = 70.0  # percent of the audio thread's time; beyond it the peaks cause dropouts

_CLOCK_SECONDS = 15.0
_SLOW_SECONDS = 0.1
# Shares of round trips. Up to 5% each way is tested to be inaudible.
_SOME_LOSS, _HEAVY_LOSS = 0.02, 0.3
_BETTER_LINK = (
    "Use a cable or 5 GHz, or move nearer to the access point. On a Pi, turn Wi-Fi power saving\n"
    "off: sudo iw dev wlan0 set power_save off"
)


class Finding(NamedTuple):
    verdict: str
    topic: str
    text: str
    fix: str = ""


def engine() -> Finding:
    """Whether this machine has an engine that makes sound."""
    try:
        found = find_engine()
        heard = render(Pbind(degree=Pseq([0])), seconds=0.1).samples.any()
    except (BridgeError, ValueError) as error:
        return Finding(FAILED, "engine", str(error))
    name = "the embedded scsynth" if found.name == "embedded" else found.command[0]
    if not heard:
        return Finding(FAILED, "engine", f"{name} renders silence", "Install SuperCollider again.")
    return Finding(OK, "engine", f"{name} renders a note")


def remote_engine(bridge: Bridge) -> Finding:
    name = "supernova" if session_of(bridge).server.specs.parallel else "scsynth"
    return Finding(OK, "engine", f"{name} runs our SynthDefs")


def native(bridge: Bridge, *, expected: bool = True) -> Finding:
    return _native(session_of(bridge).server, expected)


def native_in_renders() -> Finding:
    with closing(Score(48_000)) as score:
        return _native(score, expected=True)


def _native(server: Server, expected: bool) -> Finding:
    if target := server.native_target:
        text = f"native: they run in the server, compiled for {target.machine} ({target.cpu})"
        return Finding(OK, "functions", text)
    text = "oscillators are streamed from Python, and processors cannot play"
    fix = textwrap.fill(server.why_not_native, 90)
    return Finding(WARNING if expected else OK, "functions", text, fix)


def output(bridge: Bridge) -> Finding:
    playback, status = session_of(bridge).server.playback, bridge.status()
    text = f"{status.output}, {status.output_latency * 1000:.0f} ms of latency"
    if playback and (playback.is_silenced or not playback.device):
        return Finding(WARNING, "output", text, "Turn it on or up in the desktop's sound settings.")
    return Finding(OK, "output", text)


def server(bridge: Bridge) -> Iterator[Finding]:
    session_of(bridge).server.measure_link()
    if not bridge.status().online:
        raise BridgeError("The server stopped answering.")
    yield _audio(bridge)
    yield _round_trip(bridge)
    yield _loss(bridge.status().loss)
    yield _clock(bridge)


def _audio(bridge: Bridge) -> Finding:
    specs, load = session_of(bridge).server.specs, bridge.status().cpu
    text = f"{specs.sample_rate:g} Hz, {specs.outputs} outputs, load {load:.0f}%"
    if load > FULL_LOAD:
        fix = "That is near to dropping out. Stop other programs, or give jackd a larger -p."
        return Finding(WARNING, "audio", text, fix)
    return Finding(OK, "audio", text)


def _round_trip(bridge: Bridge) -> Finding:
    link = session_of(bridge).server.status()
    text = (
        f"{link.round_trip * 1000:.1f} ms at best, and mostly within {link.spread * 1000:.0f} ms "
        f"of that; notes are sent {bridge.status().latency * 1000:.0f} ms ahead"
    )
    if link.round_trip + link.spread > _SLOW_SECONDS:
        return Finding(WARNING, "round trip", text, _BETTER_LINK)
    return Finding(OK, "round trip", text)


def _loss(loss: float) -> Finding:
    text = f"{loss:.1%} of round trips"
    if loss > _HEAVY_LOSS:
        return Finding(FAILED, "loss", f"{text}: expect missing notes and gaps", _BETTER_LINK)
    if loss > _SOME_LOSS:
        return Finding(WARNING, "loss", f"{text}, made up for by sending again", _BETTER_LINK)
    return Finding(OK, "loss", text)


def _clock(bridge: Bridge) -> Finding:
    deadline = monotonic() + _CLOCK_SECONDS
    while (offset := bridge.status().clock_offset) is None:
        if monotonic() > deadline:
            fix = "Improve the link, or restart scsynth if its machine's date has just been set."
            return Finding(WARNING, "clock", "not found, so notes play as they arrive", fix)
        time.sleep(0.1)
    size = f"{abs(offset):.3f} s" if abs(offset) < 60 else timedelta(seconds=round(abs(offset)))
    way = "ahead of" if offset > 0 else "behind"
    return Finding(OK, "clock", f"{size} {way} this machine's, which is allowed for")
