import numpy as np
import pytest
import supriya
from supriya import ugens

import scbridge as sb
from scbridge.patterns import *
from support.servers import wait_until
from support.sound import *


@pytest.mark.parametrize("name", ["default", "taylor", "rpm_stream", supriya.default])
def test_pmono_is_one_unbroken_voice(name):
    freqs = [220, 880, 330]
    key = "frequency" if name is supriya.default else "freq"
    samples = sb.render(Pmono(name, **{key: Pseq(freqs)}, legato=0.1)).samples
    for t, freq in enumerate(freqs):
        assert pitch(span(samples, t + 0.2, t + 1), freq * 0.8, freq * 1.2) == pytest.approx(
            freq, abs=6
        )
    assert (
        len(note_starts(samples, gap_seconds=0.004, threshold=1e-5)) == 1 or name is supriya.default
    )
    assert 3 < len(samples) / RATE < 3.5


@pytest.mark.parametrize("name", ["default", "rpm_stream", "never ends"])
def test_past_the_limit_the_oldest_voice_fades_out(name):
    with ugens.SynthDefBuilder(freq=0) as builder:
        fade_in = ugens.Line.ar(duration=0.01)
        ugens.OffsetOut.ar(bus=0, source=ugens.SinOsc.ar(frequency=builder["freq"]) * 0.1 * fade_in)
    instrument = builder.build() if name == "never ends" else name
    freqs = [100, 150, 200, 250, 300]
    pattern = Pbind(instrument=instrument, freq=Pseq(freqs), dur=0.2003, sustain=9, beta=0)
    samples = sb.render(pattern, seconds=2, polyphony=3).samples
    heard = [level_at(span(samples, 1, 2), freq) for freq in freqs]
    assert heard == pytest.approx([0, 0, 0.1, 0.1, 0.1], abs=1e-3)
    assert roughness(samples[:, 0]) < 1e-3


@pytest.mark.parametrize("polyphony", [3, 256])
def test_sending_notes_in_batches_changes_no_sample(monkeypatch, polyphony):
    keys = {"degree": Pwhite(0, 12, 50), "dur": Prand([0.0, 0.02, 0.05], inf), "db": -30}
    parts = [Pbind(**keys), Pmono("rpm", **keys), Pfx(Pbind(**keys, lag=0.1), "sine_fold")]
    batched = sb.render(Ppar(parts), seed=1, polyphony=polyphony).samples
    monkeypatch.setattr("scbridge.playback.sequencer._BATCH", 1)
    assert rms(batched) > 0.01
    assert np.array_equal(sb.render(Ppar(parts), seed=1, polyphony=polyphony).samples, batched)


def test_a_function_in_a_pattern_sees_the_notes_before_it():
    counts = []

    def script(bridge):
        count = Pfunc(lambda: counts.append(bridge.status().voices) or 0)
        bridge.play(Pbind(freq=Pseq([100, 200, 300]), dur=0.1, sustain=1, pan=count))

    scripted(script, 0.5)
    assert counts == [0, 1, 2]


def test_gated_notes_shorter_than_a_block_end(bridge):
    Pbind(instrument=bridge.add(supriya.default), dur=Pn(0.01, 30), sustain=1e-5).play()
    bridge.wait(0.3)
    assert bridge.status().voices > 0
    wait_until(lambda: bridge.status().voices == 0)
