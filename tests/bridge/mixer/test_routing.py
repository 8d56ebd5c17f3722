"""Effects, Ndefs, Pmono, users' SynthDefs and the limit on voices, in renders."""

import numpy as np
import pytest
from supriya import ugens

import scbridge as sb
from scbridge import kernels
from scbridge.patterns import *
from support.sclang import run_sclang
from support.sound import *

TICK = Pbind(freq=Pseq([1000]), sustain=0.02, attk=0.001, rel=0.001, amp=0.5)


def drone(freq, **keys):
    return Pbind(freq=freq, **{"dur": 100, "amp": 0.2, **keys})


@pytest.mark.parametrize(
    ("name", "controls", "kernel"),
    [
        (
            "triangle_fold",
            {"gain": 4, "threshold": 0.5},
            lambda x: kernels.triangle_fold(4 * x, 0.5),
        ),
        ("sine_fold", {"gain": 5}, lambda x: kernels.sine_fold(x, 5)),
        ("sine_fold", {"gain": 0}, lambda x: x),
        ("lockhart_fold", {"gain": 1.5}, lambda x: kernels.lockhart_fold(1.5 * x)),
    ],
)
def test_folders_as_effects_equal_their_kernels(name, controls, kernel):
    source = drone([200, 310], amp=0.4)
    dry = sb.render(source, seconds=0.5).samples
    wet = sb.render(Pfx(source, name, **controls), seconds=0.5).samples
    assert np.abs(wet - kernel(dry)).max() < 1e-4


def test_sweeping_the_sine_folder_from_zero_does_not_click():
    samples = sb.render(
        Pfx(drone(100), "sine_fold", gain=sb.control([2, 0, 0, 2], 1)), seconds=1
    ).samples
    assert roughness(span(samples, 0.05, 1)) < 2e-4


def test_a_render_keeps_the_tail_of_its_effects():
    samples = sb.render(Pfx(TICK, "delay", time=0.5, feedback=0.5, mix=0.5)).samples
    echoes = [np.abs(span(samples, t, t + 0.03)).max() for t in np.arange(0, 5, 0.5)]
    assert echoes == pytest.approx([0.25, *(0.25 * 0.5 ** np.arange(9))], rel=0.02)
    assert np.abs(samples[-RATE // 2 :]).max() < 1e-4
    room = sb.render(Pfx(TICK, "reverb", room=0.9)).samples
    assert rms(span(room, 1, 1.2)) > 1e-4 > 10 * rms(room[-4800:])


def test_a_players_effects_leave_other_players_alone():
    def script(bridge):
        bridge.play(drone(1000))
        bridge.play(drone([100, 4000])).effects = [Fx("filter", cutoff=400)]
        bridge.play(drone([130, 5000])).effects = Fx("filter", cutoff=1300, highpass=1)

    signal = span(scripted(script, 1), 0.5, 1)
    gains = [db(level_at(signal, freq) / 0.2) for freq in (1000, 100, 4000, 130, 5000)]
    assert gains == pytest.approx([0, 0, -40.4, -40, 0], abs=0.2)


def test_effects_run_in_order_and_can_be_reordered():
    fold, low = Fx("sine_fold", gain=20), Fx("filter", cutoff=250)

    def script(bridge):
        bridge.play(drone(200))
        bridge.effects = [fold, low]
        bridge.wait(1)
        bridge.effects = [low, fold]

    samples = scripted(script, 2)
    filtered_last, folded_last = (level_at(span(samples, t, t + 0.5), 1000) for t in (0.4, 1.4))
    assert folded_last > 5 * filtered_last


def test_nested_pfx_put_the_inner_effect_first():
    nested = Pfx(Pfx(drone(200), "sine_fold", gain=20), "filter", cutoff=250)

    def script(bridge):
        bridge.play(drone(200)).effects = [Fx("sine_fold", gain=20), Fx("filter", cutoff=250)]

    assert np.abs(sb.render(nested, seconds=1).samples - scripted(script, 1)).max() < 1e-6


def test_tails_outlive_a_change_a_removal_and_the_player():
    echo = Fx("delay", time=0.25, feedback=0.8, mix=0.5)

    def script(bridge):
        player = bridge.play(TICK)
        player.effects = [echo]
        bridge.wait(0.6)
        player.effects = [Fx("filter", cutoff=20_000), echo]
        bridge.wait(0.5)
        player.effects = []
        player.stop()

    samples = scripted(script, 5)
    echoes = [np.abs(span(samples, t, t + 0.03)).max() for t in np.arange(0.25, 4.9, 0.25)]
    assert echoes == pytest.approx(0.25 * 0.8 ** np.arange(len(echoes)), rel=0.03)


def test_a_wrong_effect_changes_nothing():
    def script(bridge):
        bridge.effects = [Fx("filter")]
        for wrong, message in [
            (Fx("revrb"), "'reverb'"),
            (Fx("reverb", rom=1), "'room'"),
            (Fx("rpm"), "not an effect"),
        ]:
            with pytest.raises(ValueError, match=message):
                bridge.effects = [wrong]
        assert bridge.effects == (Fx("filter"),)

    scripted(script, 0.1)


@pytest.mark.parametrize(
    "define",
    [
        lambda freq: sb.Ndef("a", "default", freq=freq, amp=0.2),
        lambda freq: sb.Ndef("a", "rpm_stream", freq=freq, amp=0.2, beta=0),
        lambda freq: sb.Ndef("a", lambda: ugens.SinOsc.ar(frequency=freq) * 0.2),
        lambda freq: sb.Ndef("a", drone(freq)),
    ],
)
def test_an_ndef_crossfades_and_stops_with_no_click(define):
    def script(bridge):
        sb.Ndef("a").fadeTime = 1
        define(100).play()
        bridge.wait(2)
        define(100)
        bridge.wait(2)
        define(300)
        bridge.wait(2)
        sb.Ndef("a").stop()
        bridge.wait(2)
        assert bridge.status().voices == 0

    samples = scripted(script, 8)
    heard = [
        [level_at(span(samples, t - 0.05, t + 0.05), f) for f in (100, 300)]
        for t in (0.5, 2.5, 4.5, 5.5, 6.5, 7.5)
    ]
    half = 0.2 * np.sqrt(0.5)
    wanted = [[half, 0], [0.2, 0], [half, half], [0, 0.2], [0, half], [0, 0]]
    assert np.array(heard) == pytest.approx(np.array(wanted), abs=0.004)
    assert roughness(samples[:, 0]) < 1e-3


def test_an_ndef_starts_a_pattern_on_its_quant_and_has_one_slot():
    def script(bridge):
        ndef = sb.Ndef("a")
        ndef.quant, ndef.fadeTime = (1, 0.5), 0
        ndef[0] = TICK
        ndef.play()
        bridge.wait(1)
        ndef[0] = Pbindf(TICK, freq=800)
        bridge.wait(1)
        ndef.quant = None
        ndef[0] = Pbindf(TICK, freq=600)
        with pytest.raises(IndexError, match="set its effects"):
            ndef[1] = TICK

    assert note_starts(scripted(script, 4.5)) == pytest.approx([0.5, 1.5, 4], abs=0.01)


def test_an_ndef_takes_new_controls_and_refuses_wrong_ones():
    def script(bridge):
        ndef = sb.Ndef("a", "rpm", freq=100, beta=0).play()
        bridge.wait(1)
        ndef.set(freq=150, beta=1.5)
        with pytest.raises(ValueError, match="Did you mean 'beta'"):
            sb.Ndef("a", "rpm", betta=1)

    samples = scripted(script, 2)
    assert level_at(span(samples, 0.5, 1), 200) < 1e-5
    assert level_at(span(samples, 1.5, 2), 300) > 0.01


def test_a_synthdef_from_sclang_reads_its_controls_and_is_released(tmp_path):
    run_sclang(
        r"""
        SynthDef(\organ, { |out=0, freq=440, amp=0.1, ratio=2, gate=1|
            var env = EnvGen.kr(Env.asr(0.001, 1, 0.05), gate, doneAction: 2);
            Out.ar(out, SinOsc.ar(freq * ratio, 0, amp * env) + TDuty.ar(1, 0, 0))
        }).writeDefFile("%s");
        SynthDef(\half, { |out=0| ReplaceOut.ar(out, In.ar(out, 2) * 0.5) }).writeDefFile("%s");
    """.replace("%s", str(tmp_path))
    )

    def script(bridge):
        organ = bridge.add(tmp_path / "organ.scsyndef")
        assert organ.controls == pytest.approx(
            {"out": 0, "freq": 440, "amp": 0.1, "ratio": 2, "gate": 1}
        )
        bridge.add(str(tmp_path / "half.scsyndef"))
        bridge.play(Pfx(Pbind(instrument="organ", freq=200, sustain=Pseq([0.5, 1e-5, 0])), "half"))

    samples = scripted(script, 4)
    assert level_at(span(samples, 0.1, 0.4), 400) == pytest.approx(0.05, rel=0.01)
    for start, stop in [(0.56, 0.99), (1.06, 1.99), (2.06, 4)]:
        assert np.abs(span(samples, start, stop)).max() == 0


def test_hush_in_a_script_ends_notes_and_tails_and_the_music_can_go_on():
    def script(bridge):
        bridge.effects = [Fx("reverb", room=1)]
        bridge.play(drone(100, instrument=Pseq(["default"])))
        bridge.play(drone(130, instrument="rpm_stream", beta=0))
        sb.Ndef("a", "default", freq=170).play()
        bridge.wait(1.003)
        bridge.hush()
        bridge.wait(0.997)
        bridge.play(TICK, quant=0)

    samples = scripted(script, 3)
    assert np.abs(span(samples, 1.03, 2)).max() == 0
    assert rms(span(samples, 2.5, 3)) > 1e-4
