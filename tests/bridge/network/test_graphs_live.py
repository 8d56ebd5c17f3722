"""Graphs and their parts on a server across a bad link: loaded, redefined and restored."""

import numpy as np
import pytest

import scbridge as sb
from scbridge.patterns import Fx, Pmono
from scbridge.sc.network.transport import Endpoint
from scbridge.sounds.graphs.parts import wavetable
from scbridge.ugens import Osc, Shaper, SinOsc, ugen
from support.servers import wait_until
from support.sound import level_at
from support.trials import WIFI

SINE = np.sin(np.arange(480) * 2 * np.pi / 480)


@pytest.mark.realtime(causes_xruns=True)
def test_a_graph_with_every_part_outlasts_mistakes_and_a_restart(stock, link, connect, said):
    server = stock()
    connect(link(server, **WIFI))
    wave, loop = sb.wavetable(SINE, name="wave"), sb.sample(SINE)
    organ, level = sb.additive("organ", [1], [1]), sb.control([[1, 1]], 1)

    @sb.synth
    def parts(freq=500):
        tones = wave.ar(freq) + loop.ar(loop=1) + organ.ar(1300, detune=0) + Osc.ar(SINE, 1700)
        return tones * level.kr()

    @sb.effect
    def halved(source):
        return Shaper.ar(np.array([-0.5, 0.5]), source)

    def plays(*pitches):
        left = server.record(0.3).samples()[:, 0]
        return [level_at(left, one) for one in pitches] == pytest.approx([0.05] * 4, rel=0.05)

    Pmono(parts, freq=500).play(quant=0).effects = Fx(halved)
    wait_until(lambda: plays(500, 100, 1300, 1700))
    with pytest.raises(sb.BridgeError, match="NoSuchUnit"):
        sb.synth(lambda: ugen("NoSuchUnit", "ar", in_=0).ar(SinOsc.ar()), name="parts")
    sb.wavetable(np.tile(SINE, 2), name="wave")
    wait_until(lambda: plays(1000, 100, 1300, 1700))
    server.restart()
    wait_until(lambda: said("is back"))
    wait_until(lambda: plays(1000, 100, 1300, 1700))


@pytest.mark.realtime(causes_xruns=True)
@pytest.mark.long
def test_what_is_large_for_a_far_server_is_pointed_out(stock, link, connect, said, monkeypatch):
    connect(link(stock(), delay=0.01))
    monkeypatch.setattr(Endpoint, "loopback", False)
    organ = sb.additive("organ", np.arange(1, 257), np.ones(256))
    sb.synth(lambda freq=55: organ.ar(freq, partials=150), name="full")
    sb.synth(lambda freq=55: organ.ar(freq, partials=75, rel=1), name="full")
    with pytest.raises(sb.BridgeError, match=r"fewer partials.*tcp"):
        sb.synth(lambda freq=55: organ.ar(freq), name="full")

    monkeypatch.setattr(wavetable, "_SLOW_BYTES", 100)
    wave = sb.wavetable(np.array([SINE, -SINE]), name="wave")
    sb.synth(lambda morph=0: wave.ar(morph=morph), name="morphing")
    assert said("MB of wave's cycles") == 1
