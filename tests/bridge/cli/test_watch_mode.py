import os
from itertools import groupby
from pathlib import Path

import numpy as np
import pytest
import soundfile

from support.sound import level_at, note_starts, span

# A bar is four notes, and lasts 0.6 s.
STEP_SECONDS = 0.15
pytestmark = pytest.mark.realtime

WATCH = ("--watch", "--driver", "dummy", "--latency", 0.5, "--bpm", 400, "--record", "live.wav")


def freq(key):
    return 440 * 2 ** ((key - 69) / 12)


def chords_in(path, keys):
    """For each step, the keys that sound. Nothing may be missed, and none be played twice."""
    samples = soundfile.read(path, dtype="float32")[0]
    starts = note_starts(samples)[:-1]  # the last may be cut off
    assert np.diff(starts) == pytest.approx(STEP_SECONDS, abs=0.07)
    levels = np.array(
        [[level_at(span(samples, at, at + 0.05), freq(key)) for key in keys] for at in starts]
    )
    usual = np.median(levels.max(axis=1))
    assert levels.max() < 1.5 * usual
    return [
        {key for key, level in zip(keys, row, strict=True) if level > usual / 3} for row in levels
    ]


def changes(steps):
    """Each new value, which must come on a bar."""
    runs = [(value, len(list(run))) for value, run in groupby(steps)]
    assert [length % 4 for _, length in runs[:-1]] == [0] * (len(runs) - 1)
    return [value for value, _ in runs]


@pytest.fixture
def watch(terminal, save):
    class Watching:
        def start(self, text):
            self.command = terminal("play", save(text), *WATCH)
            self.heard()

        def save(self, text):
            """By renaming, as editors do."""
            os.replace(save(text, "piece.py.new"), "piece.py")

        def heard(self):
            """Wait for the last save to be applied, and then for a bar of it to be played."""
            self.command.expect(r"plays from bar (\d+)")
            self.command.expect(rf"bar {int(self.command.match[1]) + 1} is sent")

        def end(self):
            self.command.expect(r"bar \d+ is sent")
            self.command.sendintr()
            assert "Traceback" not in self.command.read()
            assert self.command.wait() == 0

    return Watching()


BARS = """
def count(bar):
    print(f"bar {bar} is sent")
    return 4
Pbind(midinote=Rest(), dur=Pcollect(count, Pseries(1))).play()
def blips(midinote):
    return Pbind(**BLIP, midinote=midinote, cutoff=20000)
"""
# Work that lasts longer than a bar.
SLOW = "until = time.monotonic() + 0.8\nwhile time.monotonic() < until: pass\n"
# Seven notes, so that a new start on any bar would show.
CYCLE = [96, 98, 100, 101, 103, 105, 107]
STEADY = f"""{BARS}
own = sb.additive("own", harmonics=[1], amps=[1])
Pbindf(blips(Pseq({CYCLE}, inf)), instrument=own, amp=0.5 / math.pi).play()
"""


def test_each_save_takes_effect_on_the_bar(watch):
    watch.start(STEADY + "blips(72).play()\nPdef('a', blips(84)).play()\nblips(90).play().mute()")
    watch.save(STEADY + f"blips(76).play()\n{SLOW}Pdef('a', blips(87)).play()\nblips(90).play()")
    watch.heard()
    watch.save(STEADY + "blips(79).play(")
    watch.command.expect(r"(?s)SyntaxError.*The music goes on")
    watch.save(STEADY + "blips(79).play()\nblips(nothing)")
    watch.command.expect(r"(?s)blips\(nothing\).*NameError.*The music goes on")
    Path("piece.py").write_bytes(
        b"\xef\xbb\xbf"
        + Path("piece.py").read_bytes().replace(b"blips(nothing)", b"").replace(b"\n", b"\r\n")
    )
    watch.heard()
    watch.end()

    chords = chords_in("live.wav", [72, 76, 79, 84, 87, 90, *CYCLE])
    steady = [chord & {*CYCLE} for chord in chords]
    assert steady == [{CYCLE[step % 7]} for step in range(len(chords))]
    assert changes([chord - {*CYCLE} for chord in chords]) == [{72, 84}, {76, 87, 90}, {79}]


def test_players_on_a_clock_keep_their_place(watch):
    own = STEADY.replace("math.pi).play()", f"math.pi).play(TempoClock({1 / STEP_SECONDS}))")
    watch.start(own)
    watch.save(own + "# again")
    watch.heard()
    watch.end()
    chords = chords_in("live.wav", CYCLE)
    assert chords == [{CYCLE[step % 7]} for step in range(len(chords))]


def test_a_pbindef_is_what_the_file_says(watch):
    """Each part steps through seven notes, and a key that is added or deleted transposes it."""
    steps = [0, 2, 4, 5, 7, 9, 11]
    Path("parts.py").write_text(
        "from __main__ import blips\nfrom scbridge.patterns import *\n"
        f"Pdef('imported', blips(Pseq({steps}, inf) + 108))"
    )

    def piece(extra, between=""):
        return f"""{BARS}
import parts
Pbindef("calls", **BLIP, midinote=0, {extra}).play()
{between}
Pbindef("calls", midinote=Pseq({steps}, inf) + 84, cutoff=20000)
Pdef("whole", Ppar([blips(Pseq({steps}, inf) + 96)])).play()
Pbindef("whole", {extra})
Pbindef("imported", {extra}).play()
"""

    # Half a definition must not be heard, though the rest comes more than a bar later, or never.
    watch.start(piece("ctranspose=-1"))
    watch.save(piece("", between=SLOW))
    watch.heard()
    watch.save(piece("ctranspose=-1", between="nothing"))
    watch.command.expect(r"(?s)NameError.*The music goes on")
    watch.save(piece("ctranspose=-1"))
    watch.heard()
    watch.end()

    chords = chords_in("live.wav", range(83, 120))
    shifts = [min(chord) - 84 - steps[step % 7] for step, chord in enumerate(chords)]
    assert changes(shifts) == [-1, 0, -1]
    assert all(chord == {min(chord) + up for up in (0, 12, 24)} for chord in chords)


@pytest.mark.long
def test_what_an_imported_module_plays_lasts_until_its_import_is_gone(watch):
    Path("part.py").write_text(
        "from __main__ import blips\nfrom scbridge.patterns import *\n"
        f"blips(Pseq({CYCLE}, inf)).play()"
    )
    watch.start(BARS + "import part\nblips(72).play()")
    for text in ("import part\nblips(76).play()", "blips(79).play()"):
        watch.save(BARS + text)
        watch.heard()
    watch.end()

    chords = chords_in("live.wav", [72, 76, 79, *CYCLE])
    assert changes([chord - {*CYCLE} for chord in chords]) == [{72}, {76}, {79}]
    for step, chord in enumerate(chords):
        assert chord & {*CYCLE} == (set() if 79 in chord else {CYCLE[step % 7]})


@pytest.mark.long
def test_a_script_that_still_runs_gives_way(watch):
    loop = "while True:\n    blips(Pseq([{}])).play(quant=0)\n    b.wait(1)"
    watch.start(BARS + loop.format(72))
    watch.save(BARS + loop.format(76))
    watch.heard()
    watch.save(BARS + "nothing")
    watch.command.expect("The last good version takes over")
    watch.heard()
    watch.save(BARS + "blips(79).play()\nb.wait(10_000)")
    watch.heard()
    watch.save(BARS + "blips(84).play()\nb.wait(0)\nwhile True: time.sleep(100)")
    watch.heard()
    Path("keys.py").write_text("KEY = 88")
    watch.save(BARS + "from keys import KEY\nblips(KEY).play()")
    watch.heard()
    Path("keys.py").write_text("KEY = 91")
    watch.heard()
    watch.end()

    keys = [72, 76, 79, 84, 88, 91]
    assert changes(chords_in("live.wav", keys)) == [{key} for key in keys]


def test_a_graph_follows_the_file_and_outlasts_a_mistake_in_it(watch):
    def piece(body):
        definition = f"from scbridge.ugens import *\n@sb.synth\ndef hum():\n    return {body}\n"
        return BARS + definition + "sb.Ndef('hum', hum).play()\n"

    watch.start(piece("SinOsc.ar(300)") + "b.record('live.wav')")
    watch.save(piece("SinOsc.kr(500)"))
    watch.command.expect_exact("return SinOsc.kr(500)")
    watch.command.expect(r"bar \d+ is sent")
    watch.save(piece("SinOsc.ar(700)") + "b.record('live.wav')")
    watch.heard()
    watch.end()

    samples = soundfile.read("live.wav")[0]
    start, end = np.flatnonzero(abs(samples[:, 0]) > 0.003)[[0, -1]] / 48_000
    first, last = span(samples, start + 0.1, start + 0.25), span(samples, end - 0.3, end - 0.1)
    assert [level_at(first, 300), level_at(last, 700)] == pytest.approx([0.1, 0.1], rel=0.2)
    assert level_at(last, 300) < 0.01


def test_ndefs_and_effects_follow_the_file(watch):
    hum = BARS + "sb.Ndef('low', 'rpm', beta=0, freq=300).play()\n"
    watch.start(
        hum
        + "sb.Ndef('high', 'rpm', beta=0, freq=700).play()\nb.effects = [Fx('filter', cutoff=9000)]"
    )
    again = "b.record('live.wav')\n"  # it is under way already
    watch.save(hum + again + "b.wait(0)\nprint(f'effects: {b.effects}')")
    watch.command.expect(r"plays from bar (\d+)")
    bar = int(watch.command.match[1])
    watch.command.expect_exact("effects: ()")
    watch.command.expect(f"bar {bar + 2} is sent")
    watch.end()

    samples = soundfile.read("live.wav")[0]
    # Ctrl-C silences at once, and the recording goes on for as long as closing takes.
    start, end = np.flatnonzero(abs(samples[:, 0]) > 0.003)[[0, -1]] / 48_000
    first, last = span(samples, start + 0.1, start + 0.25), span(samples, end - 0.4, end - 0.2)
    assert level_at(first, 700) == pytest.approx(level_at(first, 300), rel=0.2)
    assert level_at(last, 700) < level_at(last, 300) / 5


def test_levels_sends_and_buses_are_what_the_last_save_says(watch):
    both = f"{BARS}Pdef('a', blips(72)).play()\nPdef('b', blips(84)).play()\n"
    both += "x, y, own = sb.Bus('x'), sb.Bus('y'), sb.Bus.audio(2)\nprint('at', own.index, '.')\n"
    both += "Pbindf(blips(96), out=x).play()\n"
    watch.start(both + "Pdef('a').level = 0\nPdef('b').sends['x'] = 1\nx.out = y\ny.level = 0")
    # The buses now feed each other the other way round, which alone is no circle.
    watch.save(both + "Pdef('b').out = None\ny.out = x\nx.effects = Fx('filter', mix=0)")
    watch.command.expect(r"at (\d+) \.")
    first = watch.command.match[1]
    watch.heard()
    watch.save(both + "x.level = 0")
    watch.command.expect(rf"at {first} \.")
    watch.heard()
    watch.end()
    heard = [frozenset(chord) for chord in chords_in("live.wav", (72, 84, 96))]
    lasting = [chord for chord, run in groupby(heard) if len(list(run)) >= 3]
    assert lasting == [{84}, {72, 96}, {72, 84}]
