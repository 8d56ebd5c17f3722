"""Groups, buses and their patterns: sclang's score and ours must give the same samples."""

import subprocess

import numpy as np
import pytest
import soundfile

import scbridge as sb
from scbridge.patterns import *
from support.sclang import run_sclang
from support.sound import RATE, scripted
from support.tools import require

SECONDS = 0.9
SYNTHDEFS = r"""
SynthDef(\ping, { |out=0, freq=440, amp=0.1|
    Out.ar(out, SinOsc.ar(freq * [1, 1.5]) * amp * Line.kr(1, 0, 0.3, doneAction: 2)) }),
SynthDef(\crush, { |out=0, drive=20, gate=1|
    ReplaceOut.ar(out, (In.ar(out, 2) * drive).sin * 0.1); Linen.kr(gate, 0, 1, 2, 2) }),
SynthDef(\dull, { |out=0, gate=1|
    ReplaceOut.ar(out, OnePole.ar(In.ar(out, 2), 0.98)); Linen.kr(gate, 0, 1, 2, 2) }),
SynthDef(\ring, { |out=0, in=0, gate=1|
    Out.ar(out, In.ar(in, 2) * SinOsc.ar(50)); Linen.kr(gate, 0, 1, 2, 2) }),
SynthDef(\sender, { |out=0, fx=0, freq=440|
    var sound = SinOsc.ar(freq, 0, Line.kr(0.1, 0, 0.3, doneAction: 2)) ! 2;
    Out.ar(out, sound); Out.ar(fx, sound * 0.5) }),
SynthDef(\lfo, { |out=0, gate=1|
    Out.kr(out, SinOsc.kr(3, 0, 100, 400)); Linen.kr(gate, 0, 1, 2, 2) })
"""
# The groups are in the order early, middle (with inner in it), late.
PRELUDE = r"""
var a = Bus.audio(s, 2), b = Bus.audio(s, 2), k = Bus.control(s, 1);
var middle = 501, late = 502, early = 503, inner = 504;
var groups = [[9, middle, 0, 1], [9, late, 3, middle], [9, early, 2, middle], [9, inner, 1, middle]]
    .collect { |one| [\g_new] ++ one[1..] };
var pings = { |freq| Pbind(\instrument, \ping, \freq, freq, \dur, 0.2003) };
var held = { |name ... keys| Pmono(name, \dur, 5, *keys) };
"""


def pings(freq):
    return Pbind(instrument="ping", freq=freq, dur=0.2003)


def held(name, *pairs, **keys):
    return Pmono(name, *pairs, dur=5, **keys)


# Where buses decide the order, only sclang has to be told it.
CASES = {
    "Ppar([held('crush'), pings(300)])": r"Ppar([held.(\crush), pings.(300)])",
    "Ppar([pings(300), held('crush', addAction=1), held('dull', addAction='addToTail')])": (
        r"Ppar([pings.(300), held.(\crush, \addAction, 1), held.(\dull, \addAction, \addToTail)])"
    ),
    "Pgpar([pings(300), held('crush'), pings(700), held('dull')])": (
        r"Pgpar([pings.(300), held.(\crush), pings.(700), held.(\dull)])"
    ),
    "Pgtpar([0, pings(300), 0.3003, held('dull'), 0.1003, held('crush')])": (
        r"Pgtpar([0, pings.(300), 0.3003, held.(\dull), 0.1003, held.(\crush)])"
    ),
    "Pgpar([Pgroup(Ppar([pings(300), held('dull', addAction=1)])), PparGroup(held('crush'))])": (
        r"Pgpar([Pgroup(Ppar([pings.(300), held.(\dull, \addAction, 1)])), Pgroup(held.(\crush))])"
    ),
    "Ppar([held('dull', group=late), held('crush', group=inner), Pbindf(pings(300), group=early),"
    " Pbindf(pings(700), group=middle, addAction='addAfter')])": (
        r"Ppar([held.(\dull, \group, late), held.(\crush, \group, inner),"
        r" Pbindf(pings.(300), \group, early),"
        r" Pbindf(pings.(700), \group, middle, \addAction, \addAfter)])"
    ),
    "Ppar([pings(700), Pbus(Ppar([pings(300), held('crush', addAction=1)]))])": (
        r"Ppar([pings.(700), Pbus(Ppar([pings.(300), held.(\crush, \addAction, 1)]))])"
    ),
    "Ppar([pings(700), Pfxb(Pfxb(pings(300), 'crush', 'drive', 40), 'dull')])": (
        r"Ppar([pings.(700), Pfxb(Pfxb(pings.(300), \crush, \drive, 40), \dull)])"
    ),
    "Ppar([Pbindf(pings(300), out=a), held('ring', in_=b), held('crush', out=a),"
    " held('ring', 'in', a, out=b)])": (
        r"Pgpar([Pbindf(pings.(300), \out, a), held.(\crush, \out, a),"
        r" held.(\ring, \in, a, \out, b), held.(\ring, \in, b)])"
    ),
    "Ppar([Pbindf(pings(300), instrument='sender', fx=a), held('ring', 'in', a)])": (
        r"Pgpar([Pbindf(pings.(300), \instrument, \sender, \fx, a), held.(\ring, \in, a)])"
    ),
    "Ppar([held('lfo', out=k), pings(k.asMap())])": (
        r"Pgpar([held.(\lfo, \out, k), pings.(k.asMap)])"
    ),
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """With the SynthDefs, and sclang's score of each case."""
    folder = tmp_path_factory.mktemp("groups")
    run_sclang(
        f"""{PRELUDE}
        var defs = [{SYNTHDEFS}].do {{ |one| one.add.writeDefFile("{folder}") }};
        defs = defs.add(SynthDescLib.global[\\system_link_audio_2].def);
        [{",".join(CASES.values())}].do {{ |pattern, index|
            var first = defs.collect {{ |one| [0, [\\d_recv, one.asBytes]] }};
            var notes = pattern.asScore({SECONDS + 0.1}).score
                .reject {{ |one| one[1][0] == \\c_set }};
            var all = first ++ [[0, [\\g_new, 1, 0, 0]] ++ groups]
                ++ notes ++ [[2, [\\c_set, 0, 0]]];
            var file = File("{folder}/%.osc".format(index), "wb");
            all.do {{ |one| var bytes = one.asRawOSC; file.write(bytes.size).write(bytes) }};
            file.close;
        }};"""
    )
    return folder


@pytest.mark.parametrize(("index", "code"), list(enumerate(CASES)), ids=lambda one: str(one)[:30])
def test_it_sounds_as_in_sclang(folder, index, code, caplog):
    require("scsynth")
    score = ["-N", f"{index}.osc", "_", "theirs.wav", str(RATE), "WAV", "float"]
    subprocess.run(["scsynth", "-o", "2", "-D", "0", *score], cwd=folder, check=True)
    theirs = soundfile.read(folder / "theirs.wav", dtype="float32")[0]

    def script(bridge):
        for file in folder.glob("*.scsyndef"):
            bridge.add(file)
        middle = sb.Group()
        names = {"middle": middle, "late": sb.Group.after(middle), "early": sb.Group.before(middle)}
        names |= {"a": sb.Bus.audio(2), "b": sb.Bus.audio(2), "k": sb.Bus.control()}
        bridge.play(eval(code, globals() | names | {"inner": sb.Group.tail(middle)}))

    ours = scripted(script, SECONDS)
    start = RATE // 10 if "Pbus" in code or "Pfxb" in code else 0  # each fades in by its own curve
    assert np.abs(ours).max() > 0.01
    assert np.abs(ours - theirs[: len(ours)])[start:].max() < 1e-5
    assert not caplog.text
