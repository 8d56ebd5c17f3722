"""sclang's less usual patterns, all the way to sound, to MIDI files and to warnings."""

import numpy as np
import pytest

import scbridge as sb
from scbridge.offline import OfflineBridge
from scbridge.patterns import *
from scbridge.patterns.analysis import analyse
from scbridge.ugens import Env
from support.patterns import build
from support.sound import note_starts, pitch, rms, scripted, span

SHORT = {"instrument": "fold", "sustain": 0.03, "attk": 0.001, "rel": 0.01}


def test_a_clock_and_a_task_keep_their_own_time_in_a_render():
    def script(bridge):
        def task():
            yield 3
            bridge.bpm = 200
            for _ in range(2):
                yield 1
                bridge.note(**SHORT)

        Pbind(SHORT, degree=Pseq([0], 3)).play(TempoClock(2.5))
        Tdef("ported", task).play(TempoClock(2))

    assert note_starts(scripted(script, 3)) == pytest.approx([0, 0.4, 0.8, 2, 2.5], abs=0.002)


def test_slurs_functions_and_envelopes_are_heard():
    slurred = PmonoArtic(
        "fold",
        ("midinote", "legato"),
        Pseq([[57, 1], [69, 0.5], ["r", 0.5], [60, 0.5]]),
        rel=lambda: 0.01,
        amp=Env([0.4, 0.1], [3]),
    )
    samples = sb.render(slurred).samples
    assert note_starts(samples) == pytest.approx([0, 3], abs=0.01)
    heard = [span(samples, start + 0.2, start + 0.45) for start in (0, 1, 3)]
    assert [
        pitch(one, high=1.5 * freq) for one, freq in zip(heard, (220, 440, 262), strict=True)
    ] == pytest.approx([220, 440, 261.6], rel=0.01)
    assert rms(heard[2]) / rms(heard[0]) == pytest.approx(0.25, rel=0.1)
    assert rms(span(samples, 1.6, 2.9)) < 1e-4


def test_helpers_repeat_in_seeded_renders_and_midi_files(tmp_path):
    pattern = Pbind(SHORT, midinote=lambda: rrand(50, 90), dur=Pfuncn(lambda: rrand(1, 3) / 8, 6))
    first, again, other = (sb.render(pattern, seed=seed).samples for seed in (1, 1, 2))
    assert np.array_equal(first, again) and not np.array_equal(first, other)
    sb.write_midi(pattern, tmp_path / "a.mid", seed=1)
    written = notes(sb.read_midi(tmp_path / "a.mid"))
    assert [note.beat for note in written] == pytest.approx(note_starts(first), abs=0.002)
    heard = [pitch(span(first, n.beat, n.beat + 0.035), high=1.5 * n.freq) for n in written]
    assert heard == pytest.approx([note.freq for note in written], rel=0.02)


@pytest.mark.parametrize(
    "code",
    [
        "Pbind(('instrument', 'dur'), Pn(Prand([['rpm', 1], ['fold', 2]])))",
        "Pbind(instrument=Pclutch(Pfsm([[0], 'rpm', [1], 'fold', [0]])).trace())",
        "Pbind(instrument=Prewrite(Pseq(['A']), {'A': ['rpm', 'fold']}))",
        "Pbind(instrument=Pnsym(Pseq(['a']), {'a': Pseq(['rpm', 'fold'])}))",
        "Psetp('instrument', Pseq(['rpm', 'fold']), Pbind())",
        "[Pdef('p1', Pbind(instrument='rpm')), Pdef('p2', Pbind()).set(instrument='fold'),"
        "Psym(Pseq(['p1', 'p2']))][2]",
        "Pspawner(lambda sp: sp.par(Pbind(instrument=Prand(['rpm', 'fold']))))",
        "Pspawn(Pbind(method='par', pattern=lambda: Pbind(instrument=Prand(['rpm', 'fold']))))",
        "Tdef('p3', lambda: (yield Pbind(instrument=Prand(['rpm', 'fold']))))",
    ],
)
def test_instruments_are_seen_before_they_play(code):
    found = analyse(build(code))
    named = {name for binding in found.bindings for name in binding.get("instrument", ())}
    assert named | found.words >= {"rpm", "fold"}


def warnings_of(caplog, code):
    caplog.clear()
    with OfflineBridge(current=True, seed=1) as bridge:
        bridge.play(build(code))
        bridge.wait(12)
    return [record.getMessage() for record in caplog.records]


def test_keys_that_only_patterns_read_draw_no_warning(caplog):
    for code in [
        "Pbind(x=2, amp=lambda e: 0.1 * e['x'])",
        "Pbind(x=2, dur=lambda e: e['x'])",
        "Pbind(degree=Pn(Pseq([0, 1]), inf, 'step'), root=Pgate(Pwhite(0, 3), inf, 'step'))",
        "PmonoArtic('default', legato=Pseq([1, 0.5], inf))",
        "PfadeIn(Pbind(db=-12), 4)",
        "Pchain(Pn(PlazyEnvir(lambda x: Pbind(note=Pseq([x])))), Pbind(x=1))",
        "Pspawn(Pbind(method='par', pattern=lambda: Pbind(degree=Pseq([0]))))",
        "Pbind(instrument='rpm', beta=Pseq([1, 'r'], inf))",
        "Pbind('x', 1, 'amp', Pkey('x').linlin(0, 1, 0, 0.1))",
        "[Pdef('p6', lambda freq, x: Pbind(freq=Pseq([freq, x]), dur=0.25)),"
        "Pbind(type='phrase', instrument='p6', synthDef='rpm', degree=2, x=99, beta=1)][1]",
        "Psetpre('x', 1, Pbind(degree=Pkey('x')))",
        "Pbind(x=1, degree=Pkey('x').asStream())",
    ]:
        assert warnings_of(caplog, code) == [], code


def test_keys_that_nothing_reads_draw_one(caplog):
    for code in [
        "Pbind(('degree', 'wobble'), [0, 1])",
        "Pbind(wobble=lambda: 1)",
        "Pbind(wobble=1).trace('dur')",
        "Pdef('p4', Pbind()).set(wobble=1)",
        "Pspawner(lambda sp: sp.par(Pbind(wobble=1)))",
        "Psetp('wobble', 1, Pbind())",
    ]:
        [warning] = warnings_of(caplog, code)
        assert "'wobble'" in warning, code


def test_a_bad_set_is_refused_and_changes_nothing():
    with OfflineBridge(current=True) as bridge:
        player = Pdef("p5", Pbind()).play()
        for keys in ({"degree": "x"}, {"instrument": "no_such_thing"}):
            with pytest.raises(ValueError, match=r"degree|no_such_thing"):
                Pdef("p5").set(keys)
        bridge.wait(4)
        assert player.playing
