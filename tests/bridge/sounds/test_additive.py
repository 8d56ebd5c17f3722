import numpy as np
import pytest

import scbridge as sb
from scbridge.patterns import *
from scbridge.sounds.additive import Additive
from support.reference import compile_by_hand
from support.sound import *

HARMONICS = {"saw_approx": range(1, 21), "sine_sum": [1, 3, 5, 6, 7, 8, 9]}
SAW = {"instrument": "saw_approx", "detune": 0}


@pytest.fixture(params=["kernel", "tables"])
def either_way(request, monkeypatch):
    monkeypatch.setenv("SCBRIDGE_NATIVE", "1" if request.param == "kernel" else "0")


@pytest.fixture(scope="module")
def by_hand(tmp_path_factory):
    return compile_by_hand(tmp_path_factory.mktemp("synthdefs"))


def levels(samples, freq, harmonics, times, width=0.05):
    return np.array(
        [[db(level_at(span(samples, t, t + width), k * freq)) for t in times] for k in harmonics]
    )


@pytest.mark.parametrize(
    ("name", "freq", "keys"),
    [
        ("saw_approx", 110, {"attk": 0.01, "rel": 5}),
        ("saw_approx", 300, {"attk": 0.3, "rel": 2, "curve": -2.37}),
        ("sine_sum", 220, {"attk": 0.01, "rel": 5}),
        ("sine_sum", 170, {"attk": 0.05, "rel": 1, "curve": 3}),
    ],
)
def test_each_partial_stays_in_the_range_of_the_synthdef_from_sclang(
    by_hand, name, freq, keys, either_way
):
    times = np.concatenate([np.arange(0, 0.5, 0.025), np.arange(0.5, keys["rel"], 0.1)])

    length = round(keys["rel"] * 1.1 + 0.6)

    def measure(instrument, attacks, releases, **more):
        timing = {"attk": Pseq(attacks) * keys["attk"], "rel": Pseq(releases) * keys["rel"]}
        pattern = Pbind(**{**keys, **timing}, **more, instrument=instrument, freq=freq, detune=0)
        samples = sb.render(Pbindf(pattern, amp=0.5, dur=length)).samples
        notes = np.split(samples[: len(attacks) * length * RATE], len(attacks))
        return [levels(note, freq, HARMONICS[name], times) for note in notes]

    attacks = np.linspace(0.8, 1.2, 9 if keys["attk"] > 0.1 else 2)
    extremes = measure(by_hand[name], np.repeat(attacks, 2), [0.9, 1.1] * len(attacks), vary=0)
    low, high = np.min(extremes, axis=0), np.max(extremes, axis=0)
    audible = low > -85
    assert audible.sum() > 100
    for ours in measure(name, [1] * 3, [1] * 3):
        assert (low - ours)[audible].max() < 0.5
        assert (ours - high)[audible].max() < 0.5


def test_the_waveform_is_that_of_the_synthdef_from_sclang(by_hand, either_way):
    for name in by_hand:
        keys = {"freq": 200, "detune": 0, "attk": 0.001, "rel": 1000}
        ours, theirs = (span(one_note(one, 0.2, **keys), 0.1, 0.2) for one in (name, by_hand[name]))
        assert rms(ours - theirs) < 0.002 * rms(theirs)


def test_each_partial_has_an_envelope_of_its_own(either_way):
    samples = one_note(**SAW, freq=200, rel=2, curve=0, cutoff=20_000)
    k = np.arange(1, 9)
    level = 10 ** (levels(samples, 200, k, [0.975])[:, 0] / 20)
    envelope = (level / (0.5 / np.pi / k)) ** (3 / (k + 2))
    releases = 0.99 / (1 - envelope) / 2
    assert np.all(np.abs(releases - 1) < 0.105)
    assert np.ptp(releases) > 0.05


def test_each_partial_and_channel_has_a_detune_of_its_own(either_way):
    samples = one_note("saw_approx", 4, freq=400, rel=1000, detune=0.015, cutoff=20_000)
    tracks = np.array(
        [
            [
                pitch(span(samples[:, side], t, t + 0.05), 400 * k - 190, 400 * k + 190) / (400 * k)
                for t in np.arange(0.05, 3.9, 0.05)
            ]
            for k in range(1, 11)
            for side in (0, 1)
        ]
    )
    assert 0.012 < np.abs(tracks - 1).max() < 0.0155
    assert tracks.std(axis=1).min() > 0.004
    assert np.abs(np.corrcoef(tracks) - np.eye(20)).max() < 0.85


def test_a_pattern_changes_the_number_of_partials(either_way):
    pattern = Pbind(**SAW, freq=100, partials=Pseq([3, 100, 13]), rel=0.9, curve=30, cutoff=23_900)
    samples = sb.render(pattern).samples
    for second, count in enumerate([3, 100, 13]):
        k = np.arange(1, 111)
        found = levels(samples, 100, k, [second + 0.05], width=0.2)[:, 0]
        assert np.abs(found[:count] - db(0.1 / np.pi / k[:count])).max() < 0.1
        assert found[count:].max() < -100


@pytest.mark.parametrize("engine", [None, "embedded"])
@pytest.mark.parametrize("count", [3, 5, 14, 37])
def test_stopping_early_loses_only_what_is_inaudible(engine, count, monkeypatch):
    amps = 1 / (np.pi * np.arange(1, count + 1))
    amps[-1] = 0.3  # so that the top partial outlasts those below it

    def note():
        instrument = sb.additive("lopsided", amps=amps)
        return one_note(
            instrument, 1.2, {"engine": engine, "native": False}, freq=160, rel=1, amp=0.1, detune=0
        )

    stopped = note()
    monkeypatch.setattr(Additive, "_audible_shares", lambda self, count, *_: np.ones(count))
    lost = levels(note() - stopped, 160, range(1, count + 1), np.arange(0, 1.15, 0.025))
    assert lost.max() < -90


def test_the_upper_half_of_a_band_stops_before_the_lower(monkeypatch):
    shares = np.array([1, 1, 0.25, 0.25])
    monkeypatch.setattr(Additive, "_audible_shares", lambda *_: shares)
    flat = sb.additive("flat", amps=[0.2] * 4)
    samples = one_note(flat, None, {"native": False}, freq=200, rel=2, curve=30, detune=0)
    early, late = levels(samples, 200, [1, 2, 3, 4], [0.35, 0.6]).T
    assert [*early, *late[:2]] == pytest.approx([-20] * 6, abs=0.1)
    assert late[2:].max() < -90


def test_partials_beyond_nyquist_are_dropped(either_way):
    samples = one_note(**SAW, seconds=1, freq=3501, rel=1000, cutoff=23_900)
    assert non_harmonic_db(span(samples, 0.1, 1), 3501) < -80


def test_cutoff_is_a_two_pole_low_pass(either_way):
    samples = one_note(**SAW, seconds=0.3, freq=250, rel=1000, cutoff=500)
    k = np.array([1, 2, 4, 8])
    gain = levels(samples, 250, k, [0.1])[:, 0] - db(0.5 / np.pi / k)
    assert gain == pytest.approx([-0.26, -3.01, -12.3, -24.2], abs=0.1)


def test_stiffness_stretches_the_partials(either_way):
    signal = span(one_note(**SAW, seconds=1, freq=220, rel=100, stiffness=0.002), 0.1, 1)
    for k in (1, 5, 12):
        wanted = k * 220 * np.sqrt((1 + 0.002 * k**2) / 1.002)
        assert abs(cents(pitch(signal, wanted - 100, wanted + 100), wanted)) < 0.1


def test_your_own_partials(either_way):
    bell = sb.additive("bell", harmonics=np.array([2.76, 1]), amps=(0.2, 0.6), phases=[0, 0.25])
    signal = span(one_note("bell", 0.3, freq=200, detune=0, rel=1000), 0.1, 0.2)
    assert level_at(signal, 200) == pytest.approx(0.3, rel=0.01)
    assert level_at(signal, 552) == pytest.approx(0.1, rel=0.01)
    assert bell.controls["partials"] == 2


def test_the_spectrum_of_a_cycle_plays_that_cycle(either_way):
    phase = np.arange(240) / 240
    cycle = 0.5 * np.cos(2 * np.pi * phase) + 0.3 * np.sin(6 * np.pi * phase + 1)
    samples = one_note(sb.additive("taken", cycle=cycle), 0.2, freq=200, detune=0, rel=1e4, amp=1)
    assert np.abs(span(samples, 0.1, 0.105) - cycle).max() < 0.01


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"harmonics": [1, 2], "amps": [1]}, "one value for each"),
        ({"harmonics": [0, 1]}, "above 0"),
        ({"amps": [1, np.nan]}, "nan at index 1"),
        ({"harmonics": range(1, 400)}, "sb.wavetable"),
        ({"cycle": [0, 1, -1], "amps": [1]}, "leave out amps"),
    ],
)
def test_bad_partials_are_refused(arguments, message):
    with pytest.raises(ValueError, match=message):
        sb.additive("bad", **arguments)
