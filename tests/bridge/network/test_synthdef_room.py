"""A server's room for SynthDefs: a long session does not use it up, nor do many short ones."""

import pytest

import scbridge as sb
from scbridge.loading import definitions
from scbridge.patterns import Pbind
from scbridge.sc import osc
from scbridge.ugens import SinOsc
from support.servers import wait_until
from support.sound import level_at

pytestmark = pytest.mark.realtime(causes_xruns=True)


def define(freq):
    return sb.synth(lambda: SinOsc.ar(freq), name="tone")


def count_on(bridge):
    return bridge._session.server._connection.ask([osc.message("/status")], "/status.reply")[4]


def wait_to_hear(server, freq):
    wait_until(lambda: level_at(server.record(0.3).samples()[:, 0], freq) > 0.02)


@pytest.mark.parametrize(
    "room, most",
    [(1024, 20), pytest.param(32, 256, marks=pytest.mark.long)],
    ids=["our bound", "its limit"],
)
def test_replaced_synthdefs_are_freed(stock, connect, monkeypatch, room, most):
    monkeypatch.setattr(definitions, "MOST_ON_SHARED_SERVER", most)
    monkeypatch.setattr(definitions, "_GRACE_SECONDS", 0.0)
    server = stock("-d", room, period=512)
    bridge, first = connect(server), sb.synth(lambda: SinOsc.ar(3000))
    bridge.note(first, sustain=0.01)
    for step in range(40):
        define(500 + step)
    assert count_on(bridge) <= min(room, most + 4)
    Pbind(instrument=[first, define(1000)], legato=1).play(quant=0)
    wait_to_hear(server, 1000)
    wait_to_hear(server, 3000)


def test_only_the_last_to_leave_frees_synthdefs_and_a_lost_one_comes_back(stock, connect):
    server = stock()
    leaving, staying = connect(server), connect(server)
    define(1000)
    before = count_on(staying)
    leaving.close()
    assert count_on(staying) == before

    Pbind(instrument="tone", dur=0.2, legato=1).play(quant=0)
    wait_to_hear(server, 1000)
    name = sb.instrument("tone")._inner._builds.first.definition.compiled[0]
    staying._session.server.do([osc.message("/d_free", name)])
    wait_until(lambda: count_on(staying) == before)
    wait_to_hear(server, 1000)

    staying.close()
    with pytest.raises(sb.BridgeError, match="SynthDef not found"):
        connect(server)._session.server.do([osc.message("/s_new", name, -1, 0, 0)])
