"""A stock server behind a link that loses 5% each way and delays by 20 ± 15 ms."""

import numpy as np
import pytest

import scbridge as sb
from scbridge.patterns import *
from support import trials
from support.servers import wait_until
from support.sound import first_sound, level_at, roughness
from support.trials import RIGHT, TICK_LEVEL, WIFI


def test_every_sound_arrives_at_a_44100_hz_server(stock, link, connect, listen, said):
    pi = stock(sample_rate=44_100)
    bridge = connect(link(pi, **WIFI))
    pattern, names = trials.medley()
    wait_until(lambda: bridge.status().clock_offset is not None)
    heard = listen(bridge)
    bridge.play(pattern, quant=0)
    wait_until(lambda: not bridge.status().players)
    bridge.wait(0.1)
    assert trials.unlike_a_render(heard(), pattern, names, 44_100) == {}
    assert not said()


def test_notes_and_a_stream_outlast_an_upload_and_end_at_a_hush(stock, link, connect, said):
    pi = stock()
    bridge = connect(link(pi, **WIFI, rate=1.2e6), latency=0.7)
    array = np.random.default_rng(1).standard_normal((30_000, 2), np.float32)
    sb.Ndef("tone", trials.streamed_sine(), pan=RIGHT).play()
    bridge.add(trials.gated_tick())
    recording = pi.record(5)
    bridge.play(trials.ticks(0.0125, 200), quant=0)
    assert np.array_equal(bridge.upload(array).read(), array)
    wait_until(lambda: not bridge.status().players)
    bridge.wait(0.1)
    bridge.hush()
    left, right = recording.samples().T

    times = trials.tick_times(left)
    assert len(times) >= 199 and left.max() < 1.1 * TICK_LEVEL
    assert np.mean(np.abs(np.diff(times) - 0.0125) < 0.003) > 0.95
    assert len(trials.gaps_in(right)) == 0 and roughness(right[first_sound(right) + 2000 :]) < 0.002
    assert not said()
    wait_until(lambda: bridge.status().synths == 3)  # those that guard the output


def test_a_note_takes_under_2_kb_and_random_timbres_fit_a_stock_server(stock, link, connect, said):
    pi = stock()
    relay = link(pi, **WIFI)
    bridge = connect(relay)
    bridge.play(Pbind(instrument="saw_approx", degree=Pwhite(0, 7), dur=0.05, rel=0.3), quant=0)
    bridge.wait(0.25)
    before = relay.counts()
    bridge.wait(1)
    after = relay.counts()
    assert (after.bytes_up - before.bytes_up) / 20 < 2000
    bridge.hush()

    relay.set(loss=0, delay=0, jitter=0)
    notes = Pbind(instrument="rpm", beta=Pwhite(0.5, 2.0), midinote=Pwhite(24, 108), dur=0.01)
    bridge.play(notes, quant=0)
    bridge.wait(2)
    status = bridge.status()
    assert 30 < status.buffers <= 140 and status.dropped_notes == 0 and not said()


@pytest.mark.parametrize(
    "effects_by",
    ["player", *(pytest.param(one, marks=pytest.mark.long) for one in ("Pfx", "function"))],
)
def test_players_with_their_own_effects_keep_their_first_streamed_notes(
    stock, link, connect, said, effects_by
):
    """Each needs a ring buffer of its own. Only a function hides how many, until they play."""
    pi = stock()
    bridge = connect(link(pi, delay=0.025), latency=0.6 if effects_by == "function" else 0.3)
    wait_until(lambda: bridge.status().clock_offset is not None)
    freqs, effect = [300, 500, 700, 1100, 1300, 1700], Fx("filter", cutoff=10_000)
    note = {"instrument": "rpm_stream", "beta": 0, "sustain": 0.1, "rel": 0.01, "amp": 0.1}
    parts = [Pbind(freq=Pseq([freq]), **note) for freq in freqs]
    bridge._sequencer.prepare(Pfx(parts[0], effect))
    recording = pi.record(4)
    with bridge._timeline.preparing():  # so that they share the first beat on any machine
        if effects_by == "player":
            for part in parts:
                bridge.play(part).effects = [effect]
        else:
            together = Ppar([Pfx(part, effect) for part in parts])
            bridge.play(together if effects_by == "Pfx" else Plazy(lambda: together))
    left = recording.samples()[:, 0]
    assert bridge.status().dropped_notes == 0 and not said()
    held = left[first_sound(left, 0.01) :][1000:4000]
    assert [level_at(held, freq) for freq in freqs] == pytest.approx([0.1] * 6, rel=0.2)
