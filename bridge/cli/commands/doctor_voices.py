"""How many voices of each instrument there is time for, found without making a sound."""

import time
from collections.abc import Iterator
from contextlib import closing

import numpy as np

from scbridge import stock
from scbridge.bridge import Bridge
from scbridge.cli.commands.doctor_checks import FULL_LOAD, OK, WARNING, Finding
from scbridge.live import session_of
from scbridge.loading.lookup import by_name
from scbridge.loading.plan import UNHEARD_BUS
from scbridge.offline import render
from scbridge.patterns import Pbind, Pseq
from scbridge.patterns.core.handles import unwrap
from scbridge.patterns.pattern import Pattern
from scbridge.sc.score import Score
from scbridge.sounds.base import Instrument
from scbridge.sounds.oscillator import Oscillator
from scbridge.voices.stream_voice import StreamVoice

# A quarter of what a stock server holds, so that other clients keep room.
MOST_NODES, _MOST_UGENS = 256, 10_000

_STOCK_UGENS = 39_000  # measured: what fits into the default 8 MB of real-time memory
_TEST_LOAD = 40.0  # percent that the test may bring a server up to
_LEAST_RISE = 2.0  # percent; less than this is noise
_FIRST_COUNT = 4
_SETTLING_PERIODS = 128  # JACK averages its load over 32, and halves the past each time
_LONG = 600.0  # seconds; so that no partial dies away during the test
_RATE = 48_000
_FEW = 16


def _instruments() -> list[Instrument]:
    """Those whose notes hold, and whose cost is the kernels' own."""
    names = (name for name, folder in stock.folders().items() if folder == "instruments")
    return [by_name(name) for name in names if name in stock.RESERVED]


def _chord(instrument: Instrument, count: int, out: int = 0) -> Pattern:
    pitches = [float(pitch) for pitch in np.geomspace(200, 240, count)]
    timing = {"dur": _LONG, "rel": _LONG}
    return Pbind(instrument=instrument, freq=Pseq([pitches]), amp=0.002, out=out, **timing)


def _finding(name: str, count: float, how: str, about: str = "about") -> Finding:
    text = f"{about} {int(float(f'{count:.2g}'))} voices, {how}"
    if count < _FEW:
        fix = "Stop other programs, and set the CPU's governor to performance."
        return Finding(WARNING, name, text, fix)
    return Finding(OK, name, text)


def _streamed(instrument: Oscillator) -> Finding:
    """These are computed by Python, and cost a server the same however many there are."""
    values = {**instrument.algorithm.controls, **instrument.controls, "sustain": _LONG}
    voice, mix = StreamVoice(instrument, values, {}, 0.0, 0.0, _RATE), np.zeros((_RATE // 50, 2))
    voice.add_to(mix, 0)
    began = time.thread_time()
    for age in range(len(mix), 4 * _RATE + 1, len(mix)):
        voice.add_to(mix, age)
    share = max(time.thread_time() - began, 1e-3) / 4
    return _finding(instrument.name, 0.5 / share, "computed here, on half a core")


def here() -> Iterator[Finding]:
    """From how much longer a render takes with many voices than with one."""
    count, seconds = 64, 4.0
    with closing(Score(_RATE)) as score:
        is_native = score.native_target is not None

    def render_seconds(instrument: Instrument, voices: int) -> float:
        began = time.perf_counter()
        render(_chord(instrument, voices), seconds=seconds)
        return time.perf_counter() - began

    for instrument in _instruments():
        if isinstance(sound := unwrap(instrument), Oscillator) and not is_native:
            yield _streamed(sound)
            continue
        one, many = (min(render_seconds(instrument, n) for _ in range(2)) for n in (1, count + 1))
        rise = 100 * (many - one) / seconds
        yield _estimate(instrument, count, rise, FULL_LOAD, "from a render")


def there(bridge: Bridge) -> Iterator[Finding]:
    """From the load that a few voices add, and then as many as leave plenty of time to spare."""
    server, sequencer = session_of(bridge).server, session_of(bridge).sequencer
    unheard = server.audio_buses.take(2)
    sequencer.assets.told.withhold((UNHEARD_BUS, unheard))

    def settled_load() -> float:
        time.sleep(bridge.status().latency + _SETTLING_PERIODS * server.period)
        return bridge.status().cpu

    def load_with(instrument: Instrument, count: int) -> tuple[float, float, float]:
        """The load, and the nodes and unit generators that each voice takes."""
        bridge.play(_chord(instrument, count, unheard), quant=0)
        load = settled_load()
        with sequencer.editing():
            voice = next(iter(sequencer.voices.sounding), None)
            nodes = len(voice.nodes) if voice else 1
        ugens = max((server.status().ugens - before.ugens) / count, 1)
        bridge.hush()
        return load, nodes, ugens

    idle, before = settled_load(), server.status()
    if idle > _TEST_LOAD or before.synths > MOST_NODES or before.ugens > _MOST_UGENS:
        text = f"not measured, as the server is busy ({before.synths} synths, load {idle:.0f}%)"
        yield Finding(WARNING, "voices", text, "Try again when nothing else plays.")
        return
    for instrument in _instruments():
        if isinstance(sound := unwrap(instrument), Oscillator) and not server.native_target:
            yield _streamed(sound)
            continue
        count = _FIRST_COUNT
        load, nodes, ugens = load_with(instrument, count)
        in_time = count * (_TEST_LOAD - idle) / max(load - idle, 0.5)
        if (safe := int(min(in_time, MOST_NODES / nodes, _MOST_UGENS / ugens))) > count:
            count, (load, _, ugens) = safe, load_with(instrument, safe)
        how = f"from a load of {load:.0f}% with {count}"
        if (fitting := int(_STOCK_UGENS / ugens)) < MOST_NODES:
            how += f"\nscsynth's default memory holds {fitting}; more need a larger -m"
        yield _estimate(instrument, count, load - idle, FULL_LOAD - idle, how)


def _estimate(instrument: Instrument, count: int, rise: float, room: float, how: str) -> Finding:
    about = "about" if rise > _LEAST_RISE else "over"
    return _finding(instrument.name, count * room / max(rise, _LEAST_RISE), how, about)
