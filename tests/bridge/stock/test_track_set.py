"""The drums, synths and effects that are written with sb.synth and sb.effect."""

from functools import cache

import numpy as np
import pytest
import soundfile
from scipy.signal import lfilter

import scbridge as sb
from scbridge.patterns import *
from support.sound import (
    RATE,
    cents,
    db,
    first_sound,
    level_at,
    one_note,
    pitch,
    rms,
    scripted,
    span,
)

DRUMS = ["kick", "snare", "hat", "clap", "tom"]
SYNTHS = ["bass", "pad", "lead", "pluck", "keys"]
SLOT = 3  # seconds for each


def one_after_another(names, options=None, **keys):
    pattern = Pbind(instrument=Pseq(names), dur=SLOT, legato=1 / SLOT, **keys)
    audio = sb.render(pattern, seconds=SLOT * len(names), limiter=False, **(options or {}))
    return np.split(audio.samples, len(names))


@cache
def at_middle_c():
    names = ["default", *DRUMS, *SYNTHS]
    return dict(zip(names, one_after_another(names), strict=True))


def loudness(samples):
    """Of the loudest tenth of a second, through the two filters of ITU-R BS.1770."""
    shelf = [1.535124860, -2.691696189, 1.198392811], [1, -1.690659293, 0.732480774]
    weighted = lfilter([1, -2, 1], [1, -1.990047455, 0.990072250], lfilter(*shelf, samples.T))
    energy = np.cumsum(np.mean(weighted**2, axis=0))
    return 10 * np.log10((energy[4800:] - energy[:-4800]).max() / 4800)


def centroid(samples):
    power = np.abs(np.fft.rfft(samples[:, 0])) ** 2
    return np.average(np.fft.rfftfreq(len(samples), 1 / RATE), weights=power)


@pytest.mark.parametrize("name", DRUMS + SYNTHS)
def test_levels_are_matched_and_each_ends_in_silence(name):
    samples, wanted = at_middle_c()[name], loudness(at_middle_c()["default"])
    assert loudness(samples) == pytest.approx(wanted - 6 * (name == "hat"), abs=3)
    assert np.abs(samples).max() < 0.3 and abs(samples.mean()) < 1e-4
    assert not samples[-4800:].any()


def test_each_drum_has_its_band_and_starts_on_time():
    bands = [(45, 100), (500, 4000), (8000, 14_000), (1200, 4000), (105, 170)]
    for name, (low, high) in zip(DRUMS, bands, strict=True):
        assert low < centroid(at_middle_c()[name]) < high, name
        assert first_sound(at_middle_c()[name], 0.01) < 0.002 * RATE, name


def test_drums_settle_on_their_pitch_and_last_for_their_decay():
    for samples in one_after_another(["kick", "snare", "tom"], pitch=70, decay=1):
        assert pitch(span(samples, 0.2, 0.5)) == pytest.approx(70, abs=0.3)
        assert span(samples, 0.9, 0.95).any() and not span(samples, 1.01, 2).any()


@pytest.mark.parametrize("freq", [41.2, 440, 2093])
def test_synths_are_in_tune(freq):
    notes = one_after_another(SYNTHS, freq=freq, vibrato=0, spread=0)
    for name, samples in zip(SYNTHS, notes, strict=True):
        middle = span(samples.mean(axis=1), 0.1, 0.7)
        assert abs(cents(pitch(middle, freq * 0.9, freq * 1.1), freq)) < 2, name


@pytest.mark.parametrize("rate", [16_000, 96_000])
def test_none_runs_away_at_another_sample_rate_or_with_wild_controls(rate):
    wild = {"cutoff": 1e6, "resonance": 5, "tone": 1e6, "damping": 9, "freq": 6000, "morph": 7}
    for keys in ({}, wild):
        for samples in one_after_another(DRUMS + SYNTHS, {"sample_rate": rate}, **keys):
            assert np.abs(samples).max() < 0.5


def through(effect, freq=1000, amp=0.1, **controls):
    tone = Pfin(1, Pbind(freq=freq, amp=amp, dur=1, legato=1))
    return sb.render(Pfx(tone, effect, **controls), seconds=1).samples


def gain_db(samples, freq=1000, amp=0.1):
    return db(level_at(span(samples, 0.5, 1), freq) / amp)


def test_the_compressor_follows_its_ratio_above_the_threshold_only():
    assert gain_db(through("compressor", threshold=-32, ratio=4)) == pytest.approx(-9, abs=0.3)
    assert gain_db(through("compressor", threshold=-15, makeup=3)) == pytest.approx(3, abs=0.01)


def test_a_kick_ducks_another_player_through_the_side_chain():
    kick = Pdef("kick", Pbind(instrument=Pmini("~ kick", 2), amp=0.3, decay=0.15))
    Pdef("tone", Pbind(freq=3000, dur=4)).effects = Fx("compressor", sidechain=kick)
    samples = scripted(lambda bridge: (Pdef("tone").play(), kick.play()), 2)
    before, during, after = (
        level_at(span(samples, at, at + 0.05), 3000) for at in (0.9, 1.03, 1.8)
    )
    assert [before, after] == pytest.approx([0.1, 0.1], rel=0.01) and db(during / 0.1) < -12


def test_eq_moves_each_band_alone():
    freqs = [30, 1000, 18_000]
    for band, moved in zip(("low", "mid", "high"), freqs, strict=True):
        samples = through("eq", freqs, **{band: -9})
        gains = [gain_db(samples, freq) for freq in freqs]
        assert gains == pytest.approx([-9 * (freq == moved) for freq in freqs], abs=0.2)


def test_distortion_adds_odd_harmonics_and_keeps_the_level():
    samples = through("distortion", 200, 0.15)
    assert gain_db(samples, 600) > -15 and gain_db(samples, 400) < -80
    assert np.abs(samples).max() == pytest.approx(0.15, rel=0.05)


def test_chorus_widens_and_sways_at_about_the_same_level():
    samples = through("chorus", [261.6, 330, 392, 523, 700, 988])[RATE // 10 :]
    assert np.corrcoef(samples.T)[0, 1] < 0.9
    assert db(rms(samples) / (0.1 * 3**0.5)) == pytest.approx(0, abs=3)


def test_instruments_and_effects_are_listed_apart_with_the_users_own():
    sb.synth(lambda: sb.ugens.SinOsc.ar(), name="mine")
    sb.effect(lambda source: source, name="wire")
    assert {"mine", "rpm", *DRUMS, *SYNTHS} <= {*sb.instruments()}
    assert {"wire", "reverb", "compressor", "chorus", "distortion", "eq"} <= {*sb.effects()}
    assert not {*sb.instruments()} & {*sb.effects()}


def write_tone(path, freq):
    path.parent.mkdir(exist_ok=True)
    soundfile.write(path, np.sin(np.arange(9600) * 2 * np.pi * freq / RATE), RATE)
    return path


def heard_pitch(name, **keys):
    return round(pitch(span(one_note(name, 0.2, **keys), 0.02, 0.18)), -1)


def test_a_users_own_wins_even_after_the_built_in_one_has_played(tmp_path, caplog):
    assert heard_pitch("kick") < 100
    sb.sample(write_tone(tmp_path / "kick.wav", 700))
    assert heard_pitch("kick") == 700
    write_tone(tmp_path / "snare" / "0.wav", 900)
    (tmp_path / "kick.wav").unlink()
    sb.sample(tmp_path)
    assert heard_pitch("snare") == 900
    sb.synth(lambda: sb.ugens.SinOsc.ar(1100), name="snare")
    assert heard_pitch("snare") == 1100 and "already means" not in caplog.text


def test_a_file_called_chorus_plays_and_leaves_the_effect_its_name(tmp_path):
    sb.sample(write_tone(tmp_path / "chorus.wav", 700))
    assert heard_pitch("chorus") == 700
    assert np.corrcoef(through("chorus").T)[0, 1] < 0.9


def test_a_number_after_a_colon_picks_a_sample(tmp_path):
    for index in range(3):
        write_tone(tmp_path / "bd" / f"{index}.wav", 500 + 100 * index)
    sb.sample(tmp_path)
    assert [heard_pitch("bd:2"), heard_pitch("bd:4"), heard_pitch("bd:1", index=1)] == [
        700,
        600,
        700,
    ]
    with pytest.raises(ValueError, match="kick is not one"):
        one_note("kick:2")
