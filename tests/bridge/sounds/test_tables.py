import math
import subprocess
import sys

import numpy as np
import pytest

import scbridge as sb
from scbridge import kernels
from scbridge.offline import OfflineBridge
from scbridge.patterns import *
from support.sound import *

PITCHES = [30.3, 61.7, 222.2, 749.9, 750.1, 1777.7, 3501, 7993]


def saw():
    return sb.wavetable(lambda phase: 2 * phase - 1)


def steady(instrument, pitches, rate=RATE, **keys):
    pattern = Pbind(instrument=instrument, freq=Pseq(pitches), dur=2, amp=0.5, rel=0.01, **keys)
    samples = sb.render(pattern, sample_rate=rate).samples
    return [span(samples, 2 * n + 0.1, 2 * n + 1.55, rate) for n in range(len(pitches))]


@pytest.mark.parametrize(
    ("instrument", "keys"),
    [
        (saw, {}),
        ("taylor", {"terms1": 1}),
        ("taylor", {"terms1": 2.5, "terms2": 1, "blend": 0.4}),
        ("rpm", {"beta": 2.17}),
        ("rpm", {"beta": 3, "morph": 1}),
        ("fold", {"gain": 19.87}),
        ("fold", {"gain": 7, "shape": "lockhart"}),
    ],
)
def test_a_steady_note_has_only_harmonics_and_no_dc(instrument, keys):
    made = instrument() if callable(instrument) else instrument
    for freq, signal in zip(PITCHES, steady(made, PITCHES, **keys), strict=True):
        assert non_harmonic_db(signal, freq) < -80, freq
        assert level_at(signal, 0) < 1e-4


@pytest.mark.parametrize("rate", [44_100, 96_000])
def test_harmonics_keep_their_level_up_to_10_khz(rate):
    for freq, signal in zip(PITCHES, steady(saw(), PITCHES, rate), strict=True):
        top = int(10_000 / freq)
        for k in {1, max(top // 2, 1), top}:
            assert abs(db(level_at(signal, k * freq, rate) / (1 / np.pi / k))) < 0.3, (freq, k)


def test_taylor_has_its_closed_form_spectrum():
    [signal] = steady("taylor", [200], terms1=1, terms2=2, blend=0.3)
    cycle = kernels.taylor_wave(np.arange(65536) / 65536, 1, 2, 0.3)
    wanted = np.abs(np.fft.rfft(cycle))[1:20] / 65536
    assert [level_at(signal, 200 * k) for k in range(1, 20)] == pytest.approx(wanted, abs=2e-4)


def test_alias_gives_the_raw_sound():
    low, high = steady("taylor", [222.2, 3501], terms1=1, alias=1)
    assert -32 < non_harmonic_db(low, 222.2) < -20
    assert non_harmonic_db(high, 3501) > -18


@pytest.mark.parametrize(("beta", "morph"), [(0.83, 0), (1.5, 0), (1.22, 1), (1.62, 0.7), (1, 0.5)])
def test_rpm_tables_have_the_spectrum_of_the_recurrence(beta, morph):
    [signal] = steady("rpm", [110], beta=beta, morph=morph)
    exact = kernels.rpm_wave(2 * np.pi * 110 / RATE, beta, 2 * RATE, morph=morph)[RATE:] / 2
    for k in range(1, 40):
        if (wanted := level_at(exact, 110 * k)) > 0.002:
            assert abs(db(level_at(signal, 110 * k) / wanted)) < 1, k


def test_fold_shapes_go_by_word_or_number():
    from scipy.special import jv

    [by_word], [by_number] = (steady("fold", [200], shape=one, gain=4) for one in ("sine", 1))
    assert np.array_equal(by_word, by_number)
    for k in (1, 3, 5, 7):
        assert level_at(by_word, 200 * k) == pytest.approx(abs(jv(k, 4)), rel=0.01)
    with pytest.raises(ValueError, match="Did you mean 'sine'"):
        one_note("fold", shape="sin")


@pytest.mark.parametrize("morph", [-1, 0, 0.3, 0.999, 1, 2])
@pytest.mark.parametrize("moving", [False, True])
def test_morph_is_right_at_both_ends_and_between(morph, moving):
    turn = 2 * np.pi * np.arange(600) / 600
    table = sb.wavetable([np.sin(turn), np.sin(2 * turn), np.sin(3 * turn)])
    value = sb.control([0.5, morph], 0.05) if moving else morph
    signal = span(one_note(table, freq=200, morph=value, amp=1), 0.3, 0.9)
    wanted = np.maximum(1 - np.abs(np.clip(morph, 0, 1) * 2 - np.arange(3)), 0)
    assert [level_at(signal, 200 * k) for k in (1, 2, 3)] == pytest.approx(wanted, abs=0.002)


def test_a_function_of_phase_and_morph():
    from scipy.special import jv

    @sb.wavetable
    def glass(phase, morph):
        return math.sin(math.tau * phase + 3 * morph * math.sin(7 * math.tau * phase))

    signal = span(one_note("glass", freq=100, morph=0.61, amp=1), 0.1, 0.9)
    assert level_at(signal, 100) == pytest.approx(jv(0, 1.83), abs=0.002)
    assert level_at(signal, 800) == pytest.approx(jv(1, 1.83), abs=0.002)


@pytest.mark.parametrize(
    "square", [lambda phase: phase < 0.5, lambda phase: int(phase < 0.5), lambda p, _: p < 0.5]
)
def test_a_function_may_give_any_kind_of_number(square):
    (signal,) = steady(sb.wavetable(square), [100])
    assert level_at(signal, 300) == pytest.approx(0.5 * 2 / np.pi / 3, rel=0.01)


def test_an_error_inside_a_function_reaches_the_caller():
    steps = np.zeros(3)
    with pytest.raises(IndexError):
        sb.wavetable(lambda phase: steps[int(phase * 4)])


def test_redefining_a_function_keeps_little_memory():
    program = """if True:
        import psutil, scbridge as sb
        for harmonic in range(30):
            sb.wavetable(lambda phase: phase * harmonic % 1, name="changing")
            print(psutil.Process().memory_info().rss // 1024)
    """
    kilobytes = list(map(int, subprocess.check_output([sys.executable, "-c", program]).split()))
    assert (kilobytes[29] - kilobytes[9]) / 20 < 400


def test_a_fast_sweep_up_and_down_does_not_click():
    turn = 2 * np.pi * np.arange(256) / 256
    table = sb.wavetable([np.sin(turn + step / 10) for step in range(33)])
    samples = one_note(table, freq=100, morph=sb.control([0, 1], 0.2, loop=True))
    assert roughness(span(samples, 0.05, 0.95)) < 5e-4


@pytest.mark.parametrize("beta", [1, 1.5, 2])
def test_a_sweep_of_rpms_morph_keeps_its_level(beta):
    samples = one_note("rpm", freq=200, beta=beta, morph=sb.control([0, 1], 4), dur=4)
    levels = [db(rms(span(samples, t, t + 0.02))) for t in np.arange(0.05, 3.95, 0.02)]
    assert np.ptp(levels) < 4


def test_tables_are_shared_by_content_and_evicted_when_unused():
    with OfflineBridge(seed=1) as bridge:
        assets = bridge._sequencer.assets
        bridge.play(Pbind(instrument=Pseq([saw(), saw()], 8), dur=0.1), 0)
        bridge.wait(2)
        assert len(assets) == 1
        wide = {"beta": Pwhite(0.5, 2.0), "morph": Pwhite(0.0, 1.0), "freq": Pexprand(500, 4000)}
        bridge.play(Pbind(instrument="rpm", **wide, dur=0.05), 0)
        most = 0
        for _ in range(20):
            bridge.wait(1)
            most = max(most, len(assets))
        assert most == 512


def test_an_exported_bank_comes_back_with_its_spectrum(tmp_path):
    sb.instrument("taylor").save(tmp_path / "taylor.wav", blend=0.25)
    [read] = steady(sb.wavetable(tmp_path / "taylor.wav"), [200], morph=1 / 9)
    [original] = steady("taylor", [200], terms1=2, blend=0.25)
    ratios = [db(level_at(read, 200 * k) / level_at(original, 200 * k)) for k in range(1, 9)]
    assert np.ptp(ratios) < 0.05


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (lambda phase, morph: 1 / phase, "inf at phase 0"),
        (np.zeros((2048, 2)), "transpose"),
        ([0, 30_000, -30_000], "Scale it"),
        ([0, np.nan, 1], "nan at index 1"),
    ],
)
def test_bad_cycles_are_refused(source, message):
    with pytest.raises(ValueError, match=message):
        sb.wavetable(source)
