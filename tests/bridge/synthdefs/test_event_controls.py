"""What a user's SynthDef gets, as it sounds. The comparison with sclang covers the rest."""

import mido
import numpy as np
import pytest
from supriya import synthdef
from supriya.ugens import Out, SinOsc

import scbridge as sb
from scbridge.patterns import Fx, Pbind, Pfin, Pfunc, Pfx, Pmono, Pseq, Scale, notes
from scbridge.patterns.events.chords import DEFAULT_INSTRUMENT_KEYS
from scbridge.sounds.user_synthdef import from_synthdef
from support.sound import RATE, cents, one_note, pitch, roughness, scripted, span
from support.synthdefs import meter, shown_at, with_variants

pytestmark = pytest.mark.filterwarnings("ignore:The render clips")  # a meter shows any number

LEVELS = meter("levels", levels=[0.01, 0.02, 0.03])


def first_frame(instrument, channels=2, **keys):
    samples = one_note(instrument, 0.1, {"channels": channels}, **keys)
    return np.round(samples[2400].astype(float), 3).tolist()


@synthdef()
def beep(note=52, detune=0.1):
    Out.ar(bus=0, source=SinOsc.ar(frequency=note.midi_to_hz()) * 0.1)


@pytest.mark.parametrize(
    ("levels", "heard"),
    [
        ([[0.1, 0.2, 0.3]], [0.1, 0.2, 0.3]),
        (np.array([[0.1, 0.2]]), [0.1, 0.2, 0.03]),
        ([0.1, 0.2], [0.3, 0.04, 0.06]),
    ],
)
def test_a_nested_list_sets_an_array_and_a_flat_one_is_a_chord(levels, heard):
    assert first_frame(LEVELS, 3, levels=levels) == heard


def test_an_array_that_is_too_long_is_refused_and_its_defaults_are_shown():
    with pytest.raises(ValueError, match=r"levels of meter is an array of 3 values.*4"):
        first_frame(LEVELS, levels=[[1, 2, 3, 4]])
    assert repr(from_synthdef(LEVELS)[0]) == "<instrument 'meter': levels=[0.01, 0.02, 0.03]>"


def test_an_ndef_and_an_effect_take_arrays_and_an_effect_goes_back_to_its_defaults():
    def script(bridge):
        sb.Ndef("a", LEVELS, levels=(0.1, 0.2)).play()
        bridge.wait(0.5)
        sb.Ndef("a").set(levels=[[0.3, 0.4]])
        bridge.wait(0.5)
        bridge.effects = Fx(LEVELS, levels=[0, 0.1])
        bridge.wait(0.5)
        bridge.effects = Fx(LEVELS)

    assert shown_at(scripted(script, 2), 0.4, 0.9, 1.4, 1.9, channel=1) == [0.2, 0.4, 0.5, 0.42]


@pytest.mark.parametrize(
    ("default", "keys", "count"),
    [
        (1, {}, 1),
        (0, {"t_hit": Pseq([1, 0, 1])}, 2),
        (0, {"hit": 1}, 3),
        (0, {"hit": 1, "t_hit": 0}, 0),
    ],
)
def test_a_trigger_in_a_pmono_fires_when_an_event_sets_it(default, keys, count):
    pattern = Pmono(meter("t_hit", t_hit=default), dur=Pseq([0.1] * 3), **keys)
    assert shown_at(sb.render(pattern, seconds=0.3).samples, 0.28) == [count]


def test_a_trigger_in_an_ndef_fires_only_in_the_call_that_sets_it():
    def script(bridge):
        sb.Ndef("a", meter("t_hit", t_hit=1, other=0)).play()
        for change in ({"other": 1}, {"t_hit": 1}, {"other": 2}, {"t_hit": 1}):
            bridge.wait(0.2)
            sb.Ndef("a").set(**change)

    assert shown_at(scripted(script, 1), 0.1, 0.3, 0.5, 0.7, 0.9) == [1, 1, 2, 2, 3]


def test_variants_change_as_a_pmono_or_an_ndef_runs():
    def script(bridge):
        bridge.add(with_variants(meter("level", level=0.1), loud=[0.7], soft=[0.05]))
        bridge.play(Pmono("meter", variant=Pseq(["loud", "", "soft"]), dur=0.2), quant=0)
        bridge.wait(1)
        sb.Ndef("a", "meter.loud").play()
        bridge.wait(0.2)
        sb.Ndef("a").set(variant="soft")
        with pytest.raises(ValueError, match=r"no variant 'lound'. Did you mean 'loud'"):
            sb.Ndef("a").set(variant="lound")

    assert shown_at(scripted(script, 1.5), 0.1, 0.3, 0.5, 1.1, 1.3) == [0.7, 0.1, 0.05, 0.7, 0.05]


def test_a_shorter_list_in_a_pmono_leaves_the_rest_of_an_array_as_it_is():
    def script(bridge):
        bridge.add(with_variants(meter("pan", pan=[0.0, 0.1]), wide=[0.0, 0.2]))
        bridge.play(Pmono("meter.wide", pan=Pseq([[[0]], [[0, 0.5]], [[0]]]), dur=0.1), quant=0)

    assert shown_at(scripted(script, 0.3), 0.05, 0.15, 0.25, channel=1) == [0.2, 0.5, 0.5]


@pytest.mark.parametrize(
    ("control", "default", "keys", "value"),
    [
        ("scale", 0.5, {}, 0.5),
        ("scale", 0.5, {"scale": Scale.minor}, 0.5),
        ("scale", [0.5] * 7, {"scale": [2, 3]}, 2),
        ("instrument", 0.5, {}, 0.5),
        ("note", 52, {}, 52),
        ("note", 52, {"note": 60}, 60),
        ("t_gate", 0, {"gate": 1}, 1),
    ],
)
def test_controls_whose_names_are_awkward(control, default, keys, value):
    assert first_frame(meter(control, **{control: default}), **keys)[0] == value


def test_sustain_is_in_seconds_and_an_ndef_can_set_it():
    held = meter("sustain", sustain=1)
    pattern = Pmono(held, dur=Pseq([1, 2]), legato=0.5)
    assert shown_at(sb.render(pattern, bpm=120, seconds=1).samples, 0.1, 0.6) == [0.25, 0.5]
    samples = scripted(lambda bridge: sb.Ndef("a", held, sustain=0.3).play(), 0.2)
    assert shown_at(samples, 0.1) == [0.3]


def test_a_control_in_midi_numbers_plays_a_melody_with_one_setting(caplog):
    keys = {"degree": Pseq([0, 4, 7]), "octave": 4, "ctranspose": 1, "dur": 0.5, "detune": 7}
    samples = sb.render(Pmono(beep, midinoteControl="note", **keys)).samples
    heard = [pitch(span(samples, start + 0.05, start + 0.45)) for start in (0, 0.5, 1)]
    assert cents(np.array(heard), 440) == pytest.approx([-2000, -1300, -800], abs=1)
    assert not caplog.text


@pytest.mark.parametrize(
    ("control", "default", "key"),
    [("note", 52, "degree"), ("note", 0, "octave"), ("midinote", 60, "freq")],
)
def test_a_pitch_that_cannot_arrive_is_told_once(control, default, key, caplog):
    pattern = Pbind(instrument=meter(control, **{control: default}), dur=0.01, **{key: 4})
    sb.render(pattern, seconds=0.1)
    assert caplog.text.count(f"add midinoteControl={control!r}") == 1


def test_a_pitch_control_that_is_not_there_is_refused():
    with pytest.raises(ValueError, match=r"beep has no 'notes'. Did you mean 'note'"):
        first_frame(beep, midinoteControl="notes")


def test_a_pmono_with_no_gate_ends_with_its_pattern_and_without_a_click():
    audio = sb.render(Pmono(beep, dur=Pseq([0.5, 0.5])))
    assert np.flatnonzero(audio.samples[:, 0])[-1] / RATE == pytest.approx(1.005, abs=0.004)
    assert len(audio.samples) < 1.1 * RATE
    assert roughness(span(audio.samples, 0.9, 2)) < 1e-3


@pytest.mark.realtime
def test_live_a_pmono_with_no_gate_takes_arrays_and_ends(bridge, listen):
    heard = listen(bridge)
    bridge.play(Pmono(LEVELS, levels=Pseq([[[0, 0.2]], [[0, 0.4]]]), dur=0.25), quant=0)
    bridge.wait(1.5)
    right = heard()[:, 1]
    for level in (0.2, 0.4):
        assert np.sum(abs(right - level) < 1e-3) / RATE == pytest.approx(0.25, abs=0.02)
    assert not right[-RATE // 4 :].any() and bridge.status().voices == 0


@pytest.mark.parametrize("instrument", ["default", meter("amp", amp=0)], ids=["stock", "own"])
@pytest.mark.parametrize("helper", [[72, 1.5], []])
def test_a_list_that_nothing_reads_makes_no_chord(instrument, helper):
    plain = Pfin(1, Pbind(instrument=instrument, midinote=72))
    paired = Pfin(1, Pbind(instrument=instrument, pair=helper, midinote=Pfunc(lambda: 72)))
    alone = sb.render(plain, seconds=0.1).samples
    assert alone.any() and np.array_equal(sb.render(paired, seconds=0.1).samples, alone)


def test_each_of_a_list_of_instruments_counts_and_so_does_a_list_in_a_pfx():
    both = [meter("a", a=0), meter("b", b=0)]
    assert first_frame(both, b=[0.1, 0.2, 0.3, 0.4], pair=[0] * 9)[0] == 0.6
    inside = Pfx(Pbind(instrument=both[0], a=[0.1, 0.2], pair=[0] * 9), both[1])
    assert shown_at(sb.render(inside, seconds=0.1).samples, 0.05) == [0.3]


@pytest.mark.parametrize(
    ("keys", "count"),
    [
        ({"pair": [1, 2]}, 1),
        ({"pan": [-1, 1]}, 2),
        ({"instrument": "by_name", "pair": [1, 2]}, 2),
    ],
)
def test_notes_counts_what_the_instrument_reads_if_it_can_know(keys, count):
    assert len(notes([keys])) == count


def test_notes_asks_an_instrument_that_it_is_given():
    default = sb.instrument("default")
    assert default.controls.keys() == DEFAULT_INSTRUMENT_KEYS.keys()
    assert len(notes([{"instrument": default, "pair": [1, 2, 3], "rel": [1, 2]}])) == 2


def test_a_midi_file_gets_chords_from_pitch_and_channel_alone(tmp_path):
    pattern = Pfin(1, Pbind(chan=[0, 1], pan=[-1, 0, 1], strum=0.25))
    sb.write_midi(pattern, tmp_path / "a.mid")
    struck = [one.channel for one in mido.MidiFile(tmp_path / "a.mid") if one.type == "note_on"]
    assert struck == [0, 1]


@pytest.mark.parametrize(
    ("controls", "keys"),
    [
        ({"t_hit": 0, "i_freq": 1}, {"hit": 1, "degree": 2, "octave": 4, "detune": 1}),
        ({"midinote": 60}, {"degree": [0, 2], "scale": Scale.minor, "root": 2}),
        ({"note": 52}, {"midinoteControl": "note", "degree": 2, "ctranspose": 1, "octave": 4}),
        ({"gate": 1, "db": 0}, {"sendGate": False, "db": -6, "variant": "other"}),
        ({"levels": [0, 0], "freq": [0, 0]}, {"levels": [[1, 2]], "degree": [[0, 2]]}),
        ({"legato": 1, "type": 0, "scale": 1}, {"legato": 0.5, "type": 2}),
    ],
)
def test_keys_that_reach_a_synthdef_bring_no_warning(controls, keys, caplog):
    synth = meter("level", level=0.1, **controls)
    count = sum(np.size(default) for default in controls.values()) + 1

    def script(bridge):
        bridge.add(with_variants(synth, other=[0.1] * count))
        bridge.play(Pfin(2, Pbind(instrument="meter", dur=0.01, **keys)), quant=0)

    assert scripted(script, 0.1).any()
    assert not caplog.text
