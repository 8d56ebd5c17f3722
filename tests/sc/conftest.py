import time
from types import SimpleNamespace

import pytest

from scbridge.sc import launch, osc
from scbridge.sc.monotonic import monotonic
from support.servers import StockServer


@pytest.fixture(autouse=True)
def private_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))


@pytest.fixture(scope="session")
def synthdefs():
    """Compiled definitions: a click of one sample, a buffer's first sample, and a lasting synth."""
    from supriya import SynthDefBuilder, ugens

    def build(name, graph, **controls):
        with SynthDefBuilder(**controls) as builder:
            graph(*(builder[control] for control in controls))
        return builder.build(name=name).compile()

    def blip(level):
        ugens.Line.kr(duration=0.004, done_action=2)
        ugens.OffsetOut.ar(bus=0, source=ugens.Impulse.ar(frequency=0) * level)

    def peek(buffer):
        blip(ugens.BufRd.kr(buffer_id=buffer, phase=0, interpolation=1))

    def hum(amp):
        ugens.Out.ar(bus=1, source=ugens.SinOsc.ar() * amp)

    def wide(count):
        """`count` oscillators, with a wire each as they are all needed twice."""

        def graph(amp):
            sines = [ugens.SinOsc.ar(frequency=100 + index) for index in range(count)]
            total = ugens.Mix.new(sines)
            ugens.Out.ar(bus=1, source=ugens.Mix.new([total * sine for sine in sines]) * amp)

        return build(f"wide{count}", graph, amp=0.0)

    return SimpleNamespace(
        click=build("click", blip, amp=0.5),
        peek=build("peek", peek, buffer=0),
        hum=build("hum", hum, amp=0.0),
        wide=wide,
    )


@pytest.fixture
def play():
    """`play(server, time, synthdef, value)` sends one synth and returns its node."""

    def play(server, when, synthdef="click", value=0.5, vital=False):
        node = server.nodes.take()
        message = osc.synth_encoder(synthdef, 1)(node, osc.HEAD, server.root, value)
        server.send(when, [message], vital=vital)
        return node

    return play


@pytest.fixture
def play_clicks(play):
    """Play clicks as a scheduler would: each sent just the latency ahead, with a small margin."""

    def play_clicks(servers, count, step):
        start = monotonic() + 0.3
        for index in range(count):
            when = start + index * step
            lead = max(server.latency for server in servers) + 0.05
            time.sleep(max(when - lead - monotonic(), 0))
            for server in servers:
                play(server, when)

    return play_clicks


@pytest.fixture
def closing():
    """`closing(thing)` returns it, and closes it when the test ends."""
    things = []
    yield lambda thing: things.append(thing) or thing
    for thing in reversed(things):
        thing.close()


@pytest.fixture
def stock(closing):
    return lambda *flags, **options: closing(StockServer(*flags, **options))


@pytest.fixture
def join(closing):
    """Connect to a StockServer or Relay. `.events` lists what the callbacks were told."""

    def join(target):
        server = closing(launch.connect(getattr(target, "host", "127.0.0.1"), target.port))
        server.events = []
        server.on_lost = lambda reason: server.events.append("lost")
        server.on_restored = lambda kept: server.events.append("kept" if kept else "new")
        server.on_failure = server.on_warning = server.events.append
        return server

    return join
